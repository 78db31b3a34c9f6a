// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-coding

#ifndef VOIP_TINYMT32_H
#define VOIP_TINYMT32_H

#include <array>
#include <cstdint>

namespace ns3::voip
{

/// @ingroup voip-coding
/// The generator from which both ends of an RFC 8681 code derive its coefficients.
class TinyMt32
{
  public:
    explicit TinyMt32(uint32_t seed)
        : m_state{seed, MAT1, MAT2, TMAT}
    {
        for (uint32_t i = 1; i < 8; ++i)
        {
            const uint32_t previous = m_state[(i - 1) % 4];
            m_state[i % 4] ^= i + 1812433253U * (previous ^ (previous >> 30));
        }
        for (uint32_t i = 0; i < 8; ++i)
        {
            Step();
        }
    }

    uint32_t Draw()
    {
        Step();
        const uint32_t sum = m_state[0] + (m_state[2] >> 8);
        return m_state[3] ^ sum ^ IfOdd(sum, TMAT);
    }

  private:
    static constexpr uint32_t MAT1 = 0x8F7011EE;
    static constexpr uint32_t MAT2 = 0xFC78FF1F;
    static constexpr uint32_t TMAT = 0x3793FDFF;

    /// Has no branch, since a processor cannot predict a random bit.
    static uint32_t IfOdd(uint32_t test, uint32_t value)
    {
        return (test & 1) * value;
    }

    void Step()
    {
        uint32_t x = (m_state[0] & 0x7FFFFFFF) ^ m_state[1] ^ m_state[2];
        x ^= x << 1;
        const uint32_t y = m_state[3] ^ (m_state[3] >> 1) ^ x;
        m_state = {m_state[1], m_state[2] ^ IfOdd(y, MAT1), x ^ (y << 10) ^ IfOdd(y, MAT2), y};
    }

    std::array<uint32_t, 4> m_state;
};

} // namespace ns3::voip

#endif // VOIP_TINYMT32_H
