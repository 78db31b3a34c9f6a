// SPDX-License-Identifier: GPL-2.0-only

#include "voip-repair-header.h"

#include <tuple>

namespace ns3::voip
{

void
RepairHeader::Write(uint8_t* to) const
{
    to[0] = code;
    to[1] = stride;
    to[2] = parity;
    to[3] = index;
    Write16(to + 4, data);
    Write16(to + 6, shape);
    Write16(to + 8, block);
    Write16(to + 10, base);
    Write16(to + 12, length);
}

std::optional<RepairHeader>
RepairHeader::Parse(ByteView payload)
{
    if (payload.size <= SIZE)
    {
        return std::nullopt;
    }
    const uint8_t* from = payload.data;
    const RepairHeader header{from[0],
                              from[1],
                              from[2],
                              from[3],
                              Read16(from + 4),
                              Read16(from + 6),
                              Read16(from + 8),
                              Read16(from + 10),
                              Read16(from + 12)};
    const uint32_t span = uint32_t{header.data} * header.stride;
    if (span == 0 || span > MAX_SPAN || header.data > MAX_DATA || header.index >= header.parity ||
        header.length > MAX_SYMBOL || header.length != payload.size - SIZE)
    {
        return std::nullopt;
    }
    return header;
}

bool
RepairHeader::IsSameBlock(const RepairHeader& other) const
{
    const auto identity = [](const RepairHeader& h) {
        return std::tie(h.block, h.base, h.code, h.stride, h.parity, h.data, h.shape, h.length);
    };
    return identity(*this) == identity(other);
}

} // namespace ns3::voip
