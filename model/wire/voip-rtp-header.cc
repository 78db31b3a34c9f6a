// SPDX-License-Identifier: GPL-2.0-only

#include "voip-rtp-header.h"

namespace ns3::voip
{

NS_OBJECT_ENSURE_REGISTERED(RtpHeader);

TypeId
RtpHeader::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::RtpHeader")
                            .SetParent<Header>()
                            .SetGroupName("VoipFec")
                            .AddConstructor<RtpHeader>();
    return tid;
}

TypeId
RtpHeader::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
RtpHeader::GetSerializedSize() const
{
    return SIZE;
}

void
RtpHeader::Serialize(Buffer::Iterator start) const
{
    uint8_t bytes[SIZE];
    Write(bytes);
    start.Write(bytes, SIZE);
}

uint32_t
RtpHeader::Deserialize(Buffer::Iterator start)
{
    if (start.GetRemainingSize() < SIZE)
    {
        return 0;
    }
    uint8_t bytes[SIZE];
    start.Read(bytes, SIZE);
    Read(bytes);
    return SIZE;
}

void
RtpHeader::Print(std::ostream& os) const
{
    os << "pt=" << +payloadType << " seq=" << sequence << " ts=" << timestamp << " ssrc=" << ssrc
       << (marker ? " marker" : "");
}

void
RtpFields::Write(uint8_t* to) const
{
    to[0] = 0x80;
    to[1] = static_cast<uint8_t>((marker ? 0x80 : 0) | (payloadType & 0x7f));
    Write16(to + 2, sequence);
    Write32(to + 4, timestamp);
    Write32(to + 8, ssrc);
}

void
RtpFields::Read(const uint8_t* from)
{
    marker = (from[1] & 0x80) != 0;
    payloadType = from[1] & 0x7f;
    sequence = Read16(from + 2);
    timestamp = Read32(from + 4);
    ssrc = Read32(from + 8);
}

void
WriteRtp(const RtpFields& header, ByteView payload, Bytes& packet)
{
    packet.resize(RtpHeader::SIZE);
    header.Write(packet.data());
    packet.insert(packet.end(), payload.data, payload.data + payload.size);
}

std::optional<RtpView>
ParseRtp(ByteView datagram)
{
    const uint8_t* bytes = datagram.data;
    if (datagram.size < RtpHeader::SIZE || bytes[0] >> 6 != 2)
    {
        return std::nullopt;
    }
    size_t start = RtpHeader::SIZE + size_t{4} * (bytes[0] & 0x0f);
    if (bytes[0] & 0x10)
    {
        if (start + 4 > datagram.size)
        {
            return std::nullopt;
        }
        start += 4 + size_t{4} * Read16(bytes + start + 2);
    }
    const size_t padding = (bytes[0] & 0x20) ? bytes[datagram.size - 1] : 0;
    if (start + padding > datagram.size)
    {
        return std::nullopt;
    }
    RtpView packet;
    packet.header.Read(bytes);
    packet.payload = {bytes + start, datagram.size - start - padding};
    packet.whole = datagram;
    return packet;
}

} // namespace ns3::voip
