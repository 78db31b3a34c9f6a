// SPDX-License-Identifier: GPL-2.0-only

#include "loss-tracker.h"

#include "ns3/log.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipLossTracker");

namespace
{

constexpr size_t COUNTS_POOLED = 40;

/// Of the likelihood ratio test for a change: three standard deviations.
constexpr double CHANGE_THRESHOLD = 9;

/// The weight of the whole call's burst ratio, in runs.
constexpr double PRIOR_RUNS = 6;

double
GetLogLikelihood(uint64_t packets, uint64_t lost)
{
    if (lost == 0 || lost >= packets)
    {
        return 0;
    }
    const double loss = static_cast<double>(lost) / static_cast<double>(packets);
    return static_cast<double>(packets) * (loss * std::log(loss) + (1 - loss) * std::log(1 - loss));
}

double
GetIndependentRuns(const LossCount& count)
{
    return static_cast<double>(count.lost) * (1 - count.GetLoss());
}

} // namespace

bool
LossTracker::Add(const LossCount& count)
{
    NS_ASSERT_MSG(count.packets > 0, "a report without packets");
    m_independentRuns = 0.98 * m_independentRuns + GetIndependentRuns(count) + 0.03;
    m_runs = 0.98 * m_runs + static_cast<double>(count.runs) + 0.02;
    m_counts.push_front(count);
    m_sum += count;

    // Bursts multiply the variance of a count by 2 BurstR - 1.
    double strongest = CHANGE_THRESHOLD * std::max(2 * m_independentRuns / m_runs - 1, 1.0);
    const double whole = GetLogLikelihood(m_sum.packets, m_sum.lost);
    size_t keep = COUNTS_POOLED;
    bool rose = false;
    LossCount recent;
    for (size_t size = 1; size < m_counts.size() && size <= 12; ++size)
    {
        recent += m_counts[size - 1];
        if (size > 4 && size % 4 != 0)
        {
            continue;
        }
        const double statistic =
            2 * (GetLogLikelihood(recent.packets, recent.lost) - whole +
                 GetLogLikelihood(m_sum.packets - recent.packets, m_sum.lost - recent.lost));
        if (statistic > strongest)
        {
            strongest = statistic;
            keep = size;
            rose = recent.GetLoss() > m_sum.GetLoss();
        }
    }
    if (keep < COUNTS_POOLED)
    {
        NS_LOG_DEBUG("the loss has " << (rose ? "risen" : "fallen") << " in the last " << keep
                                     << " reports, so the earlier ones are dropped");
    }
    for (; m_counts.size() > keep; m_counts.pop_back())
    {
        m_sum.packets -= m_counts.back().packets;
        m_sum.lost -= m_counts.back().lost;
        m_sum.runs -= m_counts.back().runs;
    }
    return rose;
}

void
LossTracker::Restart()
{
    m_counts.clear();
    m_sum = {};
}

double
LossTracker::GetLoss() const
{
    return m_sum.GetLoss();
}

double
LossTracker::GetBurstRatio() const
{
    return std::max((GetIndependentRuns(m_sum) + PRIOR_RUNS * m_independentRuns / m_runs) /
                        (static_cast<double>(m_sum.runs) + PRIOR_RUNS),
                    1.0);
}

} // namespace ns3::voip
