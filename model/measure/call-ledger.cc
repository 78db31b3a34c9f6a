// SPDX-License-Identifier: GPL-2.0-only

#include "call-ledger.h"

#include "ns3/assert.h"

#include <algorithm>

namespace ns3::voip
{

void
CallLedger::Add(const PacketEvent& packet, int64_t now, uint16_t mode, uint32_t packetTicks)
{
    Entry& entry = m_entries.emplace_back();
    if (packet.kind == PacketKind::VOICE)
    {
        NS_ASSERT_MSG(m_spoken <= now - packet.heldNs, "From needs the entries in order");
        m_spoken = now - packet.heldNs;
        entry.pause = m_timestamp ? (packet.timestamp - *m_timestamp) / packetTicks - 1 : 0;
        m_timestamp = packet.timestamp;
    }

    entry.spoken = m_spoken;
    entry.sent = now;
    entry.packet = packet;
    entry.mode = mode;

    Stream& stream = m_kinds.at(static_cast<size_t>(packet.kind));
    stream.entries.Push() = &entry;
    stream.newest = packet.sequence;
}

CallLedger::Entry*
CallLedger::Find(PacketKind kind, uint16_t sequence, uint32_t timestamp)
{
    auto& [entries, newest] = m_kinds.at(static_cast<size_t>(kind));
    // A dense repair stream can use a sequence number more than once before it is retired.
    for (size_t age = static_cast<uint16_t>(newest - sequence); age < entries.GetSize();
         age += 65536)
    {
        Entry* entry = entries[entries.GetSize() - 1 - age];
        if (entry->packet.timestamp == timestamp)
        {
            return entry;
        }
    }
    return nullptr;
}

CallLedger::Iterator
CallLedger::From(int64_t time) const
{
    return std::partition_point(Begin(), End(), [time](const Entry& entry) {
        return entry.spoken < time;
    });
}

void
CallLedger::Retire(int64_t time)
{
    m_spoken = std::max(m_spoken, time);
    for (; !m_entries.empty() && m_entries.front().spoken < time; m_entries.pop_front())
    {
        m_kinds.at(static_cast<size_t>(m_entries.front().packet.kind)).entries.Pop();
    }
}

} // namespace ns3::voip
