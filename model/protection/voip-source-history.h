// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-protection

#ifndef VOIP_SOURCE_HISTORY_H
#define VOIP_SOURCE_HISTORY_H

#include "ns3/voip-bytes.h"

#include <cstdint>
#include <limits>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-protection
/// The newest voice packets that a receiver has, by unwrapped sequence number, for decoders.
class SourceHistory
{
  public:
    static constexpr uint32_t MAX_CAPACITY = 8192;

    /// @param capacity how many sequence numbers it spans; with 0 it keeps nothing
    SourceHistory(uint32_t capacity, uint32_t ssrc);

    /// @return that of the voice stream
    uint32_t GetSsrc() const
    {
        return m_ssrc;
    }

    /// @return the unwrapped form of @p sequence: the one nearest to the newest packet
    int64_t Unwrap(uint16_t sequence) const;

    /// @return false if the packet is there already, or too old to keep
    bool Insert(int64_t sequence, ByteView packet);

    /// @return the whole RTP packet, or an empty view
    ByteView Find(int64_t sequence) const;

    /// Makes room for @p capacity sequence numbers from now on.
    void Grow(uint32_t capacity);

    bool IsEmpty() const
    {
        return m_newest == NONE;
    }

    /// @return the highest sequence number inserted; far below any real one while empty
    int64_t GetNewest() const
    {
        return m_newest;
    }

    /// @return whether the packet may have come and been forgotten since
    bool IsForgotten(int64_t sequence) const
    {
        return sequence <= m_forgotten;
    }

    uint32_t GetCapacity() const
    {
        return static_cast<uint32_t>(m_slots.size());
    }

  private:
    static constexpr int64_t NONE = std::numeric_limits<int64_t>::min() / 2;

    struct Slot
    {
        int64_t sequence{NONE};
        Bytes packet;
    };

    size_t GetIndex(int64_t sequence) const
    {
        return static_cast<size_t>(sequence) & (m_slots.size() - 1);
    }

    uint32_t m_ssrc;
    std::vector<Slot> m_slots; ///< A power of two of them
    int64_t m_newest{NONE};
    int64_t m_forgotten{NONE};
};

} // namespace ns3::voip

#endif // VOIP_SOURCE_HISTORY_H
