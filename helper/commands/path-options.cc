// SPDX-License-Identifier: GPL-2.0-only

#include "path-options.h"

#include "trace-options.h"
#include "trace-rating.h"

#include "ns3/voip-gilbert-fit.h"
#include "ns3/voip-loss-model.h"
#include "ns3/voip-scenario.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cstdint>
#include <optional>

namespace ns3::voip
{

namespace
{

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

/// Takes the path and the buffer from the options that run has too, as far as they are given.
/// @return whether they describe the path
bool
ApplyRunOptions(const Arguments& arguments, PredictionHelper& helper)
{
    Scenario scenario;
    if (arguments.Has("jitter") && Lower(Trim(arguments.Get("jitter"))) != "none")
    {
        Reject("--jitter=",
               arguments.Get("jitter"),
               ": prediction has no jitter: use run, or leave room for it with --margin");
    }
    if (arguments.Has("playout"))
    {
        if (!helper.margin.IsZero() || arguments.Has("trace"))
        {
            Reject("--playout sets the buffer, and so do --margin and --trace: give one of them");
        }
        scenario.playout = arguments.Get("playout");
        arguments.Parse("playout", [&](const std::string& spec) { helper.SetPlayout(spec); });
    }
    if (!arguments.Has("topology") && !arguments.Has("lossy-links"))
    {
        return false;
    }
    // The defaults may be written out, as they are in a result's config.
    if (helper.losses.size() > 1 || !helper.delay.IsZero() || helper.linkRate > 0 ||
        arguments.Has("trace"))
    {
        Reject("--topology and --lossy-links describe the whole path, as in run: leave out --hops, "
               "--delay, --link-rate and --trace, and give one --loss");
    }
    scenario.topology = arguments.Has("topology") ? arguments.Get("topology") : scenario.topology;
    scenario.lossyLinks =
        arguments.Has("lossy-links") ? arguments.Get("lossy-links") : scenario.lossyLinks;
    scenario.loss = arguments.Get("loss");
    scenario.ipv6 = helper.ipv6;
    const Time margin = helper.margin;
    helper.SetPath(scenario);
    helper.margin = arguments.Has("margin") && !arguments.Has("playout") ? margin : helper.margin;
    return true;
}

} // namespace

std::vector<Option>
WithPathOptions(std::vector<Option> options)
{
    options.insert(
        options.end(),
        {
            {"topology", "The network, as in run; if not given, --hops links with --delay"},
            {"loss",
             "Loss on each lossy link; or on unlike links in series, with ; between",
             "none"},
            {"lossy-links", "The topology's links that have --loss, as in run; all if not given"},
            {"playout", "The playout buffer, as in run: fixed or the default"},
            {"jitter", "Only none, since prediction has no jitter"},
            {"hops",
             "Without --topology: links in series that each have --loss",
             "1",
             Option::COUNT},
            {"delay", "Without --topology: one-way delay of the network", "0ms"},
            {"margin",
             "What the buffer adds to the wait for repair; with --topology, as in run if not given",
             "0ms"},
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

AssumedPath::AssumedPath(const Arguments& arguments, const std::string& codec)
    : helper(MakeHelper(arguments))
{
    const bool likeRun = ApplyRunOptions(arguments, helper);
    const Record taken = ApplyTrace(arguments, codec, helper);
    fields.Add("path", helper.DescribePath()).Append(taken);
    text = "\nPath: " + helper.DescribePath() + "\n";
    if (arguments.Has("trace"))
    {
        text += "\nNote: " + taken.Get("notes").text + "\n";
    }
    else if (!likeRun && helper.delay.IsZero())
    {
        text +=
            "For the path that run has by default, add --topology=" + Scenario().topology + ".\n";
    }
}

} // namespace ns3::voip
