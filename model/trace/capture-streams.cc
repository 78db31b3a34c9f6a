// SPDX-License-Identifier: GPL-2.0-only

#include "capture-streams.h"

#include "capture-reader.h"

#include "ns3/voip-codec.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-rtp-header.h"
#include "ns3/voip-session.h"

#include <algorithm>
#include <array>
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
        std::optional<uint32_t> contributor{}; ///< The first CSRC of its last packet that had one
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

/// A flow that counts up, and so may be a stream.
struct Prospect
{
    const FlowTable::Key* key;
    FlowTable::Flow* flow;
    std::optional<TraceStream::Kind> role{}; ///< If it is known to protect another flow
    Prospect* original{nullptr};             ///< That flow, or else one with the same timestamps
    std::optional<TraceStream> stream{};
};

/// This module's calls are told by their SSRCs, which needs no payload.
/// @return the role of @p prospect if it protects one, and sets @p voice to that call's voice
std::optional<TraceStream::Kind>
GetOwnRole(const Prospect& prospect, const FlowTable::Flows& flows, uint32_t& voice)
{
    const auto& [ssrc, source, destination] = *prospect.key;
    constexpr uint32_t MAX_CALLS = 1 << 20; // Few enough that a random SSRC is unlikely to pass
    const uint32_t call = GetCallOfSsrc(ssrc);
    voice = GetSsrc(call, PacketKind::VOICE);
    if (call >= MAX_CALLS || ssrc == voice || flows.count({voice, source, destination}) == 0 ||
        prospect.flow->packets[0].payloadType <= CodecInfo::LAST_PAYLOAD_TYPE)
    {
        return std::nullopt;
    }
    return ssrc == GetSsrc(call, PacketKind::REPAIR) ? TraceStream::REPAIR
                                                     : TraceStream::RETRANSMISSION;
}

/// Sets the role and the original of @p prospect. @param relatives the flows that it may protect
void
FindOriginal(Prospect& prospect,
             const std::vector<Prospect*>& relatives,
             const FlowTable::Flows& flows)
{
    const FlowTable::Flow& flow = *prospect.flow;
    uint32_t voice = 0;
    const std::optional<TraceStream::Kind> own = GetOwnRole(prospect, flows, voice);
    for (Prospect* other : relatives)
    {
        const uint32_t ssrc = std::get<0>(*other->key);
        if (other == &prospect || other->role ||
            other->flow->packets[0].payloadType == flow.packets[0].payloadType)
        {
            continue;
        }
        // FlexFEC (RFC 8627) lists the stream that it protects as a contributor.
        if (own ? ssrc == voice : flow.contributor == ssrc)
        {
            prospect.role = own.value_or(TraceStream::REPAIR);
            prospect.original = other;
            return;
        }
        const double later = static_cast<double>(flow.start - other->flow->start) / 1e9;
        const Kinship kinship =
            own ? Kinship::NONE : FindKinship(flow.packets, other->flow->packets, later);
        if (kinship == Kinship::RESENDS && !prospect.role)
        {
            prospect.role = TraceStream::RETRANSMISSION;
            prospect.original = other;
            return;
        }
        if (kinship != Kinship::NONE && !prospect.original &&
            (prospect.role || other->flow->order < flow.order))
        {
            prospect.original = other;
        }
    }
    prospect.role = own ? own : prospect.role;
}

/// Parity and retransmissions go between the original's ports with another SSRC, or between other
/// ports of its hosts with the same one (RFC 4588, section 5, and RFC 5109, section 14).
void
FindRoles(std::vector<Prospect>& prospects, const FlowTable::Flows& flows)
{
    constexpr size_t MAX_RELATIVES = 64; // Bounds the work on a capture with very many streams
    const auto getBonds = [](const Prospect& prospect) {
        auto [ssrc, source, destination] = *prospect.key;
        const std::pair ports(false, FlowTable::Key(0, source, destination));
        source.port = destination.port = 0;
        return std::array{ports, std::pair(true, FlowTable::Key(ssrc, source, destination))};
    };
    std::stable_sort(prospects.begin(), prospects.end(), [](const auto& a, const auto& b) {
        return a.flow->packets.size() > b.flow->packets.size();
    });
    std::map<std::pair<bool, FlowTable::Key>, std::vector<Prospect*>> families;
    for (Prospect& prospect : prospects)
    {
        const std::vector<CapturedRtp>& packets = prospect.flow->packets;
        if (std::all_of(packets.begin(), packets.end(), [](const CapturedRtp& packet) {
                return packet.form == CapturedRtp::PARITY;
            }))
        {
            prospect.role = TraceStream::REPAIR;
        }
        for (const auto& bond : getBonds(prospect))
        {
            if (!prospect.role && families[bond].size() < MAX_RELATIVES)
            {
                families[bond].push_back(&prospect);
            }
        }
    }
    for (Prospect& prospect : prospects)
    {
        if (IsDynamicType(prospect.flow->packets[0].payloadType))
        {
            std::vector<Prospect*> relatives;
            for (const auto& bond : getBonds(prospect))
            {
                relatives.insert(relatives.end(), families[bond].begin(), families[bond].end());
            }
            FindOriginal(prospect, relatives, flows);
        }
    }
}

