// SPDX-License-Identifier: GPL-2.0-only

#include "voip-trace-replay.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <cstddef>
#include <utility>

namespace ns3::voip
{

namespace
{

constexpr int64_t INTERVAL_GRAIN_NS = 500'000;

/// A replay walks over every sample, so this bounds its work per simulated second.
constexpr int64_t MIN_SPACING_NS = 10'000;

/// An outage is a run so long that independent loss would put one in fewer traces than this.
constexpr double OUTAGE_CHANCE = 0.01;

/// @return the number of binary digits in the count of the set @p bits
size_t
Classify(uint64_t bits)
{
    size_t digits = 0;
    for (size_t count = std::bitset<64>(bits).count(); count > 0; count /= 2)
    {
        ++digits;
    }
    return digits;
}

/// @return the class of the number of losses in a row that @p history ends with
size_t
ClassifyRun(uint64_t history)
{
    return Classify(history & ~(history + 1));
}

} // namespace

TraceReplay::TraceReplay(Trace trace, const Time& packetTime)
    : m_trace(std::move(trace))
{
    auto& samples = m_trace.samples;
    if (samples.empty())
    {
        Reject("the trace has no packet");
    }
    if (!packetTime.IsStrictlyPositive())
    {
        Reject("the packet time must be above 0ms, not ", FormatTime(packetTime));
    }
    if (m_trace.timed)
    {
        FindInterval(packetTime);
    }
    else
    {
        m_interval = packetTime.GetNanoSeconds();
        for (size_t i = 0; i < samples.size(); ++i)
        {
            samples[i].sent = static_cast<int64_t>(i) * m_interval;
        }
        m_trace.notes.push_back("The file has no send times, so its packets are taken to be " +
                                FormatTime(packetTime) + " apart, as the call's are.");
    }
    m_period = ((samples.back().sent + m_interval / 2) / m_interval + 1) * m_interval;
    if (m_period / static_cast<int64_t>(samples.size()) < MIN_SPACING_NS)
    {
        Reject("the trace has ",
               samples.size(),
               " packets in ",
               FormatTime(GetDuration()),
               ", and the limit is one in ",
               FormatTime(NanoSeconds(MIN_SPACING_NS)),
               ": check the unit of its send times");
    }
    FillDelays();
    FindOutages();
    CountLosses();
}

void
TraceReplay::FindInterval(const Time& packetTime)
{
    const auto& samples = m_trace.samples;
    std::vector<int64_t> gaps;
    gaps.reserve(samples.size());
    for (size_t i = 1; i < samples.size(); ++i)
    {
        if (samples[i].sent > samples[i - 1].sent && !m_trace.IsSilent(i - 1) &&
            !m_trace.IsSilent(i))
        {
            gaps.push_back(samples[i].sent - samples[i - 1].sent);
        }
    }
    if (gaps.empty())
    {
        m_interval = packetTime.GetNanoSeconds();
        return;
    }
    const auto median = gaps.begin() + static_cast<std::ptrdiff_t>((gaps.size() - 1) / 2);
    std::nth_element(gaps.begin(), median, gaps.end());
    // The median leaves out pauses, and the mean around it evens out a sender's unsteady clock.
    double sum = 0;
    double count = 0;
    for (const int64_t gap : gaps)
    {
        if (std::abs(gap - *median) <= *median / 4 * 3)
        {
            sum += static_cast<double>(gap);
            ++count;
        }
    }
    m_interval =
        std::max<int64_t>(1, std::llround(sum / count / INTERVAL_GRAIN_NS)) * INTERVAL_GRAIN_NS;
}

void
TraceReplay::FillDelays()
{
    auto& samples = m_trace.samples;
    const auto first = std::find_if(samples.begin(), samples.end(), [](const auto& sample) {
        return !sample.IsLost();
    });
    int64_t last = first == samples.end() ? 0 : first->delay;
    int64_t least = last;
    for (Trace::Sample& sample : samples)
    {
        last = sample.IsLost() ? last : sample.delay;
        least = std::min(least, last);
        sample.delay = sample.IsLost() ? ~last : last;
    }
    if (m_trace.delays != Trace::UNKNOWN)
    {
        m_leastDelay = NanoSeconds(least);
    }
}

void
TraceReplay::FindOutages()
{
    const auto& samples = m_trace.samples;
    const auto size = static_cast<double>(samples.size());
    const auto lost =
        static_cast<double>(std::count_if(samples.begin(), samples.end(), [](const auto& sample) {
            return sample.IsLost();
        }));
    m_outageAfter.assign(samples.size(), false);
    size_t run = 0;
    for (size_t i = 0; i <= samples.size(); ++i)
    {
        if (i < samples.size() && samples[i].IsLost())
        {
            ++run;
            continue;
        }
        if (run > 1 && size * std::pow(lost / size, static_cast<double>(run)) < OUTAGE_CHANCE)
        {
            std::fill_n(m_outageAfter.begin() + static_cast<std::ptrdiff_t>(i - run),
                        run - 1,
                        true);
        }
        run = 0;
    }
}

void
TraceReplay::CountLosses()
{
    uint64_t history = 0;
    for (size_t i = 0; i < m_trace.samples.size(); ++i)
    {
        const uint32_t lost = m_trace.samples[i].IsLost() ? 1 : 0;
        // GetLossChance answers for the inside of an outage without these counts.
        if (i == 0 || !m_outageAfter[i - 1])
        {
            const size_t run = ClassifyRun(history);
            for (Count* count : {&m_byRun[run], &m_byRunAndDensity[run][Classify(history)]})
            {
                ++count->packets;
                count->lost += lost;
            }
        }
        history = history << 1 | lost;
    }
}

Time
TraceReplay::GetDuration() const
{
    return NanoSeconds(m_period);
}

Time
TraceReplay::GetInterval() const
{
    return NanoSeconds(m_interval);
}

std::optional<Time>
TraceReplay::GetLeastDelay() const
{
    return m_leastDelay;
}

const std::vector<std::string>&
TraceReplay::GetNotes() const
{
    return m_trace.notes;
}

int64_t
TraceReplay::GetSent(uint64_t index) const
{
    const size_t size = m_trace.samples.size();
    return static_cast<int64_t>(index / size) * m_period + m_trace.samples[index % size].sent;
}

int64_t
TraceReplay::GetDelay(uint64_t index) const
{
    const int64_t delay = m_trace.samples[index % m_trace.samples.size()].delay;
    return delay < 0 ? ~delay : delay;
}

bool
TraceReplay::IsLost(uint64_t index) const
{
    return m_trace.samples[index % m_trace.samples.size()].IsLost();
}

double
TraceReplay::GetLossChance(uint64_t index, uint64_t history) const
{
    if (m_outageAfter[index % m_outageAfter.size()])
    {
        return 1;
    }
    const size_t run = ClassifyRun(history);
    for (const Count& count : {m_byRunAndDensity[run][Classify(history)], m_byRun[run]})
    {
        if (count.packets > 0)
        {
            return static_cast<double>(count.lost) / count.packets;
        }
    }
    // The run is longer than any in the trace, so it ends if the trace goes on to deliver.
    return IsLost(index + 1) ? 1 : 0;
}

} // namespace ns3::voip
