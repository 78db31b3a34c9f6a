// SPDX-License-Identifier: GPL-2.0-only

#include "voip-playout-buffer.h"

#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/voip-session.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipPlayoutBuffer");

namespace
{

Time
Scale(const Time& time, double factor)
{
    return Time(std::llround(static_cast<double>(time.GetTimeStep()) * factor));
}

} // namespace

PlayoutBuffer::PlayoutBuffer(Ptr<PlayoutPolicy> policy,
                             const Time& packetTime,
                             Sink played,
                             Sink late)
    : m_policy(policy),
      m_pacer(policy->GetPacer()),
      m_packetTime(packetTime),
      m_lookAhead(policy->GetLookAhead()),
      m_maxWait(Seconds(PlayoutPolicy::MAX_WAIT_SECONDS)),
      m_maxStretch(m_lookAhead.IsZero() ? Scale(packetTime, policy->GetStretchLimit()) : Time()),
      m_played(std::move(played)),
      m_late(std::move(late)),
      m_booked(m_pacer ? std::make_unique<std::deque<VoiceFrame>>() : nullptr)
{
}

PlayoutBuffer::~PlayoutBuffer()
{
    m_timer.Cancel();
    m_tick.Cancel();
}

void
PlayoutBuffer::SetClockRate(double rate)
{
    NS_ASSERT_MSG(rate > 0 && m_spurts.empty(), "the clock is set before the first packet");
    m_clockRate = rate;
}

Time
PlayoutBuffer::GetNow() const
{
    return m_clockRate == 1 ? Simulator::Now() : Scale(Simulator::Now(), m_clockRate);
}

bool
PlayoutBuffer::HasSeen(int64_t sequence) const
{
    return !m_spurts.empty() && sequence <= m_newest &&
           (m_newest - sequence >= MEMORY || m_seen[GetBit(sequence)]);
}

void
PlayoutBuffer::Insert(VoiceFrame frame)
{
    const Time now = GetNow();
    auto place = m_queue.end();
    while (place != m_queue.begin() && std::prev(place)->sequence >= frame.sequence)
    {
        --place;
    }
    const bool first = !HasSeen(frame.sequence);
    if (!first && (frame.repaired || m_newest - frame.sequence >= MEMORY ||
                   m_received[GetBit(frame.sequence)]))
    {
        NS_LOG_INFO(NamePacket(frame.header.ssrc, frame.sequence) << " is a duplicate");
        return;
    }
    if (m_pacer)
    {
        InsertPaced(std::move(frame), place, first);
        return;
    }
    bool rearm = Steer(frame, now, first);
    Remember(frame);
    if (!first)
    {
        // The packet itself came in time after all, so the repair earns no credit.
        if (place != m_queue.end() && place->sequence == frame.sequence &&
            place->mediaTime + FindSpurt(place->mediaTime).offset >= now)
        {
            *place = std::move(frame);
        }
    }
    else if (IsLate(frame, now))
    {
        NS_LOG_DEBUG(NamePacket(frame.header.ssrc, frame.sequence)
                     << " is late: "
                     << (frame.sequence <= m_lastPlayed ? "a later one has been played, and " : "")
                     << "it was due at "
                     << (frame.mediaTime + GetOffset(frame.mediaTime)).As(Time::S));
        m_late(frame);
    }
    else
    {
        NS_LOG_INFO(NamePacket(frame.header.ssrc, frame.sequence)
                    << " is buffered for "
                    << (frame.mediaTime + GetOffset(frame.mediaTime) - now).As(Time::MS));
        rearm = rearm || place == m_queue.begin();
        m_queue.insert(place, std::move(frame));
    }
    if (rearm && !m_queue.empty())
    {
        Arm(now);
    }
}

Time
PlayoutBuffer::GetOffset(const Time& mediaTime) const
{
    return m_spurts.empty() ? Time()
                            : const_cast<PlayoutBuffer*>(this)->FindSpurt(mediaTime).offset;
}

Time
PlayoutBuffer::GetPause(const VoiceFrame& frame) const
{
    const int64_t steps = std::max<int64_t>(frame.sequence - m_newest, 0);
    return steps > 0 ? frame.mediaTime - m_newestTime - m_packetTime * steps : Time();
}

PlayoutBuffer::Spurt&
PlayoutBuffer::FindSpurt(const Time& mediaTime)
{
    auto spurt = std::prev(m_spurts.end());
    while (spurt != m_spurts.begin() && spurt->start > mediaTime)
    {
        --spurt;
    }
    return *spurt;
}

bool
PlayoutBuffer::IsLate(const VoiceFrame& frame, const Time& now)
{
    return frame.sequence <= m_lastPlayed ||
           frame.mediaTime + FindSpurt(frame.mediaTime).offset + m_lookAhead < now;
}

bool
PlayoutBuffer::Steer(const VoiceFrame& frame, const Time& now, bool first)
{
    // The timestamps show a pause even if the packet with the marker bit is lost.
    const bool starts = m_spurts.empty() || GetPause(frame).IsStrictlyPositive();
    const Time transit = now - frame.mediaTime;
    const Time before = starts ? Time() : FindSpurt(frame.mediaTime).offset;
    m_policy->Observe(
        {frame.sequence,
         frame.mediaTime,
         transit,
         frame.repaired,
         first,
         !starts && (frame.sequence <= m_lastPlayed || before + m_lookAhead < transit),
         starts,
         before});
    if (starts)
    {
        StartSpurt(frame, now, Min(m_policy->StartSpurt(), transit + m_maxWait));
        NS_LOG_DEBUG(NamePacket(frame.header.ssrc, frame.sequence)
                     << " starts a talk-spurt, and waits "
                     << (m_spurts.back().offset - transit).As(Time::MS));
        return false;
    }
    Spurt& spurt = FindSpurt(frame.mediaTime);
    if (m_lookAhead.IsStrictlyPositive())
    {
        spurt.offset = first ? Max(before, transit) : before;
    }
    else if (&spurt == &m_spurts.back())
    {
        Adjust(transit, first && frame.sequence > m_lastPlayed);
    }
    if (spurt.offset == before)
    {
        return false;
    }
    NS_LOG_DEBUG(NamePacket(frame.header.ssrc, frame.sequence)
                 << " moves the playout by " << (spurt.offset - before).As(Time::MS));
    return true;
}

