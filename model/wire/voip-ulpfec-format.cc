// SPDX-License-Identifier: GPL-2.0-only

#include "voip-ulpfec-format.h"

#include "ns3/voip-gf256.h"

#include <algorithm>

namespace ns3::voip
{

namespace
{

constexpr size_t MASK_AT = 12;
constexpr uint16_t FLAG_BITS = 0x3fff;
constexpr uint16_t LONG_MASK = 0x4000;

} // namespace

std::optional<UlpFec>
UlpFec::Parse(ByteView payload)
{
    const uint8_t* from = payload.data;
    if (payload.size < MASK_AT || (from[0] & 0x80))
    {
        return std::nullopt;
    }
    const size_t maskBytes = (Read16(from) & LONG_MASK) ? 6 : 2;
    if (payload.size != MASK_AT + maskBytes + Read16(from + 10))
    {
        return std::nullopt;
    }
    UlpFec fec;
    fec.flags = Read16(from) & FLAG_BITS;
    fec.base = Read16(from + 2);
    fec.timestamp = Read32(from + 4);
    fec.length = Read16(from + 8);
    for (size_t i = 0; i < 8 * maskBytes; ++i)
    {
        fec.mask |= (uint64_t{from[MASK_AT + i / 8]} >> (7 - i % 8) & 1) << i;
    }
    fec.body = payload.From(MASK_AT + maskBytes).Copy();
    return fec;
}

void
UlpFec::Toggle(ByteView packet)
{
    const ByteView rest = packet.From(RtpHeader::SIZE);
    flags ^= Read16(packet.data) & FLAG_BITS;
    timestamp ^= Read32(packet.data + 4);
    length ^= static_cast<uint16_t>(rest.size);
    body.resize(std::max(body.size(), rest.size));
    gf256::Xor(body.data(), rest.data, rest.size);
}

Bytes
UlpFec::Serialize() const
{
    const bool isLong = mask >> 16 != 0;
    Bytes payload(MASK_AT + (isLong ? 6 : 2));
    Write16(payload.data(), flags | (isLong ? LONG_MASK : 0));
    Write16(&payload[2], base);
    Write32(&payload[4], timestamp);
    Write16(&payload[8], length);
    Write16(&payload[10], static_cast<uint16_t>(body.size()));
    for (size_t i = 0; i < 8 * (payload.size() - MASK_AT); ++i)
    {
        payload[MASK_AT + i / 8] |= (mask >> i & 1) << (7 - i % 8);
    }
    payload.insert(payload.end(), body.begin(), body.end());
    return payload;
}

Bytes
UlpFec::Recover(uint16_t sequence, uint32_t ssrc) const
{
    if (length > body.size())
    {
        return {};
    }
    Bytes packet(RtpHeader::SIZE + length);
    Write16(packet.data(), 0x8000 | flags);
    Write16(&packet[2], sequence);
    Write32(&packet[4], timestamp);
    Write32(&packet[8], ssrc);
    std::copy_n(body.begin(), length, packet.begin() + RtpHeader::SIZE);
    return packet;
}

} // namespace ns3::voip
