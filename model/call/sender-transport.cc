// SPDX-License-Identifier: GPL-2.0-only

// The Sender's side towards the network.

#include "rtp-ports.h"
#include "voip-sender-feedback.h"
#include "voip-sender.h"

#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/voip-input-error.h"

#include <cstdint>
#include <functional>
#include <memory>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipSenderTransport");

uint32_t
Sender::GetHeaderOverhead() const
{
    return voip::GetHeaderOverhead(Inet6SocketAddress::IsMatchingType(m_remote));
}

void
Sender::SetTransport(std::function<void(Ptr<Packet>)> transport)
{
    m_transport = std::move(transport);
    m_shortcut.reset();
}

void
Sender::SetShortcut(std::unique_ptr<Shortcut> shortcut)
{
    m_shortcut = std::move(shortcut);
}

void
Sender::Receive(Ptr<const Packet> packet)
{
    if (m_feedback)
    {
        m_feedback->Receive(packet);
    }
}

void
Sender::Read(Ptr<Socket> socket)
{
    if (const Ptr<Packet> packet = socket->Recv())
    {
        Receive(packet);
    }
}

void
Sender::OpenSocket()
{
    const bool ipv6 = Inet6SocketAddress::IsMatchingType(m_remote);
    if (!ipv6 && !InetSocketAddress::IsMatchingType(m_remote))
    {
        Reject("the Remote of call ", m_call, " is not an IP address with a port");
    }
    if (!GetNode()->GetObject<UdpSocketFactory>())
    {
        Reject("node ", GetNode()->GetId(), " has no UDP: install the internet stack");
    }
    m_socket = RtpPorts::OpenSender(GetNode(), ipv6, m_feedback != nullptr);
    if (!m_socket)
    {
        Reject("node ", GetNode()->GetId(), " has no free UDP port for call ", m_call);
    }
    m_socket->Connect(m_remote);
    if (m_feedback)
    {
        m_socket->SetRecvCallback(MakeCallback(&Sender::Read, this));
    }
    else
    {
        m_socket->ShutdownRecv();
    }
    // A packet that the socket refuses, for want of a route, is lost like any other.
    m_transport = [this](Ptr<Packet> packet) { m_socket->Send(packet); };
    if (m_tos != 0)
    {
        // After Connect, which resets the type of service in some releases.
        ipv6 ? m_socket->SetIpv6Tclass(m_tos) : m_socket->SetIpTos(m_tos);
    }
}

void
Sender::SendVoice(const RtpFields& header, ByteView payload, BlockPosition position)
{
    if (m_feedback)
    {
        m_feedback->NotifyPayloadSent(payload.size);
    }
    Transmit(PacketKind::VOICE, header, payload, position);
}

void
Sender::SendRepair(uint8_t payloadType, ByteView payload, BlockPosition position)
{
    m_repair.payloadType = payloadType;
    Transmit(PacketKind::REPAIR, m_repair, payload, position);
    ++m_repair.sequence;
}

void
Sender::Transmit(PacketKind kind, const RtpFields& header, ByteView payload, BlockPosition position)
{
    const auto size = static_cast<uint32_t>(payload.size);
    PacketEvent event{kind, header.sequence, header.timestamp, RtpFields::SIZE + size};
    const bool due = m_held.empty() && (m_leaves.IsZero() || m_leaves <= Simulator::Now());
    if (due && m_shortcut && m_txTrace.IsEmpty() && m_shortcut->IsOpen())
    {
        Announce(event);
        m_shortcut->Carry(header, payload);
        return;
    }
    auto packet = Create<Packet>(payload.data, size);
    packet->AddHeader(RtpHeader(header));
    if (due)
    {
        Emit(packet, event, position);
        return;
    }
    const Time wait = Max(m_leaves - Simulator::Now(), Time(0));
    event.heldNs = static_cast<uint32_t>(wait.GetNanoSeconds());
    if (m_held.empty())
    {
        m_release = Simulator::Schedule(wait, &Sender::Release, this);
    }
    m_held.push_back({packet, event, position, m_leaves});
}

void
Sender::Emit(const Ptr<Packet>& packet, const PacketEvent& event, BlockPosition position)
{
    CallTag tag;
    tag.call = m_call;
    tag.sendTime = Simulator::Now();
    tag.kind = event.kind;
    tag.position = position;
    packet->AddPacketTag(tag);
    NS_LOG_INFO(NamePacket(GetSsrc(m_call, event.kind), event.sequence)
                << " is sent: " << event.size << " bytes, uid " << packet->GetUid());
    Announce(event);
    m_txTrace(packet);
    m_transport(packet);
}

void
Sender::Announce(const PacketEvent& event)
{
    if (m_feedback)
    {
        m_feedback->NotifyLeaving(event.kind, event.sequence, NanoSeconds(event.heldNs));
    }
    m_sentTrace(event);
}

void
Sender::Release()
{
    for (; !m_held.empty() && m_held.front().leaves <= Simulator::Now(); m_held.pop_front())
    {
        Emit(m_held.front().packet, m_held.front().event, m_held.front().position);
    }
    if (!m_held.empty())
    {
        m_release =
            Simulator::Schedule(m_held.front().leaves - Simulator::Now(), &Sender::Release, this);
    }
    CloseIfDone();
}

void
Sender::CloseIfDone()
{
    // With feedback the socket stays open, or reports on their way would raise ICMP errors.
    if (m_socket && !m_encoder && m_held.empty() && !m_feedback)
    {
        m_socket->Close();
    }
}

} // namespace ns3::voip
