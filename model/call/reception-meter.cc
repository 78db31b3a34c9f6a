// SPDX-License-Identifier: GPL-2.0-only

#include "reception-meter.h"

#include "ns3/voip-scorer.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::voip
{

namespace
{

uint8_t
ToByteFraction(double fraction)
{
    return static_cast<uint8_t>(std::clamp(256 * fraction + 1e-9, 0.0, 255.0));
}

uint16_t
ToFieldMs(const Time& time)
{
    return static_cast<uint16_t>(
        std::clamp<int64_t>((time.GetMicroSeconds() + 500) / 1000, 0, UINT16_MAX));
}

} // namespace

ReceptionMeter::ReceptionMeter(CodecInfo codec)
    : m_codec(std::move(codec)),
      m_heard(m_codec.GetPacketTime())
{
    // A report has no room for the warnings about estimates, which take longer than the score.
    m_codec.estimated = false;
}

void
ReceptionMeter::NotifyArrival(int64_t sequence, const Time& transit)
{
    if (m_received++ == 0)
    {
        m_first = sequence;
        m_highest = sequence - 1;
        m_firstTransit = transit.GetNanoSeconds();
    }
    for (; m_highest < sequence; ++m_highest)
    {
        m_arrived.push_back(false);
    }
    if (const auto age = static_cast<size_t>(m_highest - sequence); age < m_arrived.size())
    {
        m_arrived[m_arrived.size() - 1 - age] = true;
    }
    m_jitter.Add(transit);
    const int64_t relative = transit.GetNanoSeconds() - m_firstTransit;
    m_leastTransit = m_transits == 0 ? relative : std::min(m_leastTransit, relative);
    m_mostTransit = m_transits == 0 ? relative : std::max(m_mostTransit, relative);
    m_transitSum += relative;
    ++m_transits;
}

void
ReceptionMeter::NotifyPlayed(int64_t sequence, uint64_t pause, bool startsSpurt)
{
    m_heard.AddPause(startsSpurt ? 0 : pause);
    for (int64_t slot = m_lastPlayed.value_or(std::min(m_first, sequence) - 1) + 1; slot < sequence;
         ++slot)
    {
        m_heard.Add(true);
    }
    m_heard.AddPause(startsSpurt ? pause : 0);
    m_heard.Add(false);
    m_lastPlayed = sequence;
}

void
ReceptionMeter::NotifyLate()
{
    ++m_late;
}

RtcpPacket::Reception
ReceptionMeter::TakeReception()
{
    const int64_t expected = m_highest - m_first + 1;
    const int64_t due = expected - m_expectedBefore;
    const int64_t lost = due - (m_received - m_receivedBefore);
    m_expectedBefore = expected;
    m_receivedBefore = m_received;
    RtcpPacket::Reception block;
    block.fractionLost =
        static_cast<uint8_t>(lost <= 0 ? 0 : std::min<int64_t>(256 * lost / due, 255));
    block.cumulativeLost = static_cast<int32_t>(expected - m_received);
    block.highestSequence = static_cast<uint32_t>(m_highest);
    block.jitter =
        static_cast<uint32_t>(m_jitter.Get().GetNanoSeconds() * m_codec.clockRate / 1000000000);
    return block;
}

RtcpPacket::PathMetrics
ReceptionMeter::TakePath(const Time& offset)
{
    for (const bool arrived : m_arrived)
    {
        m_network.Add(!arrived);
    }
    m_arrived.clear();
    m_path.packets = static_cast<uint32_t>(m_network.GetTotal());
    m_path.lost = static_cast<uint32_t>(m_network.GetLost());
    m_path.runs = static_cast<uint32_t>(m_network.GetRuns());
    const LossRuns& heard = m_heard.GetRuns();
    m_path.due = static_cast<uint32_t>(heard.GetTotal());
    m_path.missed = static_cast<uint32_t>(heard.GetLost());
    m_path.missedRuns = static_cast<uint32_t>(heard.GetRuns());
    m_path.offset = static_cast<int32_t>((offset.GetNanoSeconds() - m_firstTransit) / 1000);
    // An interval without packets repeats the last transits.
    if (m_transits > 0)
    {
        m_path.meanTransit = static_cast<int32_t>(m_transitSum / m_transits / 1000);
        m_path.leastTransit = static_cast<int32_t>(m_leastTransit / 1000);
        m_path.mostTransit = static_cast<int32_t>(m_mostTransit / 1000);
    }
    m_transits = m_transitSum = 0;
    return m_path;
}

RtcpPacket::VoipMetrics
ReceptionMeter::GetVoip(const Time& buffer, const std::optional<Time>& roundTrip) const
{
    // While every packet is late, none is played, and so m_heard lags behind.
    const LossRuns& heard = m_heard.GetRuns();
    const uint64_t pending = m_late > heard.GetLost() ? m_late - heard.GetLost() : 0;
    const auto total = static_cast<double>(std::max<uint64_t>(heard.GetTotal() + pending, 1));
    const auto missed = static_cast<double>(heard.GetLost() + pending);
    const BurstGapMetrics bursts = m_heard.GetBursts();
    const Time own = buffer + m_codec.GetPacketTime() + m_codec.lookAhead;

    RtcpPacket::VoipMetrics metrics;
    metrics.lossRate = ToByteFraction((missed - static_cast<double>(m_late)) / total);
    metrics.discardRate = ToByteFraction(static_cast<double>(m_late) / total);
    metrics.burstDensity = ToByteFraction(bursts.burstDensity);
    metrics.gapDensity = ToByteFraction(bursts.gapDensity);
    metrics.burstDuration = ToFieldMs(bursts.burstDuration);
    metrics.gapDuration = ToFieldMs(bursts.gapDuration);
    metrics.roundTrip = ToFieldMs(roundTrip.value_or(Time()));
    metrics.endSystemDelay = ToFieldMs(own);
    metrics.bufferNominal = metrics.bufferMaximum = metrics.bufferLimit = ToFieldMs(buffer);
    if (heard.GetTotal() > 0)
    {
        static const Scorer scorer;
        const Time delay = own + roundTrip.value_or(Time()) / 2;
        Score score = scorer.Rate(m_codec, missed / total, heard.GetBurstRatio(), delay);
        scorer.LimitForHeavyLoss(score, m_codec);
        scorer.LimitForOutages(score, m_codec, m_heard);
        metrics.mosListening = static_cast<uint8_t>(std::lround(10 * score.mosListening));
        if (roundTrip)
        {
            metrics.mosConversation = static_cast<uint8_t>(std::lround(10 * score.mos));
        }
        // The field has no room for the wideband scale.
        if (roundTrip && !score.wideband)
        {
            metrics.r = static_cast<uint8_t>(std::lround(std::clamp(score.r, 0.0, 100.0)));
        }
    }
    return metrics;
}

} // namespace ns3::voip
