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

/// The first step up. Each later one doubles the room for parity, and adds as much again.
constexpr double FIRST_STEP = 0.45;

/// A duplicate of each packet takes up to this many times the voice's rate.
constexpr double DUPLICATE_RATIO = 2.6;

/// Steps stop where the measured load would reach this.
constexpr double MOST_LOAD = 0.8;

/// Above this load even reports should be few.
constexpr double FULL_LOAD = 0.9;

/// A steady delay is trusted this long after the first report.
constexpr double YOUNG_S = 0.9;

/// How long a rise in rate is watched.
constexpr double TRIAL_S = 3;

/// Calls spread their steps over this long, so that each sees what the earlier ones did.
constexpr double SPREAD_S = 1;

/// And over this long if they keep step with other traffic, which hides the load.
constexpr double IN_STEP_SPREAD_S = 15;

/// The wait after a first back-off.
constexpr double HOLD_S = 10;

/// Steps are taken for this long after a loss.
constexpr double LOSSY_FOR_S = 3;

/// This long without a queue undoes one back-off.
constexpr double UNDO_BACK_OFF_S = 60;

/// A full link counts as full until past the receiver's next report, which takes 10 s.
constexpr double FULL_FOR_S = 15;

/// The load of calls in step shows only behind a sender's report. On a full link those are a minute
/// apart, so it is remembered for longer than that.
constexpr double LOAD_KEPT_S = 80;

constexpr uint32_t MOST_BACK_OFFS = 5;

} // namespace

QueueGuard::QueueGuard()
    : m_random(CreateObject<UniformRandomVariable>())
{
}

void
QueueGuard::Start(const Time& packetTime)
{
    m_packetTime = packetTime;
}

int64_t
QueueGuard::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

bool
QueueGuard::Trial::HasLossJumped() const
{
    // Bursts multiply the variance of a count by 2 BurstR - 1. The estimate is at least as unsure
    // again, and more if it rests on fewer packets.
    const auto packets = static_cast<double>(since.packets);
    const double expected = lossBefore.loss * packets;
    const double doubt = 1 + std::max(packets / packetsBefore, 1.0);
    return static_cast<double>(since.lost) >
           expected + 3 * std::sqrt(doubt * (2 * lossBefore.burstRatio - 1) * (expected + 1));
}

void
QueueGuard::Add(const ReceptionReport& report,
                const DelayVerdict& verdict,
                double rate,
                const VoiceChain& usual)
{
    const double now = report.time.GetSeconds();
    if (rate > m_lastRate * 1.01)
    {
        // Rises in quick succession stand or fall together.
        if (!m_trial || now > m_trial->end)
        {
            const double lossy = (m_now.value_or(0) - m_lossySince) / m_packetTime.GetSeconds();
            m_trial = Trial{0, m_lastRate, usual, std::max(lossy, 50.0), {}};
        }
        m_trial->end = now + TRIAL_S;
    }
    if (rate != m_lastRate || verdict.newRoute)
    {
        // A setting is chosen when a report comes.
        m_load.Restart(verdict.newRoute ? report.time : Seconds(m_now.value_or(0)));
    }
    m_load.Add(report, m_packetTime);
    m_lastRate = rate;
    const bool young = IsYoung(); // When the rate was chosen
    const bool first = !std::exchange(m_now, now);
    m_firstReportAt = first ? now : m_firstReportAt;
    m_loadInStep = verdict.newRoute || now - m_loadInStepAt > LOAD_KEPT_S ? 0 : m_loadInStep;
    if (rate <= 1 && !verdict.steady)
    {
        WatchLoad();
    }
    const bool falseAlarm = std::exchange(m_unheard, false) && verdict.queue == DelayVerdict::NONE;
    if (m_backOffs > 0 &&
        (falseAlarm || (verdict.newRoute && m_backedOffAt > verdict.newRoute->GetSeconds())))
    {
        NS_LOG_DEBUG("the last back-off was not for a queue, and is undone");
        --m_backOffs;
        m_ceiling = m_ceilingBeforeBackOff;
        m_nextStepAt = now;
    }
    if (m_trial && (now > m_trial->end || rate <= m_trial->rateBefore || verdict.newRoute))
    {
        m_trial.reset();
    }
    if (m_trial)
    {
        m_trial->since += report.network;
    }
    // The first of many calls finds the link empty. Its rate has proved nothing when the others
    // come.
    if (first || (m_free && !young))
    {
        m_ceiling = std::max(m_ceiling, rate);
    }

    const bool wasCongested = m_congested;
    m_congested = verdict.queue == DelayVerdict::STANDING;
    if (m_congested && !wasCongested)
    {
        NS_LOG_DEBUG("a queue is standing, at " << rate << " times the voice's rate");
        BackOff(1); // Also without parity: the link has just shown that it has no room for any.
    }
    else if (m_trial && (verdict.queue == DelayVerdict::GROWING ||
                         (!verdict.steady && m_trial->HasLossJumped())))
    {
        NS_LOG_DEBUG("delay or loss has risen with the rate, at " << rate << " times the voice's");
        BackOff(m_trial->rateBefore);
    }
    else if (verdict.queue != DelayVerdict::NONE)
    {
        m_fullAt = now;
        m_undoBackOffAt = now + UNDO_BACK_OFF_S;
        PutOffNextStep(m_backOffs > 0 ? std::ldexp(HOLD_S, static_cast<int>(m_backOffs) - 1)
                                      : TRIAL_S);
    }
    else
    {
        if (m_backOffs > 0 && now > m_undoBackOffAt)
        {
            --m_backOffs;
            m_undoBackOffAt = now + UNDO_BACK_OFF_S;
        }
        if (report.network.lost > 0)
        {
            if (now - m_lossSeenAt > LOSSY_FOR_S)
            {
                m_lossySince = now;
                PutOffNextStep(0);
            }
            m_lossSeenAt = now;
        }
        Step(rate);
    }
    m_fullAt = m_loadInStep > MOST_LOAD ? now : m_fullAt;
    // A full link is steady while the sender holds back the reports that would disturb it.
    m_free = verdict.steady && m_backOffs == 0 && m_loadInStep == 0 && now - m_fullAt > 2 * HOLD_S;
}

