// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-protection

#ifndef VOIP_RED_UNPACKER_H
#define VOIP_RED_UNPACKER_H

#include "voip-repairer.h"

#include "ns3/voip-red-format.h"

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-protection
/// Takes an RFC 2198 packet apart: its own voice packet, copies of earlier ones, and parity.
class RedUnpacker
{
  public:
    /// @return the plain voice packet in @p packet, valid until the next call; nothing if
    ///         @p packet is malformed. Any other payload type is returned as it is.
    std::optional<RtpView> Unpack(const RtpView& packet);

    /// Appends what the rest of the last packet restores.
    /// @param packetTicks how far the timestamp advances from one voice packet to the next
    void Restore(uint32_t packetTicks, Repairer& repairer, Restored& restored) const;

  private:
    /// A copy has a timestamp but no sequence number, and some senders let it cross a pause.
    /// @return the number of the copy from @p offset ticks ago, unless that cannot be told
    std::optional<uint16_t> NumberCopy(uint32_t offset, uint32_t packetTicks) const;

    RtpFields m_header; ///< Of the plain packet
    std::vector<RedBlock> m_blocks;
    Bytes m_plain;
    std::deque<RtpFields> m_recent; ///< The headers of the last packets, newest first
};

} // namespace ns3::voip

#endif // VOIP_RED_UNPACKER_H
