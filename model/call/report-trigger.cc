// SPDX-License-Identifier: GPL-2.0-only

#include "report-trigger.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::voip
{

namespace
{

constexpr uint32_t MOST_LOSS_REPORTS = 2;
constexpr uint32_t MOST_DELAY_REPORTS = 4;
constexpr int64_t FIRST_RISE_NS = 3'000'000;
constexpr int64_t RAISED_NS = 20'000'000;

/// The usual loss is a mean over about this many packets.
constexpr double USUAL_LOSS_PACKETS = 250;

constexpr uint32_t INTERVALS_WHEN_FULL = 10;
constexpr uint32_t INTERVALS_WHEN_OVERFULL = 30;

/// A delay that rises by less has met no other traffic.
constexpr int64_t STEADY_NS = 150'000;

/// A call's first intervals are short. With this many the sender has packets enough to tell a load,
constexpr uint32_t INTERVALS_TO_MEASURE = 3;
/// and with this many it has had time to cut down its reports.
constexpr uint32_t INTERVALS_TO_SETTLE = 6;

} // namespace

bool
ReportTrigger::IsEarlyReportDue(int64_t skipped, const Time& transit)
{
    const bool delay = HasDelayJumped(transit.GetNanoSeconds());
    if (!HasLossJumped(skipped) && !delay)
    {
        return false;
    }
    NoteReport();
    return true;
}

bool
ReportTrigger::HasLossJumped(int64_t skipped)
{
    if (skipped < 0)
    {
        m_lost = std::max(m_lost - 1, 0.0); // It was only overtaken.
        return false;
    }
    m_packets += static_cast<double>(skipped + 1);
    m_lost += static_cast<double>(skipped);
    // Three times the usual loss, and one more run of it than a few seconds would have.
    const bool jumped = skipped > 0 && m_lossReports < MOST_LOSS_REPORTS &&
                        m_lost > m_usualLoss * (3 * m_packets + USUAL_LOSS_PACKETS / 2) &&
                        m_intervalsSkipped == 0 && !MayStartOnFullLink();
    m_lossReports += jumped ? 1 : 0;
    return jumped;
}

bool
ReportTrigger::HasDelayJumped(int64_t transit)
{
    if (m_arrivals == 0)
    {
        m_transits.fill(transit);
        m_knownLevel = transit;
    }
    m_rises += transit > m_transits[(m_arrivals + 2) % m_transits.size()] + STEADY_NS ? 1 : 0;
    m_transits[m_arrivals++ % m_transits.size()] = transit;
    m_level = *std::min_element(m_transits.begin(), m_transits.end());
    m_lowestLevel = std::min(m_lowestLevel, m_level);
    m_peakLevel = std::max(m_peakLevel, m_level);
    m_packetsSinceParity += m_packetsSinceParity < UINT16_MAX ? 1 : 0;
    if (!IsParityArriving() || m_delayReports == MOST_DELAY_REPORTS ||
        m_level <= m_knownLevel + (FIRST_RISE_NS << m_delayReports))
    {
        return false;
    }
    ++m_delayReports;
    m_knownLevel = m_level;
    return true;
}

bool
ReportTrigger::IsRegularReportDue()
{
    if (m_peakLevel != INT64_MIN)
    {
        m_knownLevel = std::exchange(m_peakLevel, INT64_MIN);
    }
    m_lossReports = m_delayReports = 0;
    ++m_intervalsSinceSender;
    if (++m_intervals < INTERVALS_TO_MEASURE && MayStartOnFullLink())
    {
        return false;
    }
    m_full =
        m_intervals > INTERVALS_TO_MEASURE && m_intervalsSinceSender > 1 && !IsParityArriving();
    if (m_full &&
        ++m_intervalsSkipped < (IsDelayRaised() ? INTERVALS_WHEN_OVERFULL : INTERVALS_WHEN_FULL))
    {
        return false;
    }
    m_intervalsSkipped = 0;
    NoteReport();
    return true;
}

void
ReportTrigger::NotifyParity()
{
    m_packetsSinceParity = 0;
}

void
ReportTrigger::NotifySenderReport()
{
    m_intervalsSinceSender = 0;
}

bool
ReportTrigger::IsParityArriving() const
{
    return m_packetsSinceParity <= 20; // Two of the planner's longest blocks, and some
}

bool
ReportTrigger::MayStartOnFullLink() const
{
    return m_intervals < INTERVALS_TO_SETTLE && m_rises >= 2 && !IsParityArriving();
}

bool
ReportTrigger::IsDelayRaised() const
{
    return m_arrivals > 0 && m_level > m_lowestLevel + RAISED_NS;
}

void
ReportTrigger::NoteReport()
{
    if (m_packets > 0)
    {
        const double weight = -std::expm1(-m_packets / USUAL_LOSS_PACKETS);
        m_usualLoss += weight * (m_lost / m_packets - m_usualLoss);
    }
    m_packets = m_lost = 0;
}

} // namespace ns3::voip