void
QueueGuard::WatchLoad()
{
    const double now = m_now.value();
    if (const double load = m_load.GetLoadInStep(); load > 0)
    {
        m_loadInStep = load;
        m_loadInStepAt = now;
    }
    const LinkLoad load = m_load.GetLoad();
    m_fullAt = load.busy > FULL_LOAD && !load.inStep ? now : m_fullAt;
}

void
QueueGuard::Step(double rate)
{
    const double now = m_now.value();
    // A ceiling far above the rate in use would never have been tried.
    if (m_free || now < m_nextStepAt || now - m_lossSeenAt > LOSSY_FOR_S || !m_load.IsReady() ||
        m_ceiling >= DUPLICATE_RATIO * rate)
    {
        return;
    }
    const LinkLoad load = m_load.GetLoad();
    if (load.inStep && load.busy == 0 && m_loadInStep == 0 && !std::exchange(m_waitedLonger, true))
    {
        // Only the queue will show how much room there is, so calls must step well apart.
        PutOffNextStep(m_random->GetValue(0, IN_STEP_SPREAD_S));
        return;
    }
    m_waitedLonger = false;
    // If every flow on the link took this much, it would still have room.
    const double room = MOST_LOAD / std::max({load.busy / rate, m_loadInStep, 0.01});
    const double next = std::min(2 * m_ceiling - 1 + FIRST_STEP, room);
    if (next > m_ceiling * 1.1)
    {
        NS_LOG_DEBUG("the ceiling steps up to " << next << " times the voice's rate");
        m_ceiling = next;
    }
    PutOffNextStep(0);
}

void
QueueGuard::BackOffUnheard()
{
    BackOff(1);
    m_unheard = true;
}

void
QueueGuard::BackOff(double rate)
{
    const double now = m_now.value_or(0);
    // A failed trial and the queue that it leaves are one event.
    if (m_backOffs == 0 || now - m_backedOffAt > TRIAL_S)
    {
        m_backOffs = std::min(m_backOffs + 1, MOST_BACK_OFFS);
        m_ceilingBeforeBackOff = m_ceiling;
        m_backedOffAt = now;
    }
    m_undoBackOffAt = now + UNDO_BACK_OFF_S;
    m_ceiling = std::min(m_ceiling, rate);
    m_free = false;
    m_trial.reset();
    PutOffNextStep(std::ldexp(HOLD_S, static_cast<int>(m_backOffs) - 1));
}

void
QueueGuard::PutOffNextStep(double leastSeconds)
{
    const double spread = SPREAD_S + HOLD_S * m_backOffs;
    m_nextStepAt =
        std::max(m_nextStepAt, m_now.value_or(0) + leastSeconds + m_random->GetValue() * spread);
    NS_LOG_INFO("after " << m_backOffs << " back-offs, the next step up may come at "
                         << m_nextStepAt << " s");
}

double
QueueGuard::GetCeiling() const
{
    if (!m_free)
    {
        return m_ceiling;
    }
    return IsYoung() ? std::max(m_ceiling, DUPLICATE_RATIO)
                     : std::numeric_limits<double>::infinity();
}

bool
QueueGuard::IsLinkFull() const
{
    return m_congested || (m_ceiling == 1 && !m_free && m_now.value_or(0) - m_fullAt < FULL_FOR_S);
}

bool
QueueGuard::SuspectsQueue() const
{
    return !m_free && (m_trial || m_now.value_or(0) - m_fullAt < HOLD_S);
}

bool
QueueGuard::IsYoung() const
{
    return m_now.value_or(0) - m_firstReportAt < YOUNG_S;
}

} // namespace ns3::voip
