// SPDX-License-Identifier: GPL-2.0-only

#include "command.h"

#include "ns3/voip-encoder-model.h"
#include "ns3/voip-exact-loss.h"
#include "ns3/voip-fec-scheme.h"
#include "ns3/voip-monitor.h"
#include "ns3/voip-units.h"

#include <map>
#include <string>
#include <vector>

namespace ns3::voip
{

namespace
{

std::string
DescribeScore()
{
    return "Examples:\n"
           "  voip-fec score --codec=g729a --loss=2% --burst-ratio=1.5 --delay=180ms\n"
           "  voip-fec score --Ie=11 --Bpl=19 --loss=3% --delay=100ms --TELR=45 --json\n"
           "\n--codec\n" +
           DescribeComponents(Codec::GetTypeId());
}

double
ParseBurstRatio(const std::string& text)
{
    const double ratio = ParseNumber(text);
    if (ratio <= 0)
    {
        Reject("'", text, "' is not a number above 0: independent loss has 1");
    }
    return ratio;
}

/// @return the codec with its in-band FEC, and with the harm of the copies played
CodecInfo
ReadCodec(const Arguments& arguments)
{
    CodecInfo codec = arguments.Parse("codec", CreateComponent<Codec>)->GetInfo();
    if (const double expected = arguments.Parse("expected-loss", ParsePercent); expected > 0)
    {
        InContext("--expected-loss", [&] { CreateComponent<FecScheme>("opus")->Prepare(codec); });
        codec = WithInBandFec(codec, expected);
    }
    const double played = arguments.Parse("in-band", ParsePercent);
    if (played > 0 && codec.copyShare == 0)
    {
        Reject("--in-band: there are no copies to play: give Opus, --expected-loss, and a rate "
               "with room for them");
    }
    return WithCopiesPlayed(codec, {0, 1, played});
}

Report
ExecuteScore(const Arguments& arguments)
{
    for (const auto& [option, parameter] :
         std::map<std::string, std::string>{{"loss", "Ppl"}, {"burst-ratio", "BurstR"}})
    {
        if (arguments.Has(option) && arguments.Has(parameter))
        {
            Reject("--", option, " and --", parameter, " set the same thing: give one of them");
        }
    }
    const CodecInfo codec = ReadCodec(arguments);
    const double loss = arguments.Parse("loss", ParsePercent);
    const double burstRatio = arguments.Parse("burst-ratio", ParseBurstRatio);
    const Time delay = arguments.Parse("delay", [](const std::string& text) {
        return ParseTime(text, Time(0), Hours(1));
    });
    const double stretched = arguments.Parse("stretched", ParsePercent);
    const Scorer scorer = MakeScorer(arguments);
    Score score = scorer.Rate(codec, loss, burstRatio, delay);
    scorer.ChargeForStretching(score, codec, stretched);

    Record record;
    record.Add("codec", codec.name)
        .Add("residual_loss_pct", 100 * score.loss)
        .Add("burst_ratio", score.burstRatio)
        .Add("mouth_to_ear_ms", ToMs(score.delay))
        .Append(score.ToRecord())
        .Add("stretched_pct", 100 * stretched)
        .Add("ro", score.terms.ro)
        .Add("is", score.terms.is)
        .Add("idte", score.terms.idte)
        .Add("idle", score.terms.idle)
        .Add("idd", score.terms.idd)
        .Add("ie_eff", score.terms.ieEff)
        .Add("stretch_cost", score.stretchCost)
        .Add("copy_cost", score.copyCost);
    return ReportRecord(record);
}

} // namespace

Command
MakeScoreCommand()
{
    std::vector<Option> options{
        {"codec", "The codec, for its Ie and Bpl", "g711"},
        {"loss", "Loss after repair and playout", "0%"},
        {"burst-ratio", "Mean run of losses, over that of independent loss", "1"},
        {"delay", "Mouth-to-ear delay: T = Ta = delay, and Tr = 2T", "0ms"},
        {"stretched", "Time that the buffer added to or took from the speech", "0%"},
        {"expected-loss", "The loss that Opus's in-band FEC is set for", "0%"},
        {"in-band", "Packets that were played from an in-band copy", "0%"},
    };
    AddScoringOptions(options, {});
    return {"score",
            "Rate given loss and delay with the E-model and the APU score.",
            options,
            DescribeScore,
            ExecuteScore};
}

} // namespace ns3::voip
