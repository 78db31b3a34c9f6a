// SPDX-License-Identifier: GPL-2.0-only

#include "voip-rlc-coefficients.h"

#include "voip-tinymt32.h"

namespace ns3::voip
{

void
AppendRlcCoefficients(uint16_t key, uint8_t density, size_t count, Bytes& coefficients)
{
    TinyMt32 random(key);
    for (size_t i = 0; i < count; ++i)
    {
        uint8_t coefficient = 0;
        if (density == RLC_FULL_DENSITY || (random.Draw() & 0xF) <= density)
        {
            while (coefficient == 0)
            {
                coefficient = static_cast<uint8_t>(random.Draw());
            }
        }
        coefficients.push_back(coefficient);
    }
}

} // namespace ns3::voip
