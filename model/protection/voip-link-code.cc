// SPDX-License-Identifier: GPL-2.0-only

#include "voip-link-code.h"

#include "voip-source-symbol.h"

#include "ns3/hash.h"
#include "ns3/log.h"
#include "ns3/voip-input-error.h"

#include <algorithm>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipLinkCode");

namespace
{

/// @return where the digest of packet @p index begins; for the block's count, its symbol
size_t
GetDigestOffset(size_t index)
{
    return 2 + 4 * index;
}

} // namespace

LinkCode::LinkCode(Ptr<const BlockScheme> scheme)
    : m_scheme(scheme),
      m_shape(scheme->GetShape())
{
    if (m_shape.parity == 0 || m_shape.data > UINT8_MAX)
    {
        Reject("a link's block needs at least 1 parity packet, and at most 255 data packets");
    }
    const Layout layout = scheme->GetSendingOrder();
    if (layout.depth != 1 || layout.slots.front() >= layout.data)
    {
        Reject("a link sends one block at a time with its parity straight after it, so it takes "
               "no interleaving and no other placement");
    }
}

const ErasureCode*
LinkCode::Get(uint32_t data)
{
    if (data < 1 || data > m_shape.data)
    {
        return nullptr;
    }
    auto& code = m_codes[data];
    if (!code)
    {
        code = m_scheme->CreateCode({data, m_shape.parity, m_shape.shape});
    }
    return code.get();
}

size_t
LinkCode::GetLongestPacket(size_t room)
{
    const size_t alignment = Get(m_shape.data)->GetAlignment();
    const size_t symbol = (room - std::min(room, GetDigestOffset(m_shape.data))) / alignment;
    return std::max(symbol * alignment, SYMBOL_PREFIX) - SYMBOL_PREFIX;
}

std::vector<Bytes>
LinkCode::Encode(const std::vector<Bytes>& packets, uint32_t count)
{
    const auto data = static_cast<uint32_t>(packets.size());
    const ErasureCode* code = Get(data);
    if (!code || count > m_shape.parity)
    {
        Reject("the scheme has no code for ", data, " data and ", count, " parity packets");
    }
    size_t length = 0;
    for (const Bytes& packet : packets)
    {
        length = std::max(length, GetSymbolSize(packet.size(), code->GetAlignment()));
    }
    m_symbols.Reset(data + m_shape.parity, length);
    Bytes payload(GetDigestOffset(data) + length);
    payload[0] = static_cast<uint8_t>(data);
    for (uint32_t i = 0; i < data; ++i)
    {
        PackSymbol(packets[i], m_symbols.Get(i));
        Write32(&payload[GetDigestOffset(i)], LinkDecoder::GetDigest(packets[i]));
    }
    code->Encode(m_symbols);
    std::vector<Bytes> payloads(count, payload);
    for (uint32_t i = 0; i < count; ++i)
    {
        payloads[i][1] = static_cast<uint8_t>(i);
        std::copy_n(m_symbols.Get(data + i), length, &payloads[i][GetDigestOffset(data)]);
    }
    return payloads;
}

LinkDecoder::LinkDecoder(Ptr<const BlockScheme> scheme)
    : m_code(scheme),
      m_repairsInPart(scheme->RepairsInPart())
{
}

// Not a CRC: that is linear like the codes, so a wrong input could give a wrong packet that passes.
uint32_t
LinkDecoder::GetDigest(ByteView packet)
{
    return Hash32(reinterpret_cast<const char*>(packet.data), packet.size);
}

bool
LinkDecoder::AddPacket(Bytes packet, std::vector<Bytes>& restored)
{
    const uint32_t digest = GetDigest(packet);
    const auto held = m_packets.find(digest);
    if (held != m_packets.end() && held->second.awaited && held->second.packet == packet)
    {
        held->second.awaited = false;
        return false;
    }
    Keep(digest, std::move(packet), false);
    m_blocks.remove_if([&](const Block& block) {
        return std::count(block.digests.begin(), block.digests.end(), digest) > 0 &&
               Decode(block, restored);
    });
    return true;
}

