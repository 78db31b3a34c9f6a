// SPDX-License-Identifier: GPL-2.0-only

#include "voip-source-history.h"

#include "ns3/voip-rtp-header.h"

#include <algorithm>
#include <utility>

namespace ns3::voip
{

SourceHistory::SourceHistory(uint32_t capacity, uint32_t ssrc)
    : m_ssrc(ssrc)
{
    Grow(capacity);
}

int64_t
SourceHistory::Unwrap(uint16_t sequence) const
{
    return IsEmpty() ? sequence : UnwrapSequence(sequence, m_newest);
}

bool
SourceHistory::Insert(int64_t sequence, ByteView packet)
{
    m_newest = std::max(m_newest, sequence);
    m_forgotten = std::max(m_forgotten, m_newest - GetCapacity());
    if (IsForgotten(sequence))
    {
        return false;
    }
    Slot& slot = m_slots[GetIndex(sequence)];
    if (slot.sequence == sequence)
    {
        return false;
    }
    slot.sequence = sequence;
    slot.packet.assign(packet.data, packet.data + packet.size);
    return true;
}

ByteView
SourceHistory::Find(int64_t sequence) const
{
    if (m_slots.empty() || m_slots[GetIndex(sequence)].sequence != sequence)
    {
        return {};
    }
    return m_slots[GetIndex(sequence)].packet;
}

void
SourceHistory::Grow(uint32_t capacity)
{
    if (capacity <= m_slots.size())
    {
        return;
    }
    size_t size = 1;
    while (size < capacity)
    {
        size *= 2;
    }
    std::vector<Slot> old(size);
    old.swap(m_slots);
    for (Slot& slot : old)
    {
        if (!IsForgotten(slot.sequence))
        {
            m_slots[GetIndex(slot.sequence)] = std::move(slot);
        }
    }
}

} // namespace ns3::voip
