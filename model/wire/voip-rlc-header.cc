// SPDX-License-Identifier: GPL-2.0-only

#include "voip-rlc-header.h"

namespace ns3::voip
{

std::optional<RlcHeader>
RlcHeader::Parse(ByteView payload)
{
    if (payload.size <= SIZE)
    {
        return std::nullopt;
    }
    RlcHeader header;
    header.key = Read16(payload.data);
    header.density = payload.data[2] >> 4;
    header.window = Read16(payload.data + 2) & 0xFFF;
    header.first = Read32(payload.data + 4);
    header.length = Read16(payload.data + 8);
    if (header.window == 0 || header.window > MAX_WINDOW || header.length > MAX_LENGTH ||
        payload.size != SIZE + header.length)
    {
        return std::nullopt;
    }
    return header;
}

void
RlcHeader::Write(uint8_t* to) const
{
    Write16(to, key);
    Write16(to + 2, static_cast<uint16_t>(density << 12 | window));
    Write32(to + 4, first);
    Write16(to + 8, length);
}

} // namespace ns3::voip
