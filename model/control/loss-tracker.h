// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_LOSS_TRACKER_H
#define VOIP_LOSS_TRACKER_H

#include "voip-reception-report.h"

#include <deque>

namespace ns3::voip
{

/**
 * Estimates the network's loss since it last changed. One report has too few packets for that, and
 * a long average would be slow to follow a change. So the tracker pools the latest reports, and
 * with each new one tests whether the newest few differ from the rest by more than chance. If they
 * do, it drops the rest.
 */
class LossTracker
{
  public:
    /// @param count has at least one packet
    /// @return whether the loss has risen by more than chance explains
    bool Add(const LossCount& count);

    /// Forgets the loss, but not how bursty the path has been.
    void Restart();

    double GetLoss() const;

    /// @return at least 1; with few losses, near that of the whole call
    double GetBurstRatio() const;

  private:
    std::deque<LossCount> m_counts; ///< The newest first
    LossCount m_sum;

    /// The runs that independent loss would have made, and the runs seen. They start as a guess.
    double m_independentRuns{4.5};
    double m_runs{3};
};

} // namespace ns3::voip

#endif // VOIP_LOSS_TRACKER_H
