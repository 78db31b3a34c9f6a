// SPDX-License-Identifier: GPL-2.0-only

#include "webrtc-estimators.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace ns3::voip
{

int64_t
RelativeDelay::Add(int64_t mediaTime, int64_t transit)
{
    constexpr int64_t WINDOW = 2'000'000'000;
    while (!m_fastest.empty() && m_fastest.back().transit >= transit)
    {
        m_fastest.pop_back();
    }
    m_fastest.push_back({mediaTime, transit});
    while (m_fastest.front().mediaTime + WINDOW < mediaTime)
    {
        m_fastest.pop_front();
    }
    return transit - m_fastest.front().transit;
}

void
UnderrunEstimator::Add(int64_t now, int64_t delay)
{
    constexpr int64_t INTERVAL = 500'000'000;
    m_intervalStart = m_intervalStart.value_or(now);
    if (now - *m_intervalStart > INTERVAL)
    {
        m_peaks.Add(m_peak, m_forget);
        m_target = m_peaks.GetQuantile(m_quantile);
        m_intervalStart = now;
        m_peak = 0;
    }
    m_peak = std::max(m_peak, delay);
}

void
ReorderEstimator::Add(int64_t delay)
{
    constexpr double FORGET = 0.9993; // Half a minute of 20 ms packets
    m_delays.Add(delay, FORGET);
}

int64_t
ReorderEstimator::GetTarget(int64_t base) const
{
    constexpr double NS_FOR_ALL_PACKETS = 100 * 20e6;
    constexpr int64_t BUCKET = FadingHistogram::BUCKET_NS;
    double missed = 1;
    double leastCost = HUGE_VAL;
    int64_t target = BUCKET;
    for (size_t bucket = 0; bucket < m_delays.GetUsed(); ++bucket)
    {
        missed -= m_delays.GetShare(bucket);
        const int64_t start = static_cast<int64_t>(bucket) * BUCKET;
        const double cost =
            static_cast<double>(std::max<int64_t>(start - base, 0)) + NS_FOR_ALL_PACKETS * missed;
        // A share that has faded to a millionth, which costs 2 us, no longer holds the buffer up.
        if (cost < leastCost - 1e-6 * NS_FOR_ALL_PACKETS)
        {
            leastCost = cost;
            target = start + BUCKET;
        }
    }
    return target;
}

void
BufferLevelFilter::Add(int64_t level, int64_t target)
{
    const int64_t ms = target / 1'000'000;
    const int64_t weight = ms <= 20 ? 5 : ms <= 60 ? 4 : ms <= 140 ? 3 : 2;
    m_level += (level - m_level) * weight / 256;
}

void
BufferLevelFilter::Shift(int64_t change)
{
    m_level = std::max<int64_t>(m_level + change, 0);
}

} // namespace ns3::voip
