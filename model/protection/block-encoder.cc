// SPDX-License-Identifier: GPL-2.0-only

#include "block-encoder.h"

#include "voip-source-symbol.h"

#include "ns3/abort.h"
#include "ns3/voip-repair-header.h"

#include <algorithm>
#include <utility>

namespace ns3::voip
{

BlockEncoder::BlockEncoder(Layout layout, BlockCode family, uint16_t shape)
    : LayoutEncoder(std::move(layout), RepairHeader::PAYLOAD_TYPE),
      m_family(std::move(family)),
      m_shape(shape)
{
}

void
BlockEncoder::MakeParity(const Block& block, std::vector<Bytes>& payloads)
{
    const auto data = static_cast<uint32_t>(block.packets.size());
    const uint32_t parity = GetLayout().parity;
    if (!m_code || m_code->GetData() != data)
    {
        m_code = m_family.create(data, parity, m_shape);
        NS_ABORT_MSG_UNLESS(m_code, "The scheme has no code for a block of " << data);
    }
    size_t longest = 0;
    for (const ByteView& packet : block.packets)
    {
        longest = std::max(longest, packet.size);
    }
    const size_t length = GetSymbolSize(longest, m_code->GetAlignment());
    m_symbols.Reset(data + parity, length);
    for (uint32_t i = 0; i < data; ++i)
    {
        PackSymbol(block.packets[i], m_symbols.Get(i));
    }
    m_code->Encode(m_symbols);

    RepairHeader header;
    header.code = m_family.id;
    header.stride = static_cast<uint8_t>(GetLayout().depth);
    header.parity = static_cast<uint8_t>(parity);
    header.data = static_cast<uint16_t>(data);
    header.shape = m_shape;
    header.block = block.number;
    header.base = block.base;
    header.length = static_cast<uint16_t>(length);
    for (uint32_t i = 0; i < parity; ++i)
    {
        header.index = static_cast<uint8_t>(i);
        payloads[i].resize(RepairHeader::SIZE + length);
        header.Write(payloads[i].data());
        std::copy_n(m_symbols.Get(data + i), length, payloads[i].data() + RepairHeader::SIZE);
    }
}

} // namespace ns3::voip
