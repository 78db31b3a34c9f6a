// SPDX-License-Identifier: GPL-2.0-only

#include "rtp-ports.h"

#include "ns3/ipv4.h"
#include "ns3/ipv6.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-rtcp.h"
#include "ns3/voip-session.h"

#include <utility>

namespace ns3::voip
{

NS_OBJECT_ENSURE_REGISTERED(RtpPorts);

TypeId
RtpPorts::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::RtpPorts").SetParent<Object>().SetGroupName("VoipFec");
    return tid;
}

Ptr<RtpPorts>
RtpPorts::Of(Ptr<Node> node)
{
    auto ports = node->GetObject<RtpPorts>();
    if (!ports)
    {
        ports = CreateObject<RtpPorts>();
        node->AggregateObject(ports);
    }
    return ports;
}

void
RtpPorts::Listen(Ptr<Node> node, uint16_t number, uint32_t call, Listener listener)
{
    if (!node->GetObject<UdpSocketFactory>())
    {
        Reject("node ", node->GetId(), " has no UDP: install the internet stack");
    }
    Port& port = Of(node)->m_ports[number];
    const auto open = [&](const Address& local) {
        auto socket = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
        if (socket->Bind(local) != 0)
        {
            Reject("UDP port ",
                   number,
                   " of node ",
                   node->GetId(),
                   " is in use: give the call another Port");
        }
        socket->SetRecvCallback(MakeCallback(&Port::Read, &port));
        port.sockets.push_back(socket);
    };
    if (port.sockets.empty())
    {
        if (node->GetObject<Ipv4>())
        {
            open(InetSocketAddress(Ipv4Address::GetAny(), number));
        }
        if (node->GetObject<Ipv6>())
        {
            open(Inet6SocketAddress(Ipv6Address::GetAny(), number));
        }
    }
    if (!port.listeners.emplace(GetSsrc(call, PacketKind::VOICE), std::move(listener)).second)
    {
        Reject("two receivers on port ",
               number,
               " of node ",
               node->GetId(),
               " have Call ",
               call,
               ": number them apart");
    }
}

Ptr<Socket>
RtpPorts::OpenSender(Ptr<Node> node, bool ipv6, bool listens)
{
    constexpr uint32_t FEW = 16; // Searching these costs nothing to speak of.
    Ptr<Socket> usual = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
    if ((ipv6 ? usual->Bind6() : usual->Bind()) != 0)
    {
        return nullptr;
    }
    const auto udp = node->GetObject<UdpL4Protocol>();
    const Ptr<RtpPorts> ports = Of(node);
    if (listens || !udp || ++ports->m_senders <= FEW)
    {
        return usual;
    }
    if (!ports->m_outgoing)
    {
        ports->m_outgoing = CreateObject<UdpL4Protocol>();
        ports->m_outgoing->SetNode(node);
        ports->m_outgoing->SetDownTarget(udp->GetDownTarget());
        ports->m_outgoing->SetDownTarget6(udp->GetDownTarget6());
    }
    // The node's own UDP has chosen the port, so that the packets are the same either way.
    Address local;
    usual->GetSockName(local);
    Ptr<Socket> apart = ports->m_outgoing->CreateSocket();
    if (apart->Bind(local) != 0)
    {
        return usual; // The ports have come round to one that an earlier call still has.
    }
    usual->Close();
    return apart;
}

void
RtpPorts::DoDispose()
{
    if (m_outgoing)
    {
        std::exchange(m_outgoing, nullptr)->Dispose();
    }
    m_ports.clear();
    Object::DoDispose();
}

void
RtpPorts::Port::Read(Ptr<Socket> socket)
{
    // A UDP socket announces each datagram as it comes.
    Address source;
    const Ptr<Packet> packet = socket->RecvFrom(source);
    if (!packet)
    {
        return;
    }
    uint8_t header[RtpHeader::SIZE] = {};
    packet->CopyData(header, sizeof(header));
    const uint32_t ssrc = Read32(header + (RtcpPacket::Matches({header, sizeof(header)}) ? 4 : 8));
    const auto owner = listeners.find(ssrc & ~uint32_t{3});
    if (owner != listeners.end())
    {
        owner->second(packet, socket, source);
        return;
    }
    // Nobody's datagram: every call on the port drops and counts it.
    for (const auto& [voice, listener] : listeners)
    {
        listener(packet, nullptr, source);
    }
}

} // namespace ns3::voip
