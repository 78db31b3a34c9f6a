// SPDX-License-Identifier: GPL-2.0-only

#include "layout-encoder.h"

#include "ns3/log.h"
#include "ns3/voip-session.h"

#include <algorithm>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipLayoutEncoder");

LayoutEncoder::LayoutEncoder(Layout layout, uint8_t payloadType)
    : m_layout(std::move(layout)),
      m_payloadType(payloadType),
      m_group(size_t{m_layout.data} * m_layout.depth),
      m_parity(m_layout.parity)
{
    NS_ASSERT_MSG(!m_group.empty(), "a block without voice");
    NS_ASSERT_MSG(m_layout.slots.size() == size_t{m_layout.parity} * m_layout.depth,
                  "each repair packet needs a slot");
}

void
LayoutEncoder::Push(const RtpView& voice, FecSink& sink)
{
    const uint64_t slot = m_first + m_open;
    const BlockPosition position{static_cast<uint16_t>(m_block + m_open % m_layout.depth),
                                 static_cast<uint16_t>(m_open / m_layout.depth)};
    if (m_layout.inside && !m_pending.IsEmpty() && m_pending[0].slot <= slot)
    {
        SendWithParity(voice, position, sink);
    }
    else
    {
        sink.SendVoice(voice.header, voice.payload, position);
    }
    m_group[m_open].assign(voice.whole.data, voice.whole.data + voice.whole.size);
    if (++m_open == m_group.size())
    {
        CloseGroup();
    }
    SendRepairs(slot, sink);
}

void
LayoutEncoder::Flush(FecSink& sink)
{
    // No voice packet is coming to carry or pace the parity, so it all goes now, on its own.
    CloseGroup();
    SendRepairs(UINT64_MAX, sink);
}

void
LayoutEncoder::CloseGroup()
{
    const uint32_t blocks = std::min(m_open, m_layout.depth);
    const size_t before = m_pending.GetSize();
    for (size_t i = 0; i < size_t{blocks} * m_layout.parity; ++i)
    {
        m_pending.Push();
    }
    for (uint32_t b = 0; b < blocks && m_layout.parity > 0; ++b)
    {
        m_closing.number = static_cast<uint16_t>(m_block + b);
        m_closing.base = Read16(&m_group[b][2]);
        m_closing.packets.clear();
        for (uint32_t n = b; n < m_open; n += m_layout.depth)
        {
            m_closing.packets.emplace_back(m_group[n]);
        }
        NS_LOG_INFO(NamePacket(Read32(&m_group[b][8]), m_closing.base)
                    << " begins block " << m_closing.number << ", which closes with "
                    << m_closing.packets.size() << " voice and " << m_layout.parity
                    << " repair packets");
        MakeParity(m_closing, m_parity);
        for (size_t i = 0; i < m_layout.parity; ++i)
        {
            Repair& repair = m_pending[before + i * blocks + b];
            repair.slot = m_first + m_layout.slots[i * m_layout.depth + b];
            repair.position = {m_closing.number,
                               static_cast<uint16_t>(m_closing.packets.size() + i)};
            repair.payload.swap(m_parity[i]);
        }
    }
    m_block = static_cast<uint16_t>(m_block + blocks);
    m_first += m_open;
    m_open = 0;
}

void
LayoutEncoder::SendWithParity(const RtpView& voice, BlockPosition position, FecSink& sink)
{
    std::vector<RedBlock> blocks;
    // What is popped stays in the ring until the next Push.
    for (; !m_pending.IsEmpty() && m_pending[0].slot <= m_first + m_open; m_pending.Pop())
    {
        blocks.push_back({m_payloadType, 0, m_pending[0].payload});
    }
    blocks.push_back({voice.header.payloadType, 0, voice.payload});
    Bytes payload;
    WriteRed(blocks, payload);
    RtpFields header = voice.header;
    header.payloadType = RedBlock::PAYLOAD_TYPE;
    sink.SendVoice(header, payload, position);
}

void
LayoutEncoder::SendRepairs(uint64_t slot, FecSink& sink)
{
    for (; !m_pending.IsEmpty() && m_pending[0].slot <= slot; m_pending.Pop())
    {
        sink.SendRepair(m_payloadType, m_pending[0].payload, m_pending[0].position);
    }
}

} // namespace ns3::voip
