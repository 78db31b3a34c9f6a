// SPDX-License-Identifier: GPL-2.0-only

#include "loss-tracker.h"

#include "ns3/log.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipLossTracker");

namespace
{

/// A path is expected to last this many packets: 40 s of most codecs.
constexpr double PACKETS_BETWEEN_CHANGES = 2000;

/// A value of the grid, and its weight before any report.
struct GridValue
{
    double value;
    double weight;
};

/// A third of paths are clean. The others are spread over all orders of loss that a call survives.
constexpr std::array<GridValue, 17> GRID_LOSSES{{{0.00002, 33},
                                                 {0.002, 4},
                                                 {0.005, 5},
                                                 {0.01, 6},
                                                 {0.018, 6},
                                                 {0.028, 6},
                                                 {0.04, 6},
                                                 {0.055, 6},
                                                 {0.075, 6},
                                                 {0.1, 5},
                                                 {0.13, 5},
                                                 {0.165, 4},
                                                 {0.21, 3},
                                                 {0.27, 2},
                                                 {0.35, 1},
                                                 {0.48, 1},
                                                 {0.7, 1}}};

constexpr std::array<GridValue, 7> GRID_BURST_RATIOS{
    {{1, 30}, {1.35, 18}, {1.8, 18}, {2.4, 15}, {3.2, 10}, {4.8, 6}, {8, 3}}};

struct GridChain
{
    double loss;
    double burstRatio;
    double prior;
    /// The logarithms of the chances that a packet is lost or kept, after one lost or kept
    double lostAfterKept;
    double keptAfterKept;
    double lostAfterLost;
    double keptAfterLost;
};

const std::vector<GridChain>&
GetChainGrid()
{
    static const std::vector<GridChain> grid = [] {
        std::vector<GridChain> chains;
        for (const GridValue& loss : GRID_LOSSES)
        {
            for (const GridValue& ratio : GRID_BURST_RATIOS)
            {
                const double p = loss.value / ratio.value;
                const double r = (1 - loss.value) / ratio.value;
                chains.push_back({loss.value,
                                  ratio.value,
                                  loss.weight * ratio.weight / 1e4,
                                  std::log(p),
                                  std::log1p(-p),
                                  std::log1p(-r),
                                  std::log(r)});
            }
        }
        return chains;
    }();
    return grid;
}

} // namespace

LossTracker::LossTracker()
    : m_chances(GetChainGrid().size())
{
    ExpectChange(1);
}

void
LossTracker::ExpectChange(double chance)
{
    const std::vector<GridChain>& grid = GetChainGrid();
    for (size_t i = 0; i < grid.size(); ++i)
    {
        m_chances[i] += chance * (grid[i].prior - m_chances[i]);
    }
}

void
LossTracker::Add(const LossCount& count)
{
    if (count.packets == 0)
    {
        return;
    }
    const auto packets = static_cast<double>(count.packets);
    const auto lost = static_cast<double>(count.lost);
    const auto runs = static_cast<double>(count.runs);
    ExpectChange(-std::expm1(-packets / PACKETS_BETWEEN_CHANGES));

    const std::vector<GridChain>& grid = GetChainGrid();
    const double keptTwice = std::max(packets - lost - runs, 0.0);
    const auto getLogLikelihood = [&](const GridChain& chain) {
        return runs * (chain.lostAfterKept + chain.keptAfterLost) +
               (lost - runs) * chain.lostAfterLost + keptTwice * chain.keptAfterKept;
    };
    double likeliest = -HUGE_VAL;
    for (const GridChain& chain : grid)
    {
        likeliest = std::max(likeliest, getLogLikelihood(chain));
    }
    double sum = 0;
    for (size_t i = 0; i < grid.size(); ++i)
    {
        const double shortfall = getLogLikelihood(grid[i]) - likeliest;
        m_chances[i] *= shortfall > -30 ? std::exp(shortfall) : 0;
        sum += m_chances[i];
    }
    for (double& chance : m_chances)
    {
        chance /= sum;
    }
    NS_LOG_DEBUG(count.lost << " of " << count.packets << " lost makes the estimate "
                            << 100 * GetLoss() << " %, with a burst ratio of " << GetBurstRatio());
}

double
LossTracker::GetLoss() const
{
    const std::vector<GridChain>& grid = GetChainGrid();
    double loss = 0;
    for (size_t i = 0; i < grid.size(); ++i)
    {
        loss += m_chances[i] * grid[i].loss;
    }
    return loss;
}

double
LossTracker::GetBurstRatio() const
{
    // The chain with the expected loss and the expected number of runs.
    const std::vector<GridChain>& grid = GetChainGrid();
    double runs = 0;
    for (size_t i = 0; i < grid.size(); ++i)
    {
        runs += m_chances[i] * grid[i].loss / grid[i].burstRatio;
    }
    return std::max(GetLoss() / runs, 1.0);
}

} // namespace ns3::voip
