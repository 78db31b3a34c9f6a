// SPDX-License-Identifier: GPL-2.0-only

#include "voip-scorer.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>

namespace ns3::voip
{

namespace
{

using Parameters = EModelParameters;

bool
IsSilent(const Parameters& parameters)
{
    return parameters.ppl >= 100;
}

/// The formulas would credit a call that delivers nothing with some quality.
double
GetHeardR(const Parameters& parameters, const EModelTerms& terms)
{
    return IsSilent(parameters) ? 0 : terms.r;
}

double
ToNarrowband(double r, bool wideband)
{
    return wideband ? r / WIDEBAND_SCALE : r;
}

double
GetListeningR(Parameters parameters, bool wideband)
{
    parameters.t = parameters.tr = parameters.ta = 0;
    return GetHeardR(parameters, ComputeTerms(parameters, wideband));
}

/// With runs of a fixed mean length, Ie_eff peaks where the odds of loss are the root of that
/// length times Bpl / 100. With the estimate for bursts in wideband, they are 1 / its exponent.
/// @return whether the loss is past both that peak and G.107's range. It is then moved back to the
/// later of the two.
bool
MoveToWorstLoss(Parameters& parameters, const CodecInfo& codec)
{
    constexpr double RANGE = 0.2;
    const double loss = parameters.ppl / 100;
    if (loss <= RANGE || IsSilent(parameters))
    {
        return false;
    }
    const double run = parameters.burstR / (1 - loss);
    const double odds =
        codec.wideband ? 1 / codec.burstExponent : std::sqrt(run * parameters.bpl / 100);
    const double worst = std::max(odds / (1 + odds), RANGE);
    if (loss <= worst)
    {
        return false;
    }
    parameters.ppl = 100 * worst;
    parameters.burstR = run * (1 - worst);
    return true;
}

double
ParseStretchCost(const std::string& text)
{
    const double cost = ParseNumber(text);
    if (cost < 0 || cost > 10)
    {
        Reject("'", text, "' is not from 0 to 10 points of R");
    }
    return cost;
}

bool
ParseWidebandBursts(const std::string& text)
{
    const std::string choice = Lower(Trim(text));
    if (choice != "estimate" && choice != "ignore")
    {
        Reject("'", text, "' is not one of estimate, ignore");
    }
    return choice == "estimate";
}

MosBands
GetMosBands(const CodecInfo& codec, double ie)
{
    if (codec.apuBands && ie == codec.ie)
    {
        return *codec.apuBands;
    }
    Parameters best;
    best.ie = ie;
    return MosBands::FromBest(
        RToMos(ToNarrowband(GetListeningR(best, codec.wideband), codec.wideband)));
}

} // namespace

void
Score::Floor()
{
    if (r < 0)
    {
        warnings.push_back(Concat("R is given as 0, where the formula has ", r));
        r = 0;
    }
}

Record
Score::ToRecord() const
{
    Record record;
    record.Add("ie", ie)
        .Add("bpl", bpl)
        .Add("r", r)
        .Add("mos", mos)
        .Add("mos_listening", mosListening)
        .Add("gob_pct", gob)
        .Add("pow_pct", pow)
        .Add("apu_state", apuState)
        .Add("apu_score", apuScore)
        .Add("scale", std::string(wideband ? "wideband" : "narrowband"))
        .Add("estimated", estimated)
        .Add("warnings", Join(warnings, "; "))
        .Add("scored_burst_ratio", scoredBurstRatio);
    return record;
}

void
Scorer::Set(const std::string& name, const std::string& text)
{
    if (Lower(name) == "sensitivity")
    {
        SetSensitivity(text);
    }
    else if (Lower(name) == "stretch-cost")
    {
        InContext(name, [&] { m_stretchCost = ParseStretchCost(text); });
    }
    else if (Lower(name) == "wideband-bursts")
    {
        InContext(name, [&] { m_widebandBursts = ParseWidebandBursts(text); });
    }
    else if (Lower(name) == "apu-table")
    {
        InContext(name, [&] { m_apuTable.Set(text); });
    }
    else
    {
        m_parameters.Set(name, text);
        m_given.push_back(EModelInput::Find(name).member);
    }
}

void
Scorer::SetSensitivity(const std::string& text)
{
    for (const auto candidate :
         {DelaySensitivity::DEFAULT, DelaySensitivity::LOW, DelaySensitivity::VERY_LOW})
    {
        Parameters chosen;
        chosen.SetSensitivity(candidate);
        if (chosen.GetSensitivityName() == Lower(Trim(text)))
        {
            // sT or mT given by name wins, whichever came first.
            m_parameters.sT = IsGiven(&Parameters::sT) ? m_parameters.sT : chosen.sT;
            m_parameters.mT = IsGiven(&Parameters::mT) ? m_parameters.mT : chosen.mT;
            return;
        }
    }
    Reject("sensitivity: '", text, "' is not one of default, low, very-low");
}

std::vector<std::pair<std::string, std::string>>
Scorer::List()
{
    auto list = Parameters::List();
    list.emplace_back("sensitivity", "delay-sensitivity class: default, low or very-low");
    list.emplace_back("apu-table", "scores of APU states (default " + ApuTable().ToString() + ")");
    list.emplace_back("stretch-cost",
                      Concat("points of R for each 1 % of speech stretched (default ",
                             DEFAULT_STRETCH_COST,
                             ")"));
    list.emplace_back("wideband-bursts",
                      "estimate (default) their cost, or ignore them as G.107.1 does");
    return list;
}

bool
Scorer::IsGiven(Member member) const
{
    return std::find(m_given.begin(), m_given.end(), member) != m_given.end();
}

bool
Scorer::HasGivenIe(const CodecInfo& codec) const
{
    return codec.ieKnown || IsGiven(&Parameters::ie);
}

bool
Scorer::ReplacesConstants() const
{
    return IsGiven(&Parameters::ie) || IsGiven(&Parameters::bpl);
}

bool
Scorer::EstimatesBursts(const CodecInfo& codec) const
{
    return codec.wideband && m_widebandBursts && codec.burstExponent > 0;
}

bool
Scorer::ConvertsBursts(const CodecInfo& codec) const
{
    return (!codec.wideband || EstimatesBursts(codec)) && codec.HasOtherPacketTime() &&
           !IsGiven(&Parameters::burstR);
}

EModelParameters
Scorer::GetParameters(const CodecInfo& codec, double loss, double burstRatio, Time mouthToEar) const
{
    Parameters parameters = m_parameters;
    parameters.ie = codec.ie;
    parameters.bpl = codec.bpl;
    parameters.ppl = 100 * loss;
    parameters.burstR = ConvertsBursts(codec) ? codec.ToRatedBurstRatio(burstRatio) : burstRatio;
    parameters.t = parameters.ta = ToMs(mouthToEar);
    parameters.tr = 2 * parameters.t;
    for (const Member member : m_given)
    {
        parameters.*member = m_parameters.*member;
    }
    return parameters;
}

EModelParameters
Scorer::AddEstimates(EModelParameters parameters, const CodecInfo& codec) const
{
    if (codec.copyLoss > 0)
    {
        // With these two, Ie_eff is what it would be with that much more independent loss.
        const double ppl = 100 * codec.copyLoss;
        parameters.ie += (95 - parameters.ie) * ppl / (ppl + parameters.bpl);
        parameters.bpl += ppl;
    }
    if (EstimatesBursts(codec) && parameters.burstR != 1)
    {
        parameters.bpl /= std::pow(parameters.burstR, codec.burstExponent);
    }
    return parameters;
}

double
Scorer::GetR(const CodecInfo& codec, double loss, double burstRatio, Time mouthToEar) const
{
    const Parameters parameters =
        AddEstimates(GetParameters(codec, loss, burstRatio, mouthToEar), codec);
    return GetHeardR(parameters, ComputeTerms(parameters, codec.wideband));
}

Score
Scorer::Rate(const CodecInfo& codec, double loss, double burstRatio, Time mouthToEar) const
{
    const Parameters parameters = GetParameters(codec, loss, burstRatio, mouthToEar);
    Score score;
    score.terms = codec.wideband ? ComputeWideband(parameters) : ComputeNarrowband(parameters);
    score.wideband = codec.wideband;
    score.loss = IsGiven(&Parameters::ppl) ? parameters.ppl / 100 : loss;
    score.burstRatio = IsGiven(&Parameters::burstR) ? parameters.burstR : burstRatio;
    score.scoredBurstRatio = parameters.burstR;
    score.delay =
        IsGiven(&Parameters::ta) ? NanoSeconds(std::llround(parameters.ta * 1e6)) : mouthToEar;
    score.ie = parameters.ie;
    score.bpl = parameters.bpl;

    // The ranges have been checked on the values that the user sees.
    const Parameters scored = AddEstimates(parameters, codec);
    if (scored.bpl != parameters.bpl)
    {
        static_cast<EModelTerms&>(score.terms) = ComputeTerms(scored, codec.wideband);
    }
    SetRatings(score, codec, GetHeardR(scored, score.terms), GetListeningR(scored, codec.wideband));
    if (scored.bpl != parameters.bpl && !IsSilent(scored))
    {
        score.terms.mos = score.mos;
        score.terms.gob = score.gob;
        score.terms.pow = score.pow;
    }
    if (codec.copyLoss > 0)
    {
        CodecInfo whole = codec;
        whole.copyLoss = 0;
        score.copyCost = GetR(whole, loss, burstRatio, mouthToEar) - score.r;
    }

    score.warnings = score.terms.outOfRange;
    if (IsSilent(parameters))
    {
        score.warnings.emplace_back("nothing is heard, so R is 0");
    }
    WarnOfEstimates(codec, score);
    WarnOfSettings(parameters, codec, score);
    return score;
}

void
Scorer::SetRatings(Score& score, const CodecInfo& codec, double r, double listeningR) const
{
    score.r = r;
    const double narrowbandR = ToNarrowband(r, codec.wideband);
    score.mos = RToMos(narrowbandR);
    score.gob = RToGob(narrowbandR);
    score.pow = RToPow(narrowbandR);
    score.mosListening = RToMos(ToNarrowband(listeningR, codec.wideband));

    score.apu = {GetDelayBand(score.delay),
                 GetMosBands(codec, score.ie).GetBand(score.mosListening)};
    score.apuState = score.apu.ToString();
    score.apuScore = m_apuTable.GetScore(score.apu);
}

Score
Scorer::RateHeard(const CodecInfo& codec,
                  const HeardSpeech& heard,
                  Time mouthToEar,
                  double ceiling) const
{
    const LossRuns& runs = heard.GetRuns();
    Score score = Rate(codec, runs.GetLoss(), runs.GetBurstRatio(), mouthToEar);
    DropChanceWarnings(score, codec, [&runs](double ratio) { return runs.GetDistanceFrom(ratio); });
    LimitForHeavyLoss(score, codec);
    score.Floor();
    ChargeForStretching(score, codec, heard.GetStretched());
    LimitForOutages(score, codec, heard, ceiling);
    return score;
}

bool
Scorer::AddEstimatesAtWorstLoss(EModelParameters& parameters, const CodecInfo& codec) const
{
    // In wideband the bursts go into Bpl, so they have to be settled first.
    const bool moved = EstimatesBursts(codec) && MoveToWorstLoss(parameters, codec);
    parameters = AddEstimates(parameters, codec);
    return codec.wideband ? moved : MoveToWorstLoss(parameters, codec);
}

void
Scorer::LimitForHeavyLoss(Score& score, const CodecInfo& codec) const
{
    Parameters worst = GetParameters(codec, score.loss, score.burstRatio, score.delay);
    if (score.r > 0 && AddEstimatesAtWorstLoss(worst, codec))
    {
        score.warnings.push_back(Concat("R is lowered from the formula's ",
                                        score.r,
                                        ", which rises with loss this heavy"));
        SetRatings(score,
                   codec,
                   std::max(ComputeTerms(worst, codec.wideband).r, 0.0),
                   GetListeningR(worst, codec.wideband));
    }
}

void
Scorer::ChargeForStretching(Score& score, const CodecInfo& codec, double stretched) const
{
    // Less than this is far within the E-model's own error, and comes on most paths with jitter.
    constexpr double WORTH_A_WARNING = 1;
    if (stretched <= 0 || score.r <= 0 || m_stretchCost == 0)
    {
        return;
    }
    const double scale = codec.wideband ? WIDEBAND_SCALE : 1;
    score.stretchCost = std::min(scale * m_stretchCost * 100 * stretched, score.r);
    score.estimated = true;
    if (score.stretchCost >= WORTH_A_WARNING)
    {
        score.warnings.emplace_back("R includes an estimate for stretched speech, stretch_cost");
    }
    SetRatings(score,
               codec,
               score.r - score.stretchCost,
               MosToR(score.mosListening) * scale - score.stretchCost);
}

double
Scorer::GetLimitedR(const CodecInfo& codec, double loss, double burstRatio, Time mouthToEar) const
{
    Parameters parameters = GetParameters(codec, loss, burstRatio, mouthToEar);
    AddEstimatesAtWorstLoss(parameters, codec);
    return std::max(GetHeardR(parameters, ComputeTerms(parameters, codec.wideband)), 0.0);
}

void
Scorer::LimitForOutages(Score& score,
                        const CodecInfo& codec,
                        const HeardSpeech& heard,
                        double ceiling) const
{
    if (heard.GetOutage().IsZero() || IsGiven(&Parameters::ppl))
    {
        return;
    }
    const LossRuns rest = heard.GetRunsBetweenOutages();
    const double share =
        static_cast<double>(rest.GetTotal()) / static_cast<double>(heard.GetRuns().GetTotal());
    const double limit =
        std::min(ceiling,
                 share * GetLimitedR(codec, rest.GetLoss(), rest.GetBurstRatio(), score.delay));
    if (limit < score.r)
    {
        score.warnings.push_back(
            Concat("an outage of ", FormatTime(heard.GetOutage()), " lowers R from ", score.r));
        const double listeningR =
            MosToR(score.mosListening) * (codec.wideband ? WIDEBAND_SCALE : 1);
        SetRatings(score, codec, limit, listeningR * limit / score.r);
    }
}

} // namespace ns3::voip
