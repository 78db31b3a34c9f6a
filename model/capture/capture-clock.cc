// SPDX-License-Identifier: GPL-2.0-only

#include "capture-clock.h"

#include "ns3/voip-input-error.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

constexpr uint8_t COMFORT_NOISE = 13;
constexpr uint8_t OLD_COMFORT_NOISE = 19;
constexpr uint32_t VIDEO_CLOCK = 90000;

/// As many as CapturedRtp::part can tell apart.
constexpr size_t MAX_PARTS = 16;

struct PayloadType
{
    TypePackets packets;
    std::optional<PayloadFormat> format; ///< Only for a dynamic type, whose meaning is open
};

/// @return the clock that RFC 3551 gives @p type, or 0
uint32_t
GetStaticClock(uint8_t type)
{
    const std::map<uint8_t, uint32_t> unusual{{6, 16000},
                                              {10, 44100},
                                              {11, 44100},
                                              {14, 90000},
                                              {16, 11025},
                                              {17, 22050}};
    if (unusual.count(type) > 0)
    {
        return unusual.at(type);
    }
    if (type <= OLD_COMFORT_NOISE)
    {
        return 8000;
    }
    return type >= 25 && type <= 34 ? VIDEO_CLOCK : 0;
}

bool
NamesSignalling(const PayloadFormat& format)
{
    return format.name == "telephone-event" || format.name == "cn" || format.name == "tone";
}

/// A telephone event (RFC 4733) has 4 bytes, or up to 20 in SRTP, and its packets share a
/// timestamp.
bool
IsSignalling(const PayloadType& payload)
{
    if (payload.format)
    {
        return NamesSignalling(*payload.format);
    }
    const TypePackets& packets = payload.packets;
    const uint8_t type = packets[0]->voiceType;
    if (GetStaticClock(type) != 0)
    {
        return type == COMFORT_NOISE || type == OLD_COMFORT_NOISE;
    }
    uint16_t largest = packets[0]->voiceSize;
    size_t repeats = 0;
    for (size_t i = 1; i < packets.size(); ++i)
    {
        largest = std::max(largest, packets[i]->voiceSize);
        repeats += packets[i]->timestamp == packets[i - 1]->timestamp &&
                           packets[i]->sequence != packets[i - 1]->sequence
                       ? 1
                       : 0;
    }
    return largest <= 4 || (largest <= 20 && 4 * repeats > packets.size());
}

double
GetUsualTicks(const TypePackets& packets)
{
    std::vector<double> ticks = ListTicks(packets);
    return Median(ticks);
}

/// @return ticks per second of arrival time: the median over stretches long enough to hide jitter,
///         and short enough that most hold no restart
double
MeasureClock(const TypePackets& packets)
{
    const size_t stretch =
        std::clamp<size_t>(packets.size() / 8, std::min<size_t>(packets.size() / 2, 25), 3000);
    std::vector<double> rates;
    for (size_t i = stretch; i < packets.size(); ++i)
    {
        const double seconds = packets[i]->arrival - packets[i - stretch]->arrival;
        if (seconds > 0)
        {
            rates.push_back(TicksBetween(*packets[i - stretch], *packets[i]) / seconds);
        }
    }
    return Median(rates);
}

/// A queue that grows or drains bends the measured rate by more than lies between 44.1 and 48 kHz.
/// So common clocks are preferred, and those that make the packet time a multiple of 2.5 ms.
/// @return 0 if @p measured is far from any clock
uint32_t
InferClock(double measured, double usualTicks)
{
    const std::pair<uint32_t, double> handicaps[] = {{8000, 0},
                                                     {16000, 0},
                                                     {48000, 0},
                                                     {VIDEO_CLOCK, 0},
                                                     {32000, 0.05},
                                                     {44100, 0.05},
                                                     {24000, 0.05},
                                                     {12000, 0.05},
                                                     {11025, 0.1},
                                                     {22050, 0.1},
                                                     {96000, 0.1}};
    uint32_t best = 0;
    double least = std::log(4);
    for (const auto& [clock, handicap] : handicaps)
    {
        const bool round = clock == VIDEO_CLOCK || std::fmod(usualTicks * 400, clock) == 0;
        const double cost =
            measured > 0 ? std::abs(std::log(measured / clock)) + handicap + (round ? 0 : 0.15)
                         : HUGE_VAL;
        if (cost < least)
        {
            least = cost;
            best = clock;
        }
    }
    return best;
}

/// @return the clock of RFC 3551 or of SDP, or 0
uint32_t
GetKnownClock(const PayloadType& type)
{
    return type.format ? type.format->clock : GetStaticClock(type.packets[0]->voiceType);
}

uint32_t
GetClock(const PayloadType& type)
{
    const uint32_t known = GetKnownClock(type);
    return known != 0 ? known : InferClock(MeasureClock(type.packets), GetUsualTicks(type.packets));
}

