// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-call

#ifndef VOIP_RTCP_AGENT_H
#define VOIP_RTCP_AGENT_H

#include "ns3/event-id.h"
#include "ns3/object.h"
#include "ns3/packet.h"
#include "ns3/traced-callback.h"
#include "ns3/voip-rtcp.h"

#include <cstdint>
#include <functional>
#include <optional>

namespace ns3::voip
{

/// @ingroup voip-call
/// One end of a call's RTCP.
class RtcpAgent : public Object
{
  public:
    /// The other end counts as gone after this many intervals, as in RFC 3550.
    static constexpr int64_t TIMEOUT_INTERVALS = 5;

    static TypeId GetTypeId();

    /// Its application says where the packets go.
    void SetTransport(std::function<void(Ptr<Packet>)> transport);

  protected:
    void DoDispose() override;

    void Send(const RtcpPacket& packet);

    /// Notes the NTP time in a packet of the other end, which has just arrived.
    void Hear(uint64_t ntpTime);

    /// @return that time and how long ago it was heard, if any was
    std::optional<RtcpPacket::Echo> GetEcho() const;

    Time m_interval;
    EventId m_timer;

  private:
    std::function<void(Ptr<Packet>)> m_transport;
    uint64_t m_heard{0};
    Time m_heardAt;
    TracedCallback<const RtcpPacket&> m_sentTrace;
    TracedCallback<Ptr<const Packet>> m_txTrace;
};

} // namespace ns3::voip

#endif // VOIP_RTCP_AGENT_H
