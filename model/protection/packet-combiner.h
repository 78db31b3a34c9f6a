// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_PACKET_COMBINER_H
#define VOIP_PACKET_COMBINER_H

#include "voip-source-symbol.h"

#include "ns3/voip-erasure-code.h"
#include "ns3/voip-gf256.h"

#include <cstdint>
#include <vector>

namespace ns3::voip
{

/// Forms linear combinations of the source symbols of voice packets. Reuses its memory.
class PacketCombiner
{
  public:
    /// @param packets whole RTP packets, each of which fits a symbol of @p length
    /// @param coefficients @p rows rows, each with one for every packet
    void Combine(const std::vector<ByteView>& packets,
                 const Bytes& coefficients,
                 uint32_t rows,
                 size_t length)
    {
        const auto count = static_cast<uint32_t>(packets.size());
        m_symbols.Reset(rows + count, length);
        m_pointers.resize(rows + count);
        for (uint32_t i = 0; i < rows + count; ++i)
        {
            m_pointers[i] = m_symbols.Get(i);
        }
        for (uint32_t i = 0; i < count; ++i)
        {
            PackSymbol(packets[i], m_pointers[rows + i]);
        }
        m_matrix.Assign(rows, count, coefficients.data());
        m_matrix.Apply(m_pointers.data() + rows, m_pointers.data(), m_symbols.GetPaddedSize());
    }

    /// @return a combination, padded with zeros to a size that is quick to multiply
    ByteView Get(uint32_t row) const
    {
        return {m_symbols.Get(row), m_symbols.GetPaddedSize()};
    }

  private:
    SymbolBlock m_symbols; ///< The combinations, then the packets
    std::vector<uint8_t*> m_pointers;
    gf256::Matrix m_matrix;
};

} // namespace ns3::voip

#endif // VOIP_PACKET_COMBINER_H
