// SPDX-License-Identifier: GPL-2.0-only

// Telling voice from what protects it: parity, redundant copies and retransmissions. Their payload
// types are agreed in SDP, which few captures have, so they are told by their structure.

#include "capture-rtp.h"

#include "ns3/voip-opus-packet.h"
#include "ns3/voip-red-format.h"
#include "ns3/voip-repair-header.h"
#include "ns3/voip-rlc-header.h"
#include "ns3/voip-ulpfec-format.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

namespace ns3::voip
{

namespace
{

/// RFC 4588 puts the original sequence number in front of the original payload.
constexpr size_t RESENT_HEADER_SIZE = 2;

bool
IsParity(ByteView payload)
{
    const std::optional<UlpFec> fec = UlpFec::Parse(payload);
    return (fec && fec->mask != 0) || RepairHeader::Parse(payload) || RlcHeader::Parse(payload);
}

/// What the packets of one payload type look like. Voice can pass for anything now and then.
struct FormTally
{
    size_t seen{0};
    size_t parity{0};
    std::map<uint8_t, size_t> wrapped;   ///< Those that parse as RFC 2198, by the type inside
    std::map<uint8_t, size_t> redundant; ///< Those of them that have more than one block

    bool IsParity() const
    {
        return 2 * parity > seen;
    }

