// SPDX-License-Identifier: GPL-2.0-only

#include "voip-prediction-helper.h"

#include "simulator-guard.h"

#include "ns3/voip-call-helper.h"
#include "ns3/voip-direct-topology.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-loss-helper.h"
#include "ns3/voip-residual-estimate.h"
#include "ns3/voip-two-state-loss-model.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace ns3::voip
{

namespace
{

constexpr size_t MAX_SIMULATED = 100;
constexpr int REPLICATIONS = 20;
constexpr double STUDENT_T = 2.093; // 95 %, for 19 degrees of freedom

/// @return the links' chains, unless one of them has another kind of loss
std::optional<std::vector<GilbertChain>>
GetChains(const PredictionHelper& helper)
{
    if (helper.losses.size() > PredictionHelper::MAX_LINKS)
    {
        Reject("a path has at most ",
               PredictionHelper::MAX_LINKS,
               " lossy links, not ",
               helper.losses.size());
    }
    std::vector<GilbertChain> chains;
    for (const std::string& spec : helper.losses)
    {
        if (const auto factory = ParseLoss(spec))
        {
            const auto model = DynamicCast<TwoStateLossModel>(factory->Create());
            if (!model)
            {
                return std::nullopt;
            }
            chains.push_back(model->GetChain());
        }
    }
    return chains;
}

Predictor
MakePredictor(const PredictionHelper& helper)
{
    return Predictor({GetChains(helper).value_or(std::vector<GilbertChain>()),
                      helper.delay,
                      helper.margin,
                      helper.linkRate,
                      helper.secondsPerByte,
                      helper.buffer},
                     helper.scorer);
}

Candidate
MakeCandidate(const PredictionHelper& helper, const std::string& codec, const std::string& fec)
{
    CodecInfo info = CreateComponent<Codec>(codec)->GetInfo();
    const auto scheme = CreateComponent<FecScheme>(fec);
    return InContext(fec + " with " + codec, [&] {
        Candidate candidate(codec, info, fec, scheme, GetHeaderOverhead(helper.ipv6));
        if (helper.linkRate > 0 && candidate.wireRate > helper.linkRate)
        {
            Reject("it sends ",
                   candidate.wireRate / 1000,
                   "kbps, more than the link rate of ",
                   helper.linkRate / 1000,
                   "kbps");
        }
        if (const std::string misfit = helper.FindMisfit(candidate); !misfit.empty())
        {
            Reject(misfit, ". Prediction assumes that every repair comes in time: run does not");
        }
        return candidate;
    });
}

std::vector<CallResult>
Replicate(const PredictionHelper& helper, const Candidate& candidate)
{
    const SimulatorGuard guard;
    CallHelper calls;
    calls.SetCodec(candidate.codecSpec);
    calls.SetFec(candidate.fecSpec);
    calls.SetPlayout("fixed:margin=" + FormatTime(helper.margin));
    calls.SetMeterAttribute("Window", TimeValue(Minutes(1)));
    // Whole spans, and enough of them that the ends of a call do not matter.
    const auto scheme = CreateComponent<FecScheme>(candidate.fecSpec);
    scheme->Prepare(candidate.codec);
    const uint64_t span = std::max(scheme->GetDecoderLimits().span, 1U);
    const auto packets =
        static_cast<int64_t>(span * std::max<uint64_t>(helper.packets / REPLICATIONS / span, 20));

    int64_t stream = 0;
    for (int i = 0; i < REPLICATIONS; ++i)
    {
        const auto path = CreateComponent<Topology>(
            Concat("direct:delay=0,links=", std::max<size_t>(helper.losses.size(), 1)));
        path->Build(1, helper.ipv6);
        for (size_t link = 0; link < helper.losses.size(); ++link)
        {
            LossHelper loss(helper.losses[link]);
            loss.Install(path->GetLinks()[link].devices);
            stream += loss.AssignStreams(stream);
        }
        const auto [from, to] = path->GetEndpoints(0);
        path->InstallCall(calls, from, to, Time(0), candidate.codec.GetPacketTime() * packets);
    }
    calls.AssignStreams(stream);
    Simulator::Run();
    return calls.GetMonitor().GetResults();
}

Prediction
SimulateCandidate(const PredictionHelper& helper, const Candidate& candidate)
{
    const std::vector<CallResult> calls = Replicate(helper, candidate);
    const ResidualEstimate estimate(calls);
    const Predictor predictor = MakePredictor(helper);
    double inBand = 0;
    for (const CallResult& call : calls)
    {
        inBand += static_cast<double>(call.voiceInBand) /
                  static_cast<double>(call.voiceSent * REPLICATIONS);
    }
    Prediction prediction =
        predictor.Describe(candidate, {estimate.loss, estimate.burstRatio, inBand});
    prediction.exact = false;
    prediction.networkLoss = 0;
    for (const CallResult& call : calls)
    {
        prediction.networkLoss += call.networkLoss / REPLICATIONS;
    }

    const double lossWidth = STUDENT_T * estimate.lossError;
    const double burstWidth = STUDENT_T * estimate.burstRatioError;
    prediction.lossInterval = {std::max(estimate.loss - lossWidth, 0.0),
                               std::min(estimate.loss + lossWidth, 1.0)};
    prediction.burstRatioInterval = {
        std::max(estimate.burstRatio - burstWidth, estimate.burstRatio / 10),
        estimate.burstRatio + burstWidth};
    if (estimate.loss == 0)
    {
        // Having seen no failure: the rule of three, with each failure taking a whole block.
        const double block = 1 + ToMs(candidate.repairWait) / ToMs(prediction.packetTime);
        prediction.lossInterval.second =
            std::min(3 * block / static_cast<double>(calls[0].voiceSent * REPLICATIONS), 1.0);
    }
    prediction.rInterval = {
        predictor.GetR(
            candidate,
            {prediction.lossInterval.second, prediction.burstRatioInterval.second, inBand}),
        predictor.GetR(
            candidate,
            {prediction.lossInterval.first, prediction.burstRatioInterval.first, inBand})};
    // With no run longer than 1, the ratio is 1 - loss and its estimated error about zero.
    const double error =
        std::max(estimate.burstRatioError,
                 1 / std::sqrt(static_cast<double>(calls[0].voiceSent * REPLICATIONS)));
    helper.scorer.DropChanceWarnings(prediction.score, candidate.codec, [&](double ratio) {
        return std::abs(estimate.burstRatio - ratio) / error;
    });
    prediction.score.warnings.push_back(
        Concat("no exact form: simulated ",
               calls[0].voiceSent * REPLICATIONS,
               " voice packets",
               helper.linkRate > 0 ? ", without the link rate" : ""));
    return prediction;
}

/// @return each of @p codecs at its usual packet times, and at its usual @p rates too
std::vector<std::string>
Vary(const std::vector<std::string>& codecs, bool rates)
{
    std::vector<std::string> varied;
    for (const std::string& codec : codecs)
    {
        for (const std::string& atRate : rates ? Planner::VaryRate(codec) : std::vector{codec})
        {
            const auto times = Planner::VaryPacketTime(atRate);
            varied.insert(varied.end(), times.begin(), times.end());
        }
    }
    return varied;
}

/// The candidates that fit a path and a rate.
struct Shortlist
{
    Shortlist(const PredictionHelper& helper,
              const Predictor& predictor,
              const std::vector<std::string>& codecs,
              const std::vector<std::string>& schemes,
              double maxRate)
        : planner(codecs,
                  schemes,
                  GetHeaderOverhead(helper.ipv6),
                  Seconds(CallHelper::MAX_REPAIR_WAIT_SECONDS))
    {
        choices = planner.Rank(predictor, maxRate, &inexact);
        if (!GetChains(helper))
        {
            for (const auto& choice : std::exchange(choices, {}))
            {
                inexact.push_back(choice.candidate);
            }
        }
        const auto isLeftOut = [&](const Candidate* candidate) {
            if (candidate->codec.copyShare > 0 && helper.scorer.HasGivenIe(candidate->codec))
            {
                return true; // The copies would seem to be free.
            }
            const bool misfit = !helper.FindMisfit(*candidate).empty();
            misfits += misfit ? 1 : 0;
            return misfit;
        };
        inexact.erase(std::remove_if(inexact.begin(), inexact.end(), isLeftOut), inexact.end());
        choices.erase(
            std::remove_if(choices.begin(),
                           choices.end(),
                           [&](const auto& choice) { return isLeftOut(choice.candidate); }),
            choices.end());
    }

    Planner planner; ///< Owns the candidates
    std::vector<Planner::Choice> choices;
    std::vector<const Candidate*> inexact; ///< Those that have to be simulated
    size_t misfits{0};
};

} // namespace

Prediction
PredictionHelper::Predict(const std::string& codec, const std::string& fec) const
{
    const Candidate candidate = MakeCandidate(*this, codec, fec);
    const Predictor predictor = MakePredictor(*this);
    const auto residual = GetChains(*this) ? predictor.ComputeLoss(candidate) : std::nullopt;
    return residual ? predictor.Describe(candidate, *residual)
                    : SimulateCandidate(*this, candidate);
}

Prediction
PredictionHelper::Simulate(const std::string& codec, const std::string& fec) const
{
    return SimulateCandidate(*this, MakeCandidate(*this, codec, fec));
}

Record
PredictionHelper::PredictAsDavid(const std::string& codec, const std::string& fec) const
{
    return MakePredictor(*this).DescribeAsDavid(
        MakeCandidate(*this, codec, GetChains(*this) ? fec : "none"));
}

Plan
PredictionHelper::MakePlan(const std::vector<std::string>& codecs,
                           std::vector<std::string> schemes,
                           double maxRate,
                           size_t top) const
{
    maxRate = linkRate > 0 ? std::min(maxRate, linkRate) : maxRate;
    if (std::find(schemes.begin(), schemes.end(), "none") == schemes.end())
    {
        schemes.insert(schemes.begin(), "none");
    }
    const Predictor predictor = MakePredictor(*this);
    Plan plan;
    const std::vector<std::string> varied = Vary(codecs, !scorer.ReplacesConstants());
    std::optional<Shortlist> list(std::in_place, *this, predictor, varied, schemes, maxRate);
    if (list->inexact.size() > MAX_SIMULATED)
    {
        const std::vector<std::string> fewer = Vary(codecs, false);
        plan.ratesKept = fewer != varied;
        if (plan.ratesKept)
        {
            list.emplace(*this, predictor, fewer, schemes, maxRate);
        }
    }
    auto& [planner, choices, inexact, misfits] = *list;
    plan.misfits = misfits;
    if (inexact.size() > MAX_SIMULATED)
    {
        Reject(inexact.size(),
               " candidates have no exact form on this path, and at most ",
               MAX_SIMULATED,
               " are simulated: name fewer codecs and schemes, or use a Gilbert-Elliott model on "
               "fewer links");
    }
    std::map<const Candidate*, Prediction> simulated;
    for (const Candidate* candidate : inexact)
    {
        const Prediction& prediction = simulated[candidate] = SimulateCandidate(*this, *candidate);
        choices.push_back({candidate, prediction.residual, prediction.score.r});
    }
    const auto isProtected = [](const auto& choice) { return choice.candidate->fecSpec != "none"; };
    plan.triedFec = std::any_of(choices.begin(), choices.end(), isProtected);
    if (choices.empty())
    {
        const auto& all = planner.GetCandidates();
        const auto least =
            std::min_element(all.begin(), all.end(), [](const auto& a, const auto& b) {
                return a.wireRate < b.wireRate;
            });
        Reject("nothing fits within ",
               maxRate / 1000,
               "kbps",
               least == all.end() ? ""
                                  : Concat(": the least is ",
                                           least->wireRate / 1000,
                                           "kbps, for ",
                                           least->codecSpec));
    }
    Planner::Sort(choices);

    const auto describe = [&](const Planner::Choice& choice) {
        const auto found = simulated.find(choice.candidate);
        return found != simulated.end() ? found->second
                                        : predictor.Describe(*choice.candidate, choice.residual);
    };
    plan.candidates = choices.size();
    for (const auto& choice : choices)
    {
        if (plan.ranking.size() < top)
        {
            plan.ranking.push_back(describe(choice));
        }
        if (!plan.baseline && choice.candidate->fecSpec == "none")
        {
            plan.baseline = describe(choice);
        }
    }
    for (const auto& choice : Planner::GetFrontier(choices))
    {
        plan.frontier.push_back(describe(choice));
    }
    return plan;
}

} // namespace ns3::voip
