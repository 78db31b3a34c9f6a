// SPDX-License-Identifier: GPL-2.0-only

// predict and plan, which describe a path with the same options.

#include "command.h"
#include "voip-monitor.h"
#include "voip-prediction-helper.h"

#include "ns3/voip-loss-model.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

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
            {"link-rate", "Spaces back-to-back parity, for loss on the time clock"},
            {"ipv6", "Count IPv6 headers", "false", Option::FLAG},
            {"packets",
             "Voice packets to simulate where there is no exact form",
             Concat(PredictionHelper().packets),
             Option::COUNT},
        });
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
    const PredictionHelper helper = MakeHelper(arguments);
    const std::string& codec = arguments.Get("codec");
    const std::string& fec = arguments.Get("fec");
    const Prediction prediction =
        arguments.IsOn("simulate") ? helper.Simulate(codec, fec) : helper.Predict(codec, fec);
    return ReportRecord(prediction.ToRecord().Append(helper.PredictAsDavid(codec, fec)));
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
    const Plan plan = MakeHelper(arguments).MakePlan(codecs,
                                                     schemes,
                                                     arguments.GetRate("max-rate", HUGE_VAL),
                                                     top);

    const Prediction& best = plan.ranking.front();
    const std::string verdict =
        best.fec == "none"
            ? Concat("FEC does not help on this path: the best is ", best.codec, " without it.")
            : Concat("FEC helps on this path: the best is ", best.codec, " with ", best.fec, ".");
    Record json;
    json.Add("schema", RESULT_SCHEMA)
        .Add("config", arguments.GetConfig())
        .Add("candidates", plan.candidates)
        .Add("best", ToRecords({best}, plan)[0]);
    if (plan.baseline)
    {
        json.Add("baseline", ToRecords({*plan.baseline}, plan)[0]);
    }
    json.Add("ranking", ToRecords(plan.ranking, plan))
        .Add("frontier", ToRecords(plan.frontier, plan));
    return {
        Concat(verdict,
               "\n\nThe best of ",
               plan.candidates,
               " candidates:\n",
               Tabulate(plan.ranking, plan),
               "\nThe best at each bit rate:\n",
               Tabulate(plan.frontier, plan),
               "\n* Ie or Bpl is an estimate.  ~ Simulated.  --json has each row's warnings.\n"),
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
