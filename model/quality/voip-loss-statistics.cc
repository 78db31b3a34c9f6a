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
            ++m_burstPackets;
            ++m_burstBad;
            m_startsWithBurst = m_startsWithBurst || m_lastBad == 0;
        }
        m_burstPackets += m_total - m_lastBad;
        ++m_burstBad;
    }
    m_lastInBurst = inBurst;
    m_lastBad = m_total;
    ++m_bad;
}

BurstGapMetrics
BurstGapCounter::Get(Time packetTime) const
{
    const bool endsWithBurst = m_lastInBurst && m_lastBad + 1 == m_total;
    const uint64_t gaps = m_bursts + 1 - (m_startsWithBurst ? 1 : 0) - (endsWithBurst ? 1 : 0);
    const uint64_t gapPackets = m_total - m_burstPackets;
    const auto steps = static_cast<double>(packetTime.GetTimeStep());
    return {Per(m_burstBad, m_burstPackets),
            Per(m_bad - m_burstBad, gapPackets),
            FromSteps(steps * Per(m_burstPackets, m_bursts)),
            FromSteps(steps * Per(gapPackets, gaps))};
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
