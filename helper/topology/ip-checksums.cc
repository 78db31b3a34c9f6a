// SPDX-License-Identifier: GPL-2.0-only

#include "ip-checksums.h"

#include "ns3/voip-bytes.h"

namespace ns3::voip
{

namespace
{

enum IpProtocol : uint8_t
{
    IP_HOP_BY_HOP = 0,
    IP_ICMP = 1,
    IP_TCP = 6,
    IP_UDP = 17,
    IP_ICMPV6 = 58,
    IP_DESTINATION_OPTIONS = 60,
};

/// @return the sum of RFC 1071, with its carries not yet added back
uint64_t
SumWords(const uint8_t* bytes, size_t size)
{
    uint64_t sum = size % 2 == 0 ? 0 : bytes[size - 1] << 8;
    for (size_t i = 0; i + 1 < size; i += 2)
    {
        sum += Read16(bytes + i);
    }
    return sum;
}

/// Sets the field at @p offset to the checksum of @p bytes and of what @p sum already holds.
void
SetChecksum(uint8_t* bytes, size_t size, size_t offset, uint64_t sum)
{
    Write16(bytes + offset, 0);
    sum += SumWords(bytes, size);
    while (sum > UINT16_MAX)
    {
        sum = (sum & UINT16_MAX) + (sum >> 16);
    }
    Write16(bytes + offset, static_cast<uint16_t>(~sum));
}

/// What an IP packet carries, if all of that is there.
struct IpPayload
{
    uint8_t protocol{0};
    uint8_t* bytes{nullptr};
    size_t size{0};
    uint64_t addressSum{0};
};

/// Sets the header's checksum too.
IpPayload
FillIpv4Header(uint8_t* packet, size_t size)
{
    const size_t header = size_t{4} * (packet[0] & 15);
    if (header < 20 || header > size)
    {
        return {};
    }
    SetChecksum(packet, header, 10, 0);
    const size_t total = Read16(packet + 2);
    const bool fragment = (Read16(packet + 6) & 0x3fff) != 0;
    if (fragment || total < header || total > size)
    {
        return {};
    }
    return {packet[9], packet + header, total - header, SumWords(packet + 12, 8)};
}

IpPayload
SkipIpv6Headers(uint8_t* packet, size_t size)
{
    constexpr size_t HEADER = 40;
    if (size < HEADER || Read16(packet + 4) > size - HEADER)
    {
        return {};
    }
    IpPayload payload{packet[6], packet + HEADER, Read16(packet + 4), SumWords(packet + 8, 32)};
    while (payload.protocol == IP_HOP_BY_HOP || payload.protocol == IP_DESTINATION_OPTIONS)
    {
        const size_t options = payload.size < 8 ? 8 : size_t{8} * (payload.bytes[1] + 1);
        if (options > payload.size)
        {
            return {};
        }
        payload.protocol = payload.bytes[0];
        payload.bytes += options;
        payload.size -= options;
    }
    return payload;
}

IpPayload
OpenIp(uint8_t* packet, size_t size)
{
    const int version = size > 0 ? packet[0] >> 4 : 0;
    return version == 4   ? FillIpv4Header(packet, size)
           : version == 6 ? SkipIpv6Headers(packet, size)
                          : IpPayload();
}

void
FillPayload(const IpPayload& payload)
{
    const auto [protocol, bytes, size, addressSum] = payload;
    const uint64_t pseudoHeader = addressSum + protocol + size;
    if (protocol == IP_UDP && size >= 8)
    {
        SetChecksum(bytes, size, 6, pseudoHeader);
        if (Read16(bytes + 6) == 0)
        {
            Write16(bytes + 6, UINT16_MAX); // In UDP, zero means that there is none.
        }
    }
    else if (protocol == IP_TCP && size >= 20)
    {
        SetChecksum(bytes, size, 16, pseudoHeader);
    }
    else if ((protocol == IP_ICMP || protocol == IP_ICMPV6) && size >= 4)
    {
        SetChecksum(bytes, size, 2, protocol == IP_ICMP ? 0 : pseudoHeader);
    }
}

/// @return whether @p payload is an ICMP error, which quotes the packet that caused it
bool
QuotesPacket(const IpPayload& payload)
{
    if (payload.size <= 8)
    {
        return false;
    }
    const uint8_t type = payload.bytes[0];
    return (payload.protocol == IP_ICMP && (type == 3 || type == 11 || type == 12)) ||
           (payload.protocol == IP_ICMPV6 && type < 128);
}

} // namespace

void
FillChecksums(uint8_t* packet, size_t size)
{
    const IpPayload payload = OpenIp(packet, size);
    if (QuotesPacket(payload))
    {
        FillPayload(OpenIp(payload.bytes + 8, payload.size - 8));
    }
    FillPayload(payload);
}

} // namespace ns3::voip
