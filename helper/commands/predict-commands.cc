// SPDX-License-Identifier: GPL-2.0-only

// predict and plan, which describe a path with the same options.

#include "trace-options.h"
#include "trace-rating.h"

#include "ns3/voip-gilbert-fit.h"
#include "ns3/voip-loss-model.h"
#include "ns3/voip-monitor.h"
#include "ns3/voip-prediction-helper.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

namespace
{

std::vector<Option>
WithPathOptions(std::vector<Option> options)
{
    options.insert(
        options.end(),
        {
            {"loss", "Loss on a link; or on unlike links in series, with ; between", "none"},
            {"hops", "Links in series that each have --loss", "1", Option::COUNT},
            {"delay", "One-way delay of the network", "0ms"},
            {"margin", "What the playout buffer adds to the wait for repair", "0ms"},
            {"trace", "A capture or trace to take the loss, delay and margin from"},
            {"link-rate", "Spaces back-to-back parity, for loss on the time clock"},
            {"ipv6", "Count IPv6 headers", "false", Option::FLAG},
            {"packets",
             "Voice packets to simulate where there is no exact form",
             Concat(PredictionHelper().packets),
             Option::COUNT},
        });
    AddTraceOptions(options);
    AddScoringOptions(options, {"Ppl", "BurstR", "Ta"});
    return options;
}

PredictionHelper
MakeHelper(const Arguments& arguments)
{
    PredictionHelper helper;
    const auto links = arguments.Parse("loss", [](const std::string& text) {
        auto specs = Split(text, ';');
        std::for_each(specs.begin(), specs.end(), ParseLoss);
        return specs;
    });
    const uint64_t hops = arguments.Parse("hops", [&](const std::string& text) {
        return ParseCount(text, 1, links.size() > 1 ? 1 : PredictionHelper::MAX_LINKS);
    });
    helper.losses = hops > 1 ? std::vector(hops, links[0]) : links;
    helper.delay = arguments.Parse("delay", [](const std::string& text) {
        return ParseTime(text, Time(0), Seconds(10));
    });
    helper.margin = arguments.Parse("margin", [](const std::string& text) {
        return ParseTime(text, Time(0), Seconds(5));
    });
    helper.linkRate = arguments.GetRate("link-rate", 0);
    helper.ipv6 = arguments.IsOn("ipv6");
    helper.packets = arguments.Parse("packets", [](const std::string& text) {
        return ParseCount(text, 1000, 100000000);
    });
    helper.scorer = MakeScorer(arguments);
    return helper;
}

/// Takes from --trace what the other options leave open.
/// @param codec decides which margin is best
/// @return what was taken, or nothing without --trace
Record
ApplyTrace(const Arguments& arguments, const std::string& codec, PredictionHelper& helper)
{
    if (!arguments.Has("trace"))
    {
        RejectTraceOptions(arguments);
        return {};
    }
    // The defaults may be written out, as they are in a result's config.
    if (arguments.Get("loss") != "none" || helper.losses.size() > 1)
    {
        Reject("--trace gives the loss of the whole path: leave out --loss and --hops");
    }
    if (arguments.Has("delay") && arguments.Has("base-delay"))
    {
        Reject("--delay replaces the trace's least delay, and --base-delay adds to it: give one of "
               "them");
    }
    Trace trace = ReadTrace(arguments.Get("trace"), GetTraceOptions(arguments)).trace;
    const std::vector<int64_t> delays = GetSortedDelays(trace);
    const Time least = NanoSeconds(delays.empty() ? 0 : delays[0]);
    if (!arguments.Has("delay"))
    {
        helper.delay = least + GetBaseDelay(arguments, trace);
    }
    const CodecInfo info = CreateComponent<Codec>(codec)->GetInfo();
    const TraceRating rating =
        RateTrace(trace,
                  info,
                  helper.scorer,
                  info.GetPacketTime() + info.lookAhead + helper.delay - least,
                  arguments.Has("margin") ? std::optional(helper.margin) : std::nullopt);
    helper.margin = rating.buffer;
    const int64_t deadline = (least + helper.margin).GetNanoSeconds();
    for (Trace::Sample& sample : trace.samples)
    {
        sample.delay = sample.delay > deadline ? -1 : sample.delay;
    }
    helper.losses = {FormatLoss(FitGilbertElliott(trace))};
    trace.notes.push_back(
        Concat("The trace is taken as --loss=",
               helper.losses[0],
               " --delay=",
               FormatTime(helper.delay),
               " --margin=",
               FormatTime(helper.margin),
               ". The fit steps once for each packet, and counts as lost the ",
               rating.late,
               " that came later than the margin allows.",
               arguments.Has("margin")
                   ? ""
                   : " The margin is the buffer that inspect would choose for " + info.name + "."));
    return Record()
        .Add("trace_loss", helper.losses[0])
        .Add("trace_delay_ms", ToMs(helper.delay))
        .Add("trace_margin_ms", ToMs(helper.margin))
        .Add("notes", Join(trace.notes, " "));
}

/// @return the notes of what ApplyTrace returned, to follow a report's text
std::string
PrintNotes(const Record& taken)
{
    return taken.GetFields().empty() ? "" : "\nNote: " + taken.Get("notes").text + "\n";
}

/// @return the specs in an option, each checked
template <typename Family>
std::vector<std::string>
GetSpecs(const Arguments& arguments, const std::string& name)
{
    return arguments.Parse(name, [](const std::string& text) {
        auto specs = Split(text, ';');
        std::for_each(specs.begin(), specs.end(), CreateComponent<Family>);
        return specs;
    });
}

std::string
DescribePath(const std::string& examples)
{
    return "Examples:\n" + examples + "\n--codec\n" + DescribeComponents(Codec::GetTypeId()) +
           "\n--fec\n" + DescribeComponents(FecScheme::GetTypeId()) +
           "\n--loss (or none, or just a percentage)\n" +
           DescribeComponents(ErrorModel::GetTypeId());
}

Report
Predict(const Arguments& arguments)
{
    arguments.Parse("codec", CreateComponent<Codec>);
    arguments.Parse("fec", CreateComponent<FecScheme>);
    PredictionHelper helper = MakeHelper(arguments);
    const std::string& codec = arguments.Get("codec");
    const std::string& fec = arguments.Get("fec");
    const Record taken = ApplyTrace(arguments, codec, helper);
    const Prediction prediction =
        arguments.IsOn("simulate") ? helper.Simulate(codec, fec) : helper.Predict(codec, fec);
    Record record = prediction.ToRecord().Append(helper.PredictAsDavid(codec, fec));
    const std::string text = ReportRecord(record).text + PrintNotes(taken);
    return {text, record.Append(taken).ToJson()};
}

std::vector<Record>
ToRecords(const std::vector<Prediction>& predictions, const Plan& plan)
{
    std::vector<Record> records;
    records.reserve(predictions.size());
    for (const Prediction& prediction : predictions)
    {
        records.push_back(prediction.ToRecord().Add(
            "r_gain",
            plan.baseline ? prediction.score.r - plan.baseline->score.r : UNSET));
    }
    return records;
}

/// The baseline comes first.
std::string
Tabulate(std::vector<Prediction> predictions, const Plan& plan)
{
    if (plan.baseline)
    {
        predictions.insert(predictions.begin(), *plan.baseline);
    }
    std::vector<Record> rows;
    for (const Record& all : ToRecords(predictions, plan))
    {
        const std::string marks = Concat(all.Get("estimated").number != 0 ? "*" : "",
                                         all.Get("method").text == "exact" ? "" : "~");
        rows.push_back(
            Record()
                .Add("fec",
                     all.Get("fec").text + (plan.baseline && rows.empty() ? " (baseline)" : ""))
                .Add("codec", all.Get("codec"))
                .Add("ptime ms", all.Get("ptime_ms"))
                .Add("kbit/s", all.Get("wire_kbps"))
                .Add("loss %", all.Get("residual_loss_pct"))
                .Add("BurstR", all.Get("burst_ratio"))
                .Add("delay ms", all.Get("mouth_to_ear_ms"))
                .Add("R", all.Get("r"))
                .Add("gain", all.Get("r_gain"))
                .Add("MOS", all.Get("mos"))
                .Add("", marks));
    }
    return ToTable(rows);
}

Report
MakePlan(const Arguments& arguments)
{
    if (arguments.Has("codec") && arguments.IsOn("wideband"))
    {
        Reject("--wideband chooses the codecs, and so does --codec: give one of them");
    }
    const auto codecs = arguments.Has("codec") ? GetSpecs<Codec>(arguments, "codec")
                                               : Planner::GetCodecs(arguments.IsOn("wideband"));
    const auto schemes =
        arguments.Has("fec") ? GetSpecs<FecScheme>(arguments, "fec") : Planner::GetSchemes();
    const uint64_t top = arguments.Parse("top", [](const std::string& text) {
        return ParseCount(text, 1, 1000000);
    });
    PredictionHelper helper = MakeHelper(arguments);
    const Record taken = ApplyTrace(arguments, codecs.front(), helper);
    const Plan plan =
        helper.MakePlan(codecs, schemes, arguments.GetRate("max-rate", HUGE_VAL), top);

    const Prediction& best = plan.ranking.front();
    const std::string verdict =
        best.fec == "none"
            ? Concat("FEC does not help on this path: the best is ", best.codec, " without it.")
            : Concat("FEC helps on this path: the best is ", best.codec, " with ", best.fec, ".");
    // With a trace, the defaults of these two were not used, and must not be repeated.
    Arguments config = arguments;
    for (Option& option : config.declared)
    {
        if (arguments.Has("trace") && (option.name == "delay" || option.name == "margin"))
        {
            option.initial.clear();
        }
    }
    Record json;
    json.Add("schema", RESULT_SCHEMA)
        .Add("config", config.GetConfig())
        .Append(taken)
        .Add("candidates", plan.candidates)
        .Add("best", ToRecords({best}, plan)[0]);
    if (plan.baseline)
    {
        json.Add("baseline", ToRecords({*plan.baseline}, plan)[0]);
    }
    json.Add("ranking", ToRecords(plan.ranking, plan))
        .Add("frontier", ToRecords(plan.frontier, plan));
    return {Concat(verdict,
                   "\n\nThe best of ",
                   plan.candidates,
                   " candidates:\n",
                   Tabulate(plan.ranking, plan),
                   "\nThe best at each bit rate:\n",
                   Tabulate(plan.frontier, plan),
                   "\n* Ie or Bpl is an estimate.  ~ Simulated.  --json has each row's warnings.\n",
                   PrintNotes(taken)),
            json.ToJson()};
}

} // namespace