bool
LinkDecoder::AddParity(ByteView payload, std::vector<Bytes>& restored)
{
    m_holding = false;
    const ErasureCode* code = payload.size < 2 ? nullptr : m_code.Get(payload.data[0]);
    if (!code || payload.data[1] >= code->GetParity() ||
        payload.size <= GetDigestOffset(code->GetData()) + SYMBOL_PREFIX)
    {
        return false;
    }
    const ByteView symbol = payload.From(GetDigestOffset(code->GetData()));
    if (symbol.size % code->GetAlignment() != 0)
    {
        return false;
    }
    std::vector<uint32_t> digests(code->GetData());
    for (size_t i = 0; i < digests.size(); ++i)
    {
        digests[i] = Read32(payload.data + GetDigestOffset(i));
    }
    auto block = std::find_if(m_blocks.begin(), m_blocks.end(), [&](const Block& held) {
        return held.length == symbol.size && held.digests == digests;
    });
    if (block == m_blocks.end())
    {
        block = m_blocks.insert(m_blocks.end(), {std::move(digests), symbol.size, {}});
    }
    block->parity.emplace(payload.data[1], symbol.Copy());
    m_holding = !Decode(*block, restored);
    if (!m_holding)
    {
        m_blocks.erase(block);
    }
    else if (m_blocks.size() > MAX_BLOCKS)
    {
        m_blocks.pop_front();
    }
    return true;
}

size_t
LinkDecoder::GetHeldBytes() const
{
    size_t bytes = 0;
    for (const auto& [digest, held] : m_packets)
    {
        bytes += held.packet.size();
    }
    for (const Block& block : m_blocks)
    {
        bytes += block.length * block.parity.size();
    }
    return bytes;
}

void
LinkDecoder::Keep(uint32_t digest, Bytes packet, bool awaited)
{
    Held& held = m_packets[digest];
    held = {std::move(packet), awaited, held.copies + 1};
    m_order.push_back(digest);
    if (m_order.size() > MAX_PACKETS)
    {
        if (--m_packets.at(m_order.front()).copies == 0)
        {
            m_packets.erase(m_order.front());
        }
        m_order.pop_front();
    }
}

bool
LinkDecoder::Decode(const Block& block, std::vector<Bytes>& restored)
{
    const auto data = static_cast<uint32_t>(block.digests.size());
    const auto isMissing = [&](uint32_t digest) { return m_packets.count(digest) == 0; };
    const size_t missing = std::count_if(block.digests.begin(), block.digests.end(), isMissing);
    if (missing == 0 || (missing > block.parity.size() && !m_repairsInPart))
    {
        NS_LOG_LOGIC("a block lacks " << missing << " packets, and has " << block.parity.size()
                                      << " of parity");
        return missing == 0;
    }
    const ErasureCode& code = *m_code.Get(data);
    m_symbols.Reset(data + code.GetParity(), block.length);
    std::vector<bool> present(m_symbols.GetCount());
    for (uint32_t i = 0; i < data; ++i)
    {
        if (const auto held = m_packets.find(block.digests[i]); held != m_packets.end())
        {
            if (GetSymbolSize(held->second.packet.size()) > block.length)
            {
                return true; // The parity is not that of these packets.
            }
            PackSymbol(held->second.packet, m_symbols.Get(i));
            present[i] = true;
        }
    }
    for (const auto& [index, symbol] : block.parity)
    {
        std::copy(symbol.begin(), symbol.end(), m_symbols.Get(data + index));
        present[data + index] = true;
    }
    const std::vector<bool> received = present;
    code.Decode(m_symbols, present);
    for (uint32_t i = 0; i < data; ++i)
    {
        const ByteView packet(m_symbols.Get(i) + SYMBOL_PREFIX, Read16(m_symbols.Get(i) + 1));
        if (present[i] && !received[i] && isMissing(block.digests[i]) && packet.size > 0 &&
            GetSymbolSize(packet.size) <= block.length && GetDigest(packet) == block.digests[i])
        {
            restored.push_back(packet.Copy());
            Keep(block.digests[i], packet.Copy(), true);
        }
    }
    return std::count(present.begin(), present.begin() + data, false) == 0;
}

} // namespace ns3::voip
