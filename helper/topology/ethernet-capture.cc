// SPDX-License-Identifier: GPL-2.0-only

#include "ethernet-capture.h"

#include "ip-checksums.h"

#include "ns3/llc-snap-header.h"
#include "ns3/ppp-header.h"
#include "ns3/simulator.h"
#include "ns3/voip-bytes.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace ns3::voip
{

namespace
{

constexpr size_t MAC_SIZE = 6;
constexpr size_t ETHERNET_HEADER_SIZE = 2 * MAC_SIZE + 2;
constexpr uint16_t TYPE_IPV4 = 0x0800;
constexpr uint16_t TYPE_IPV6 = 0x86dd;

/// @param type the EtherType of @p packet
void
WriteEthernet(const Ptr<PcapFileWrapper>& file, uint16_t type, const Ptr<const Packet>& packet)
{
    const uint32_t size = packet->GetSize();
    Bytes frame(ETHERNET_HEADER_SIZE + size);
    uint8_t* to = frame.data();
    uint8_t* from = to + MAC_SIZE;
    uint8_t* payload = to + ETHERNET_HEADER_SIZE;
    packet->CopyData(payload, size);
    Write16(from + MAC_SIZE, type);

    // The traces do not give the link's addresses. These are locally administered ones, which end
    // as the IP addresses do.
    to[0] = from[0] = 0x02;
    const bool ipv6 = type == TYPE_IPV6;
    if ((ipv6 && size >= 40) || (type == TYPE_IPV4 && size >= 20))
    {
        std::copy_n(payload + (ipv6 ? 20 : 12), 4, from + 2);
        std::copy_n(payload + (ipv6 ? 36 : 16), 4, to + 2);
        FillChecksums(payload, size);
    }
    file->Write(Simulator::Now(), frame.data(), static_cast<uint32_t>(frame.size()));
}

} // namespace

void
WriteLlcAsEthernet(Ptr<PcapFileWrapper> file, Ptr<const Packet> packet)
{
    const Ptr<Packet> payload = packet->Copy();
    LlcSnapHeader header;
    payload->RemoveHeader(header);
    WriteEthernet(file, header.GetType(), payload);
}

void
WritePppAsEthernet(Ptr<PcapFileWrapper> file, Ptr<const Packet> frame)
{
    // ns-3's point-to-point links carry nothing but IP.
    const Ptr<Packet> packet = frame->Copy();
    PppHeader header;
    packet->RemoveHeader(header);
    WriteIpAsEthernet(file, packet);
}

void
WriteIpAsEthernet(Ptr<PcapFileWrapper> file, Ptr<const Packet> packet)
{
    uint8_t first = 0;
    packet->CopyData(&first, 1);
    WriteEthernet(file, first >> 4 == 6 ? TYPE_IPV6 : TYPE_IPV4, packet);
}

} // namespace ns3::voip
