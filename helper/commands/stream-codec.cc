// SPDX-License-Identifier: GPL-2.0-only

#include "stream-codec.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

/// The modes of one codec that a stream can be in. It may change among them.
using ModeSet = std::vector<std::string>;

/// How well a ModeSet explains the sizes of a stream's packets.
struct SizeFit
{
    std::string spec; ///< The commonest mode
    uint8_t payloadType{0};
    double share{0};     ///< Of the packets, in that mode
    double explained{0}; ///< The same in any of the modes
};

constexpr double MOST_PACKETS = 0.9;

/// @return the codecs with a dynamic payload type, the more widely used first
std::vector<ModeSet>
ListDynamicCodecs()
{
    std::vector<ModeSet> codecs;
    for (const char* kind : {"amr", "amr-wb"})
    {
        for (const char* format : {"", ",octet-align=true"})
        {
            codecs.emplace_back();
            for (const Ptr<Codec>& mode : CreateComponent<Codec>(kind)->CreateModes())
            {
                codecs.back().push_back(mode->GetInfo().name + format);
            }
        }
    }
    for (const char* spec :
         {"g726:mode=32", "g726:mode=16", "g726:mode=24", "g726:mode=40", "gsm-efr"})
    {
        codecs.push_back({spec});
    }
    for (int kbps = 15; kbps >= 6; --kbps) // Others are left to GuessOpus.
    {
        codecs.push_back({Concat("opus:rate=", kbps, "kbps")});
    }
    return codecs;
}

/// @return the codec @p spec in the usual ways that it can fill a packet of @p packetTime
std::vector<CodecInfo>
ListPackings(const std::string& spec, const Time& packetTime)
{
    std::vector<CodecInfo> packings;
    const auto add = [&](const Time& frameTime) {
        const auto codec = CreateComponent<Codec>(spec);
        if (!codec->SetAttributeFailSafe("Ptime", TimeValue(packetTime)) ||
            (!frameTime.IsZero() &&
             !codec->SetAttributeFailSafe("FrameTime", TimeValue(frameTime))))
        {
            return;
        }
        try
        {
            packings.push_back(codec->GetInfo());
        }
        catch (const InputError&)
        {
            return; // It has no such packets.
        }
    };
    add(Time(0));
    add(packetTime);
    // Opus's other frames come last: several small ones have the size of one at another rate.
    for (const int64_t micros : {10000, 5000, 2500})
    {
        if (packings.empty())
        {
            add(MicroSeconds(micros));
        }
    }
    return packings;
}

SizeFit
FitSizes(const ModeSet& modes, const TraceStream& stream)
{
    // The frames that describe a silence are shorter than any of speech, except in Opus.
    constexpr uint16_t MAX_SILENCE_BYTES = 7;
    const auto& sizes = stream.rtp->voiceSizes;
    const bool hasLonger = sizes.upper_bound(MAX_SILENCE_BYTES) != sizes.end();
    const std::map<uint16_t, uint64_t> speech(hasLonger ? sizes.upper_bound(MAX_SILENCE_BYTES)
                                                        : sizes.begin(),
                                              sizes.end());
    double total = 0;
    for (const auto& [size, count] : speech)
    {
        total += static_cast<double>(count);
    }
    SizeFit fit;
    for (const std::string& spec : modes)
    {
        double share = 0;
        for (const CodecInfo& info : ListPackings(spec, NanoSeconds(stream.packetTime)))
        {
            const auto found = speech.find(static_cast<uint16_t>(info.payloadBytes));
            if (found != speech.end() && info.clockRate == stream.rtp->clock)
            {
                share = std::max(share, static_cast<double>(found->second) / total);
                fit.payloadType = info.payloadType;
            }
        }
        fit.explained += share;
        if (share > fit.share)
        {
            fit.spec = spec;
            fit.share = share;
        }
    }
    return fit;
}

void
GuessIfModeChanges(const SizeFit& fit, Trace& trace)
{
    if (fit.share < 0.99 * fit.explained)
    {
        trace.AddGuess(Concat("The mode changes: all packets are scored as ",
                              fit.spec,
                              ", which ",
                              std::round(100 * fit.share),
                              "% of them have."));
    }
}

std::string
IdentifyG7231(TraceStream& stream)
{
    const SizeFit fit = FitSizes({"g723.1:mode=6.3", "g723.1:mode=5.3"}, stream);
    if (fit.explained < MOST_PACKETS)
    {
        stream.trace.AddGuess("The packets' sizes fit neither mode of G.723.1: g723.1:mode=6.3 is "
                              "assumed (--codec).");
        return "g723.1";
    }
    stream.trace.notes.push_back("Payload type 4 is scored as " + fit.spec +
                                 ", by the packets' size (--codec).");
    GuessIfModeChanges(fit, stream.trace);
    return fit.spec;
}

