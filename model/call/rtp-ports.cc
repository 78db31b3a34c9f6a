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

void
RtpPorts::Listen(Ptr<Node> node, uint16_t number, uint32_t call, Listener listener)
{
    if (!node->GetObject<UdpSocketFactory>())
    {
        Reject("node ", node->GetId(), " has no UDP: install the internet stack");
    }
    auto ports = node->GetObject<RtpPorts>();
    if (!ports)
    {
        ports = CreateObject<RtpPorts>();
        node->AggregateObject(ports);
    }
    Port& port = ports->m_ports[number];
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

void
RtpPorts::DoDispose()
{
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