/// Sets the stream of @p prospect, unless it follows no clock. Its original has had its turn.
void
BuildStream(Prospect& prospect, std::optional<uint32_t> clock, size_t room)
{
    const auto& [ssrc, source, destination] = *prospect.key;
    std::vector<CapturedRtp>& packets = prospect.flow->packets;
    TraceStream stream;
    stream.rtp = TraceStream::Rtp{source.ToText(), destination.ToText(), ssrc};
    stream.name = Concat(stream.rtp->source, " > ", stream.rtp->destination, " ", FormatSsrc(ssrc));
    const bool related = prospect.role && prospect.original && prospect.original->stream;
    TraceStream::Rtp* original = related ? &*prospect.original->stream->rtp : nullptr;
    if (prospect.role == TraceStream::RETRANSMISSION)
    {
        stream.rtp->payloadType = stream.rtp->voiceType = packets[0].payloadType;
        stream.rtp->clock = original ? original->clock : 0;
        stream.kind = TraceStream::RETRANSMISSION;
        BuildResendTrace(packets, room, stream);
    }
    else if (FindClock(packets, original ? original->clock : clock, stream))
    {
        stream.kind = prospect.role.value_or(stream.kind);
        BuildTrace(packets, room, stream);
    }
    else
    {
        return;
    }
    if (original)
    {
        stream.rtp->clockInferred = original->clockInferred;
        original->protectedVoice = true;
    }
    prospect.stream = std::move(stream);
}

/// @return the streams of @p prospects in the order of their first packets
std::vector<TraceStream>
CollectStreams(std::vector<Prospect>& prospects)
{
    std::map<uint64_t, Prospect*> found;
    for (Prospect& prospect : prospects)
    {
        if (prospect.stream)
        {
            found.emplace(prospect.flow->order, &prospect);
        }
    }
    size_t index = 0;
    for (const auto& [order, prospect] : found)
    {
        prospect->stream->index = index++;
    }
    std::vector<TraceStream> streams;
    for (const auto& [order, prospect] : found)
    {
        TraceStream& stream = streams.emplace_back(std::move(*prospect->stream));
        const Prospect* original = prospect->original;
        if (original && original->stream && prospect->role)
        {
            stream.rtp->protects = original->stream->index;
        }
        else if (original && original->stream && stream.kind == TraceStream::VOICE)
        {
            stream.trace.AddGuess(Concat("It is taken for voice, but has the timestamps of stream ",
                                         original->stream->index,
                                         ", as parity for that stream would."));
        }
    }
    return streams;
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
    std::vector<Prospect> prospects;
    for (auto& [key, flow] : table.flows)
    {
        if (CountsUp(flow.packets))
        {
            SettleForms(flow.packets);
            prospects.push_back({&key, &flow});
        }
    }
    FindRoles(prospects, table.flows);
    size_t room = Trace::MAX_SAMPLES;
    for (const bool protecting : {false, true})
    {
        for (Prospect& prospect : prospects)
        {
            if (prospect.role.has_value() == protecting)
            {
                BuildStream(prospect, clock, room);
                room -= prospect.stream ? prospect.stream->trace.samples.size() : 0;
            }
        }
    }
    std::vector<TraceStream> streams = CollectStreams(prospects);
    if (streams.empty())
    {
        Reject("there is no RTP stream in its ",
               datagrams,
               " UDP datagrams: a stream needs three packets in sequence, not counting telephone "
               "events",
               warning.empty() ? "" : ". ",
               warning);
    }
    for (TraceStream& stream : streams)
    {
        if (!warning.empty())
        {
            stream.trace.AddGuess(warning);
        }
    }
    return streams;
}

} // namespace ns3::voip
