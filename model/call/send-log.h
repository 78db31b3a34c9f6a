// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_SEND_LOG_H
#define VOIP_SEND_LOG_H

#include "ns3/voip-reception-report.h"
#include "ns3/voip-rtcp.h"

#include <cstdint>
#include <deque>
#include <optional>

namespace ns3::voip
{

/// When a sender's recent packets left. A receiver measures a transit from the RTP timestamp, so it
/// includes the time for which the sender held the packet. Only the sender can take that out.
class SendLog
{
  public:
    /// Takes the voice packets in order of sequence.
    void AddVoice(uint16_t sequence, const Time& left, const Time& held);

    /// A repair packet leaves, behind the last voice packet.
    void AddRepair(uint16_t sequence);

    /// Fills in the detail of @p report, which was made from @p packet.
    void AddDetail(const RtcpPacket& packet, ReceptionReport& report);

  private:
    struct Sent
    {
        int64_t leftNs;
        int64_t heldNs;
        std::optional<uint16_t> firstRepair;
    };

    std::deque<Sent> m_sent;
    uint16_t m_newest{0};
    std::optional<uint64_t> m_firstReturnDelay; ///< In NTP's units, and with the clocks' offset
};

} // namespace ns3::voip

#endif // VOIP_SEND_LOG_H
