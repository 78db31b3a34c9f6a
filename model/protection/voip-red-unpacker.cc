// SPDX-License-Identifier: GPL-2.0-only

#include "voip-red-unpacker.h"

#include "ns3/log.h"
#include "ns3/voip-session.h"

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipRedUnpacker");

namespace
{
/// As many packets of 10 ms as RFC 2198 reaches back at 8 kHz, and a few more.
constexpr size_t RECENT_RED_PACKETS = 256;
} // namespace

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
    m_recent.push_front(m_header);
    if (m_recent.size() > RECENT_RED_PACKETS)
    {
        m_recent.pop_back();
    }
    return ParseRtp(m_plain);
}

std::optional<uint16_t>
RedUnpacker::NumberCopy(uint32_t offset, uint32_t packetTicks) const
{
    // All is counted back from this packet. `newer` and `older` came on each side of the copy.
    struct Age
    {
        int64_t packets;
        int64_t ticks;
    };

    Age newer{0, 0};
    bool startsSpurt = m_header.marker;
    std::optional<Age> older;
    for (const RtpFields& header : m_recent)
    {
        const Age age{static_cast<int16_t>(m_header.sequence - header.sequence),
                      static_cast<int32_t>(m_header.timestamp - header.timestamp)};
        // From further back, the sequence numbers may have come round.
        if (age.packets <= 0 || age.ticks <= 0 || age.ticks > int64_t{INT16_MAX} * packetTicks)
        {
            continue;
        }
        if (age.ticks >= offset)
        {
            older = age;
            break;
        }
        if (age.ticks > newer.ticks)
        {
            newer = age;
            startsSpurt = header.marker;
        }
    }
    const auto number = [&](int64_t age) { return static_cast<uint16_t>(m_header.sequence - age); };
    if (older && older->ticks == offset)
    {
        return number(older->packets);
    }
    // If no pause lies between the copy and the newer packet, their timestamps give the number.
    if (const int64_t ticks = offset - newer.ticks; !startsSpurt && ticks % packetTicks == 0)
    {
        if (const int64_t age = newer.packets + ticks / packetTicks; !older || age < older->packets)
        {
            return number(age);
        }
    }
    // Or else it is of the older packet's talk-spurt.
    if (older && (older->ticks - offset) % packetTicks == 0)
    {
        if (const int64_t age = older->packets - (older->ticks - offset) / packetTicks;
            age > newer.packets)
        {
            return number(age);
        }
    }
    return std::nullopt;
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
        else if (const auto sequence = NumberCopy(block.offset, packetTicks))
        {
            RtpFields copy = m_header;
            copy.marker = false; // The format does not carry it.
            copy.sequence = *sequence;
            copy.timestamp -= block.offset;
            NS_LOG_INFO(NamePacket(copy.ssrc, copy.sequence)
                        << " has a copy in voice " << m_header.sequence);
            WriteRtp(copy, block.data, restored.emplace_back());
        }
    }
}

} // namespace ns3::voip
