// SPDX-License-Identifier: GPL-2.0-only

// Which packets of a stream carry media, and how fast their timestamps run.

#include "capture-streams.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <map>
#include <optional>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

constexpr uint8_t COMFORT_NOISE = 13;
constexpr uint8_t OLD_COMFORT_NOISE = 19;
constexpr uint32_t VIDEO_CLOCK = 90000;

using Packets = std::vector<const CapturedRtp*>;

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
IsParityPacket(const CapturedRtp& packet)
{
    return packet.form == CapturedRtp::PARITY;
}

/// A telephone event (RFC 4733) has 4 bytes, or up to 20 in SRTP, and its packets share a
/// timestamp.
bool
IsSignalling(const Packets& packets)
{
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

/// @return the ticks from one packet to the next, wherever the timestamp advances
std::vector<double>
ListTicks(const Packets& packets)
{
    std::vector<double> ticks;
    for (size_t i = 1; i < packets.size(); ++i)
    {
        const double passed = TicksBetween(*packets[i - 1], *packets[i]);
        // Parity that shares the voice's sequence numbers takes no time.
        const auto parity = std::count_if(packets[i - 1] + 1, packets[i], IsParityPacket);
        const auto steps = static_cast<double>(StepsBetween(*packets[i - 1], *packets[i]) - parity);
        if (passed * steps > 0)
        {
            ticks.push_back(passed / steps);
        }
    }
    return ticks;
}

double
GetUsualTicks(const Packets& packets)
{
    std::vector<double> ticks = ListTicks(packets);
    return Median(ticks);
}

/// @return ticks per second of arrival time: the median over stretches long enough to hide jitter,
///         and short enough that most hold no restart
double
MeasureClock(const Packets& packets)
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

uint32_t
GetClock(const Packets& packets)
{
    const uint32_t known = GetStaticClock(packets[0]->voiceType);
    return known != 0 ? known : InferClock(MeasureClock(packets), GetUsualTicks(packets));
}

void
NoteClock(const Packets& packets, TraceStream& stream)
{
    const double measured = MeasureClock(packets);
    const uint32_t clock = stream.rtp->clock;
    if (stream.rtp->clockInferred)
    {
        stream.trace.notes.push_back(Concat("The clock of payload type ",
                                            +stream.rtp->voiceType,
                                            " is inferred to be ",
                                            clock,
                                            " Hz; --clock sets it."));
    }
    if (std::abs(measured / clock - 1) > 0.1)
    {
        stream.trace.AddGuess(
            Concat("Timestamps advance by about ",
                   std::round(measured),
                   " a second, not ",
                   clock,
                   ": if the clock is wrong, so are the delays, the jitter and the score."));
    }
}

/// Pauses make some steps longer in any stream, so only a large share of others is noted.
void
NotePacketTime(const Packets& packets, double usualTicks, TraceStream& stream)
{
    const std::vector<double> ticks = ListTicks(packets);
    const auto usual = static_cast<size_t>(std::count(ticks.begin(), ticks.end(), usualTicks));
    if (stream.kind == TraceStream::VOICE && !IsParityPacket(*packets[0]) &&
        5 * usual < 4 * ticks.size())
    {
        stream.trace.AddGuess(Concat("The packet time varies: all packets are taken to have ",
                                     FormatTime(NanoSeconds(stream.packetTime)),
                                     ", which ",
                                     100 * usual / ticks.size(),
                                     "% of them do."));
    }
}

void
DescribePayloads(const Packets& packets, TraceStream::Rtp& rtp)
{
    std::array<size_t, 128> counts{};
    rtp.voiceType = packets[0]->voiceType;
    for (const CapturedRtp* packet : packets)
    {
        ++counts.at(packet->payloadType);
        ++rtp.voiceSizes[packet->voiceSize];
        const double share =
            packet->form == CapturedRtp::PLAIN ? 1 / static_cast<double>(packets.size()) : 0;
        // RFC 6716, section 3.1: configurations 0 to 3 and 16 to 19.
        rtp.opusNarrow += (packet->lead & 0x6000) == 0 ? share : 0;
        rtp.opusCopies += packet->opusCopy ? share : 0;
        rtp.protectedVoice = rtp.protectedVoice || packet->form == CapturedRtp::REDUNDANT;
    }
    rtp.payloadType =
        static_cast<uint8_t>(std::max_element(counts.begin(), counts.end()) - counts.begin());
}

} // namespace

bool
FindClock(std::vector<CapturedRtp>& packets, std::optional<uint32_t> given, TraceStream& stream)
{
    std::map<uint8_t, Packets> types;
    for (const CapturedRtp& packet : packets)
    {
        types[packet.voiceType].push_back(&packet);
    }
    const bool mixed = !std::all_of(packets.begin(), packets.end(), IsParityPacket);
    for (auto type = types.begin(); type != types.end();)
    {
        const bool parity = mixed && IsParityPacket(*type->second[0]);
        stream.rtp->protectedVoice = stream.rtp->protectedVoice || parity;
        type = parity || IsSignalling(type->second) ? types.erase(type) : std::next(type);
    }
    const auto commonest =
        std::max_element(types.begin(), types.end(), [](const auto& a, const auto& b) {
            return a.second.size() < b.second.size();
        });
    if (commonest == types.end() || commonest->second.size() < 3)
    {
        return false;
    }
    const Packets& main = commonest->second;
    const uint32_t own = GetClock(main);
    const uint32_t clock = given.value_or(own);
    const double ticks = GetUsualTicks(main);
    if (clock == 0 || ticks == 0 || ticks > 10.0 * clock)
    {
        return false;
    }
    DescribePayloads(main, *stream.rtp);
    stream.rtp->clock = clock;
    stream.rtp->clockInferred = !given && GetStaticClock(commonest->first) == 0;
    stream.packetTime = std::max<int64_t>(std::llround(1e9 * ticks / clock), 1);
    stream.kind = clock == VIDEO_CLOCK ? TraceStream::VIDEO : TraceStream::VOICE;
    NoteClock(main, stream);
    NotePacketTime(main, ticks, stream);

    // A few packets are too few to infer a clock from, and are taken to share the stream's.
    std::array<bool, 128> media{};
    for (const auto& [type, others] : types)
    {
        media.at(type) =
            (others.size() < 50 && GetStaticClock(type) == 0) || GetClock(others) == own;
        if (!media.at(type))
        {
            stream.trace.AddGuess(
                Concat(others.size(),
                       " packets of payload type ",
                       +type,
                       " have another clock, and are left out of the delays and the score."));
        }
    }
    for (CapturedRtp& packet : packets)
    {
        packet.media = media.at(packet.voiceType);
    }
    return true;
}

} // namespace ns3::voip
