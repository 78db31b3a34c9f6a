// SPDX-License-Identifier: GPL-2.0-only

#include "send-log.h"

#include "ns3/voip-units.h"

#include <cmath>
#include <cstddef>

namespace ns3::voip
{

namespace
{

/// A full list, and 15 s of 20 ms packets for the round trip.
constexpr size_t PACKETS_LOGGED = 1024;

} // namespace

void
SendLog::AddVoice(uint16_t sequence, const Time& left, const Time& held)
{
    m_newest = sequence;
    m_sent.push_back({left.GetNanoSeconds(), held.GetNanoSeconds(), std::nullopt});
    if (m_sent.size() > PACKETS_LOGGED)
    {
        m_sent.pop_front();
    }
}

void
SendLog::AddRepair(uint16_t sequence)
{
    if (!m_sent.empty() && !m_sent.back().firstRepair)
    {
        m_sent.back().firstRepair = sequence;
    }
}

void
SendLog::AddDetail(const RtcpPacket& packet, ReceptionReport& report)
{
    using Arrivals = RtcpPacket::Arrivals;
    const uint64_t back = ToNtp(report.time) - packet.referenceTime.value_or(0);
    m_firstReturnDelay = m_firstReturnDelay.value_or(back);
    report.returnDelay = Seconds(
        std::ldexp(static_cast<double>(static_cast<int64_t>(back - *m_firstReturnDelay)), -32));
    if (!packet.arrivals)
    {
        return;
    }
    const Arrivals& arrivals = *packet.arrivals;
    const int64_t least = report.leastTransit.GetNanoSeconds();
    const int64_t spread = report.mostTransit.GetNanoSeconds() - least;
    size_t age = static_cast<uint16_t>(m_newest - arrivals.lastVoice) + arrivals.transits.size();
    report.packets.reserve(arrivals.transits.size());
    for (const uint16_t transit : arrivals.transits)
    {
        if (--age >= m_sent.size())
        {
            continue;
        }
        const Sent& sent = m_sent[m_sent.size() - 1 - age];
        ReportedPacket& reported = report.packets.emplace_back();
        reported.sent = NanoSeconds(sent.leftNs);
        if (transit != Arrivals::MISSING)
        {
            reported.delay =
                SignedNanoSeconds(least + spread * transit / (Arrivals::MISSING - 1) - sent.heldNs);
        }
        else if (sent.firstRepair)
        {
            // It left before the list's last voice packet, so if it is past the list, it is lost.
            const int behind = static_cast<int16_t>(arrivals.lastRepair - *sent.firstRepair);
            const auto listed = static_cast<int>(arrivals.repairs.size());
            if (listed > 0 && behind < listed)
            {
                ++report.repairsBehindLoss.packets;
                report.repairsBehindLoss.lost +=
                    behind < 0 || !arrivals.repairs[listed - 1 - behind] ? 1 : 0;
            }
        }
    }
}

} // namespace ns3::voip