void
NoteClock(const PayloadType& type, const TraceStream::Rtp& rtp, Trace& trace)
{
    const double measured = MeasureClock(type.packets);
    if (rtp.clockInferred)
    {
        trace.notes.push_back(Concat("The clock of payload type ",
                                     +rtp.voiceType,
                                     " is inferred to be ",
                                     rtp.clock,
                                     " Hz; --clock sets it."));
    }
    if (type.format && !type.format->sure)
    {
        trace.AddGuess(Concat(
            "Payload type ",
            +rtp.voiceType,
            " is taken from SDP that has the stream's port but another address, as behind a NAT."));
    }
    if (std::abs(measured / rtp.clock - 1) > 0.1)
    {
        trace.AddGuess(
            Concat("Timestamps advance by about ",
                   std::round(measured),
                   " a second, not ",
                   rtp.clock,
                   ": if the clock is wrong, so are the delays, the jitter and the score."));
    }
}

void
DescribePayloads(const PayloadType& type, TraceStream::Rtp& rtp)
{
    std::array<size_t, 128> counts{};
    rtp.voiceType = type.packets[0]->voiceType;
    const auto speech = static_cast<double>(
        std::count_if(type.packets.begin(), type.packets.end(), [](const auto* packet) {
            return !packet->silent;
        }));
    for (const CapturedRtp* packet : type.packets)
    {
        ++counts.at(packet->payloadType);
        rtp.protectedVoice = rtp.protectedVoice || packet->form == CapturedRtp::REDUNDANT;
        if (packet->silent)
        {
            continue;
        }
        const uint16_t tag = type.format ? std::min(type.format->tagBytes, packet->voiceSize) : 0;
        ++rtp.voiceSizes[packet->voiceSize - tag];
        const double share = packet->form == CapturedRtp::PLAIN ? 1 / speech : 0;
        // RFC 6716, section 3.1: configurations 0 to 3 and 16 to 19.
        rtp.opusNarrow += (packet->lead & 0x6000) == 0 ? share : 0;
        rtp.opusCopies += packet->opusCopy ? share : 0;
    }
    rtp.payloadType =
        static_cast<uint8_t>(std::max_element(counts.begin(), counts.end()) - counts.begin());
    if (type.format)
    {
        rtp.encoding = type.format->name;
        rtp.formatParameters = type.format->parameters;
        rtp.protectedVoice = rtp.protectedVoice || rtp.encoding == "red";
    }
}

/// @return whether @p packets are clearly not what @p format says, as when it is another call's
bool
Contradicts(const TypePackets& packets, const PayloadFormat& format)
{
    constexpr size_t EVIDENCE = 25;
    constexpr uint16_t MAX_EVENT_BYTES = 30;
    if (packets.size() < EVIDENCE)
    {
        return false;
    }
    if (NamesSignalling(format))
    {
        return std::all_of(packets.begin(), packets.end(), [](const CapturedRtp* packet) {
            return packet->voiceSize > MAX_EVENT_BYTES;
        });
    }
    const double measured = MeasureClock(packets);
    const double inferred = InferClock(measured, GetUsualTicks(packets));
    return inferred > 0 && std::abs(measured / inferred - 1) < 0.05 &&
           std::abs(std::log(inferred / format.clock)) > 0.5;
}

/// @return what SDP says of the dynamic type of @p packets, unless they contradict it
std::optional<PayloadFormat>
ChooseFormat(const TypePackets& packets, const FormatFinder& findFormat, Trace& trace)
{
    std::optional<PayloadFormat> format = findFormat(*packets[0]);
    const std::string said = format ? Concat("SDP has payload type ",
                                             +packets[0]->voiceType,
                                             " as ",
                                             format->name,
                                             "/",
                                             format->clock)
                                    : "";
    if (format && Contradicts(packets, *format))
    {
        trace.AddGuess(said + ", which its packets do not fit, so that is not used.");
        return std::nullopt;
    }
    if (const auto last = findFormat(*packets.back()); format && last && last->name != format->name)
    {
        trace.AddGuess(
            said + ", and later as " + last->name +
            ". All its packets are read as the first: cut the capture there, as with editcap.");
    }
    return format;
}

