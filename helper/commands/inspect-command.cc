// SPDX-License-Identifier: GPL-2.0-only

#include "trace-options.h"
#include "trace-rating.h"

#include "ns3/voip-gilbert-fit.h"
#include "ns3/voip-loss-statistics.h"
#include "ns3/voip-monitor.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

namespace
{

std::string
DescribeInspect()
{
    return "Examples:\n"
           "  voip-fec inspect call.pcapng\n"
           "  voip-fec inspect call.pcap --stream=1 --codec=opus --base-delay=40ms --json\n"
           "  voip-fec inspect ping.txt --buffer=60ms\n"
           "\n--codec\n" +
           DescribeComponents(Codec::GetTypeId());
}

std::string
ChooseCodec(const Arguments& arguments, TraceStream& stream)
{
    const std::map<uint8_t, std::string> known{{0, "g711"},
                                               {2, "g726"},
                                               {3, "gsm-fr"},
                                               {4, "g723.1"},
                                               {8, "g711:law=a"},
                                               {9, "g722"},
                                               {18, "g729a"}};
    if (arguments.Has("codec"))
    {
        return arguments.Get("codec");
    }
    if (stream.rtp && known.count(stream.rtp->payloadType) > 0)
    {
        const std::string& codec = known.at(stream.rtp->payloadType);
        stream.trace.notes.push_back(Concat("Payload type ",
                                            +stream.rtp->payloadType,
                                            " is scored as ",
                                            codec,
                                            " (--codec)."));
        return codec;
    }
    const uint32_t clock = stream.rtp ? stream.rtp->clock : 0;
    std::string codec = clock == 48000 ? "opus" : (clock == 16000 ? "amr-wb" : "g711");
    stream.trace.notes.push_back("The file does not name a codec that can be scored: " + codec +
                                 " is assumed (--codec).");
    return codec;
}

Record
IdentifyStream(const TraceStream& stream)
{
    const char* const kinds[] = {"voice", "video", "repair"};
    Record record;
    record.Add("stream", stream.index).Add("name", stream.name).Add("kind", kinds[stream.kind]);
    if (stream.rtp)
    {
        record.Add("source", stream.rtp->source)
            .Add("destination", stream.rtp->destination)
            .Add("ssrc", FormatSsrc(stream.rtp->ssrc))
            .Add("payload_type", +stream.rtp->payloadType)
            .Add("clock_hz", stream.rtp->clock)
            .Add("clock_inferred", stream.rtp->clockInferred);
    }
    return record;
}

Record
Measure(const TraceStream& stream)
{
    const Trace& trace = stream.trace;
    LossRuns runs;
    for (const Trace::Sample& sample : trace.samples)
    {
        runs.Add(sample.IsLost());
    }
    const std::vector<int64_t> delays = GetSortedDelays(trace);
    const auto percentile = [&](size_t percent) {
        return delays.empty() || trace.delays == Trace::UNKNOWN
                   ? UNSET
                   : ToMs(NanoSeconds(delays[(delays.size() - 1) * percent / 100]));
    };
    const char* const kinds[] = {"absolute", "relative", "unknown"};
    return Record()
        .Add("duration_s",
             trace.timed ? static_cast<double>(trace.samples.back().sent) / 1e9 : UNSET)
        .Add("ptime_ms", trace.timed ? ToMs(NanoSeconds(stream.packetTime)) : UNSET)
        .Add("packets_received", stream.received)
        .Add("packets_lost", stream.lost)
        .Add("packets_duplicated", stream.duplicates)
        .Add("packets_reordered", stream.reordered)
        .Add("packets_not_voice", stream.events)
        .Add("network_loss_pct", 100 * runs.GetLoss())
        .Add("network_burst_ratio", runs.GetBurstRatio())
        .Add("mean_jitter_ms", stream.meanJitterMs)
        .Add("max_jitter_ms", stream.maxJitterMs)
        .Add("delays", kinds[trace.delays])
        .Add("min_delay_ms", percentile(0))
        .Add("median_delay_ms", percentile(50))
        .Add("p99_delay_ms", percentile(99))
        .Add("max_delay_ms", percentile(100));
}

Record
Fit(const Trace& trace)
{
    const GilbertChain chain = FitGilbertElliott(trace);
    return Record()
        .Add("fit_model", GetLossKind(chain))
        .Add("fit_p_pct", 100 * chain.p)
        .Add("fit_r_pct", 100 * chain.r)
        .Add("fit_bad_loss_pct", 100 * chain.badLoss)
        .Add("fit_good_loss_pct", 100 * chain.goodLoss)
        .Add("loss", FormatLoss(chain))
        .Add("netem", "tc qdisc add dev DEVICE root netem " + FormatNetem(chain));
}

Record
Rate(const Arguments& arguments, TraceStream& stream)
{
    const std::string spec = ChooseCodec(arguments, stream);
    const CodecInfo codec =
        InContext("--codec=" + spec, [&] { return CreateComponent<Codec>(spec)->GetInfo(); });
    const Time base = GetBaseDelay(arguments, stream.trace);
    std::optional<Time> buffer;
    if (arguments.Has("buffer"))
    {
        buffer = arguments.Parse("buffer", [](const std::string& text) {
            return ParseTime(text, Time(0), Seconds(10));
        });
    }
    // A text trace may come from probes, whose interval is no packet time.
    const Time packetTime = stream.rtp ? NanoSeconds(stream.packetTime) : codec.GetPacketTime();
    const TraceRating rating = RateTrace(stream.trace,
                                         codec,
                                         MakeScorer(arguments),
                                         packetTime + codec.lookAhead + base,
                                         buffer);
    stream.trace.notes.push_back(Concat("The score is without repair, for a fixed buffer of ",
                                        FormatTime(rating.buffer),
                                        " above the least delay",
                                        buffer ? "" : ", chosen in hindsight",
                                        " (--buffer); late packets count as lost."));
    return Record()
        .Add("codec", codec.name)
        .Add("base_delay_ms", ToMs(base))
        .Add("buffer_ms", ToMs(rating.buffer))
        .Add("voice_late", rating.late)
        .Add("residual_loss_pct", 100 * rating.score.loss)
        .Add("burst_ratio", rating.score.burstRatio)
        .Add("mouth_to_ear_ms", ToMs(rating.score.delay))
        .Append(rating.score.ToRecord());
}

std::string
Print(const Record& record, const std::vector<std::string>& notes)
{
    const std::vector<std::string>
        apart{"stream", "name", "source", "destination", "ssrc", "loss", "netem"};
    Record figures;
    for (const Record::Field& field : record.GetFields())
    {
        if (field.name.rfind("fit_", 0) != 0 &&
            std::count(apart.begin(), apart.end(), field.name) == 0)
        {
            figures.Add(field.name, field);
        }
    }
    return Concat("Stream ",
                  record.Get("stream").text,
                  ": ",
                  record.Get("name").text,
                  "\n\n",
                  ReportRecord(figures).text,
                  "\nFitted loss:\n  --loss=",
                  record.Get("loss").text,
                  "\n  ",
                  record.Get("netem").text,
                  "\n",
                  notes.empty() ? "" : "\nNote: " + Join(notes, "\nNote: ") + "\n");
}

Report
ExecuteInspect(const Arguments& arguments)
{
    if (!arguments.Has("file"))
    {
        Reject("inspect needs a capture or a trace: write voip-fec inspect FILE");
    }
    std::vector<Record> records;
    std::vector<std::string> texts;
    for (TraceStream& stream : ReadTraces(arguments.Get("file"), GetTraceOptions(arguments)))
    {
        Record record = IdentifyStream(stream).Append(Measure(stream)).Append(Fit(stream.trace));
        if (stream.kind == TraceStream::VOICE)
        {
            record.Append(Rate(arguments, stream));
        }
        texts.push_back(Print(record, stream.trace.notes));
        records.push_back(record.Add("notes", Join(stream.trace.notes, " ")));
    }
    return {Join(texts, "\n"),
            Record()
                .Add("schema", RESULT_SCHEMA)
                .Add("config", arguments.GetConfig())
                .Add("streams", records)
                .ToJson()};
}

} // namespace

Command
MakeInspectCommand()
{
    std::vector<Option> options{
        {"file", "The capture or trace; --file= may be left out"},
        {"codec", "The codec to score with, instead of the payload type's"},
        {"buffer", "A fixed playout buffer, above the least delay, instead of the best one"},
    };
    AddTraceOptions(options);
    AddScoringOptions(options, {"Ppl", "BurstR", "Ta"});
    return {"inspect",
            "List the streams of a capture or trace, with loss, jitter, a fit and a score.",
            options,
            DescribeInspect,
            ExecuteInspect,
            "file"};
}

} // namespace ns3::voip
