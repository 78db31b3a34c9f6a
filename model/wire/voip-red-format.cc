// SPDX-License-Identifier: GPL-2.0-only

#include "voip-red-format.h"

namespace ns3::voip
{

void
WriteRed(const std::vector<RedBlock>& blocks, Bytes& payload)
{
    payload.resize((blocks.size() - 1) * RedBlock::HEADER_SIZE);
    for (size_t i = 0; i + 1 < blocks.size(); ++i)
    {
        const RedBlock& block = blocks[i];
        Write32(&payload[i * RedBlock::HEADER_SIZE],
                (0x80U | block.payloadType) << 24 | uint32_t{block.offset} << 10 |
                    static_cast<uint32_t>(block.data.size));
    }
    payload.push_back(blocks.back().payloadType);
    for (const RedBlock& block : blocks)
    {
        payload.insert(payload.end(), block.data.data, block.data.data + block.data.size);
    }
}

bool
ParseRed(ByteView payload, std::vector<RedBlock>& blocks)
{
    blocks.clear();
    size_t at = 0;
    for (; at + RedBlock::HEADER_SIZE <= payload.size && (payload.data[at] & 0x80);
         at += RedBlock::HEADER_SIZE)
    {
        const uint32_t word = Read32(payload.data + at);
        blocks.push_back({static_cast<uint8_t>(word >> 24 & 0x7f),
                          static_cast<uint16_t>(word >> 10 & RedBlock::MAX_OFFSET),
                          {nullptr, word & RedBlock::MAX_SIZE}});
    }
    if (at == payload.size || (payload.data[at] & 0x80))
    {
        return false;
    }
    const uint8_t primaryType = payload.data[at++];
    for (RedBlock& block : blocks)
    {
        if (block.data.size > payload.size - at)
        {
            return false;
        }
        block.data.data = payload.data + at;
        at += block.data.size;
    }
    blocks.push_back({primaryType, 0, payload.From(at)});
    return true;
}

} // namespace ns3::voip
