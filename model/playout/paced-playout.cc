// SPDX-License-Identifier: GPL-2.0-only

// The parts of PlayoutBuffer that serve a policy with a PlayoutPacer.

#include "voip-playout-buffer.h"

#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/voip-session.h"

#include <deque>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipPacedPlayout");

void
PlayoutBuffer::InsertPaced(VoiceFrame frame, std::deque<VoiceFrame>::iterator place, bool first)
{
    const Time now = GetNow();
    const Time transit = now - frame.mediaTime;
    const bool starts = m_spurts.empty() || GetPause(frame).IsStrictlyPositive();
    if (m_spurts.empty())
    {
        StartSpurt(frame, now, transit); // The only one: it holds the offset of the latest booking.
    }
    const bool late = frame.sequence <= m_lastPlayed;
    m_policy->Observe({frame.sequence,
                       frame.mediaTime,
                       transit,
                       frame.repaired,
                       first,
                       late,
                       starts,
                       m_spurts.back().offset});
    Remember(frame);
    if (!first)
    {
        if (place != m_queue.end() && place->sequence == frame.sequence)
        {
            *place = std::move(frame); // The repair earns no credit.
        }
    }
    else if (late)
    {
        NS_LOG_DEBUG(NamePacket(frame.header.ssrc, frame.sequence)
                     << " is late: a later one has been decoded");
        m_late(frame);
    }
    else
    {
        NS_LOG_INFO(NamePacket(frame.header.ssrc, frame.sequence) << " is buffered");
        m_queue.insert(place, std::move(frame));
        if (m_queue.size() == 1)
        {
            ArmTick(now);
        }
    }
}

void
PlayoutBuffer::ArmTick(const Time& now)
{
    m_tick =
        Simulator::Schedule(GetWaitUntil(m_pacer->GetNextTick(), now), &PlayoutBuffer::Tick, this);
}

void
PlayoutBuffer::Tick()
{
    const Time now = m_pacer->GetNextTick(); // GetNow may be a rounding error from it.
    const size_t earlier = m_booked->size();
    m_pacer->Tick(m_queue, *m_booked);
    for (size_t i = earlier; i < m_booked->size(); ++i)
    {
        const VoiceFrame& frame = (*m_booked)[i];
        m_lastPlayed = frame.sequence;
        if (!frame.skipped)
        {
            m_spurts.back().offset = frame.playTime - frame.mediaTime;
        }
    }
    if (!m_queue.empty())
    {
        ArmTick(now);
    }
    if (earlier == 0)
    {
        m_timerDue = now;
        PlayBooked();
    }
}

void
PlayoutBuffer::PlayBooked()
{
    const Time now = m_timerDue;
    while (!m_booked->empty() && (m_booked->front().skipped || m_booked->front().playTime <= now))
    {
        VoiceFrame frame = std::move(m_booked->front());
        m_booked->pop_front();
        Deliver(frame, now, now);
    }
    if (!m_booked->empty())
    {
        m_timerDue = m_booked->front().playTime;
        m_timer.Schedule<&PlayoutBuffer::PlayBooked>(GetWaitUntil(m_timerDue, now), this);
    }
}

} // namespace ns3::voip