    /// Any payload whose first bit is 0 parses as a single block, so only the others are evidence.
    bool IsRed() const
    {
        return seen >= 3 && std::any_of(redundant.begin(), redundant.end(), [&](const auto& type) {
                   return type.second > 10 * (seen - wrapped.at(type.first));
               });
    }
};

/// The packets of a stream that are nearest to a timestamp.
struct Neighbours
{
    const CapturedRtp* before{nullptr};
    const CapturedRtp* after{nullptr};
    std::vector<const CapturedRtp*> same; ///< A frame of video has several
};

/// Looks only at what came about the same time, so that restarts and wraps do not matter.
Neighbours
FindNeighbours(const std::vector<CapturedRtp>& packets, const CapturedRtp& sought, double arrival)
{
    constexpr size_t EARLIER = 500;
    constexpr size_t LATER = 100;
    size_t at = 0; // By hand, since the times of a damaged capture are not in order.
    for (size_t step = Trace::MAX_SAMPLES; step > 0; step /= 2)
    {
        at += at + step < packets.size() && packets[at + step].arrival <= arrival ? step : 0;
    }
    Neighbours found;
    for (size_t i = at - std::min(at, EARLIER); i < std::min(packets.size(), at + LATER); ++i)
    {
        const CapturedRtp& packet = packets[i];
        const double ahead = TicksBetween(sought, packet);
        if (ahead == 0)
        {
            found.same.push_back(&packet);
        }
        else if (ahead < 0 && (!found.before || TicksBetween(*found.before, packet) >= 0))
        {
            found.before = &packet;
        }
        else if (ahead > 0 && (!found.after || TicksBetween(*found.after, packet) < 0))
        {
            found.after = &packet;
        }
    }
    return found;
}

/// @return whether @p packet starts with the sequence number that goes with its timestamp
bool
NamesOriginal(const CapturedRtp& packet, const Neighbours& near)
{
    if (packet.size < RESENT_HEADER_SIZE)
    {
        return false;
    }
    const auto isNamed = [&](const CapturedRtp* other) { return other->sequence == packet.lead; };
    return std::any_of(near.same.begin(), near.same.end(), isNamed) ||
           (near.before && near.after &&
            static_cast<int16_t>(packet.lead - near.before->sequence) > 0 &&
            static_cast<int16_t>(near.after->sequence - packet.lead) > 0);
}

/// For payloads that are encrypted or were not captured.
/// @return whether @p packet has the size of a resent neighbour, or stands where one is missing
bool
FitsOriginal(const CapturedRtp& packet, const Neighbours& near)
{
    const auto fits = [&](const CapturedRtp* other) {
        return other->size + RESENT_HEADER_SIZE == packet.size;
    };
    return near.same.empty() ? StepsBetween(*near.before, *near.after) > 1
                             : std::any_of(near.same.begin(), near.same.end(), fits);
}

} // namespace

void
ReadPayload(ByteView payload, CapturedRtp& packet)
{
    packet.opusCopy = HasOpusCopy(payload);
    packet.lead = payload.size >= sizeof(packet.lead) ? Read16(payload.data) : 0;
    if (payload.size != packet.size || !IsDynamicType(packet.payloadType))
    {
        return;
    }
    std::vector<RedBlock> blocks;
    packet.form = IsParity(payload) ? CapturedRtp::PARITY : CapturedRtp::PLAIN;
    if (packet.form == CapturedRtp::PLAIN && ParseRed(payload, blocks))
    {
        packet.form = blocks.size() > 1 ? CapturedRtp::REDUNDANT : CapturedRtp::WRAPPED;
        packet.voiceType = blocks.back().payloadType;
        packet.voiceSize = static_cast<uint16_t>(blocks.back().data.size);
    }
}

void
SettleForms(std::vector<CapturedRtp>& packets)
{
    const auto isWrapped = [](const CapturedRtp& packet) {
        return packet.form == CapturedRtp::WRAPPED || packet.form == CapturedRtp::REDUNDANT;
    };
    std::map<uint8_t, FormTally> tallies;
    for (const CapturedRtp& packet : packets)
    {
        FormTally& tally = tallies[packet.payloadType];
        tally.seen += packet.form != CapturedRtp::UNSEEN ? 1 : 0;
        tally.parity += packet.form == CapturedRtp::PARITY ? 1 : 0;
        if (isWrapped(packet))
        {
            ++tally.wrapped[packet.voiceType];
            tally.redundant[packet.voiceType] += packet.form == CapturedRtp::REDUNDANT ? 1 : 0;
        }
    }
    std::map<uint8_t, bool> red;
    for (const auto& [type, tally] : tallies)
    {
        red[type] = tally.IsRed();
    }
    for (CapturedRtp& packet : packets)
    {
        if (!isWrapped(packet) || !red[packet.payloadType])
        {
            packet.form =
                tallies[packet.payloadType].IsParity() ? CapturedRtp::PARITY : CapturedRtp::PLAIN;
            packet.voiceType = packet.payloadType;
            packet.voiceSize = packet.size;
        }
    }
}

Kinship
FindKinship(const std::vector<CapturedRtp>& packets,
            const std::vector<CapturedRtp>& original,
            double later)
{
    constexpr size_t SAMPLES = 64;
    size_t tried = 0;
    size_t placed = 0;
    size_t named = 0;
    size_t fitting = 0;
    for (size_t i = 0; i < packets.size(); i += 1 + packets.size() / SAMPLES)
    {
        const CapturedRtp& packet = packets[i];
        const Neighbours near = FindNeighbours(original, packet, packet.arrival + later);
        ++tried;
        if (!near.same.empty() || (near.before && near.after))
        {
            ++placed;
            named += NamesOriginal(packet, near) ? 1 : 0;
            fitting += FitsOriginal(packet, near) ? 1 : 0;
        }
    }
    if (2 * placed <= tried)
    {
        return Kinship::NONE;
    }
    // A second voice with the same timestamps can be two bytes longer too, but is not sparse.
    size_t sent = 1;
    for (size_t i = 1; i < original.size(); ++i)
    {
        sent += std::clamp(StepsBetween(original[i - 1], original[i]), 0, 100);
    }
    const bool sparse = 4 * packets.size() < 3 * sent;
    return 2 * named > placed || (sparse && 5 * fitting > 4 * placed) ? Kinship::RESENDS
                                                                      : Kinship::SAME_TIMESTAMPS;
}

} // namespace ns3::voip
