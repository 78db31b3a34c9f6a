// SPDX-License-Identifier: GPL-2.0-only

// The parts of CallMeter that turn its ledger and totals into results.

#include "call-log.h"
#include "call-tally.h"
#include "voip-call-meter.h"

#include "ns3/simulator.h"
#include "ns3/voip-input-error.h"

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace ns3::voip
{

void
CallMeter::AddWindow(int64_t start, int64_t end, std::vector<WindowResult>& windows) const
{
    CallTally tally(NanoSeconds(m_packetTime), m_gmin);
    tally.Add(m_ledger->From(start), m_ledger->From(end));
    if (const auto rtcp = m_rtcpBytes.find(start); rtcp != m_rtcpBytes.end())
    {
        tally.AddRtcp(rtcp->second);
    }
    const Time length =
        NanoSeconds(std::max(start, m_stop < 0 ? end : std::min(end, m_stop)) - start);
    WindowResult window{tally.Measure(*m_rules, length), m_result.call, NanoSeconds(start)};
    if (window.voiceSent > 0)
    {
        windows.push_back(std::move(window));
    }
}

CallResult
CallMeter::GetResult() const
{
    if (!m_retired)
    {
        Reject("the meter has no call: Attach it first");
    }
    const int64_t now = m_disposed >= 0 ? m_disposed : Simulator::Now().GetNanoSeconds();
    const int64_t end = m_start < 0 ? m_start : GetUndecidedFrom(now);
    CallResult result = m_result;
    result.label = m_label;

    CallTally tally = *m_retired;
    tally.Add(m_ledger->Begin(), m_ledger->From(end));
    CallLog(*m_log).Add(m_ledger->Begin(), m_ledger->From(end), result);
    for (const auto& [start, bytes] : m_rtcpBytes)
    {
        tally.AddRtcp(start < end ? bytes : 0);
    }
    result.voiceInFlight =
        std::count_if(m_ledger->From(end), m_ledger->End(), [](const auto& entry) {
            return entry.packet.kind == PacketKind::VOICE;
        });

    const int64_t window = m_window.GetNanoSeconds();
    for (int64_t start = m_firstOpen; start < end && m_ledger->From(start) != m_ledger->End();
         start += window)
    {
        AddWindow(start, std::min(start + window, end), result.windows);
    }
    for (const WindowResult& scored : result.windows)
    {
        result.rWindowMean += scored.score.r / static_cast<double>(result.windows.size());
    }
    const Time duration = NanoSeconds((m_stop < 0 ? end : std::min(end, m_stop)) - m_start);
    static_cast<Measures&>(result) = tally.Measure(*m_rules, duration, result.rWindowMean);

    result.score.warnings.insert(result.score.warnings.end(), m_warnings.begin(), m_warnings.end());
    if (result.voiceInBand > 0 && !m_rules->modes.front().encoder)
    {
        result.score.warnings.emplace_back("in-band copies are scored as whole packets, at the "
                                           "codec's full rate: this flatters them");
    }
    if (m_playoutLooksAhead)
    {
        result.score.warnings.emplace_back(
            "the playout looks ahead: this is a bound, which no real buffer reaches");
    }
    if (m_afterRetirement > 0)
    {
        result.score.warnings.push_back(Concat(m_afterRetirement,
                                               " packets took more than ",
                                               MAX_DELAY_SECONDS,
                                               " s, and count as lost"));
    }
    return result;
}

} // namespace ns3::voip
