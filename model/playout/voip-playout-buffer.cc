// SPDX-License-Identifier: GPL-2.0-only

#include "voip-playout-buffer.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::voip
{

PlayoutBuffer::PlayoutBuffer(Ptr<PlayoutPolicy> policy, Sink played, Sink late)
    : m_policy(policy),
      m_played(std::move(played)),
      m_late(std::move(late))
{
}

PlayoutBuffer::~PlayoutBuffer()
{
    m_timer.Cancel();
}

bool
PlayoutBuffer::HasSeen(int64_t sequence) const
{
    return m_newest && sequence <= *m_newest &&
           (*m_newest - sequence >= MEMORY || m_seen[GetBit(sequence)]);
}

void
PlayoutBuffer::Remember(int64_t sequence)
{
    const int64_t newest = m_newest.value_or(sequence);
    for (int64_t skipped = std::max(newest + 1, sequence - MEMORY); skipped < sequence; ++skipped)
    {
        m_seen[GetBit(skipped)] = false;
    }
    m_seen[GetBit(sequence)] = true;
    m_newest = std::max(newest, sequence);
}

void
PlayoutBuffer::Insert(VoiceFrame frame)
{
    auto place = m_queue.end();
    while (place != m_queue.begin() && std::prev(place)->sequence >= frame.sequence)
    {
        --place;
    }
    if (HasSeen(frame.sequence))
    {
        // The packet itself came in time after all, so the repair earns no credit.
        if (place != m_queue.end() && place->sequence == frame.sequence && !frame.repaired)
        {
            place->repaired = false;
        }
        return;
    }

    const Time transit = Simulator::Now() - frame.mediaTime;
    m_policy->Observe({transit, frame.repaired});
    if (!m_newest)
    {
        m_offset = m_policy->GetOffset();
    }
    Remember(frame.sequence);
    if (transit > m_offset)
    {
        m_late(frame);
        return;
    }
    const bool head = place == m_queue.begin();
    m_queue.insert(place, std::move(frame));
    if (head)
    {
        m_timer.Cancel();
        Arm();
    }
}

void
PlayoutBuffer::Arm()
{
    const Time wait = m_queue.front().mediaTime + m_offset - Simulator::Now();
    m_timer = Simulator::Schedule(Max(wait, Time(0)), &PlayoutBuffer::Play, this);
}

void
PlayoutBuffer::Play()
{
    const VoiceFrame frame = std::move(m_queue.front());
    m_queue.pop_front();
    if (!m_queue.empty())
    {
        Arm();
    }
    m_played(frame);
}

} // namespace ns3::voip
