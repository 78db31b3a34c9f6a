// SPDX-License-Identifier: GPL-2.0-only

#include "voip-red-unpacker.h"

#include "ns3/log.h"
#include "ns3/voip-session.h"

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipRedUnpacker");

std::optional<RtpView>
RedUnpacker::Unpack(const RtpView& packet)
{
    m_blocks.clear();
    if (packet.header.payloadType != RedBlock::PAYLOAD_TYPE)
    {
        return packet;
    }
    if (!ParseRed(packet.payload, m_blocks))
    {
        return std::nullopt;
    }
    m_header = packet.header;
    m_header.payloadType = m_blocks.back().payloadType;
    WriteRtp(m_header, m_blocks.back().data, m_plain);
    m_blocks.pop_back();
    return ParseRtp(m_plain);
}

void
RedUnpacker::Restore(uint32_t packetTicks, Repairer& repairer, Restored& restored) const
{
    for (const RedBlock& block : m_blocks)
    {
        if (block.payloadType != m_header.payloadType)
        {
            repairer.AddRepair(block.payloadType, block.data, restored);
        }
        else if (block.offset % packetTicks == 0)
        {
            RtpFields copy = m_header;
            copy.marker = false; // The format does not carry it.
            copy.sequence = static_cast<uint16_t>(copy.sequence - block.offset / packetTicks);
            copy.timestamp -= block.offset;
            NS_LOG_INFO(NamePacket(copy.ssrc, copy.sequence)
                        << " has a copy in voice " << m_header.sequence);
            WriteRtp(copy, block.data, restored.emplace_back());
        }
    }
}

} // namespace ns3::voip
