// SPDX-License-Identifier: GPL-2.0-only

#include "packet-log.h"
#include "text-readers.h"

#include "ns3/voip-text.h"

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace ns3::voip
{

namespace
{

bool
Has(std::string_view text, std::initializer_list<std::string_view> parts)
{
    return std::any_of(parts.begin(), parts.end(), [&](std::string_view part) {
        return text.find(part) != std::string_view::npos;
    });
}

/// @return the number after the first of @p keys that @p text has, with the letters that follow
std::optional<Decimal>
FindNumber(std::string_view text, std::initializer_list<std::string_view> keys)
{
    for (const std::string_view key : keys)
    {
        const size_t at = text.find(key);
        if (at == std::string_view::npos)
        {
            continue;
        }
        std::optional<Decimal> number = Decimal::Parse(text.substr(at + key.size(), 40));
        if (!number || number->negative)
        {
            return std::nullopt;
        }
        number->unit =
            number->unit.substr(0, number->unit.find_first_not_of("abcdefghijklmnopqrstuvwxyz"));
        return number;
    }
    return std::nullopt;
}

std::optional<int64_t>
FindCount(std::string_view text, std::initializer_list<std::string_view> keys)
{
    const std::optional<Decimal> number = FindNumber(text, keys);
    return number ? number->Scale(0) : std::nullopt;
}

bool
IsBanner(const std::string& text)
{
    return (text.rfind("ping", 0) == 0 && Has(text, {"bytes of data", "data bytes", " bytes) "}));
}

/// Windows numbers nothing: it prints a line for each probe.
bool
IsWindowsProbe(const std::string& text)
{
    return Has(text,
               {"reply from ",
                "request timed out",
                "general failure",
                "transmit failed",
                "hardware error",
                "no resources",
                "needs to be fragmented"}) ||
           text.rfind("destination ", 0) == 0;
}

class PingLog
{
  public:
    Trace Read(TextFile& file, int64_t interval);

  private:
    void ReadLine(const std::string& text);
    void ReadProbe(const std::string& text, int64_t sequence);
    void AddUnlistedLosses();

    PacketLog m_log;
    uint64_t m_line{0};
    uint64_t m_summaryLine{0};
    std::optional<int64_t> m_first; ///< The number of the first probe: 1 on Linux, or else 0
    std::optional<int64_t> m_transmitted;
    std::optional<int64_t> m_received;
    bool m_numbered{false};
    size_t m_duplicates{0};
    size_t m_bounded{0};
};

void
PingLog::ReadProbe(const std::string& text, int64_t sequence)
{
    if (Has(text, {"dup!"}))
    {
        ++m_duplicates;
        return;
    }
    PacketLog::Row row{sequence, PacketLog::NONE, PacketLog::NONE, m_line};
    if (Has(text, {"time=", "time<"}) && !Has(text, {"bad checksum"}))
    {
        const std::optional<Decimal> time = FindNumber(text, {"time=", "time<"});
        const std::optional<int64_t> roundTrip =
            time ? time->ToNanoseconds(time->unit) : std::nullopt;
        if (!roundTrip)
        {
            RejectLine(m_line,
                       "the reply has no time such as time=12.3 ms: mend or remove the line");
        }
        row.delay = *roundTrip / 2;
        m_bounded += Has(text, {"time<"}) ? 1 : 0;
        // ping -D stamps a reply with its arrival.
        const auto stamp = text[0] == '[' ? FindNumber(text, {"["}) : std::nullopt;
        if (const auto arrival =
                stamp && stamp->unit.empty() && stamp->mark != 0 ? stamp->Scale(9) : std::nullopt)
        {
            row.sent = *arrival - *roundTrip;
        }
    }
    else if (Has(text, {"ttl=", "hlim="}) && !Has(text, {"bad checksum"}))
    {
        RejectLine(m_line,
                   "the reply has no time=: run ping in English with at least 16 bytes of data, or "
                   "remove the line if it is cut off");
    }
    m_log.Add(row);
}

void
PingLog::ReadLine(const std::string& text)
{
    const std::optional<int64_t> sequence = FindCount(text, {"seq=", "icmp_req=", "icmp_seq "});
    const bool isBanner = IsBanner(text);
    const bool isProbe = sequence || (!m_numbered && IsWindowsProbe(text));
    if ((isBanner && !m_log.rows.empty()) || (isProbe && m_summaryLine != 0))
    {
        RejectLine(m_line, "a second run of ping starts here: keep one run in a file");
    }
    if (isBanner)
    {
        m_first = Has(text, {"): ", "ping6("}) && !Has(text, {"bytes of data"}) ? 0 : 1;
    }
    else if (isProbe)
    {
        m_numbered = sequence.has_value();
        // macOS wraps the numbers of replies, but not those of its timeouts.
        ReadProbe(text,
                  sequence ? *sequence % 65536 : static_cast<int64_t>(m_log.rows.size() % 65536));
    }
    else if (Has(text, {"packets transmitted, "}))
    {
        m_summaryLine = m_line;
        m_transmitted = FindCount(text, {""});
        m_received = FindCount(text, {"transmitted, "});
        if (!m_transmitted)
        {
            RejectLine(m_line,
                       "the summary does not start with the number of probes: mend or remove it");
        }
        m_first = m_first.value_or(Has(text, {"packets received"}) ? 0 : 1);
    }
    else if (const size_t at = text.find("packets: sent = "); at != std::string::npos)
    {
        m_summaryLine = m_line;
        m_transmitted = FindCount(text.substr(at, text.find(',', at) - at), {"= "});
    }
}

/// Linux prints nothing for a lost probe, so those at either end show only in banner and summary.
void
PingLog::AddUnlistedLosses()
{
    auto& rows = m_log.rows;
    const auto [lowest, highest] =
        std::minmax_element(rows.begin(), rows.end(), [](const auto& a, const auto& b) {
            return a.sequence < b.sequence;
        });
    const int64_t first =
        rows.empty()
            ? 0
            : std::min(lowest->sequence, m_numbered ? m_first.value_or(lowest->sequence) : 0);
    const int64_t listed = rows.empty() ? 0 : highest->sequence - first + 1;
    if (rows.empty() ? m_transmitted > 0 : first < lowest->sequence)
    {
        m_log.Add({first, PacketLog::NONE, PacketLog::NONE, 1});
    }
    if (!m_transmitted)
    {
        m_log.trace.AddGuess(
            "The log has no summary line, so losses after its last line are not counted.");
    }
    else if (*m_transmitted < listed || (!m_numbered && listed > 0 && *m_transmitted > listed + 1))
    {
        RejectLine(m_summaryLine,
                   "the summary has ",
                   *m_transmitted,
                   " probes, but the log has ",
                   listed,
                   ": give the whole output of one run, or remove the summary");
    }
    else if (*m_transmitted > std::max<int64_t>(listed, 1))
    {
        m_log.Add({first + *m_transmitted - 1, PacketLog::NONE, PacketLog::NONE, m_summaryLine});
    }
}

Trace
PingLog::Read(TextFile& file, int64_t interval)
{
    for (TextFile::Line line; file.Next(line);)
    {
        m_line = line.number;
        ReadLine(Lower(Trim(line.text)));
    }
    auto& notes = m_log.trace.notes;
    m_log.trace.AddGuess(ROUND_TRIP_NOTE);
    if (m_duplicates > 0)
    {
        notes.push_back(Concat("Duplicate replies are skipped (", m_duplicates, ")."));
    }
    if (m_bounded > 0)
    {
        notes.push_back(Concat("Replies such as time<1ms count as that time (", m_bounded, ")."));
    }
    m_log.Unwrap();
    AddUnlistedLosses();
    m_log.slack = 2'000'000; // Long round trips are printed to the millisecond.
    Trace trace = std::move(m_log).ToTrace(interval);
    const auto replies =
        std::count_if(trace.samples.begin(), trace.samples.end(), [](const Trace::Sample& sample) {
            return !sample.IsLost();
        });
    if (m_received && *m_received != replies)
    {
        RejectLine(m_summaryLine,
                   "the summary has ",
                   *m_received,
                   " replies, but the log has ",
                   replies,
                   ": give the whole output of one run without -q or -f, or remove the summary");
    }
    if (!trace.timed)
    {
        trace.notes.emplace_back(
            "The log has no send times: run ping with -D, or give --trace-interval.");
    }
    return trace;
}

} // namespace

bool
IsPingLog(TextFile& file)
{
    const auto& lines = file.Preview();
    return std::any_of(lines.begin(), lines.end(), [](const TextFile::Line& line) {
        const std::string text = Lower(Trim(line.text));
        return !line.comment && (IsBanner(text) ||
                                 (Has(text, {"bytes from ", "reply from "}) &&
                                  Has(text, {"seq=", "time=", "time<"})) ||
                                 Has(text, {"bytes=32"}));
    });
}

Trace
ReadPingLog(TextFile& file, int64_t interval)
{
    return PingLog().Read(file, interval);
}

} // namespace ns3::voip
