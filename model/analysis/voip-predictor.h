// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-analysis

#ifndef VOIP_PREDICTOR_H
#define VOIP_PREDICTOR_H

#include "voip-candidate.h"
#include "voip-exact-loss.h"

#include "ns3/voip-scorer.h"

#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-analysis
/// A path as prediction sees it.
struct PathModel
{
    std::vector<GilbertChain> links; ///< The lossy ones, in order
    Time delay;                      ///< One way
    Time margin;                     ///< What the playout buffer adds to the wait for repair
    double linkRate{0};              ///< Bit/s, which spaces back-to-back parity; 0 for no space
    double secondsPerByte{0};        ///< On the wire, summed over the links. It adds to the delay.
    std::optional<Time>
        buffer{}; ///< If set, the buffer's whole wait, in place of that for repair and the margin
};

/// @ingroup voip-analysis
/// What a call of continuous speech gets, if its buffer waits for every repair.
struct Prediction
{
    Record ToRecord() const;

    std::string codec;
    std::string fec;
    Time packetTime;
    double networkLoss{0};
    ResidualLoss residual{0, 1};
    Time addedDelay; ///< The wait for repair
    Time mouthToEar;
    double wireRate{0};
    Score score;

    /// If not, the figures come from a simulation, with these 95 % intervals.
    bool exact{true};
    std::pair<double, double> lossInterval;
    std::pair<double, double> burstRatioInterval;
    std::pair<double, double> rInterval;
};

/// @ingroup voip-analysis
/// Exact residual loss and scores on one path. It needs no simulator.
class Predictor
{
  public:
    explicit Predictor(PathModel path, Scorer scorer = {});

    /// @return nothing if the scheme or the path has no exact form, or one that is too costly
    std::optional<ResidualLoss> ComputeLoss(const Candidate& candidate) const;

    /// @return the prediction for @p candidate, given its residual loss
    Prediction Describe(const Candidate& candidate, const ResidualLoss& residual) const;

    /// @return Describe(...).score.r, without building any text
    double GetR(const Candidate& candidate, const ResidualLoss& residual) const;

    /// @return the figures of David et al. (Theorem 3's burst ratio, and a delay of two blocks),
    ///         which are empty unless plain blocks meet independent loss
    Record DescribeAsDavid(const Candidate& candidate) const;

    /// @return whether the residual loss depends on when packets are sent, beyond their order
    bool IsTimed() const;

    const PathModel& GetPath() const
    {
        return m_path;
    }

  private:
    Time GetMouthToEar(const Candidate& candidate) const;
    double GetNetworkLoss() const;

    PathModel m_path;
    Scorer m_scorer;
    std::optional<PathChain> m_chain;
};

} // namespace ns3::voip

#endif // VOIP_PREDICTOR_H
