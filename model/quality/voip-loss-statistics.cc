// SPDX-License-Identifier: GPL-2.0-only

#include "voip-loss-statistics.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-units.h"

namespace ns3::voip
{

namespace
{

/// @return the quotient, or 0 if @p count is 0
template <typename Sum>
double
Per(Sum sum, uint64_t count)
{
    return count == 0 ? 0 : static_cast<double>(sum) / static_cast<double>(count);
}

Time
FromSteps(double steps)
{
    return Time(std::llround(steps));
}

} // namespace

double
LossRuns::GetLoss() const
{
    return Per(m_lost, m_total);
}

double
LossRuns::GetMeanRun() const
{
    return Per(m_lost, m_runs);
}

double
LossRuns::GetBurstRatio() const
{
    if (m_lost == 0 || m_lost == m_total)
    {
        return 1;
    }
    // In the long run each run ends at a received packet, so the ratio is at least the loss. A
    // sample that begins and ends in an outage can have one run more: a single packet heard would
    // give 0.5, and with it a fair MOS.
    return std::max(GetMeanRun() * (1 - GetLoss()), GetLoss());
}

double
LossRuns::GetDistanceFrom(double burstRatio) const
{
    // Each lost packet ends its run with the same chance, so the count of runs is binomial. The
    // root of its deviance is close to normal even where few runs are longer than 1.

    if (m_lost == 0 || m_lost == m_total)
    {
        return 0;
    }
    const auto lost = static_cast<double>(m_lost);
    const auto runs = static_cast<double>(m_runs);
    const double expected = lost * std::min((1 - GetLoss()) / burstRatio, 1.0);
    const auto term = [](double seen, double mean) {
        return seen > 0 ? seen * std::log(seen / mean) : 0;
    };
    return std::sqrt(
        std::max(2 * (term(runs, expected) + term(lost - runs, lost - expected)), 0.0));
}

BurstGapCounter::BurstGapCounter(uint32_t gmin)
    : m_gmin(gmin)
{
    if (gmin == 0)
    {
        Reject("Gmin is 0: give 1 or more (RFC 3611 recommends 16)");
    }
}

void
BurstGapCounter::AddBad()
{
    const bool inBurst = m_bad > 0 && m_total - m_lastBad <= m_gmin;
    if (inBurst)
    {
        if (!m_lastInBurst)
        {
            // The previous bad packet turns out to have begun a burst.
            ++m_bursts;
            ++m_burstTimes;
            ++m_burstPackets;
            ++m_burstBad;
            m_startsWithBurst = m_startsWithBurst || m_lastBad == 0;
        }
        m_burstTimes += m_total - m_lastBad;
        m_burstPackets += m_packets - m_lastBadPacket;
        ++m_burstBad;
    }
    m_lastInBurst = inBurst;
    m_lastBad = m_total;
    m_lastBadPacket = m_packets;
    ++m_bad;
}

BurstGapMetrics
BurstGapCounter::Get(Time packetTime) const
{
    const bool endsWithBurst = m_lastInBurst && m_lastBad + 1 == m_total;
    const uint64_t gaps = m_bursts + 1 - (m_startsWithBurst ? 1 : 0) - (endsWithBurst ? 1 : 0);
    const uint64_t gapPackets = m_packets - m_burstPackets;
    const auto steps = static_cast<double>(packetTime.GetTimeStep());
    return {Per(m_burstBad, m_burstPackets),
            Per(m_bad - m_burstBad, gapPackets),
            FromSteps(steps * Per(m_burstTimes, m_bursts)),
            FromSteps(steps * Per(m_total - m_burstTimes, gaps))};
}

Time
JitterEstimator::Get() const
{
    return FromSteps(m_jitter);
}

Time
JitterEstimator::GetMean() const
{
    return FromSteps(m_packets == 0 ? 0 : Per(m_sum, m_packets - 1));
}

Time
JitterEstimator::GetMax() const
{
    return FromSteps(m_max);
}

double
CheckBurstRatio(double loss, double burstRatio)
{
    const double least = std::max(loss, 1 - loss);
    if (burstRatio < least * (1 - 1e-9))
    {
        Reject("no chain has loss=",
               FormatPercent(loss),
               " and burst-ratio=",
               FormatNumber(burstRatio),
               ": at that loss, burst-ratio must be at least ",
               FormatLowerLimit(least));
    }
    return std::max(burstRatio, least);
}

} // namespace ns3::voip
