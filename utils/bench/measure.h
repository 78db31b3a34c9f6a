// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_MEASURE_H
#define VOIP_MEASURE_H

#include <algorithm>
#include <ctime>
#include <functional>
#include <vector>

namespace ns3::voip::bench
{

/// @return the least CPU time of each job, in seconds. The jobs take turns, so that a busy
///         spell of the machine falls on all of them.
inline std::vector<double>
MeasureCpu(const std::vector<std::function<void()>>& jobs, int rounds)
{
    std::vector<double> best(jobs.size(), 1e9);
    for (int round = 0; round < rounds; ++round)
    {
        for (size_t i = 0; i < jobs.size(); ++i)
        {
            const std::clock_t start = std::clock();
            jobs[i]();
            best[i] = std::min(best[i], static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
        }
    }
    return best;
}

} // namespace ns3::voip::bench

#endif // VOIP_MEASURE_H
