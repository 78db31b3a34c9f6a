// SPDX-License-Identifier: GPL-2.0-only

#include "stream-score.h"
#include "trace-options.h"

#include "ns3/voip-gilbert-fit.h"
#include "ns3/voip-loss-statistics.h"
#include "ns3/voip-monitor.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cstdint>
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

Record
IdentifyStream(const TraceStream& stream)
{
    Record record;
    record.Add("stream", stream.index)
        .Add("name", stream.name)
        .Add("kind", NameStreamKind(stream.kind));
    if (stream.rtp)
    {
        record.Add("source", stream.rtp->source)
            .Add("destination", stream.rtp->destination)
            .Add("ssrc", FormatSsrc(stream.rtp->ssrc))
            .Add("payload_type", +stream.rtp->payloadType)
            .Add("clock_hz", stream.rtp->clock)
            .Add("clock_inferred", stream.rtp->clockInferred)
            .Add("clock_drift_ppm", stream.clockDriftPpm);
        if (stream.rtp->protects)
        {
            record.Add("protects_stream", *stream.rtp->protects);
        }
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

/// Warnings are joined by semicolons, so each has none of its own, and no full stop.
std::string
ToWarning(std::string note)
{
    std::replace(note.begin(), note.end(), ';', ',');
    return note.substr(0, note.find_last_not_of('.') + 1);
}

std::string
Print(const Record& record, const std::vector<Record>& parts, const std::vector<std::string>& notes)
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
    std::vector<Record> rows;
    for (const Record& part : parts)
    {
        rows.push_back(
            part.Select({"codec", "start_s", "speech_s", "network_loss_pct", "r", "mos", "scale"}));
    }
    return Concat("Stream ",
                  record.Get("stream").text,
                  ": ",
                  record.Get("name").text,
                  "\n\n",
                  ReportRecord(figures).text,
                  rows.empty() ? "" : "\nParts:\n" + ToTable(rows),
                  "\nFitted loss:\n  --loss=",
                  record.Get("loss").text,
                  "\n  ",
                  record.Get("netem").text,
                  "\n",
                  FormatNotes(notes));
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
            // The text gives each guess a line among the notes. A script looks in the warnings.
            auto [inputs, score, parts] = ScoreStream(arguments, stream);
            record.Append(inputs);
            texts.push_back(
                Print(Record(record).Append(score.ToRecord()), parts, stream.trace.notes));
            for (const std::string& guess : stream.trace.guesses)
            {
                score.warnings.push_back(ToWarning(guess));
            }
            record.Append(score.ToRecord());
            if (!parts.empty())
            {
                record.Add("parts", parts);
            }
        }
        else
        {
            texts.push_back(Print(record, {}, stream.trace.notes));
        }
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
