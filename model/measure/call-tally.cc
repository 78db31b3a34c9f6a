// SPDX-License-Identifier: GPL-2.0-only

#include "call-tally.h"

#include "ns3/assert.h"

#include <algorithm>
#include <cmath>

namespace ns3::voip
{

Time
CallTally::Mean::Get() const
{
    return NanoSeconds(count == 0 ? 0 : std::llround(sum / static_cast<double>(count)));
}

void
CallTally::Add(CallLedger::Iterator first, CallLedger::Iterator last)
{
    using Fate = CallLedger::Fate;
    for (auto entry = first; entry != last; ++entry)
    {
        m_network.Add(entry->transit < 0);
        m_bytes += entry->packet.size;
        m_resent += entry->packet.kind == PacketKind::RETRANSMISSION ? 1 : 0;
        if (entry->packet.kind != PacketKind::VOICE)
        {
            continue;
        }
        const bool played = entry->IsPlayed();
        if (entry->pause > 0 && m_heard.GetRuns().GetTotal() > 0)
        {
            m_heard.AddPause(entry->pause);
        }
        for (uint32_t slot = 0; slot <= entry->gaps; ++slot)
        {
            m_heard.Add(slot < entry->gaps || !played);
        }
        if (entry->mode >= m_modes.size())
        {
            m_modes.resize(entry->mode + 1);
        }
        ++m_modes[entry->mode].sent;
        m_modes[entry->mode].inBand += played && entry->inBand ? 1 : 0;
        m_gaps += entry->gaps;
        m_moved += entry->move;
        if (entry->stretch != 0)
        {
            m_stretched += entry->stretch;
            m_heard.AddStretch(NanoSeconds(entry->stretch));
        }
        m_skips += entry->fate == Fate::SKIPPED ? 1 : 0;
        m_recovered += entry->fate == Fate::RECOVERED ? 1 : 0;
        m_late += entry->IsLate() ? 1 : 0;
        if (played)
        {
            m_wait.Add(entry->wait);
        }
        if (entry->transit >= 0)
        {
            m_transit.Add(entry->transit);
        }
        if (entry->jitter >= 0)
        {
            m_jitter.Add(entry->jitter);
            m_maxJitter = std::max(m_maxJitter, entry->jitter);
        }
    }
}

CodecInfo
CallTally::Blend(const std::vector<CodecInfo>& modes) const
{
    CodecInfo blend = modes.front();
    if (m_modes.size() > 1)
    {
        const auto sent = static_cast<double>(m_heard.GetRuns().GetTotal() - m_gaps);
        blend.ie = blend.bpl = 0;
        blend.apuBands.reset();
        for (size_t i = 0; i < m_modes.size(); ++i)
        {
            blend.ie += modes[i].ie * static_cast<double>(m_modes[i].sent) / sent;
            blend.bpl += modes[i].bpl * static_cast<double>(m_modes[i].sent) / sent;
        }
        blend.name = "the modes in use";
        blend.caveat.clear();
    }
    for (size_t i = 0; i < m_modes.size(); ++i)
    {
        if (m_modes[i].inBand > 0)
        {
            blend.copyLoss += modes[i].copyHarm * static_cast<double>(m_modes[i].inBand) /
                              static_cast<double>(m_heard.GetRuns().GetTotal());
        }
        if (m_modes[i].sent > 0 && blend.caveat.empty())
        {
            blend.caveat = modes[i].caveat;
        }
    }
    return blend;
}

Measures
CallTally::Measure(const CallRules& rules, const Time& duration, double ceiling) const
{
    const CodecInfo codec = Blend(rules.modes);
    Measures m;
    m.packetsSent = m_network.GetTotal();
    m.packetsReceived = m.packetsSent - m_network.GetLost();
    m.packetsResent = m_resent;
    m.networkLoss = m_network.GetLoss();
    m.networkBurstRatio = m_network.GetBurstRatio();
    m.networkDelay = m_transit.Get();
    m.jitter = m_jitter.Get();
    m.maxJitter = NanoSeconds(m_maxJitter);
    if (duration.IsStrictlyPositive())
    {
        const auto rate = [&duration](uint64_t bytes) {
            return 8e9 * static_cast<double>(bytes) /
                   static_cast<double>(duration.GetNanoSeconds());
        };
        m.wireRate = rate(m_bytes + rules.overhead * m.packetsSent);
        m.rtcpRate = rate(m_rtcpBytes);
    }

    m.voiceSent = m_heard.GetRuns().GetTotal() - m_gaps;
    m.voiceRecovered = m_recovered;
    for (const ModeCount& mode : m_modes)
    {
        m.voiceInBand += mode.inBand;
    }
    m.voiceOnTime = m_wait.count - m_recovered;
    m.voiceLate = m_late;
    NS_ASSERT_MSG(m_wait.count + m_late <= m.voiceSent, "a voice packet has two fates");
    m.voiceLost = m.voiceSent - m_wait.count - m_late;
    m.residualLoss = static_cast<double>(m.voiceSent - m_wait.count) /
                     static_cast<double>(std::max<uint64_t>(m.voiceSent, 1));
    m.playoutGaps = m_gaps;
    m.playoutSkips = m_skips;
    m.burstRatio = m_heard.GetRuns().GetBurstRatio();
    m.bursts = m_heard.GetBursts();
    m.outage = m_heard.GetOutage();
    m.stretched = m_heard.GetStretched();
    const int64_t packetTime = codec.GetPacketTime().GetNanoSeconds();
    const auto played = static_cast<int64_t>(m_wait.count);
    const int64_t concealed =
        (static_cast<int64_t>(m.voiceSent - m_skips) - played) * packetTime + m_moved;
    if (concealed > 0)
    {
        const int64_t sound = std::max<int64_t>(played * packetTime + m_stretched, 0);
        m.concealed = static_cast<double>(concealed) / static_cast<double>(concealed + sound);
    }

    if (m_wait.count == 0)
    {
        // Speech that never arrives has an unacceptable delay too, which makes the APU state UU.
        m.score = rules.scorer.Rate(codec, 1, 1, MilliSeconds(500));
        return m;
    }
    m.mouthToEar = codec.GetPacketTime() + codec.lookAhead + m_wait.Get() + rules.listenerDelay;
    m.score = rules.scorer.RateHeard(codec, m_heard, m.mouthToEar, ceiling);
    return m;
}

} // namespace ns3::voip