/// @return the types that carry media, the commonest first
std::vector<PayloadType>
ListMediaTypes(std::vector<CapturedRtp>& packets,
               const FormatFinder& findFormat,
               TraceStream& stream)
{
    TraceStream::Rtp& rtp = *stream.rtp;
    std::map<uint8_t, PayloadType> all;
    for (CapturedRtp& packet : packets)
    {
        all[packet.voiceType].packets.push_back(&packet);
    }
    const bool mixed = !std::all_of(packets.begin(), packets.end(), IsParityPacket);
    std::vector<PayloadType> types;
    for (auto& [number, type] : all)
    {
        type.format = IsDynamicType(number) ? ChooseFormat(type.packets, findFormat, stream.trace)
                                            : std::nullopt;
        if (type.format && all.size() > 1 && type.format->name.find("fec") != std::string::npos)
        {
            for (CapturedRtp* packet : type.packets)
            {
                packet->form = CapturedRtp::PARITY;
            }
        }
        const bool parity = mixed && IsParityPacket(*type.packets[0]);
        rtp.protectedVoice = rtp.protectedVoice || parity;
        if (!parity && !IsSignalling(type))
        {
            types.push_back(std::move(type));
        }
    }
    std::stable_sort(types.begin(), types.end(), [](const auto& a, const auto& b) {
        return a.packets.size() > b.packets.size();
    });
    return types;
}

void
AssignPart(const PayloadType& type, size_t part)
{
    for (CapturedRtp* packet : type.packets)
    {
        packet->media = true;
        packet->part = part % MAX_PARTS;
    }
}

/// @return false if the timestamps of @p type cannot be those of @p clock
bool
AddPart(const PayloadType& type, uint32_t clock, bool inferred, TraceStream& stream)
{
    const double ticks = GetUsualTicks(type.packets);
    if (clock == 0 || ticks == 0 || ticks > 10.0 * clock)
    {
        return false;
    }
    TraceStream part;
    part.rtp = stream.rtp;
    part.rtp->clock = clock;
    part.rtp->clockInferred = inferred;
    const bool video = type.format ? type.format->video : clock == VIDEO_CLOCK;
    part.kind = video ? TraceStream::VIDEO : TraceStream::VOICE;
    if (!stream.parts.empty() && part.kind != stream.parts[0].kind)
    {
        return false;
    }
    part.packetTime = FindPacketTime(type.packets,
                                     clock,
                                     !video && !IsParityPacket(*type.packets[0]),
                                     type.format ? type.format->packetMs : 0,
                                     stream.trace);
    DescribePayloads(type, *part.rtp);
    NoteClock(type, *part.rtp, stream.trace);
    AssignPart(type, stream.parts.size());
    stream.parts.push_back(std::move(part));
    return true;
}

/// A codec takes over for a while. What comes between the voice's packets is something else.
bool
ComesInRuns(const TypePackets& packets)
{
    size_t runs = 1;
    for (size_t i = 1; i < packets.size(); ++i)
    {
        runs += packets[i] == packets[i - 1] + 1 ? 0 : 1;
    }
    return packets.size() >= 3 * runs;
}

/// Makes @p type a part, or else counts it to the first part, or else leaves it out.
void
AddLaterType(const PayloadType& type, uint32_t firstClock, TraceStream& stream)
{
    // A few packets tell only whether their clock is far from the stream's.
    const bool inferred = GetKnownClock(type) == 0;
    const double ratio = MeasureClock(type.packets) / firstClock;
    const bool alike = (inferred && type.packets.size() < 50 &&
                        (type.packets.size() < 3 || (ratio > 0.6 && ratio < 1.6))) ||
                       GetClock(type) == firstClock;
    const uint32_t clock = alike ? stream.parts[0].rtp->clock : GetClock(type);
    if (stream.parts[0].kind == TraceStream::VOICE && stream.parts.size() < MAX_PARTS &&
        ComesInRuns(type.packets) && AddPart(type, clock, inferred, stream))
    {
        return;
    }
    if (alike)
    {
        AssignPart(type, 0);
    }
    if (!alike || stream.parts[0].kind == TraceStream::VOICE)
    {
        stream.trace.AddGuess(
            Concat(type.packets.size(),
                   " packets of payload type ",
                   +type.packets[0]->voiceType,
                   alike ? " come singly among the others, and are scored as they are."
                         : " follow no clock of the stream's, and are left out of the delays and "
                           "the score."));
    }
}

} // namespace

bool
FindClock(std::vector<CapturedRtp>& packets,
          std::optional<uint32_t> given,
          const FormatFinder& findFormat,
          TraceStream& stream)
{
    const std::vector<PayloadType> types = ListMediaTypes(packets, findFormat, stream);
    if (types.empty() || types[0].packets.size() < 3)
    {
        return false;
    }
    const uint32_t own = GetClock(types[0]);
    if (!AddPart(types[0], given.value_or(own), !given && GetKnownClock(types[0]) == 0, stream))
    {
        return false;
    }
    for (size_t i = 1; i < types.size(); ++i)
    {
        AddLaterType(types[i], own != 0 ? own : *given, stream);
    }
    stream.rtp = stream.parts[0].rtp;
    stream.kind = stream.parts[0].kind;
    stream.packetTime = stream.parts[0].packetTime;
    return true;
}

} // namespace ns3::voip
