// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_LINK_PACKETS_H
#define VOIP_LINK_PACKETS_H

// What FEC on a link needs of IPv4 and IPv6.

#include "ns3/net-device.h"
#include "ns3/packet.h"
#include "ns3/voip-bytes.h"
#include "ns3/voip-tag.h"

#include <cstdint>
#include <map>
#include <ostream>
#include <vector>

namespace ns3::voip::link_packets
{

/// On parity: the CallTags of its block by digest, so that restored packets can be measured.
class BlockTag : public Tag
{
  public:
    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(TagBuffer buffer) const override;
    void Deserialize(TagBuffer buffer) override;
    void Print(std::ostream& os) const override;

    std::map<uint32_t, CallTag> tags;
};

Bytes GetBytes(const Packet& packet);

/// @return the size of the fixed IP header of @p packet, or 0 if it has none
size_t GetHeaderSize(ByteView packet);

uint16_t GetEtherType(ByteView packet);
bool IsParity(ByteView packet);

/// @return @p payload as an IP packet from the first device of @p path to the end of its last link
/// @throws InputError unless both have an address of one IP version
Ptr<Packet> MakeParity(ByteView payload, const std::vector<Ptr<NetDevice>>& path);

/// Sends an IP packet through the queue disc of @p device, if any, and the device.
void SendThrough(Ptr<NetDevice> device, Ptr<const Packet> packet);

/// Changes @p packet as the routers inside @p path will.
/// @return false if they will not forward it along the whole path
bool Forward(Bytes& packet, const std::vector<Ptr<NetDevice>>& path);

} // namespace ns3::voip::link_packets

#endif // VOIP_LINK_PACKETS_H