void
PlayoutBuffer::Adjust(const Time& transit, bool playable)
{
    Spurt& spurt = m_spurts.back();
    if (const auto target = m_policy->Adjust(spurt.target))
    {
        spurt.target = Min(*target, transit + m_maxWait);
        if (m_maxStretch.IsZero() || m_policy->MustMoveAtOnce())
        {
            spurt.offset = spurt.target;
        }
    }
    if (playable && spurt.offset < transit && transit <= spurt.target)
    {
        // There is nothing to stretch: the listener has been hearing concealment since it was due.
        const int64_t lateness = (transit - spurt.offset).GetNanoSeconds();
        constexpr int64_t STEP = PlayoutPolicy::GAP_STEP_NS;
        spurt.offset += NanoSeconds((lateness + STEP - 1) / STEP * STEP);
    }
}

void
PlayoutBuffer::StartSpurt(const VoiceFrame& frame, const Time& now, const Time& offset)
{
    if (m_spurts.empty())
    {
        m_spurts.push_back({frame.mediaTime, offset, offset});
        m_newest = frame.sequence;
        m_newestTime = frame.mediaTime;
        return;
    }
    // Packets that are missing in between may belong to either talk-spurt; their times will tell.
    const Time pause = GetPause(frame);
    Spurt& last = m_spurts.back();
    last.target = last.offset; // Or it might grow into the new one.
    const Time first = Max(offset, last.offset - pause);
    m_spurts.push_back(
        {m_newestTime + m_packetTime + pause, first, m_maxStretch.IsZero() ? first : offset});
    while (m_spurts.size() > 2 && m_spurts[1].start + m_spurts[1].offset + m_lookAhead < now &&
           (m_queue.empty() || m_queue.front().mediaTime >= m_spurts[1].start))
    {
        m_spurts.pop_front();
    }
}

void
PlayoutBuffer::Remember(const VoiceFrame& frame)
{
    for (int64_t skipped = std::max(m_newest + 1, frame.sequence - MEMORY);
         skipped < frame.sequence;
         ++skipped)
    {
        m_seen[GetBit(skipped)] = false;
    }
    m_seen[GetBit(frame.sequence)] = true;
    m_received[GetBit(frame.sequence)] = !frame.repaired;
    if (frame.sequence > m_newest)
    {
        m_newest = frame.sequence;
        m_newestTime = frame.mediaTime;
    }
}

void
PlayoutBuffer::Arm(const Time& now)
{
    const Time& mediaTime = m_queue.front().mediaTime;
    const Time wait = Max(mediaTime + FindSpurt(mediaTime).offset + m_lookAhead - now, Time());
    m_timerDue = now + wait;
    m_timer.Schedule<&PlayoutBuffer::Play>(GetWaitUntil(m_timerDue, now), this);
}

Time
PlayoutBuffer::GetWaitUntil(const Time& due, const Time& now) const
{
    return m_clockRate == 1 ? due - now
                            : Max(Scale(due, 1 / m_clockRate) - Simulator::Now(), Time());
}

void
PlayoutBuffer::Play()
{
    NS_ASSERT(!m_queue.empty());
    const Time now = m_timerDue; // GetNow may be a rounding error past it.
    Spurt& spurt = FindSpurt(m_queue.front().mediaTime);
    const Time due = m_queue.front().mediaTime + spurt.offset;
    if (due < m_free && m_lookAhead.IsStrictlyPositive())
    {
        // The talk-spurt before has grown later since this one began.
        spurt.offset += m_free - due;
        Arm(now);
        return;
    }
    VoiceFrame frame = std::move(m_queue.front());
    m_queue.pop_front();
    frame.skipped = due < m_free || due + m_lookAhead < now;
    if (!frame.skipped)
    {
        NS_ASSERT_MSG(frame.sequence > m_lastPlayed, "packets are played in order, and once");
        m_lastPlayed = frame.sequence;
        frame.stretch = std::exchange(m_stretch, Time());
        if (spurt.offset != spurt.target && m_maxStretch.IsStrictlyPositive())
        {
            m_stretch =
                std::clamp(spurt.target - spurt.offset, Time() - m_maxStretch, m_maxStretch);
            spurt.offset += m_stretch;
        }
        m_free = due + m_packetTime + m_stretch;
    }
    if (!m_queue.empty())
    {
        Arm(now);
    }
    Deliver(frame, due, now);
}

void
PlayoutBuffer::Deliver(VoiceFrame& frame, const Time& due, const Time& now)
{
    if (frame.skipped)
    {
        NS_LOG_DEBUG(NamePacket(frame.header.ssrc, frame.sequence)
                     << " is skipped, to shorten the delay");
        m_late(frame);
        return;
    }
    NS_LOG_INFO(NamePacket(frame.header.ssrc, frame.sequence) << " is played");
    frame.playTime = m_clockRate == 1 ? due : Simulator::Now() - Scale(now - due, 1 / m_clockRate);
    m_played(frame);
    m_spare = std::move(frame.payload);
}

} // namespace ns3::voip
