// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_WIRE_ORDER_H
#define VOIP_WIRE_ORDER_H

#include "ns3/voip-fec-scheme.h"

#include <array>
#include <cstdint>
#include <vector>

namespace ns3::voip
{

/// A packet on the wire that matters to a Tally.
struct TallyPacket
{
    size_t position;                 ///< Packets before it on the wire
    std::array<uint32_t, 2> symbols; ///< What each of the tally's blocks loses with it
    bool opens;                      ///< It is the first voice packet of a pair
    bool closes;                     ///< It is the second
};

/// Asks how many of some voice packets, or pairs of them, are expected to stay lost. All lie in
/// the same one or two blocks.
struct Tally
{
    bool pairs; ///< If not, each packet that `opens` counts alone
    bool twoBlocks;
    std::vector<TallyPacket> packets; ///< In the order of sending
};

/// The packets of a Layout as a link sees them in continuous speech: one period, repeated.
class WireOrder
{
  public:
    /// @throws InputError if @p layout contradicts itself
    explicit WireOrder(const Layout& layout);

    /// @return tallies that cover each voice packet of a period once, and once with its successor
    std::vector<Tally> GetTallies() const;

    /// @return for each packet of a period, the time steps since the packet before it
    std::vector<int64_t> GetGaps(int64_t packetTime, int64_t repairGap, int64_t voiceGap) const;

  private:
    size_t GetVoicePosition(size_t voice) const;

    /// @return the block of @p voice, counted from the first period's
    size_t GetBlock(size_t voice) const;

    /// @param firsts voice packets of one block, whose successors also share a block
    Tally MakeTally(const std::vector<size_t>& firsts, bool pairs) const;

    const Layout& m_layout;
    std::vector<size_t> m_voice;   ///< Positions in the period
    std::vector<size_t> m_repairs; ///< Positions of the first group's parity, indexed as its slots
    size_t m_period{0};
};

} // namespace ns3::voip

#endif // VOIP_WIRE_ORDER_H
