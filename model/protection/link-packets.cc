// SPDX-License-Identifier: GPL-2.0-only

#include "link-packets.h"

#include "voip-link-code.h"

#include "ns3/ipv4-queue-disc-item.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/ipv6-queue-disc-item.h"
#include "ns3/ipv6-route.h"
#include "ns3/ipv6-routing-protocol.h"
#include "ns3/node.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-peer-device.h"

#include <optional>
#include <type_traits>

namespace ns3::voip::link_packets
{

NS_OBJECT_ENSURE_REGISTERED(BlockTag);

namespace
{

constexpr size_t IPV4_SIZE = 20;
constexpr size_t IPV6_SIZE = 40;

/// @return the last address of the interface of @p device, if it has any
template <typename Ip>
auto
FindAddress(Ptr<NetDevice> device)
{
    const auto ip = device->GetNode()->GetObject<Ip>();
    const int32_t interface = ip ? ip->GetInterfaceForDevice(device) : -1;
    std::optional<decltype(ip->GetAddress(0, 0))> address;
    if (interface >= 0 && ip->GetNAddresses(interface) > 0)
    {
        address = ip->GetAddress(interface, ip->GetNAddresses(interface) - 1);
    }
    return address;
}

template <typename Ip, typename Header>
bool
ForwardAs(Bytes& bytes, const std::vector<Ptr<NetDevice>>& path)
{
    const auto packet = Create<Packet>(bytes.data(), bytes.size());
    Header header;
    packet->RemoveHeader(header);
    for (size_t i = 1; i < path.size(); ++i)
    {
        const auto ip = path[i]->GetNode()->GetObject<Ip>();
        if (!ip || ip->GetInterfaceForAddress(header.GetDestination()) >= 0)
        {
            return false;
        }
        Socket::SocketErrno error{};
        const auto route = ip->GetRoutingProtocol()->RouteOutput(packet, header, nullptr, error);
        if (!route || route->GetOutputDevice() != path[i])
        {
            return false;
        }
    }
    uint8_t& ttl = bytes[std::is_same_v<Ip, Ipv4> ? 8 : 7];
    if (ttl < path.size())
    {
        return false;
    }
    ttl = static_cast<uint8_t>(ttl - (path.size() - 1));
    if constexpr (std::is_same_v<Ip, Ipv4>)
    {
        if (Node::ChecksumEnabled())
        {
            header.SetTtl(ttl);
            header.EnableChecksum();
            packet->AddHeader(header);
            bytes = GetBytes(*packet);
        }
    }
    return true;
}

template <typename Item, typename Header>
Ptr<QueueDiscItem>
MakeItem(Ptr<Packet> packet, const Address& to, uint16_t protocol)
{
    Header header;
    if constexpr (std::is_same_v<Header, Ipv4Header>)
    {
        if (Node::ChecksumEnabled())
        {
            header.EnableChecksum();
        }
    }
    packet->RemoveHeader(header);
    return Create<Item>(packet, to, protocol, header);
}

} // namespace

TypeId
BlockTag::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::LinkBlockTag")
                            .SetParent<Tag>()
                            .SetGroupName("VoipFec")
                            .AddConstructor<BlockTag>();
    return tid;
}

TypeId
BlockTag::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
BlockTag::GetSerializedSize() const
{
    return 1 + static_cast<uint32_t>(tags.size()) * (4 + CallTag().GetSerializedSize());
}

void
BlockTag::Serialize(TagBuffer buffer) const
{
    buffer.WriteU8(static_cast<uint8_t>(tags.size()));
    Bytes bytes(CallTag().GetSerializedSize());
    for (const auto& [digest, tag] : tags)
    {
        tag.Serialize({bytes.data(), bytes.data() + bytes.size()});
        buffer.WriteU32(digest);
        buffer.Write(bytes.data(), bytes.size());
    }
}

