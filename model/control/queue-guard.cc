// SPDX-License-Identifier: GPL-2.0-only

#include "queue-guard.h"

#include "ns3/log.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipQueueGuard");

namespace
{

/// A delay that varies by less has met no other traffic.
constexpr double STEADY_S = 0.0002;

/// The least that counts as a standing queue.
constexpr double STANDING_S = 0.006;

/// A path whose delay usually varies by more has jitter, which the buffer makes room for.
constexpr double JITTER_S = 0.003;

/// A queue that swings by more, and stands for OTHERS_S without parity, is filled by others.
constexpr double SWING_S = 0.025;
constexpr double OTHERS_S = 10;

/// Loss or delay that rises this soon after the rate did is blamed on it.
constexpr double BLAME_S = 3;

/// Calls spread their steps up over this long, so that each sees what the earlier ones did.
constexpr double SPREAD_S = 20;

/// The first step up is small, so that a queue it starts is seen before it makes packets late.
constexpr double SMALL_STEP = 0.32;

/// With jitter: room for a whole copy of the voice.
constexpr double LARGE_STEP = 1.2;

/// After each back-off, no call steps up for this long.
constexpr double HOLD_S = 20;

/// This long without a queue undoes one doubling of the wait.
constexpr double UNDO_BACK_OFF_S = 60;

constexpr uint32_t MOST_DOUBLINGS = 4;

} // namespace

QueueGuard::QueueGuard()
    : m_random(CreateObject<UniformRandomVariable>())
{
}

int64_t
QueueGuard::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

void
QueueGuard::Add(const ReceptionReport& report, double rate, bool lossRose)
{
    const double previousReportAt = m_now;
    m_now = report.time.GetSeconds();
    if (m_reports++ == 0)
    {
        m_lastEmptyAt = m_now;
        m_usualJitter = (report.meanTransit - report.leastTransit).GetSeconds();
        PutOffNextStep(0);
    }
    if (rate > m_lastRate * 1.01)
    {
        m_rateRoseAt = previousReportAt;
    }
    m_lastRate = rate;

    // One report with varying delay may be a new route, and two may be that and a new packet size.
    const bool varies = (report.mostTransit - report.leastTransit).GetSeconds() > STEADY_S;
    m_varyingReports = varies ? m_varyingReports + 1 : 0;
    m_shared = m_varyingReports >= std::min(m_reports, 3U) || (m_backOffs > 0 && m_shared);

    const double rise = m_emptyTransit ? report.meanTransit.GetSeconds() - *m_emptyTransit : 0;
    const bool blamed = m_shared && previousReportAt - m_rateRoseAt < BLAME_S &&
                        (lossRose || rise > STANDING_S + 3 * m_usualJitter);
    const bool wasCongested = m_congested;
    m_congested = DetectQueue(report) || blamed;
    if (m_congested && !wasCongested)
    {
        NS_LOG_DEBUG((blamed ? "loss or delay rose just after the rate did" : "a queue is standing")
                     << ", at " << rate << " times the voice's rate");
        BackOff(); // Also without parity: the link has just shown that it has no room for any.
    }
    else if (m_congested)
    {
        m_undoBackOffAt = m_now + UNDO_BACK_OFF_S;
        PutOffNextStep(2);
    }
    else if (m_backOffs > 0 && m_now > m_undoBackOffAt)
    {
        --m_backOffs;
        m_undoBackOffAt = m_now + UNDO_BACK_OFF_S;
    }
    else if (rate > m_safeRate)
    {
        NS_LOG_DEBUG(rate << " times the voice's rate has met no queue");
        m_safeRate = rate;
        PutOffNextStep(2);
    }
    else if (m_shared && rise > JITTER_S + 2 * m_usualJitter)
    {
        PutOffNextStep(2); // Another call may just have taken the room.
    }
}

bool
QueueGuard::DetectQueue(const ReceptionReport& report)
{
    const double least = report.leastTransit.GetSeconds();
    const double jitter = report.meanTransit.GetSeconds() - least;
    const double trip = report.roundTrip.GetSeconds();
    m_emptyTransit = std::min(least, m_emptyTransit.value_or(least));
    if (trip > 0)
    {
        m_emptyRoundTrip = std::min(trip, m_emptyRoundTrip.value_or(trip));
    }
    const double queue = least - *m_emptyTransit;
    if (queue < STANDING_S + std::min(m_usualJitter, SWING_S))
    {
        // A report in which a queue fills, or a route changes, must not pass for the usual.
        m_usualJitter = std::clamp(jitter, 0.8 * m_usualJitter, 1.1 * m_usualJitter + STEADY_S / 2);
        m_lastEmptyAt = m_now;
        return false;
    }
    // A longer route is as steady as the old one, and mostly longer both ways. A queue is neither.
    const bool bothWays = m_emptyRoundTrip && trip - *m_emptyRoundTrip > 1.6 * queue;
    const bool jittery = m_usualJitter > JITTER_S && jitter < 2 * m_usualJitter;
    const bool route =
        (jitter < STEADY_S / 2 && !m_shared) ||
        (bothWays &&
         (jittery || (!m_congested && m_backOffs == 0 && jitter < std::min(queue / 50, 0.001))));
    const bool others =
        m_now - m_lastEmptyAt > OTHERS_S && report.mostTransit.GetSeconds() - least > SWING_S;
    if (!route && !others)
    {
        return true;
    }
    NS_LOG_DEBUG("a rise of " << 1000 * queue << " ms is taken for "
                              << (route ? "a longer route" : "other traffic's queue"));
    if (m_congested && m_backOffs > 0)
    {
        // The back-off was a mistake.
        --m_backOffs;
        m_safeRate = route ? m_safeRateBeforeBackOff : 1;
        m_nextStepAt = m_now;
    }
    m_emptyTransit = least;
    m_emptyRoundTrip.reset();
    m_lastEmptyAt = m_now;
    return false;
}

void
QueueGuard::BackOff()
{
    m_backOffs = std::min(m_backOffs + 1, MOST_DOUBLINGS);
    m_undoBackOffAt = m_now + UNDO_BACK_OFF_S;
    m_safeRateBeforeBackOff = std::exchange(m_safeRate, 1);
    PutOffNextStep(2);
}

void
QueueGuard::PutOffNextStep(double leastSeconds)
{
    const double share = m_random->GetValue();
    const double spread = m_usualJitter > JITTER_S ? SPREAD_S / 6 : SPREAD_S;
    m_nextStepAt = m_now + std::ldexp(leastSeconds + share * spread, static_cast<int>(m_backOffs)) +
                   HOLD_S * m_backOffs;
    NS_LOG_INFO("after " << m_backOffs << " back-offs, the next step up may come at "
                         << m_nextStepAt << " s");
}

double
QueueGuard::GetCeiling() const
{
    if (m_congested)
    {
        return 1;
    }
    if (!m_shared && m_backOffs == 0)
    {
        return std::numeric_limits<double>::infinity();
    }
    const double step = m_safeRate - 1 + (m_usualJitter > JITTER_S ? LARGE_STEP : SMALL_STEP);
    return m_safeRate + (m_now >= m_nextStepAt ? step : 0);
}

} // namespace ns3::voip
