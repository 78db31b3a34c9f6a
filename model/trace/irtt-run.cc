// SPDX-License-Identifier: GPL-2.0-only

#include "irtt-run.h"

#include "text-readers.h"

#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::voip
{

IrttRun::IrttRun(const std::string& direction)
    : m_way(direction == "both" ? EITHER_WAY
                                : (direction == "receive" ? ON_THE_WAY_BACK : ON_THE_WAY_OUT))
{
}

void
IrttRun::Add(const Probe& probe, std::string_view prefix, uint64_t line)
{
    auto& rows = log.packets.rows;
    if (probe.loss != NOT_LOST)
    {
        m_eitherWay += probe.loss == EITHER_WAY ? 1 : 0;
        if (probe.loss != EITHER_WAY && m_way != EITHER_WAY && probe.loss != m_way)
        {
            m_otherWay.push_back(rows.size());
        }
        log.AddLoss(probe.sequence, line);
    }
    else
    {
        const bool both = probe.out && probe.back;
        m_oneWay = m_oneWay.value_or(both && m_way != EITHER_WAY);
        if (!probe.roundTrip || *probe.roundTrip < 0 || (*m_oneWay && !both))
        {
            RejectLine(line, "the reply lacks a delay: mend or remove it");
        }
        m_leastRoundTrip = std::min(m_leastRoundTrip, *probe.roundTrip);
        m_leastOut = std::min(m_leastOut, probe.out.value_or(0));
        m_leastBack = std::min(m_leastBack, probe.back.value_or(0));
        const int64_t delay =
            !*m_oneWay ? *probe.roundTrip / 2 : *(m_way == ON_THE_WAY_OUT ? probe.out : probe.back);
        log.AddReply(probe.sequence, delay, *probe.roundTrip, prefix, line);
    }
    rows.back().sent = probe.sent.value_or(rows.back().sent);
}

void
IrttRun::NoteDelays()
{
    Trace& trace = log.packets.trace;
    if (m_oneWay != true)
    {
        trace.AddGuess(m_way == EITHER_WAY
                           ? ROUND_TRIP_NOTE
                           : "The log has no one-way delays, so they are half of the round trips.");
        return;
    }
    const bool out = m_way == ON_THE_WAY_OUT;
    const std::string which =
        Concat("Delays are irtt's ",
               out ? "send delays, from client to server" : "receive delays, from server to client",
               " (--trace-direction)");
    if (std::min(m_leastOut, m_leastBack) >= 0)
    {
        trace.notes.push_back(which + ". They are only as exact as the two clocks agree.");
        return;
    }
    const int64_t least = out ? m_leastOut : m_leastBack;
    for (PacketLog::Row& row : log.packets.rows)
    {
        // Beyond a day, PacketLog refuses it all the same.
        row.delay = row.delay == PacketLog::NONE
                        ? row.delay
                        : std::min(row.delay - least, DateTime::DAY) + m_leastRoundTrip / 2;
    }
    trace.AddGuess(which +
                   ". Some one-way delays are negative, so the two clocks disagree: the least is "
                   "taken to be " +
                   FormatTime(NanoSeconds(m_leastRoundTrip / 2)) +
                   ", half of the least round trip.");
}

void
IrttRun::NoteLosses()
{
    auto& rows = log.packets.rows;
    Trace& trace = log.packets.trace;
    const auto arrived = std::find_if(rows.begin(), rows.end(), [](const PacketLog::Row& row) {
        return row.delay != PacketLog::NONE;
    });
    if (!m_otherWay.empty() && arrived != rows.end())
    {
        int64_t delay = arrived->delay;
        auto next = m_otherWay.begin();
        for (size_t i = 0; next != m_otherWay.end(); ++i)
        {
            delay = rows[i].delay == PacketLog::NONE ? delay : rows[i].delay;
            rows[i].delay = i == *next ? delay : rows[i].delay;
            next += i == *next ? 1 : 0;
        }
        if (log.summary && log.summary->received)
        {
            *log.summary->received += static_cast<int64_t>(m_otherWay.size());
        }
        trace.AddGuess(Concat("Probes that were lost in the other direction count as arrived, with "
                              "the delay of the one before (",
                              m_otherWay.size(),
                              "). --trace-direction=both counts them as lost."));
    }
    if (m_eitherWay > 0 && m_way != EITHER_WAY)
    {
        trace.AddGuess(Concat("Probes whose way of loss irtt does not know count as lost (",
                              m_eitherWay,
                              ")."));
    }
}

Trace
IrttRun::ToTrace(int64_t interval) &&
{
    NoteDelays();
    NoteLosses();
    const bool listsLosses = log.listsEveryProbe;
    const std::optional<ProbeLog::Summary> summary = log.summary;
    Trace trace = std::move(log).ToTrace(interval, "give irtt's JSON (-o)");
    if (!listsLosses && m_way != EITHER_WAY &&
        std::any_of(trace.samples.begin(), trace.samples.end(), [](const auto& sample) {
            return sample.IsLost();
        }))
    {
        trace.AddGuess(Concat(
            "Losses of both directions are counted, since only irtt's JSON tells them apart.",
            summary && serverReceived ? Concat(" By the summary, ",
                                               summary->sent - *serverReceived,
                                               " were on the way to the server.")
                                      : ""));
    }
    return trace;
}

} // namespace ns3::voip