void
BlockTag::Deserialize(TagBuffer buffer)
{
    tags.clear();
    Bytes bytes(CallTag().GetSerializedSize());
    for (uint32_t left = buffer.ReadU8(); left > 0; --left)
    {
        CallTag& tag = tags[buffer.ReadU32()];
        buffer.Read(bytes.data(), bytes.size());
        tag.Deserialize({bytes.data(), bytes.data() + bytes.size()});
    }
}

void
BlockTag::Print(std::ostream& os) const
{
    os << "parity of " << tags.size() << " packets of calls";
}

Bytes
GetBytes(const Packet& packet)
{
    Bytes bytes(packet.GetSize());
    packet.CopyData(bytes.data(), packet.GetSize());
    return bytes;
}

size_t
GetHeaderSize(ByteView packet)
{
    if (packet.size >= IPV4_SIZE && packet.data[0] >> 4 == 4)
    {
        return IPV4_SIZE;
    }
    return packet.size >= IPV6_SIZE && packet.data[0] >> 4 == 6 ? IPV6_SIZE : 0;
}

uint16_t
GetEtherType(ByteView packet)
{
    return GetHeaderSize(packet) == IPV4_SIZE ? 0x0800 : 0x86DD;
}

bool
IsParity(ByteView packet)
{
    const size_t size = GetHeaderSize(packet);
    return size > 0 && packet.data[size == IPV4_SIZE ? 9 : 6] == LINK_PARITY_PROTOCOL;
}

Ptr<Packet>
MakeParity(ByteView payload, const std::vector<Ptr<NetDevice>>& path)
{
    const auto packet = Create<Packet>(payload.data, payload.size);
    const Ptr<NetDevice> end = GetPeerDevice(path.back());
    if (const auto from = FindAddress<Ipv4>(path.front()), to = FindAddress<Ipv4>(end); from && to)
    {
        Ipv4Header header;
        header.SetSource(from->GetLocal());
        header.SetDestination(to->GetLocal());
        header.SetProtocol(LINK_PARITY_PROTOCOL);
        header.SetPayloadSize(static_cast<uint16_t>(payload.size));
        header.SetTtl(UINT8_MAX);
        if (Node::ChecksumEnabled())
        {
            header.EnableChecksum();
        }
        packet->AddHeader(header);
        return packet;
    }
    const auto from = FindAddress<Ipv6>(path.front());
    const auto to = FindAddress<Ipv6>(end);
    if (!from || !to)
    {
        Reject("FEC on a link needs an IP address at each end: assign the addresses first");
    }
    Ipv6Header header;
    header.SetSource(from->GetAddress());
    header.SetDestination(to->GetAddress());
    header.SetNextHeader(LINK_PARITY_PROTOCOL);
    header.SetPayloadLength(static_cast<uint16_t>(payload.size));
    header.SetHopLimit(UINT8_MAX);
    packet->AddHeader(header);
    return packet;
}

void
SendThrough(Ptr<NetDevice> device, Ptr<const Packet> packet)
{
    const Bytes bytes = GetBytes(*packet);
    const auto make = GetHeaderSize(bytes) == IPV4_SIZE ? MakeItem<Ipv4QueueDiscItem, Ipv4Header>
                                                        : MakeItem<Ipv6QueueDiscItem, Ipv6Header>;
    device->GetNode()->GetObject<TrafficControlLayer>()->Send(
        device,
        make(packet->Copy(), device->GetBroadcast(), GetEtherType(bytes)));
}

bool
Forward(Bytes& packet, const std::vector<Ptr<NetDevice>>& path)
{
    if (path.size() == 1)
    {
        return true;
    }
    return GetHeaderSize(packet) == IPV4_SIZE ? ForwardAs<Ipv4, Ipv4Header>(packet, path)
                                              : ForwardAs<Ipv6, Ipv6Header>(packet, path);
}

} // namespace ns3::voip::link_packets
