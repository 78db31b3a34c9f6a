// SPDX-License-Identifier: GPL-2.0-only

// The packet time of a payload type. With DTX most packets may be those of the silences, which come
// far apart, so the two are told apart first.

#include "capture-clock.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace ns3::voip
{

namespace
{

/// The descriptions of silence in Opus, AMR, G.729 and G.723.1 have at most this many bytes.
constexpr uint16_t MAX_SID_BYTES = 7;

/// Opus's longest packet, in seconds. In silence AMR sends every 160 ms, and Opus every 400 ms.
constexpr double MAX_SPEECH_STEP = 0.12;

/// In bit/s. No codec that can be scored has so low a rate.
constexpr double LEAST_SPEECH_RATE = 4000;

/// @return the ticks for each packet from @p packets[at] to the next; 0 if they do not advance
double
GetTicksAfter(const TypePackets& packets, size_t at)
{
    if (at + 1 >= packets.size())
    {
        return 0;
    }
    const CapturedRtp* from = packets[at];
    const CapturedRtp* to = packets[at + 1];
    // Parity that shares the voice's sequence numbers takes no time.
    const auto parity = std::count_if(from + 1, to, IsParityPacket);
    const auto steps = static_cast<double>(StepsBetween(*from, *to) - parity);
    return TicksBetween(*from, *to) * steps > 0 ? TicksBetween(*from, *to) / steps : 0;
}

/// @return the median size of the packets that are followed soon by the next; 0 if too few are
uint16_t
GetSpeechSize(const TypePackets& packets, double longest)
{
    std::vector<uint16_t> sizes;
    for (size_t i = 0; i < packets.size(); ++i)
    {
        const double ticks = GetTicksAfter(packets, i);
        if (ticks > 0 && ticks <= longest && packets[i]->voiceSize > MAX_SID_BYTES)
        {
            sizes.push_back(packets[i]->voiceSize);
        }
    }
    return sizes.size() >= 3 ? Median(sizes) : 0;
}

/// Sets `silent`. @return the ticks from each packet of speech to the next, but for the pauses
std::vector<double>
MarkSilence(const TypePackets& packets, double clock)
{
    const double longest = MAX_SPEECH_STEP * clock;
    const uint16_t speech = GetSpeechSize(packets, longest);
    std::vector<double> steps;
    bool pauseBefore = true;
    for (size_t i = 0; i < packets.size(); ++i)
    {
        CapturedRtp& packet = *packets[i];
        const double ticks = GetTicksAfter(packets, i);
        // A packet that really lasts so long is larger too.
        const bool pause =
            (ticks > longest || i + 1 == packets.size()) && packet.voiceSize < 2 * speech;
        packet.silent = (packet.voiceSize <= MAX_SID_BYTES && 2 * packet.voiceSize < speech) ||
                        (pause && pauseBefore && packet.voiceSize < speech);
        if (ticks > 0 && !pause && !packet.silent)
        {
            steps.push_back(ticks);
        }
        pauseBefore = pause || packet.silent;
    }
    return steps;
}

} // namespace

std::vector<double>
ListTicks(const TypePackets& packets)
{
    std::vector<double> steps;
    for (size_t i = 0; i < packets.size(); ++i)
    {
        if (const double ticks = GetTicksAfter(packets, i); ticks > 0)
        {
            steps.push_back(ticks);
        }
    }
    return steps;
}

int64_t
FindPacketTime(const TypePackets& packets,
               double clock,
               bool voice,
               uint32_t signalledMs,
               Trace& trace)
{
    std::vector<double> steps = voice ? MarkSilence(packets, clock) : ListTicks(packets);
    const double usual = Median(steps);
    const int64_t packetTime = std::max<int64_t>(std::llround(1e9 * usual / clock), 1);
    if (!voice)
    {
        return packetTime;
    }
    std::vector<uint16_t> sizes;
    for (const CapturedRtp* packet : packets)
    {
        sizes.push_back(packet->voiceSize);
    }
    if (usual > MAX_SPEECH_STEP * clock && 8 * Median(sizes) < LEAST_SPEECH_RATE * usual / clock)
    {
        const Time assumed = MilliSeconds(signalledMs > 0 ? signalledMs : 20);
        trace.AddGuess(Concat("The packets come ",
                              FormatTime(NanoSeconds(packetTime)),
                              " apart and are too small for speech, as in a silence with DTX: the "
                              "packet time is taken to be ",
                              FormatTime(assumed),
                              "."));
        return assumed.GetNanoSeconds();
    }
    // Short pauses make some steps longer in any stream, so only a large share of others is noted.
    const auto alike = static_cast<size_t>(std::count(steps.begin(), steps.end(), usual));
    if (5 * alike < 4 * steps.size())
    {
        trace.AddGuess(Concat("The packet time varies: all packets are taken to have ",
                              FormatTime(NanoSeconds(packetTime)),
                              ", which ",
                              100 * alike / steps.size(),
                              "% of them do."));
    }
    return packetTime;
}

} // namespace ns3::voip
