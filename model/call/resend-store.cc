// SPDX-License-Identifier: GPL-2.0-only

#include "resend-store.h"

#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/voip-playout-policy.h"
#include "ns3/voip-session.h"

#include <algorithm>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipResendStore");

ResendStore::ResendStore(const CodecInfo& codec, uint32_t overhead)
    : m_capacity(size_t{PlayoutPolicy::MAX_WAIT_SECONDS} * codec.clockRate /
                 codec.GetPacketTicks()),
      m_clockRate(codec.clockRate),
      m_overhead(overhead)
{
}

void
ResendStore::Add(const RtpView& voice, uint32_t mode)
{
    NS_ASSERT_MSG(Locate(voice.header.sequence) == m_packets.size(), "a gap in the sequence");
    Bytes payload(2 + voice.payload.size);
    Write16(payload.data(), voice.header.sequence);
    std::copy_n(voice.payload.data, voice.payload.size, payload.begin() + 2);
    m_packets.push_back({voice.header, std::move(payload), mode});
    if (m_packets.size() > m_capacity)
    {
        m_packets.pop_front();
        m_requests.erase(m_first++);
    }
}

size_t
ResendStore::Locate(uint16_t sequence) const
{
    return m_packets.empty() ? 0
                             : static_cast<uint16_t>(sequence - m_packets.front().header.sequence);
}

void
ResendStore::Ask(const RtcpPacket& packet, const Time& lead)
{
    for (const uint16_t sequence : packet.requests)
    {
        const size_t index = Locate(sequence);
        if (index >= m_packets.size() || !packet.playing)
        {
            continue;
        }
        const Stored& stored = m_packets[index];
        const int64_t ticks = static_cast<int32_t>(stored.header.timestamp - *packet.playing);
        NS_LOG_DEBUG(NamePacket(stored.header.ssrc, sequence)
                     << " is requested, " << ticks * 1000 / m_clockRate
                     << " ms before its playout; a resend needs " << lead.As(Time::MS));
        if (ticks > 0)
        {
            m_requests[m_first + static_cast<int64_t>(index)] = {
                sequence,
                static_cast<uint32_t>(m_overhead + RtpFields::SIZE + stored.payload.size()),
                stored.mode,
                Simulator::Now() + NanoSeconds(ticks * 1000000000 / m_clockRate) - lead};
        }
    }
}

std::vector<Request>
ResendStore::GetRequests()
{
    std::vector<Request> open;
    for (auto request = m_requests.begin(); request != m_requests.end();)
    {
        if (request->second.deadline < Simulator::Now())
        {
            request = m_requests.erase(request);
        }
        else
        {
            open.push_back((request++)->second);
        }
    }
    return open;
}

const ResendStore::Stored*
ResendStore::Take(uint16_t sequence)
{
    const size_t index = Locate(sequence);
    const auto request = m_requests.extract(m_first + static_cast<int64_t>(index));
    if (!request || request.mapped().deadline < Simulator::Now())
    {
        return nullptr;
    }
    m_takenBytes = GetRecentBytes() + request.mapped().bytes;
    m_taken.emplace_back(Simulator::Now(), request.mapped().bytes);
    return &m_packets[index];
}

uint64_t
ResendStore::GetRecentBytes()
{
    for (const Time start = Simulator::Now() - Seconds(1);
         !m_taken.empty() && m_taken.front().first <= start;
         m_taken.pop_front())
    {
        m_takenBytes -= m_taken.front().second;
    }
    return m_takenBytes;
}

} // namespace ns3::voip
