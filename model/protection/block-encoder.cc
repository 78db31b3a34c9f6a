// SPDX-License-Identifier: GPL-2.0-only

#include "block-encoder.h"

#include "voip-source-symbol.h"

#include "ns3/abort.h"

#include <algorithm>

namespace ns3::voip
{

BlockEncoder::BlockEncoder(Ptr<const BlockScheme> scheme)
    : m_scheme(scheme),
      m_shape(scheme->GetShape()),
      m_packets(m_shape.data)
{
    m_header.code = scheme->GetCodeId();
    m_header.parity = static_cast<uint8_t>(m_shape.parity);
    m_header.shape = m_shape.shape;
}

void
BlockEncoder::Push(const RtpView& voice, FecSink& sink)
{
    if (m_header.data == 0)
    {
        m_header.base = voice.header.sequence;
    }
    m_packets[m_header.data].assign(voice.whole.data, voice.whole.data + voice.whole.size);
    sink.SendVoice(voice.header, voice.payload, {m_header.block, m_header.data});
    if (++m_header.data == m_shape.data)
    {
        Flush(sink);
    }
}

void
BlockEncoder::Flush(FecSink& sink)
{
    const uint32_t data = m_header.data;
    if (data == 0)
    {
        return;
    }
    if (!m_code || m_code->GetData() != data)
    {
        m_code = m_scheme->CreateCode({data, m_shape.parity, m_shape.shape});
        NS_ABORT_MSG_UNLESS(m_code, "The scheme has no code for a block of " << data);
    }
    size_t length = 0;
    for (uint32_t i = 0; i < data; ++i)
    {
        length = std::max(length, SYMBOL_PREFIX + m_packets[i].size());
    }
    length += (m_code->GetAlignment() - length % m_code->GetAlignment()) % m_code->GetAlignment();
    m_symbols.Reset(data + m_shape.parity, length);
    for (uint32_t i = 0; i < data; ++i)
    {
        PackSymbol(m_packets[i], m_symbols.Get(i));
    }
    m_code->Encode(m_symbols);

    m_header.length = static_cast<uint16_t>(length);
    m_payload.resize(RepairHeader::SIZE + length);
    for (uint32_t i = 0; i < m_shape.parity; ++i)
    {
        m_header.index = static_cast<uint8_t>(i);
        m_header.Write(m_payload.data());
        std::copy_n(m_symbols.Get(data + i), length, m_payload.data() + RepairHeader::SIZE);
        sink.SendRepair(RepairHeader::PAYLOAD_TYPE,
                        m_payload,
                        {m_header.block, static_cast<uint16_t>(data + i)});
    }
    ++m_header.block;
    m_header.data = 0;
}

} // namespace ns3::voip
