// SPDX-License-Identifier: GPL-2.0-only

#include "load-estimator.h"

#include <algorithm>
#include <cstddef>
#include <vector>

namespace ns3::voip
{

namespace
{

constexpr size_t LEAST_SAMPLES = 30;
constexpr size_t MOST_SAMPLES = 200;

/// Times that differ by less are the same. Reports round them to a microsecond or so.
constexpr int64_t SAME_TIME_NS = 3000;

/// Times that are the same by chance have many more that are this near.
constexpr int64_t NEAR_TIME_NS = 11 * SAME_TIME_NS;

/// Among calls in step, their reports alone delay up to this share of the packets.
constexpr double MOST_BUSY_IN_STEP = 0.3;

/// Fewer depend more on the call's place among the others than on the load.
constexpr double MOST_REPORTS_MET = 2.5;

constexpr int64_t ROUND_TIME_NS = 100'000;

bool
IsRoundTime(int64_t time)
{
    return (time + SAME_TIME_NS) % ROUND_TIME_NS < 2 * SAME_TIME_NS;
}

/// @return how many of @p times are the same as the next lower, beyond what chance explains
double
CountRepeats(std::vector<int64_t> times)
{
    std::sort(times.begin(), times.end());
    double repeats = 0;
    for (size_t i = 1; i < times.size(); ++i)
    {
        // Chance puts as many into the next band of that width.
        const int64_t step = times[i] - times[i - 1];
        repeats += step < SAME_TIME_NS ? 1 : (step < 2 * SAME_TIME_NS ? -1 : 0);
    }
    return repeats;
}

} // namespace

void
LoadEstimator::Add(const ReceptionReport& report, const Time& packetTime)
{
    m_packetTime = packetTime.GetNanoSeconds();
    m_detailed = !report.packets.empty();
    for (const ReportedPacket& packet : report.packets)
    {
        if (packet.delay && packet.sent >= m_since)
        {
            const int64_t sent = packet.sent.GetNanoSeconds();
            m_sentAtRandom = m_sentAtRandom || (!m_samples.empty() && sent - m_samples.back().sent <
                                                                          3 * m_packetTime / 4);
            m_samples.push_back({sent, packet.delay->GetNanoSeconds()});
        }
    }
    while (m_samples.size() > MOST_SAMPLES)
    {
        m_samples.pop_front();
    }
}

void
LoadEstimator::Restart(const Time& time)
{
    m_samples.clear();
    m_since = time;
}

bool
LoadEstimator::IsReady() const
{
    return m_samples.size() >= LEAST_SAMPLES || !m_detailed;
}

int64_t
LoadEstimator::GetLeastDelay() const
{
    int64_t least = INT64_MAX;
    for (const Sample& sample : m_samples)
    {
        least = std::min(least, sample.delay);
    }
    return least;
}

double
LoadEstimator::GetLoadInStep() const
{
    const int64_t least = GetLeastDelay();
    std::vector<int64_t> gaps;
    bool rounded = true;
    for (size_t i = 1; i < m_samples.size(); ++i)
    {
        if (m_samples[i].delay >= least + SAME_TIME_NS)
        {
            rounded = rounded && IsRoundTime(m_samples[i].delay - least);
            gaps.push_back(GetGapBefore(i));
        }
    }
    if (rounded)
    {
        return 0;
    }
    const int64_t leastGap = *std::min_element(gaps.begin(), gaps.end());
    const auto countWithin = [&](int64_t band) {
        return std::count_if(gaps.begin(), gaps.end(), [=](int64_t gap) {
            return gap < leastGap + band;
        });
    };
    const auto same = countWithin(SAME_TIME_NS);
    const auto near = countWithin(NEAR_TIME_NS) - same;
    // Under jitter packets catch up with each other, and a delay that only drifts is no queue.
    const double share = static_cast<double>(leastGap) / static_cast<double>(m_packetTime);
    return same >= 3 + 2 * near && share > 0.25 && share < 0.995 ? share : 0;
}

int64_t
LoadEstimator::GetGapBefore(size_t index) const
{
    const Sample& sample = m_samples[index];
    const Sample& before = m_samples[std::max<size_t>(index, 1) - 1];
    return sample.sent + sample.delay - before.sent - before.delay;
}

LinkLoad
LoadEstimator::GetLoad() const
{
    if (m_samples.size() < LEAST_SAMPLES)
    {
        return {};
    }
    const int64_t least = GetLeastDelay();
    std::vector<int64_t> higher;
    std::vector<int64_t> gaps;
    size_t nearLeast = 0;
    for (size_t i = 0; i < m_samples.size(); ++i)
    {
        const Sample& sample = m_samples[i];
        if (sample.delay < least + SAME_TIME_NS)
        {
            continue;
        }
        higher.push_back(sample.delay);
        nearLeast += sample.delay < least + NEAR_TIME_NS ? 1 : 0;
        // Under jitter too a packet can come straight behind the one that held it up.
        if (const int64_t gap = GetGapBefore(i); gap > m_packetTime / 4)
        {
            gaps.push_back(gap);
        }
    }
    const auto all = static_cast<double>(m_samples.size());
    const double busy = static_cast<double>(higher.size()) / all;
    const bool delaysRecur = CountRepeats(higher) > static_cast<double>(higher.size()) / 2;
    const auto isRound = [least](int64_t delay) { return IsRoundTime(delay - least); };
    if (!higher.empty() && std::all_of(higher.begin(), higher.end(), isRound))
    {
        return {}; // A trace's delays, which recur only because they are rounded.
    }
    if (!m_sentAtRandom && (busy <= MOST_BUSY_IN_STEP || delaysRecur))
    {
        // A report delays packets until the link has been idle for as long as it took. So at a load
        // of L, a call meets some L / (1 - L) / 2 of others' reports for each one of its own.
        const double reportsMet = busy * 1e9 / static_cast<double>(m_packetTime) - 1;
        return {reportsMet > MOST_REPORTS_MET ? reportsMet / (reportsMet + 0.5) : 0,
                reportsMet > 0.5};
    }
    if (m_samples.size() - higher.size() >= 3 + nearLeast / 2)
    {
        return {busy, false};
    }
    return {CountRepeats(gaps) > all / 6 ? 1.0 : 0.0, false};
}

} // namespace ns3::voip
