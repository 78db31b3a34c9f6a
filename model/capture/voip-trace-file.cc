// SPDX-License-Identifier: GPL-2.0-only

#include "voip-trace-file.h"

#include "capture-reader.h"
#include "capture-streams.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-loss-statistics.h"
#include "ns3/voip-median.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <charconv>
#include <system_error>
#include <utility>

namespace ns3::voip
{

namespace
{

void
MeasureArrivals(TraceStream& stream)
{
    // Arrival time and place in the trace. Without send times, the file's order is all there is.
    const auto& samples = stream.trace.samples;
    std::vector<std::pair<int64_t, size_t>> arrivals;
    for (size_t i = 0; i < samples.size(); ++i)
    {
        if (!samples[i].IsLost())
        {
            arrivals.emplace_back(stream.trace.timed ? samples[i].sent + samples[i].delay : 0, i);
        }
    }
    std::sort(arrivals.begin(), arrivals.end());
    JitterEstimator jitter;
    size_t newest = 0;
    for (const auto& [time, place] : arrivals)
    {
        jitter.Add(NanoSeconds(samples[place].delay));
        stream.reordered += place < newest ? 1 : 0;
        newest = std::max(newest, place);
    }
    stream.received = arrivals.size();
    stream.lost = samples.size() - arrivals.size();
    if (stream.trace.delays != Trace::UNKNOWN && arrivals.size() > 1)
    {
        stream.maxJitterMs = ToMs(jitter.GetMax());
        stream.meanJitterMs = ToMs(jitter.GetMean());
    }
}

std::vector<TraceStream>
ReadText(const std::string& path, const TraceOptions& options)
{
    std::vector<TraceStream> streams;
    for (NamedTrace& named : ReadTextTraces(path, options.text))
    {
        TraceStream& stream = streams.emplace_back();
        stream.trace = std::move(named.trace);
        stream.index = streams.size() - 1;
        stream.name = named.host.empty() ? path : named.host;
        MeasureArrivals(stream);
        std::vector<int64_t> steps;
        for (size_t i = 1; i < stream.trace.samples.size(); ++i)
        {
            steps.push_back(stream.trace.samples[i].sent - stream.trace.samples[i - 1].sent);
        }
        stream.packetTime = Median(steps);
    }
    if (options.clock || options.trustTimestamps)
    {
        Reject(options.clock ? "a clock rate" : "--timestamps",
               " applies to the RTP timestamps of a capture, and '",
               path,
               "' is not one");
    }
    return streams;
}

bool
IsShorter(const TraceStream& a, const TraceStream& b)
{
    return std::make_pair(a.kind == TraceStream::VOICE, a.received) <
           std::make_pair(b.kind == TraceStream::VOICE, b.received);
}

std::string
List(const std::vector<TraceStream>& streams)
{
    constexpr size_t SHOWN = 10;
    std::vector<std::string> names;
    for (size_t i = 0; i < std::min(streams.size(), SHOWN); ++i)
    {
        names.push_back(Concat(streams[i].index, " (", streams[i].name, ")"));
    }
    return Join(names) +
           (streams.size() > SHOWN ? Concat(" and ", streams.size() - SHOWN, " more") : "");
}

TraceStream
Select(std::vector<TraceStream> streams, const std::string& selector)
{
    const std::string text = Lower(Trim(selector));
    const bool hex = text.rfind("0x", 0) == 0;
    const char* end = text.data() + text.size();
    uint32_t number = 0;
    const auto parsed = std::from_chars(text.data() + (hex ? 2 : 0), end, number, hex ? 16 : 10);
    const auto others =
        std::stable_partition(streams.begin(), streams.end(), [&](const TraceStream& stream) {
            if (parsed.ec != std::errc() || parsed.ptr != end)
            {
                return !stream.rtp && Lower(stream.name) == text; // One of fping's hosts
            }
            return hex ? stream.rtp && stream.rtp->ssrc == number : stream.index == number;
        });
    if (others == streams.begin())
    {
        Reject("there is no stream '",
               selector,
               "': give the index or the SSRC of one of ",
               List(streams));
    }
    streams.erase(others, streams.end());
    if (streams.size() > 1)
    {
        Reject("several streams have SSRC ",
               selector,
               ": give the index of one of ",
               List(streams));
    }
    return std::move(streams[0]);
}

} // namespace

std::vector<TraceStream>
ReadTraces(const std::string& path, const TraceOptions& options)
{
    if (options.clock &&
        (*options.clock < TraceOptions::MIN_CLOCK || *options.clock > TraceOptions::MAX_CLOCK))
    {
        Reject("a clock of ",
               *options.clock,
               " Hz is not from ",
               TraceOptions::MIN_CLOCK,
               " to ",
               TraceOptions::MAX_CLOCK);
    }
    std::vector<TraceStream> streams;
    if (InContext(path, [&] { return IsCapture(path); }))
    {
        streams = InContext(path, [&] {
            return ReadCaptureStreams(path, options.clock, !options.trustTimestamps);
        });
    }
    else
    {
        streams = ReadText(path, options);
    }
    if (!options.stream.empty())
    {
        TraceStream chosen = Select(std::move(streams), options.stream);
        streams = {};
        streams.push_back(std::move(chosen));
    }
    return streams;
}

TraceStream
ReadTrace(const std::string& path, const TraceOptions& options)
{
    std::vector<TraceStream> streams = ReadTraces(path, options);
    TraceStream& chosen = *std::max_element(streams.begin(), streams.end(), IsShorter);
    if (streams.size() > 1)
    {
        chosen.trace.notes.push_back(Concat("Of ",
                                            streams.size(),
                                            " streams, the longest",
                                            chosen.kind == TraceStream::VOICE ? " with voice" : "",
                                            " is used: ",
                                            chosen.index,
                                            " (",
                                            chosen.name,
                                            "). --stream chooses another."));
    }
    if (chosen.kind != TraceStream::VOICE)
    {
        chosen.trace.AddGuess(Concat("Stream ",
                                     chosen.index,
                                     " is a ",
                                     NameStreamKind(chosen.kind),
                                     " stream, so its timing and loss are not those of voice."));
    }
    return std::move(chosen);
}

std::vector<int64_t>
GetSortedDelays(const Trace& trace)
{
    std::vector<int64_t> delays;
    for (const Trace::Sample& sample : trace.samples)
    {
        if (!sample.IsLost())
        {
            delays.push_back(sample.delay);
        }
    }
    std::sort(delays.begin(), delays.end());
    return delays;
}

} // namespace ns3::voip
