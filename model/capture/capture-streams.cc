// SPDX-License-Identifier: GPL-2.0-only

#include "capture-streams.h"

#include "capture-clock.h"
#include "capture-flows.h"

#include "ns3/voip-codec.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-session.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <tuple>
#include <utility>

namespace ns3::voip
{

namespace
{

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
    voice = GetSsrc(GetCallOfSsrc(ssrc), PacketKind::VOICE);
    if (!IsOwnCall(ssrc) || ssrc == voice || flows.count({voice, source, destination}) == 0 ||
        prospect.flow->packets[0].payloadType <= CodecInfo::LAST_PAYLOAD_TYPE)
    {
        return std::nullopt;
    }
    return ssrc == GetSsrc(GetCallOfSsrc(ssrc), PacketKind::REPAIR) ? TraceStream::REPAIR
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
        if (std::all_of(packets.begin(), packets.end(), IsParityPacket))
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

/// Sets the stream of @p prospect and numbers its packets, unless it follows no clock. Its original
/// has had its turn.
void
OpenStream(Prospect& prospect, std::optional<uint32_t> clock, const SdpTable& sdp)
{
    const auto& [ssrc, source, destination] = *prospect.key;
    const auto findFormat = [&](const CapturedRtp& packet) {
        const auto& key = *prospect.key;
        return sdp.Find(std::get<1>(key),
                        std::get<2>(key),
                        std::get<0>(key),
                        packet.voiceType,
                        prospect.flow->start + std::llround(1e9 * packet.arrival));
    };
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
        NumberResent(packets);
    }
    else if (FindClock(packets, original ? original->clock : clock, findFormat, stream))
    {
        stream.kind = prospect.role.value_or(stream.kind);
        NumberPackets(packets, stream);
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
    if (prospect.flow->tunnels != 0)
    {
        stream.trace.notes.push_back("The stream is inside " + NameTunnels(prospect.flow->tunnels) +
                                     ".");
    }
    prospect.stream = std::move(stream);
}

/// A few packets can stand for many lost ones, so this comes before any trace is built.
void
RequireRoom(const std::vector<Prospect>& prospects)
{
    int64_t total = 0;
    for (const Prospect& prospect : prospects)
    {
        const std::vector<CapturedRtp>& packets = prospect.flow->packets;
        const auto [first, last] =
            std::minmax_element(packets.begin(), packets.end(), [](const auto& a, const auto& b) {
                return a.number < b.number;
            });
        total += last->number - first->number + 1;
    }
    if (total > static_cast<int64_t>(Trace::MAX_SAMPLES))
    {
        Reject("its streams have more than ",
               Trace::MAX_SAMPLES,
               " packets, lost ones included: cut it up, as with editcap");
    }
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
ReadCaptureStreams(const std::string& path, std::optional<uint32_t> clock, bool mend)
{
    FlowTable table(path);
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
    for (const bool protecting : {false, true})
    {
        for (Prospect& prospect : prospects)
        {
            if (prospect.role.has_value() == protecting)
            {
                OpenStream(prospect, clock, table.sdp);
            }
        }
    }
    RequireRoom(prospects);
    for (Prospect& prospect : prospects)
    {
        if (prospect.stream)
        {
            BuildTrace(prospect.flow->packets, mend, *prospect.stream);
        }
    }
    std::vector<TraceStream> streams = CollectStreams(prospects);
    if (streams.empty())
    {
        table.RejectAsEmpty();
    }
    for (TraceStream& stream : streams)
    {
        if (!table.warning.empty())
        {
            stream.trace.AddGuess(table.warning);
        }
    }
    return streams;
}

} // namespace ns3::voip
