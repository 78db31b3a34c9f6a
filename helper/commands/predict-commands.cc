// SPDX-License-Identifier: GPL-2.0-only

// predict and plan, which describe a path with the same options.

#include "path-options.h"

#include "ns3/error-model.h"
#include "ns3/voip-loss-model.h"
#include "ns3/voip-monitor.h"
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
    const std::string& codec = arguments.Get("codec");
    const std::string& fec = arguments.Get("fec");
    const AssumedPath path(arguments, codec);
    const PredictionHelper& helper = path.helper;
    const Prediction prediction =
        arguments.IsOn("simulate") ? helper.Simulate(codec, fec) : helper.Predict(codec, fec);
    Record record = prediction.ToRecord().Append(helper.PredictAsDavid(codec, fec));
    const std::string text = ReportRecord(record).text + path.text;
    return {text, record.Append(path.fields).ToJson()};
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
                .Add("BurstR", all.Get("scored_burst_ratio"))
                .Add("delay ms", all.Get("mouth_to_ear_ms"))
                .Add("R", all.Get("r"))
                .Add("gain", all.Get("r_gain"))
                .Add("MOS", all.Get("mos"))
                .Add("", marks));
    }
    return ToTable(rows);
}

/// @return a note if the plan has favoured a packet time that only the loss model's clock may
/// favour
std::string
NotePacketClock(const Plan& plan, const PredictionHelper& helper)
{
    const auto isConverted = [](const Prediction& row) {
        return row.score.scoredBurstRatio != row.score.burstRatio;
    };
    const auto stepsWithPackets = [](const std::string& spec) {
        const auto factory = ParseLoss(spec);
        const auto model = factory ? DynamicCast<LossModel>(factory->Create()) : nullptr;
        return model && model->StepsWithPackets();
    };
    if ((isConverted(plan.ranking.front()) || (plan.baseline && isConverted(*plan.baseline))) &&
        std::any_of(helper.losses.begin(), helper.losses.end(), stepsWithPackets))
    {
        return "The loss counts its bursts in packets, so shorter packets meet shorter bursts, and "
               "are favoured for it. To compare packet times on one channel, give the loss a fade "
               "or clock=time; or fix ptime in --codec.";
    }
    return "";
}

std::string
NotePlan(const Plan& plan, const PredictionHelper& helper, const std::vector<std::string>& schemes)
{
    std::vector<std::string> notes;
    if (const std::string clock = NotePacketClock(plan, helper); !clock.empty())
    {
        notes.push_back(clock);
    }
    if (plan.misfits > 0)
    {
        notes.push_back(Concat(plan.misfits,
                               " candidates are left out, because their repairs would not pass the "
                               "links and queues within the buffer's wait."));
    }
    if (plan.ratesKept)
    {
        notes.emplace_back("Only the codec's default rate is tried, as too many candidates would "
                           "have to be simulated: name others in --codec.");
    }
    const auto isInBand = [](const std::string& fec) {
        return CreateComponent<FecScheme>(fec)->IsInBand();
    };
    if (!plan.triedFec && std::any_of(schemes.begin(), schemes.end(), isInBand))
    {
        notes.emplace_back("In-band FEC is tried only with Opus, at a rate with room for copies, "
                           "and without a given Ie.");
    }
    return Join(notes, " ");
}

std::string
GetVerdict(const Plan& plan)
{
    const Prediction& best = plan.ranking.front();
    if (best.fec != "none")
    {
        return Concat("FEC helps on this path: the best is ", best.codec, " with ", best.fec, ".");
    }
    return Concat(plan.triedFec ? "FEC does not help on this path" : "No FEC could be tried",
                  ": the best is ",
                  best.codec,
                  " without it.");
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
    const AssumedPath path(arguments, codecs.front());
    const Plan plan =
        path.helper.MakePlan(codecs, schemes, arguments.GetRate("max-rate", HUGE_VAL), top);

    const Prediction& best = plan.ranking.front();
    // A default that was not used must not be repeated.
    const bool likeRun =
        arguments.Has("topology") || arguments.Has("lossy-links") || arguments.Has("playout");
    Arguments config = arguments;
    for (Option& option : config.declared)
    {
        if ((option.name == "delay" && arguments.Has("trace")) ||
            (option.name == "margin" && (likeRun || arguments.Has("trace"))))
        {
            option.initial.clear();
        }
    }
    const std::string warning = NotePlan(plan, path.helper, schemes);
    Record json;
    json.Add("schema", RESULT_SCHEMA)
        .Add("config", config.GetConfig())
        .Append(path.fields)
        .Add("warnings", warning)
        .Add("candidates", plan.candidates)
        .Add("best", ToRecords({best}, plan)[0]);
    if (plan.baseline)
    {
        json.Add("baseline", ToRecords({*plan.baseline}, plan)[0]);
    }
    json.Add("ranking", ToRecords(plan.ranking, plan))
        .Add("frontier", ToRecords(plan.frontier, plan));
    return {Concat(GetVerdict(plan),
                   "\n\nThe best of ",
                   plan.candidates,
                   " candidates:\n",
                   Tabulate(plan.ranking, plan),
                   "\nThe best at each bit rate:\n",
                   Tabulate(plan.frontier, plan),
                   "\n* The score is an estimate.  ~ Simulated.  --json has each row's warnings.\n",
                   path.text,
                   warning.empty() ? "" : "\nNote: " + warning + "\n"),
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
                "  voip-fec predict --fec=red:depth=2 --topology=chain:hops=4 "
                "--loss=gilbert:loss=2%,fade=30ms\n");
        },
        Predict};
}

Command
MakePlanCommand()
{
    return {
        "plan",
        "Rank codecs, rates, packet times and schemes for a path.",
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
