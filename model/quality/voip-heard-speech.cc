// SPDX-License-Identifier: GPL-2.0-only

#include "voip-heard-speech.h"

#include "ns3/voip-units.h"

#include <cmath>

namespace ns3::voip
{

HeardSpeech::HeardSpeech(const Time& packetTime, uint32_t gmin)
    : m_packetTime(packetTime),
      m_leastOutage(static_cast<uint64_t>(std::ceil(LEAST_OUTAGE_MS / ToMs(packetTime)))),
      m_bursts(gmin)
{
}

void
HeardSpeech::Add(bool missed)
{
    m_runs.Add(missed);
    m_bursts.Add(missed);
    if (missed)
    {
        m_runLength += 1 + (m_runPackets++ > 0 ? m_pause : 0);
    }
    else
    {
        if (m_runPackets > 0)
        {
            CloseRun();
        }
        m_between.Add(false);
    }
    m_pause = 0;
}

void
HeardSpeech::AddPause(uint64_t packetTimes)
{
    m_bursts.AddPause(packetTimes);
    m_pause += packetTimes;
}

void
HeardSpeech::AddStretch(const Time& time)
{
    m_stretched += Abs(time);
}

double
HeardSpeech::GetStretched() const
{
    const auto total = static_cast<double>(m_runs.GetTotal());
    return total > 0 ? ToMs(m_stretched) / (total * ToMs(m_packetTime)) : 0;
}

void
HeardSpeech::CloseRun()
{
    if (m_runPackets >= m_leastOutage)
    {
        m_outage += m_runLength;
        m_runPackets = 0;
    }
    for (; m_runPackets > 0; --m_runPackets)
    {
        m_between.Add(true);
    }
    m_runLength = 0;
}

LossRuns
HeardSpeech::GetRunsBetweenOutages() const
{
    HeardSpeech closed = *this;
    closed.CloseRun();
    return closed.m_between;
}

BurstGapMetrics
HeardSpeech::GetBursts() const
{
    return m_bursts.Get(m_packetTime);
}

Time
HeardSpeech::GetOutage() const
{
    return m_packetTime *
           static_cast<int64_t>(m_outage + (m_runPackets >= m_leastOutage ? m_runLength : 0));
}

} // namespace ns3::voip
