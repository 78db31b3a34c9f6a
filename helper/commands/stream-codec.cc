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

ModeSet
ListAmrModes(const std::string& kind, bool octetAlign)
{
    ModeSet modes;
    for (const Ptr<Codec>& mode : CreateComponent<Codec>(kind)->CreateModes())
    {
        modes.push_back(mode->GetInfo().name + (octetAlign ? ",octet-align=true" : ""));
    }
    return modes;
}

/// @return the codecs with a dynamic payload type, the more widely used first
std::vector<ModeSet>
ListDynamicCodecs()
{
    std::vector<ModeSet> codecs;
    for (const char* kind : {"amr", "amr-wb"})
    {
        codecs.push_back(ListAmrModes(kind, false));
        codecs.push_back(ListAmrModes(kind, true));
    }
    for (const char* spec :
         {"g726:mode=32", "g726:mode=16", "g726:mode=24", "g726:mode=40", "gsm-efr"})
    {
        codecs.push_back({spec});
    }
    for (int kbps = 15; kbps >= 6; --kbps) // Others are left to DescribeOpus.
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

/// For a codec that is known but for its mode. @param origin how: "Payload type 4"
std::string
IdentifyMode(const ModeSet& modes,
             const std::string& usual,
             const std::string& origin,
             TraceStream& stream)
{
    const SizeFit fit = FitSizes(modes, stream);
    if (fit.explained < MOST_PACKETS)
    {
        stream.trace.AddGuess(origin + " has packets whose sizes fit no mode of its codec: " +
                              usual + " is assumed (--codec).");
        return usual;
    }
    stream.trace.notes.push_back(origin + " is scored as " + fit.spec +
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

/// @return Opus at the rate that the packets have; nothing if it has no such rate
std::string
DescribeOpus(const TraceStream& stream)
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
    return Concat("opus:rate=",
                  kbps,
                  "kbps",
                  commonest < MOST_PACKETS * packets ? ",vbr=true" : "",
                  band);
}

/// @return the name that SDP has for the codec, by the capture or by RFC 3551; or nothing
std::string
GetEncoding(const TraceStream::Rtp& rtp)
{
    const std::map<uint8_t, std::string> names{{0, "pcmu"},
                                               {2, "g726-32"},
                                               {3, "gsm"},
                                               {4, "g723"},
                                               {8, "pcma"},
                                               {9, "g722"},
                                               {18, "g729"}};
    const auto found = names.find(rtp.voiceType);
    const std::string name = found != names.end() ? found->second : rtp.encoding;
    return name.rfind("aal2-", 0) == 0 ? name.substr(5) : name;
}

/// @return nothing if the capture does not name a codec that can be scored
std::string
IdentifyNamedCodec(TraceStream& stream)
{
    // Each name's codec, and what the packets do not tell about it.
    const std::map<std::string, std::pair<std::string, std::string>> known{
        {"pcmu", {"g711", ""}},
        {"pcma", {"g711:law=a", ""}},
        {"g726-16", {"g726:mode=16", ""}},
        {"g726-24", {"g726:mode=24", ""}},
        {"g726-32", {"g726", ""}},
        {"g726-40", {"g726:mode=40", ""}},
        {"gsm", {"gsm-fr", ""}},
        {"gsm-efr", {"gsm-efr", ""}},
        {"g722", {"g722", "its modes of 48 and 56 kbit/s look the same"}},
        {"g729", {"g729a", "g729 looks the same"}},
        {"g729a", {"g729a", ""}}};
    const TraceStream::Rtp& rtp = *stream.rtp;
    const std::string name = GetEncoding(rtp);
    const std::string origin = Concat("Payload type ",
                                      +rtp.voiceType,
                                      rtp.encoding.empty() ? "" : ", " + rtp.encoding + " in SDP,");
    if (const auto found = known.find(name); found != known.end())
    {
        const auto& [codec, doubt] = found->second;
        const std::string note = origin + " is scored as " + codec;
        doubt.empty()
            ? stream.trace.notes.push_back(note + " (--codec).")
            : stream.trace.AddGuess(note + ", which is a guess: " + doubt + " (--codec).");
        return codec;
    }
    if (name == "g723")
    {
        const ModeSet modes{"g723.1:mode=6.3", "g723.1:mode=5.3"};
        return IdentifyMode(modes, modes[0], origin, stream);
    }
    if (name == "amr" || name == "amr-wb")
    {
        const bool aligned = rtp.formatParameters.find("octet-align=1") != std::string::npos;
        return IdentifyMode(ListAmrModes(name, aligned),
                            CreateComponent<Codec>(name)->GetInfo().name,
                            origin,
                            stream);
    }
    if (name != "opus")
    {
        return "";
    }
    const std::string spec = DescribeOpus(stream);
    spec.empty()
        ? stream.trace.AddGuess(
              origin + " has no packets of speech to tell its rate: opus is assumed (--codec).")
        : stream.trace.notes.push_back(origin + " is scored as " + spec +
                                       ", by the packets' size (--codec).");
    return spec.empty() ? "opus" : spec;
}

} // namespace

std::string
IdentifyCodec(TraceStream& stream)
{
    constexpr uint8_t LAST_STATIC_TYPE = 34;
    std::string codec = stream.rtp ? IdentifyNamedCodec(stream) : "";
    if (!codec.empty())
    {
        return codec;
    }
    const std::string encoding = stream.rtp ? stream.rtp->encoding : "";
    const uint32_t clock = stream.rtp ? stream.rtp->clock : 0;
    if (stream.rtp && stream.rtp->voiceType > LAST_STATIC_TYPE && encoding.empty())
    {
        codec = GuessFromSizes(stream);
        if (codec.empty() && clock == 48000 && !(codec = DescribeOpus(stream)).empty())
        {
            stream.trace.AddGuess("The file does not name the codec: " + codec +
                                  " is guessed from the clock and the packets' size (--codec).");
        }
    }
    if (codec.empty())
    {
        codec = clock == 48000 ? "opus" : (clock == 16000 ? "amr-wb" : "g711");
        stream.trace.AddGuess((encoding.empty()
                                   ? "The file does not name a codec that can be scored: "
                                   : "SDP names " + encoding + ", which cannot be scored: ") +
                              codec + " is assumed (--codec).");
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
