// SPDX-License-Identifier: GPL-2.0-only

#include "voip-rtcp-agent.h"

#include "ns3/simulator.h"
#include "ns3/voip-session.h"

#include <utility>

namespace ns3::voip
{

NS_OBJECT_ENSURE_REGISTERED(RtcpAgent);

TypeId
RtcpAgent::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::RtcpAgent")
            .SetParent<Object>()
            .SetGroupName("VoipFec")
            .AddAttribute("ReportInterval",
                          "The time from one report to the next.",
                          TimeValue(Seconds(1)),
                          MakeTimeAccessor(&RtcpAgent::m_interval),
                          MakeTimeChecker(MilliSeconds(20), Seconds(60)))
            .AddTraceSource("RtcpSent",
                            "An RTCP packet is sent.",
                            MakeTraceSourceAccessor(&RtcpAgent::m_sentTrace),
                            "ns3::voip::RtcpPacket::TracedCallback")
            .AddTraceSource("RtcpTx",
                            "As RtcpSent, with the packet's bytes instead of its fields.",
                            MakeTraceSourceAccessor(&RtcpAgent::m_txTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

void
RtcpAgent::SetTransport(std::function<void(Ptr<Packet>)> transport)
{
    m_transport = std::move(transport);
}

void
RtcpAgent::DoDispose()
{
    m_timer.Cancel();
    m_transport = nullptr;
    Object::DoDispose();
}

void
RtcpAgent::Send(const RtcpPacket& packet)
{
    if (m_transport)
    {
        const Bytes bytes = packet.Write();
        const auto datagram = Create<Packet>(bytes.data(), static_cast<uint32_t>(bytes.size()));
        RtcpTag tag;
        tag.call = GetCallOfSsrc(packet.ssrc);
        datagram->AddPacketTag(tag);
        m_sentTrace(packet);
        m_txTrace(datagram);
        m_transport(datagram);
    }
}

void
RtcpAgent::Hear(uint64_t ntpTime)
{
    if (ntpTime > m_heard)
    {
        m_heard = ntpTime;
        m_heardAt = Simulator::Now();
    }
}

std::optional<RtcpPacket::Echo>
RtcpAgent::GetEcho() const
{
    if (m_heard == 0)
    {
        return std::nullopt;
    }
    return RtcpPacket::Echo{static_cast<uint32_t>(m_heard >> 16),
                            ToRtcpDelay(Simulator::Now() - m_heardAt)};
}

} // namespace ns3::voip
