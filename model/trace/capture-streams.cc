// SPDX-License-Identifier: GPL-2.0-only

#include "capture-streams.h"

#include "capture-reader.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-repair-header.h"
#include "ns3/voip-rlc-header.h"
#include "ns3/voip-rtp-header.h"
#include "ns3/voip-ulpfec-format.h"

#include <cmath>
#include <deque>
#include <map>
#include <tuple>
#include <utility>

namespace ns3::voip
{

namespace
{

/// Sorts whatever could be RTP by addresses and SSRC.
class FlowTable
{
  public:
    using Key = std::tuple<uint32_t, CaptureEndpoint, CaptureEndpoint>;

    struct Flow
    {
        uint64_t order;
        int64_t start;
        std::vector<CapturedRtp> packets;
    };

    using Flows = std::map<Key, Flow>;

    void Add(const CapturedDatagram& datagram);

    Flows flows;

  private:
    /// A quarter of all random datagrams pass for RTP, each with an SSRC of its own. So a flow is
    /// forgotten if it has no second packet by the time that this many others have begun.
    static constexpr size_t PROBATION = 100000;

    std::deque<Flows::iterator> m_newest;
    uint64_t m_packets{0};
    uint64_t m_begun{0};
};

/// ParseRtp will not do: a capture may hold only the headers, and SRTP encrypts the padding.
/// @return the size of the headers, or 0 if @p datagram is not RTP
size_t
GetHeaderSize(const CapturedDatagram& datagram)
{
    const ByteView bytes = datagram.payload;
    if (bytes.size < RtpHeader::SIZE || bytes.data[0] >> 6 != 2 ||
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
FlowTable::Add(const CapturedDatagram& datagram)
{
    const size_t headerSize = GetHeaderSize(datagram);
    if (headerSize == 0)
    {
        return;
    }
    if (++m_packets > Trace::MAX_SAMPLES)
    {
        Reject("it has more than ", Trace::MAX_SAMPLES, " RTP packets: cut it up, as with editcap");
    }
    RtpHeader header;
    header.Read(datagram.payload.data);
    const auto [entry, fresh] =
        flows.try_emplace({header.ssrc, datagram.source, datagram.destination},
                          Flow{m_begun, datagram.time, {}});
    entry->second.packets.push_back({static_cast<double>(datagram.time - entry->second.start) / 1e9,
                                     header.timestamp,
                                     header.sequence,
                                     static_cast<uint16_t>(datagram.length - headerSize),
                                     header.payloadType,
                                     header.marker});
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

/// @return whether the sequence numbers mostly count up in small steps
bool
CountsUp(const std::vector<CapturedRtp>& packets)
{
    size_t up = 0;
    size_t far = 0;
    for (size_t i = 1; i < packets.size(); ++i)
    {
        const int steps = StepsBetween(packets[i - 1], packets[i]);
        up += steps > 0 && steps <= 100 ? 1 : 0;
        far += std::abs(steps) > 100 ? 1 : 0;
    }
    return up >= 2 && up > 2 * far;
}

/// This module sends repair packets beside the voice, with the next SSRC.
bool
IsRepair(const FlowTable::Flows::value_type& flow, const FlowTable::Flows& flows)
{
    const auto& [ssrc, source, destination] = flow.first;
    const uint8_t type = flow.second.packets[0].payloadType;
    return (type == RepairHeader::PAYLOAD_TYPE || type == RlcHeader::PAYLOAD_TYPE ||
            type == UlpFec::PAYLOAD_TYPE) &&
           flows.count({ssrc - 1, source, destination}) > 0;
}

} // namespace

std::vector<TraceStream>
ReadCaptureStreams(const std::string& path, std::optional<uint32_t> clock)
{
    FlowTable table;
    uint64_t datagrams = 0;
    const std::string warning = ReadDatagrams(path, [&](const CapturedDatagram& datagram) {
        ++datagrams;
        table.Add(datagram);
    });
    std::map<uint64_t, TraceStream> found;
    size_t room = Trace::MAX_SAMPLES;
    for (auto& flow : table.flows)
    {
        const auto& [ssrc, source, destination] = flow.first;
        std::vector<CapturedRtp>& packets = flow.second.packets;
        if (!CountsUp(packets))
        {
            continue;
        }
        TraceStream stream;
        stream.rtp = TraceStream::Rtp{source.ToText(), destination.ToText(), ssrc};
        stream.name =
            Concat(stream.rtp->source, " > ", stream.rtp->destination, " ", FormatSsrc(ssrc));
        if (!warning.empty())
        {
            stream.trace.notes.push_back(warning);
        }
        if (FindClock(packets, clock, stream))
        {
            stream.kind = IsRepair(flow, table.flows) ? TraceStream::REPAIR : stream.kind;
            BuildTrace(packets, room, stream);
            room -= stream.trace.samples.size();
            found.emplace(flow.second.order, std::move(stream));
        }
    }
    if (found.empty())
    {
        Reject("there is no RTP stream in its ",
               datagrams,
               " UDP datagrams: a stream needs three packets in sequence, not counting telephone "
               "events",
               warning.empty() ? "" : ". ",
               warning);
    }
    std::vector<TraceStream> streams;
    for (auto& [order, stream] : found)
    {
        stream.index = streams.size();
        streams.push_back(std::move(stream));
    }
    return streams;
}

} // namespace ns3::voip
