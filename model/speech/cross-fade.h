// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_CROSS_FADE_H
#define VOIP_CROSS_FADE_H

#include <cmath>
#include <cstddef>
#include <cstdint>

namespace ns3::voip
{

/// Fades from one piece to another under the halves of a Hann window.
inline void
CrossFade(const int16_t* from, const int16_t* to, size_t size, int16_t* out)
{
    for (size_t i = 0; i < size; ++i)
    {
        const double phase = (static_cast<double>(i) + 0.5) / static_cast<double>(size);
        const double weight = 0.5 - 0.5 * std::cos(M_PI * phase);
        out[i] = static_cast<int16_t>(std::lround(from[i] + weight * (to[i] - from[i])));
    }
}

} // namespace ns3::voip

#endif // VOIP_CROSS_FADE_H