Command
MakePredictCommand()
{
    return {
        "predict",
        "Work out a scheme's residual loss and score, without simulating.",
        WithPathOptions(
            {{"codec", "The codec and its packet time", "g711"},
             {"fec", "The protection scheme", "none"},
             {"simulate", "Simulate even where there is an exact form", "false", Option::FLAG}}),
        [] {
            return DescribePath(
                "  voip-fec predict --fec=rs:data=5,parity=2 --loss=gilbert:loss=10%,burst=2 "
                "--delay=50ms\n"
                "  voip-fec predict --fec=red:depth=2 --loss=gilbert:loss=2%,fade=30ms --hops=4\n");
        },
        Predict};
}

Command
MakePlanCommand()
{
    return {
        "plan",
        "Rank codecs, packet times and schemes for a path.",
        WithPathOptions(
            {{"max-rate", "The most that a call may send, at the IP layer"},
             {"codec", "Codecs to try instead of the catalogue, with ; between"},
             {"wideband", "Try the catalogue's wideband codecs instead", "false", Option::FLAG},
             {"fec", "Schemes to try instead of the usual ones, with ; between"},
             {"top", "Rows in the ranking", "10", Option::COUNT}}),
        [] {
            return DescribePath(
                "  voip-fec plan --loss=gilbert:loss=8%,burst=2 --delay=60ms --max-rate=100kbps\n"
                "  voip-fec plan --loss=10% --codec=g711 "
                "'--fec=rs:data=4,parity=2;rlc:data=2,parity=1'\n");
        },
        MakePlan};
}

} // namespace ns3::voip
