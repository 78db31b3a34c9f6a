// SPDX-License-Identifier: GPL-2.0-only

#include "arrival-log.h"

#include "ns3/voip-rtp-header.h"

#include <algorithm>
#include <cstddef>

namespace ns3::voip
{

void
ArrivalLog::Stream::Add(int64_t sequence, int64_t transit)
{
    constexpr auto MOST = static_cast<int64_t>(RtcpPacket::Arrivals::MAX_PACKETS);
    const int64_t before = highest.value_or(sequence - 1);
    for (int64_t added = std::min(sequence - before, MOST); added > 0; --added)
    {
        transits.emplace_back();
        if (transits.size() > RtcpPacket::Arrivals::MAX_PACKETS)
        {
            transits.pop_front();
        }
    }
    highest = std::max(before, sequence);
    if (const auto age = static_cast<size_t>(*highest - sequence); age < transits.size())
    {
        auto& entry = transits[transits.size() - 1 - age];
        entry = entry.value_or(transit);
    }
}

void
ArrivalLog::AddVoice(int64_t sequence, const Time& transit)
{
    const int64_t nanoseconds = transit.GetNanoSeconds();
    m_voice.Add(sequence, nanoseconds);
    m_least = std::min(m_least, nanoseconds);
    m_most = std::max(m_most, nanoseconds);
}

void
ArrivalLog::AddRepair(uint16_t sequence)
{
    m_repairs.Add(UnwrapSequence(sequence, m_repairs.highest.value_or(sequence)), 0);
}

std::optional<RtcpPacket::Arrivals>
ArrivalLog::Take(size_t most)
{
    using Arrivals = RtcpPacket::Arrivals;
    while (m_voice.transits.size() > most)
    {
        m_voice.transits.pop_front();
    }
    std::optional<Arrivals> taken;
    if (!m_voice.transits.empty())
    {
        Arrivals& arrivals = *(taken = Arrivals());
        const int64_t spread = std::max<int64_t>(m_most - m_least, 1);
        arrivals.lastVoice = static_cast<uint16_t>(m_voice.highest.value_or(0));
        arrivals.transits.reserve(m_voice.transits.size());
        for (const auto& transit : m_voice.transits)
        {
            arrivals.transits.push_back(
                transit
                    ? static_cast<uint16_t>((*transit - m_least) * (Arrivals::MISSING - 1) / spread)
                    : Arrivals::MISSING);
        }
        arrivals.lastRepair = static_cast<uint16_t>(m_repairs.highest.value_or(0));
        for (const auto& repair : m_repairs.transits)
        {
            arrivals.repairs.push_back(repair.has_value());
        }
    }
    m_voice.transits.clear();
    m_repairs.transits.clear();
    m_least = INT64_MAX;
    m_most = INT64_MIN;
    return taken;
}

} // namespace ns3::voip
