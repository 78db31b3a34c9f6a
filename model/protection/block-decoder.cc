// SPDX-License-Identifier: GPL-2.0-only

#include "block-decoder.h"

#include "voip-source-symbol.h"

#include "ns3/log.h"
#include "ns3/voip-session.h"

#include <algorithm>
#include <string>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipBlockDecoder");

namespace
{

/// For the log, so that a search for one packet finds the reason for its fate.
std::string
NameMissing(const RepairHeader& header, const SourceHistory& history)
{
    std::string names;
    for (int64_t i = 0; i < header.data; ++i)
    {
        const int64_t sequence = history.Unwrap(header.base) + i * header.stride;
        if (history.Find(sequence).size == 0)
        {
            names += (names.empty() ? "" : ", ") + NamePacket(history.GetSsrc(), sequence);
        }
    }
    return names;
}

} // namespace

BlockDecoder::BlockDecoder(const DecoderLimits& limits, Finder find)
    : m_limits(limits),
      m_find(find)
{
}

bool
BlockDecoder::AddRepair(ByteView payload, SourceHistory& history, Restored& restored)
{
    const auto header = RepairHeader::Parse(payload);
    if (!header || !SelectCode(*header))
    {
        return false;
    }
    history.Grow(std::min(m_limits.blocks * GetSpan(*header), SourceHistory::MAX_CAPACITY));
    if (CountMissing(*header, history) == 0)
    {
        return true;
    }
    auto block = std::find_if(m_blocks.begin(), m_blocks.end(), [&](const Block& held) {
        return held.header.IsSameBlock(*header);
    });
    if (block == m_blocks.end())
    {
        while (m_blocks.size() >= size_t{m_limits.blocks} * header->stride)
        {
            NS_LOG_DEBUG("block " << m_blocks.front().header.block
                                  << " is given up, to make room for block " << header->block);
            m_blocks.pop_front();
        }
        block = m_blocks.insert(m_blocks.end(), {*header, {}});
    }
    const bool fresh =
        block->parity.emplace(header->index, payload.From(RepairHeader::SIZE).Copy()).second;
    if (fresh && Decode(*block, history, restored))
    {
        m_blocks.erase(block);
    }
    return true;
}

void
BlockDecoder::AddSource(int64_t sequence, const SourceHistory& history, Restored& restored)
{
    m_blocks.remove_if([&](const Block& block) {
        const RepairHeader& header = block.header;
        const int64_t base = history.Unwrap(header.base);
        const int64_t offset = sequence - base;
        const bool member = offset >= 0 && offset < int64_t{header.data} * header.stride &&
                            offset % header.stride == 0;
        return history.IsForgotten(base) || (member && Decode(block, history, restored));
    });
}

bool
BlockDecoder::SelectCode(const RepairHeader& header)
{
    if (!m_family || m_family->id != header.code)
    {
        m_code.reset();
        m_family = m_find(header.code);
    }
    if (m_family && (!m_code || m_code->GetData() != header.data ||
                     m_code->GetParity() != header.parity || m_codeShape != header.shape))
    {
        m_code = m_family->create(header.data, header.parity, header.shape);
        m_codeShape = header.shape;
    }
    return m_code && header.length % m_code->GetAlignment() == 0;
}

uint32_t
BlockDecoder::GetSpan(const RepairHeader& header) const
{
    return std::max(m_limits.span, uint32_t{header.data} * header.stride);
}

uint32_t
BlockDecoder::CountMissing(const RepairHeader& header, const SourceHistory& history) const
{
    const int64_t base = history.Unwrap(header.base);
    const int64_t end = base + int64_t{header.data} * header.stride;
    if (history.IsForgotten(base) ||
        history.GetNewest() >= end + int64_t{m_limits.blocks - 1} * GetSpan(header))
    {
        return 0;
    }
    uint32_t missing = 0;
    for (int64_t sequence = base; sequence < end; sequence += header.stride)
    {
        missing += history.Find(sequence).size == 0 ? 1 : 0;
    }
    return missing;
}

bool
BlockDecoder::Decode(const Block& block, const SourceHistory& history, Restored& restored)
{
    const RepairHeader& header = block.header;
    uint32_t missing = CountMissing(header, history);
    if (missing == 0 || !SelectCode(header))
    {
        return true;
    }
    if (block.parity.size() < missing && !m_family->repairsInPart)
    {
        NS_LOG_DEBUG("block " << header.block << " has " << block.parity.size() << " of the "
                              << missing << " repair packets that it needs for "
                              << NameMissing(header, history));
        return false;
    }

    const int64_t base = history.Unwrap(header.base);
    m_symbols.Reset(header.data + header.parity, header.length);
    m_present.assign(header.data + header.parity, false);
    for (uint32_t i = 0; i < header.data; ++i)
    {
        const ByteView packet = history.Find(base + int64_t{i} * header.stride);
        if (SYMBOL_PREFIX + packet.size > header.length)
        {
            return true; // The parity is not that of these packets.
        }
        if (packet.size > 0)
        {
            PackSymbol(packet, m_symbols.Get(i));
            m_present[i] = true;
        }
    }
    for (const auto& [index, symbol] : block.parity)
    {
        NS_ASSERT(index < header.parity && symbol.size() == header.length);
        std::copy(symbol.begin(), symbol.end(), m_symbols.Get(header.data + index));
        m_present[header.data + index] = true;
    }
    NS_LOG_DEBUG("block " << header.block << " is decoded with " << block.parity.size()
                          << " repair packets for " << NameMissing(header, history));
    m_code->Decode(m_symbols, m_present);

    for (uint32_t i = 0; i < header.data; ++i)
    {
        const int64_t sequence = base + int64_t{i} * header.stride;
        if (m_present[i] && history.Find(sequence).size == 0)
        {
            --missing;
            if (const ByteView packet = UnpackSymbol({m_symbols.Get(i), header.length}, sequence);
                packet.size > 0)
            {
                restored.push_back(packet.Copy());
            }
        }
    }
    return missing == 0;
}

} // namespace ns3::voip
