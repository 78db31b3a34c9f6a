// SPDX-License-Identifier: GPL-2.0-only

#include "voip-predictor.h"

#include "voip-david.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace ns3::voip
{

Record
Prediction::ToRecord() const
{
    return Record()
        .Add("codec", codec)
        .Add("ptime_ms", ToMs(packetTime))
        .Add("fec", fec)
        .Add("wire_kbps", wireRate / 1000)
        .Add("network_loss_pct", 100 * networkLoss)
        .Add("residual_loss_pct", 100 * residual.loss)
        .Add("burst_ratio", residual.burstRatio)
        .Add("added_delay_ms", ToMs(addedDelay))
        .Add("mouth_to_ear_ms", ToMs(mouthToEar))
        .Append(score.ToRecord())
        .Add("method", exact ? "exact" : "simulated")
        .Add("residual_loss_pct_low", 100 * lossInterval.first)
        .Add("residual_loss_pct_high", 100 * lossInterval.second)
        .Add("burst_ratio_low", burstRatioInterval.first)
        .Add("burst_ratio_high", burstRatioInterval.second)
        .Add("r_low", rInterval.first)
        .Add("r_high", rInterval.second)
        .Add("in_band_pct", 100 * residual.inBand)
        .Add("copy_cost", score.copyCost);
}

Predictor::Predictor(PathModel path, Scorer scorer)
    : m_path(std::move(path)),
      m_scorer(std::move(scorer))
{
    if (PathChain::Fits(m_path.links))
    {
        m_chain.emplace(m_path.links);
    }
}

std::optional<ResidualLoss>
Predictor::ComputeLoss(const Candidate& candidate) const
{
    constexpr double MAX_COST = 5e9; // Some seconds
    const auto onLink = [this](uint32_t bytes) {
        return Seconds(m_path.linkRate > 0 ? 8.0 * bytes / m_path.linkRate : 0);
    };
    const auto compute = [&](const Layout& layout) -> std::optional<ResidualLoss> {
        if (!m_chain || EstimateExactCost(layout, *m_chain) > MAX_COST)
        {
            return std::nullopt;
        }
        return ComputeResidualLoss(layout,
                                   *m_chain,
                                   candidate.codec.GetPacketTime(),
                                   onLink(candidate.repairBytes),
                                   onLink(candidate.voiceBytes));
    };
    if (candidate.layout)
    {
        return compute(*candidate.layout);
    }
    if (!candidate.inBandOnly)
    {
        return std::nullopt;
    }
    const auto bare = compute(Layout());
    const auto copied = compute({1, 1, 1, true, {1}});
    return bare && copied
               ? std::optional(ComputeInBandLoss(*bare, *copied, candidate.codec.copyShare))
               : std::nullopt;
}

Time
Predictor::GetMouthToEar(const Candidate& candidate) const
{
    return candidate.codec.GetPacketTime() + candidate.codec.lookAhead + m_path.delay +
           Seconds(m_path.secondsPerByte * candidate.voiceBytes) +
           m_path.buffer.value_or(candidate.repairWait + m_path.margin);
}

double
Predictor::GetNetworkLoss() const
{
    double loss = 0;
    for (const GilbertChain& link : m_path.links)
    {
        loss += (1 - loss) * link.GetLoss();
    }
    return loss;
}

double
Predictor::GetR(const Candidate& candidate, const ResidualLoss& residual) const
{
    const auto rate = [&](const CodecInfo& codec) {
        return m_scorer.GetLimitedR(codec,
                                    residual.loss,
                                    residual.burstRatio,
                                    GetMouthToEar(candidate));
    };
    return residual.inBand > 0 ? rate(WithCopiesPlayed(candidate.codec, residual))
                               : rate(candidate.codec);
}

Prediction
Predictor::Describe(const Candidate& candidate, const ResidualLoss& residual) const
{
    Prediction prediction;
    prediction.codec = candidate.codecSpec;
    prediction.fec = candidate.fecSpec;
    prediction.packetTime = candidate.codec.GetPacketTime();
    prediction.networkLoss = GetNetworkLoss();
    prediction.residual = residual;
    prediction.addedDelay = candidate.repairWait;
    prediction.mouthToEar = GetMouthToEar(candidate);
    prediction.wireRate = candidate.wireRate;
    const CodecInfo codec = WithCopiesPlayed(candidate.codec, residual);
    prediction.score =
        m_scorer.Rate(codec, residual.loss, residual.burstRatio, prediction.mouthToEar);
    m_scorer.LimitForHeavyLoss(prediction.score, codec);
    prediction.score.Floor();
    // A run of this mean length lasts a second often enough to matter.
    const double runMs = ToMs(prediction.packetTime) * residual.burstRatio / (1 - residual.loss);
    if (residual.loss < 1 && runMs >= HeardSpeech::LEAST_OUTAGE_MS / 4.0)
    {
        prediction.score.warnings.push_back(
            Concat("runs of loss last ",
                   std::round(runMs),
                   " ms on average, and this R does not allow for outages, as that of run does"));
    }
    prediction.lossInterval = {residual.loss, residual.loss};
    prediction.burstRatioInterval = {residual.burstRatio, residual.burstRatio};
    prediction.rInterval = {prediction.score.r, prediction.score.r};
    return prediction;
}

bool
Predictor::IsTimed() const
{
    return std::any_of(m_path.links.begin(), m_path.links.end(), [](const GilbertChain& link) {
        return link.clock == TIME_CLOCK;
    });
}

Record
Predictor::DescribeAsDavid(const Candidate& candidate) const
{
    const bool independent =
        std::all_of(m_path.links.begin(), m_path.links.end(), [](const GilbertChain& link) {
            return link.IsIndependent();
        });
    const auto& layout = candidate.layout;
    double burstRatio = UNSET;
    Score score;
    score.r = score.mos = UNSET;
    double delay = UNSET;
    if (independent && layout && layout->parity > 0 && layout->depth == 1 && !layout->inside)
    {
        const DavidResult david = ComputeDavid(layout->data, layout->parity, GetNetworkLoss());
        const Time twoBlocks =
            m_path.delay + candidate.codec.GetPacketTime() * int64_t{2} * int64_t{layout->data};
        burstRatio = david.burstRatio;
        delay = ToMs(twoBlocks);
        if (burstRatio > 0 && std::isfinite(burstRatio))
        {
            score = m_scorer.Rate(candidate.codec, david.loss, burstRatio, twoBlocks);
        }
    }
    return Record()
        .Add("david_burst_ratio", burstRatio)
        .Add("david_delay_ms", delay)
        .Add("david_r", score.r)
        .Add("david_mos", score.mos);
}

} // namespace ns3::voip
