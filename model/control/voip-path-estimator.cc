// SPDX-License-Identifier: GPL-2.0-only

#include "voip-path-estimator.h"

#include "ns3/log.h"
#include "ns3/voip-units.h"

#include <algorithm>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipPathEstimator");

namespace
{

constexpr size_t ROUND_TRIPS_KEPT = 4;

Time
FromMicroseconds(int64_t count)
{
    return SignedNanoSeconds(1000 * count);
}

} // namespace

bool
PathEstimator::Add(const RtcpPacket& packet, const Time& now, uint32_t clockRate)
{
    if (const auto& block = packet.reception)
    {
        m_jitter = NanoSeconds(uint64_t{block->jitter} * 1000000000 / clockRate);
        if (const auto trip = voip::GetRoundTrip(now, block->lastReport, block->delaySinceLast))
        {
            m_roundTrips.push_back(*trip);
        }
        if (m_roundTrips.size() > ROUND_TRIPS_KEPT)
        {
            m_roundTrips.pop_front();
        }
    }
    if (!packet.path || packet.referenceTime.value_or(0) <= m_newest)
    {
        return false;
    }
    m_newest = *packet.referenceTime;
    const RtcpPacket::PathMetrics& totals = *packet.path;
    ReceptionReport report;
    report.time = now;
    report.network = {totals.packets - m_totals.packets,
                      totals.lost - m_totals.lost,
                      totals.runs - m_totals.runs};
    report.heard = {totals.due - m_totals.due,
                    totals.missed - m_totals.missed,
                    totals.missedRuns - m_totals.missedRuns};
    report.roundTrip = GetRoundTrip();
    report.jitter = m_jitter;
    report.meanTransit = FromMicroseconds(totals.meanTransit);
    report.leastTransit = FromMicroseconds(totals.leastTransit);
    report.mostTransit = FromMicroseconds(totals.mostTransit);
    report.slack = FromMicroseconds(int64_t{totals.offset} - totals.meanTransit);
    report.followsRepairWait = totals.followsRepairWait;
    NS_LOG_INFO("a report has " << report.network.lost << " of " << report.network.packets
                                << " lost in the network, " << report.heard.lost
                                << " missed at playout, and a round trip of "
                                << report.roundTrip.As(Time::MS));
    m_totals = totals;
    m_leastTransit = Min(m_leastTransit, report.leastTransit);
    if (m_reports.size() == MAX_REPORTS)
    {
        m_reports.pop_front();
    }
    m_reports.push_back(report);
    return true;
}

LossCount
PathEstimator::Pool(size_t reports) const
{
    LossCount sum;
    for (size_t age = 1; age <= std::min(reports, m_reports.size()); ++age)
    {
        sum += m_reports[m_reports.size() - age].network;
    }
    return sum;
}

bool
PathEstimator::IsOverflowing() const
{
    if (m_reports.empty())
    {
        return false;
    }
    // A longer route raises the transit too, but leaves it steady.
    const ReceptionReport& last = m_reports.back();
    const Time spread = last.mostTransit - last.leastTransit;
    const Time queue = last.leastTransit - m_leastTransit;
    return spread > MicroSeconds(100) && queue > Max(MilliSeconds(10), spread) && Pool(3).lost > 0;
}

Time
PathEstimator::GetRoundTrip() const
{
    return m_roundTrips.empty() ? Time() : m_roundTrips.back();
}

std::optional<Time>
PathEstimator::GetSafeRoundTrip() const
{
    if (m_roundTrips.empty())
    {
        return std::nullopt;
    }
    return *std::max_element(m_roundTrips.begin(), m_roundTrips.end()) + m_jitter + m_jitter;
}

} // namespace ns3::voip
