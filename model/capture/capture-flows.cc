// SPDX-License-Identifier: GPL-2.0-only

#include "capture-flows.h"

#include "capture-reader.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-rtp-header.h"
#include "ns3/voip-text.h"

#include <algorithm>
#include <utility>

namespace ns3::voip
{

namespace
{

/// ParseRtp will not do: a capture may hold only the headers, and SRTP encrypts the padding.
/// @return the size of the headers, or 0 if @p datagram is not RTP
size_t
GetHeaderSize(const CapturedFrame& datagram)
{
    const ByteView bytes = datagram.payload;
    if (datagram.content != CapturedFrame::DATAGRAM || bytes.size < RtpHeader::SIZE ||
        bytes.data[0] >> 6 != 2 ||
        (bytes.data[1] & 0x60) == 0x40) // Types 64 to 95 are RTCP's (RFC 5761).
    {
        return 0;
    }
    size_t size = RtpHeader::SIZE + size_t{4} * (bytes.data[0] & 15);
    if ((bytes.data[0] & 0x10) != 0 && size + 4 <= bytes.size)
    {
        size += 4 + size_t{4} * Read16(bytes.data + size + 2);
    }
    return size <= datagram.length ? size : 0;
}

void
RequireRtpPackets(uint64_t packets)
{
    if (packets > Trace::MAX_SAMPLES)
    {
        Reject("it has more than ", Trace::MAX_SAMPLES, " RTP packets: cut it up, as with editcap");
    }
}

/// Refuses a capture that has too many packets, without keeping any.
void
CountRtpPackets(const std::string& path)
{
    // Only an SSRC that comes again counts, since random datagrams can pass for RTP.
    std::vector<uint32_t> seen(size_t{1} << 16);
    uint64_t packets = 0;
    InputFile file(path);
    ReadFrames(file, [&](const CapturedFrame& frame) {
        if (GetHeaderSize(frame) != 0)
        {
            const uint32_t ssrc = Read32(frame.payload.data + 8);
            uint32_t& slot = seen[ssrc % 65521];
            packets += slot == ssrc ? 1 : 0;
            slot = ssrc;
            RequireRtpPackets(packets + 1);
        }
    });
}

} // namespace

FlowTable::FlowTable(const std::string& path)
{
    constexpr uint64_t SAMPLE = 1 << 18; // Packets that tell how many the whole file may have
    bool sampled = false;
    InputFile file(path);
    warning = ReadFrames(file, [&](const CapturedFrame& frame) {
        m_datagrams += frame.content == CapturedFrame::DATAGRAM ? 1 : 0;
        if (const size_t headerSize = GetHeaderSize(frame))
        {
            Add(frame, headerSize);
        }
        else if (frame.content != CapturedFrame::NOTHING)
        {
            sdp.Add(frame.payload, frame.time);
        }
        if (frame.unread != nullptr)
        {
            ++m_unread[frame.unread];
        }
        if (m_packets == SAMPLE && !std::exchange(sampled, true) &&
            SAMPLE > 0.9 * file.GetShareRead() * Trace::MAX_SAMPLES)
        {
            CountRtpPackets(path);
        }
    });
}

void
FlowTable::Add(const CapturedFrame& datagram, size_t headerSize)
{
    RequireRtpPackets(++m_packets);
    RtpHeader header;
    header.Read(datagram.payload.data);
    const auto [entry, fresh] =
        flows.try_emplace({header.ssrc, datagram.source, datagram.destination},
                          Flow{m_begun, datagram.time, {}});
    CapturedRtp packet{};
    packet.arrival = static_cast<double>(datagram.time - entry->second.start) / 1e9;
    packet.timestamp = header.timestamp;
    packet.sequence = header.sequence;
    packet.size = static_cast<uint16_t>(datagram.length - headerSize);
    packet.payloadType = header.payloadType;
    packet.marker = header.marker;
    const ByteView bytes = datagram.payload;
    ReadPayload(bytes.From(std::min(headerSize, bytes.size)), packet);
    entry->second.packets.push_back(packet);
    entry->second.tunnels |= datagram.tunnels;
    if ((bytes.data[0] & 15) != 0 && bytes.size >= RtpHeader::SIZE + 4)
    {
        entry->second.contributor = Read32(bytes.data + RtpHeader::SIZE);
    }
    if (fresh)
    {
        ++m_begun;
        m_newest.push_back(entry);
    }
    if (m_newest.size() > PROBATION)
    {
        if (m_newest.front()->second.packets.size() == 1)
        {
            flows.erase(m_newest.front());
            --m_packets;
        }
        m_newest.pop_front();
    }
}

void
FlowTable::RejectAsEmpty() const
{
    std::vector<std::string> unread;
    for (const auto& [name, count] : m_unread)
    {
        unread.push_back(Concat(name, " (", count, " packets)"));
    }
    Reject(
        "there is no RTP stream in its ",
        m_datagrams,
        " UDP datagrams: a stream needs three packets in sequence, not counting telephone events",
        unread.empty() ? "" : ". RTP is not read inside " + Join(unread),
        warning.empty() ? "" : ". ",
        warning);
}

} // namespace ns3::voip
