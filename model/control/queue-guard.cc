// SPDX-License-Identifier: GPL-2.0-only

#include "queue-guard.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace ns3::voip
{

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

/// A calm spell of this length undoes one doubling of the wait.
constexpr double FORGIVE_S = 60;

constexpr uint32_t MOST_DOUBLINGS = 4;

} // namespace

void
QueueGuard::Add(const ReceptionReport& report, double rate, bool lossRose)
{
    const double before = m_now;
    m_now = report.time.GetSeconds();
    // Calls differ in when their reports arrive, which serves as a seed.
    m_luck += static_cast<uint64_t>(report.time.GetNanoSeconds());
    if (m_reports++ == 0)
    {
        m_calmAt = m_now;
        m_calmWobble = (report.meanTransit - report.leastTransit).GetSeconds();
        Wait(0);
    }
    if (rate > m_rate * 1.01)
    {
        m_raisedAt = before;
    }
    m_rate = rate;

    // One report with varying delay may be a new route, and two may be that and a new packet size.
    const bool varies = (report.mostTransit - report.leastTransit).GetSeconds() > STEADY_S;
    m_varied = varies ? m_varied + 1 : 0;
    m_shared = m_varied >= std::min(m_reports, 3U) || (m_backOffs > 0 && m_shared);

    const double rise = m_floor ? report.meanTransit.GetSeconds() - *m_floor : 0;
    const bool blamed = m_shared && before - m_raisedAt < BLAME_S &&
                        (lossRose || rise > STANDING_S + 3 * m_calmWobble);
    const bool was = m_congested;
    m_congested = FindQueue(report) || blamed;
    if (m_congested && !was)
    {
        BackOff(); // Also without parity: the link has just shown that it has no room for any.
    }
    else if (m_congested)
    {
        m_forgiveAt = m_now + FORGIVE_S;
        Wait(2);
    }
    else if (m_backOffs > 0 && m_now > m_forgiveAt)
    {
        --m_backOffs;
        m_forgiveAt = m_now + FORGIVE_S;
    }
    else if (rate > m_proven)
    {
        m_proven = rate;
        Wait(2);
    }
    else if (m_shared && rise > JITTER_S + 2 * m_calmWobble)
    {
        Wait(2); // Another call may just have taken the room.
    }
}

bool
QueueGuard::FindQueue(const ReceptionReport& report)
{
    const double least = report.leastTransit.GetSeconds();
    const double wobble = report.meanTransit.GetSeconds() - least;
    const double trip = report.roundTrip.GetSeconds();
    m_floor = std::min(least, m_floor.value_or(least));
    if (trip > 0)
    {
        m_floorTrip = std::min(trip, m_floorTrip.value_or(trip));
    }
    const double queue = least - *m_floor;
    if (queue < STANDING_S + std::min(m_calmWobble, SWING_S))
    {
        // A report in which a queue fills, or a route changes, must not pass for the usual.
        m_calmWobble = std::clamp(wobble, 0.8 * m_calmWobble, 1.1 * m_calmWobble + STEADY_S / 2);
        m_calmAt = m_now;
        return false;
    }
    // A longer route is as steady as the old one, and mostly longer both ways. A queue is neither.
    const bool bothWays = m_floorTrip && trip - *m_floorTrip > 1.6 * queue;
    const bool jittery = m_calmWobble > JITTER_S && wobble < 2 * m_calmWobble;
    const bool route =
        (wobble < STEADY_S / 2 && !m_shared) ||
        (bothWays &&
         (jittery || (!m_congested && m_backOffs == 0 && wobble < std::min(queue / 50, 0.001))));
    const bool others =
        m_now - m_calmAt > OTHERS_S && report.mostTransit.GetSeconds() - least > SWING_S;
    if (!route && !others)
    {
        return true;
    }
    if (m_congested && m_backOffs > 0)
    {
        // The back-off was a mistake.
        --m_backOffs;
        m_proven = route ? m_provenBefore : 1;
        m_nextStep = m_now;
    }
    m_floor = least;
    m_floorTrip.reset();
    m_calmAt = m_now;
    return false;
}

void
QueueGuard::BackOff()
{
    m_backOffs = std::min(m_backOffs + 1, MOST_DOUBLINGS);
    m_forgiveAt = m_now + FORGIVE_S;
    m_provenBefore = std::exchange(m_proven, 1);
    Wait(2);
}

void
QueueGuard::Wait(double least)
{
    m_luck = (m_luck ^ (m_luck >> 29)) * 0x9e3779b97f4a7c15;
    m_luck = (m_luck ^ (m_luck >> 32)) * 0x9e3779b97f4a7c15;
    const double share = std::ldexp(static_cast<double>(m_luck >> 40), -24);
    const double spread = m_calmWobble > JITTER_S ? SPREAD_S / 6 : SPREAD_S;
    m_nextStep = m_now + std::ldexp(least + share * spread, static_cast<int>(m_backOffs)) +
                 HOLD_S * m_backOffs;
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
    const double step = m_proven - 1 + (m_calmWobble > JITTER_S ? LARGE_STEP : SMALL_STEP);
    return m_proven + (m_now >= m_nextStep ? step : 0);
}

} // namespace ns3::voip
