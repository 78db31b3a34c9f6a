// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_LOSS_TRACKER_H
#define VOIP_LOSS_TRACKER_H

#include "voip-reception-report.h"

#include <vector>

namespace ns3::voip
{

/**
 * Estimates the network's present loss. One report has too few packets for that, and a long average
 * would be slow to follow a change.
 *
 * So the tracker keeps the probability of each of a grid of Gilbert chains, and updates it with
 * each report by Bayes' rule. Before that it allows for the small chance that the path has changed.
 * While reports agree they are in effect pooled, and one that does not soon outweighs them. The
 * estimate is the mean over the grid: with no report yet, that of a path about which nothing is
 * known.
 */
class LossTracker
{
  public:
    LossTracker();

    void Add(const LossCount& count);

    /// Allows for a change of path. @param chance that the loss is now another
    void ExpectChange(double chance);

    double GetLoss() const;

    /// @return at least 1
    double GetBurstRatio() const;

  private:
    std::vector<double> m_chances; ///< For each chain of the grid
};

} // namespace ns3::voip

#endif // VOIP_LOSS_TRACKER_H
