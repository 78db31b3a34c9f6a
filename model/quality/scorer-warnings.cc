// SPDX-License-Identifier: GPL-2.0-only

// What a Scorer tells the reader of a score.

#include "voip-scorer.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

namespace ns3::voip
{

void
Scorer::DropChanceWarnings(Score& score,
                           const CodecInfo& codec,
                           const std::function<double(double)>& distance) const
{
    // G.107.1 knows no ratio but 1. G.107 goes up to 8, and from 2 % loss on only up to 2.
    const double most = codec.wideband ? 1 : (score.loss < 0.02 ? 8 : 2);
    const double allowed =
        std::clamp(score.burstRatio,
                   1.0,
                   ConvertsBursts(codec) ? codec.FromRatedBurstRatio(most) : most);
    // Independent loss is common and sound, so it should warn hardly ever: once in 5,000 times.
    if (allowed != score.burstRatio &&
        (distance(1) <= 3.7 || (allowed > 1 && distance(allowed) <= 2)))
    {
        std::vector<std::string> kept = Rate(codec, score.loss, allowed, score.delay).warnings;
        for (const std::string& text : score.warnings)
        {
            if (text.find("BurstR") == std::string::npos &&
                std::count(kept.begin(), kept.end(), text) == 0)
            {
                kept.push_back(text); // It has been added since the rating.
            }
        }
        score.warnings = kept;
    }
}

void
Scorer::WarnOfEstimates(const CodecInfo& codec, Score& score) const
{
    const auto warn = [&](const char* name, double value, const std::string& source) {
        score.estimated = true;
        score.warnings.push_back(Concat(name,
                                        " = ",
                                        value,
                                        " for ",
                                        codec.name,
                                        " is not a standard value (",
                                        source.empty() ? "estimate" : source,
                                        ")"));
    };
    if (codec.estimated && !codec.ieKnown && !IsGiven(&EModelParameters::ie))
    {
        warn("Ie", codec.ie, codec.ieSource);
    }
    if (codec.estimated && !codec.bplKnown && !IsGiven(&EModelParameters::bpl))
    {
        warn("Bpl", codec.bpl, codec.bplSource);
    }
    if (!codec.caveat.empty())
    {
        score.warnings.push_back(codec.caveat);
    }
    if (codec.copyShare > 0 && HasGivenIe(codec))
    {
        score.warnings.emplace_back(
            "the given Ie is not raised for the bits that in-band copies take");
    }
    if (codec.dtx && score.loss > 0)
    {
        score.warnings.emplace_back(
            "with DTX, a lost packet of background noise counts as lost speech");
    }
    score.estimated = score.estimated || codec.copyLoss > 0;
    if (EstimatesBursts(codec) && score.loss > 0 && std::abs(score.scoredBurstRatio - 1) > 1e-9)
    {
        score.estimated = true;
        score.warnings.emplace_back(
            "the cost of BurstR is an estimate, and no part of G.107.1 (--wideband-bursts)");
    }
    if (score.loss > 0 && ConvertsBursts(codec))
    {
        score.estimated = true;
        score.warnings.push_back(Concat("the score of loss in packets of ",
                                        FormatTime(codec.GetPacketTime()),
                                        " is an estimate: BurstR is converted to packets of ",
                                        FormatTime(codec.ratedPacketTime)));
    }
}

void
Scorer::WarnOfSettings(const EModelParameters& parameters,
                       const CodecInfo& codec,
                       Score& score) const
{
    const std::string sensitivity = parameters.GetSensitivityName();
    if (!score.wideband)
    {
        if (sensitivity != "default")
        {
            score.warnings.push_back(Concat("delay sensitivity is ",
                                            sensitivity,
                                            " (sT = ",
                                            parameters.sT,
                                            ", mT = ",
                                            parameters.mT,
                                            " ms)"));
        }
        if (IsGiven(&EModelParameters::lstr) && IsGiven(&EModelParameters::dr))
        {
            score.warnings.emplace_back("Dr has no effect when LSTR is given");
        }
        return;
    }
    std::vector<std::string> ignored;
    for (const EModelInput& input : EModelInput::GetAll())
    {
        const bool isRatio = input.member == &EModelParameters::burstR;
        const bool bursty = isRatio && std::abs(parameters.burstR - 1) > 1e-9 && parameters.ppl > 0;
        if (!input.wideband && !(isRatio && EstimatesBursts(codec)) &&
            (bursty || IsGiven(input.member)))
        {
            ignored.emplace_back(input.name);
        }
    }
    if (sensitivity != "default")
    {
        ignored.emplace_back("delay sensitivity");
    }
    if (!ignored.empty())
    {
        score.warnings.push_back("the wideband model (G.107.1) ignores " + Join(ignored));
    }
}

} // namespace ns3::voip