/// @return nothing if the sizes fit no codec
std::string
GuessFromSizes(TraceStream& stream)
{
    std::vector<SizeFit> fits;
    for (const ModeSet& modes : ListDynamicCodecs())
    {
        if (SizeFit fit = FitSizes(modes, stream); fit.explained >= MOST_PACKETS)
        {
            fits.push_back(std::move(fit));
        }
    }
    if (fits.empty())
    {
        return "";
    }
    // Sizes that fit several are settled by the payload types that this module sends with.
    std::stable_partition(fits.begin(), fits.end(), [&](const SizeFit& fit) {
        return fit.payloadType == stream.rtp->voiceType;
    });
    std::vector<std::string> others;
    for (size_t i = 1; i < fits.size(); ++i)
    {
        others.push_back(fits[i].spec);
    }
    stream.trace.AddGuess(Concat("The file does not name the codec: ",
                                 fits[0].spec,
                                 " is guessed from the packets' size",
                                 others.empty() ? "" : ", which also fits " + Join(others, " and "),
                                 " (--codec)."));
    GuessIfModeChanges(fits[0], stream.trace);
    return fits[0].spec;
}

/// @return Opus at the rate that the packets have
std::string
GuessOpus(TraceStream& stream)
{
    constexpr uint16_t MAX_DTX_BYTES = 2;
    const auto& sizes = stream.rtp->voiceSizes;
    double packets = 0;
    double bytes = 0;
    double commonest = 0;
    for (auto size = sizes.upper_bound(MAX_DTX_BYTES); size != sizes.end(); ++size)
    {
        const auto count = static_cast<double>(size->second);
        packets += count;
        bytes += count * size->first;
        commonest = std::max(commonest, count);
    }
    const double kbps =
        std::round(8e6 * bytes / (packets * static_cast<double>(stream.packetTime)));
    if (!(kbps >= 6 && kbps <= 510))
    {
        return "";
    }
    const bool narrow = stream.rtp->opusNarrow > MOST_PACKETS;
    const char* band = narrow == (kbps < 12) ? "" : narrow ? ",band=narrow" : ",band=wide";
    std::string spec = Concat("opus:rate=",
                              kbps,
                              "kbps",
                              commonest < MOST_PACKETS * packets ? ",vbr=true" : "",
                              band);
    stream.trace.AddGuess("The file does not name the codec: " + spec +
                          " is guessed from the clock and the packets' size (--codec).");
    return spec;
}

} // namespace

std::string
IdentifyCodec(TraceStream& stream)
{
    // Each static type's codec, and what the packets do not tell about it.
    const std::map<uint8_t, std::pair<std::string, std::string>> known{
        {0, {"g711", ""}},
        {2, {"g726", ""}},
        {3, {"gsm-fr", ""}},
        {8, {"g711:law=a", ""}},
        {9, {"g722", "its modes of 48 and 56 kbit/s look the same"}},
        {18, {"g729a", "g729 looks the same"}}};
    constexpr uint8_t G7231_TYPE = 4;
    constexpr uint8_t LAST_STATIC_TYPE = 34;

    if (stream.rtp && known.count(stream.rtp->voiceType) > 0)
    {
        const auto& [codec, doubt] = known.at(stream.rtp->voiceType);
        const std::string note =
            Concat("Payload type ", +stream.rtp->voiceType, " is scored as ", codec);
        if (doubt.empty())
        {
            stream.trace.notes.push_back(note + " (--codec).");
        }
        else
        {
            stream.trace.AddGuess(note + ", which is a guess: " + doubt + " (--codec).");
        }
        return codec;
    }
    if (stream.rtp && stream.rtp->voiceType == G7231_TYPE)
    {
        return IdentifyG7231(stream);
    }
    std::string codec =
        stream.rtp && stream.rtp->voiceType > LAST_STATIC_TYPE ? GuessFromSizes(stream) : "";
    const uint32_t clock = stream.rtp ? stream.rtp->clock : 0;
    if (codec.empty() && clock == 48000)
    {
        codec = GuessOpus(stream);
    }
    if (codec.empty())
    {
        codec = clock == 48000 ? "opus" : (clock == 16000 ? "amr-wb" : "g711");
        stream.trace.AddGuess("The file does not name a codec that can be scored: " + codec +
                              " is assumed (--codec).");
    }
    return codec;
}

CodecInfo
DescribeStreamCodec(const std::string& spec, const TraceStream& stream)
{
    // A text trace may come from probes, whose interval is no packet time.
    const std::vector<CodecInfo> packings =
        stream.rtp ? ListPackings(spec, NanoSeconds(stream.packetTime)) : std::vector<CodecInfo>();
    return packings.empty() ? CreateComponent<Codec>(spec)->GetInfo() : packings[0];
}

} // namespace ns3::voip
