// SPDX-License-Identifier: GPL-2.0-only

#include "probe-log.h"

#include "ns3/voip-decimal.h"
#include "ns3/voip-median.h"
#include "ns3/voip-text.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <system_error>
#include <utility>

namespace ns3::voip
{

namespace
{

constexpr std::string_view DIGITS = "0123456789";

/// A stamp is set when the line is read, which can be a while after it was printed.
constexpr int64_t STAMP_SLACK = DateTime::SECOND;

/// If the lines and the summary differ by more than this share of the probes, neither is printed.
constexpr double MAX_DISAGREEMENT = 0.25;

struct Stamp
{
    int64_t time;
    int64_t grain;
    bool bracketed; ///< Seconds in square brackets, as ping -D writes them
};

/// Finds Unix time in s, ms, us or ns, or any seconds with a fraction that start @p prefix.
std::optional<Stamp>
FindSeconds(std::string_view prefix)
{
    for (size_t at = prefix.find_first_of(DIGITS); at != std::string_view::npos;)
    {
        const size_t end = std::min(prefix.find_first_not_of(DIGITS, at), prefix.size());
        const bool marked = prefix.substr(end, 1) == "." || prefix.substr(end, 1) == ",";
        const size_t last =
            marked ? std::min(prefix.find_first_not_of(DIGITS, end + 1), prefix.size()) : end;
        const size_t digits = end - at;
        const bool epoch = digits >= 10 && digits <= 19 && digits % 3 == 1 && prefix[at] <= '2' &&
                           (at == 0 || prefix[at - 1] != '.');
        const std::string_view next = prefix.substr(last, 1);
        const bool elapsed = last > end + 1 && prefix.find_first_not_of("[ \t\"") == at &&
                             (next == "]" || next == " " || next == "\t");
        if (epoch || elapsed)
        {
            const auto number =
                Decimal::Parse(prefix.substr(at, last - at), marked ? prefix[end] : 0);
            const int power = epoch ? 19 - static_cast<int>(digits) : 9;
            if (const auto time = number ? number->Scale(power) : std::nullopt)
            {
                const int place = std::clamp(power + number->exponent, 0, 9);
                return Stamp{*time, std::llround(std::pow(10, place)), next == "]" && marked};
            }
        }
        at = prefix.find_first_of(DIGITS, end);
    }
    return std::nullopt;
}

std::string
FormatLossOf(int64_t sent, int64_t received)
{
    const double loss =
        1 - static_cast<double>(received) / static_cast<double>(std::max<int64_t>(sent, 1));
    return Concat(sent,
                  " probes and ",
                  received,
                  " replies",
                  loss < 0 ? "" : Concat(" (", std::round(1000 * loss) / 10, "% loss)"));
}

} // namespace

std::string
GetProbeText(const TextFile::Line& line)
{
    constexpr size_t MAX_PROBE_BYTES = 2048;
    const std::string_view text = std::string_view(line.text).substr(0, MAX_PROBE_BYTES);
    // A spreadsheet puts quotes around a line, and pads it with separators.
    return Lower(Trim(std::string(text.substr(0, text.find_last_not_of("\",; \t") + 1))));
}

bool
HasAny(std::string_view text, std::initializer_list<std::string_view> parts)
{
    return std::any_of(parts.begin(), parts.end(), [&](std::string_view part) {
        return text.find(part) != std::string_view::npos;
    });
}

std::optional<int64_t>
FindCountAfter(std::string_view text, std::string_view key)
{
    const size_t found = text.find(key);
    const size_t at =
        found == std::string_view::npos ? found : text.find_first_not_of(' ', found + key.size());
    uint32_t count = 0;
    if (at == std::string_view::npos ||
        std::from_chars(text.data() + at, text.data() + text.size(), count).ec != std::errc())
    {
        return std::nullopt;
    }
    return count;
}

int64_t
ProbeLog::ReadStamp(std::string_view prefix, int64_t roundTrip)
{
    std::optional<Stamp> stamp = FindSeconds(prefix);
    if (const auto date = stamp ? std::nullopt : DateTime::Find(prefix))
    {
        const std::optional<int64_t> time = m_timeline.Place(*date);
        stamp = time ? std::optional(Stamp{*time, date->grain, false}) : std::nullopt;
    }
    if (!stamp)
    {
        return PacketLog::NONE;
    }
    m_stamps.push_back(stamp->time);
    m_ownStamps = stamp->bracketed;
    m_grain = std::max(m_grain, stamp->grain);
    // A line is stamped when the reply comes. Whole seconds stay whole, for PacketLog to spread.
    return stamp->time -
           (stamp->grain < DateTime::SECOND ? roundTrip : roundTrip / stamp->grain * stamp->grain);
}

void
ProbeLog::AddReply(int64_t sequence,
                   int64_t delay,
                   int64_t roundTrip,
                   std::string_view prefix,
                   uint64_t line)
{
    if (std::abs(roundTrip) > DateTime::DAY || std::abs(delay) > Decimal::MAX_SCALED)
    {
        RejectLine(line, "the round trip is longer than a day: mend or remove the line");
    }
    packets.Add({sequence, ReadStamp(prefix, roundTrip), delay, line});
}

void
ProbeLog::AddLoss(int64_t sequence, uint64_t line)
{
    packets.Add({sequence, PacketLog::NONE, PacketLog::NONE, line});
}

void
ProbeLog::Merge()
{
    auto& rows = packets.rows;
    packets.Sort();
    size_t kept = 0;
    for (const PacketLog::Row& row : rows)
    {
        if (kept == 0 || row.sequence != rows[kept - 1].sequence)
        {
            rows[kept++] = row;
        }
        else if (PacketLog::Row& earlier = rows[kept - 1]; earlier.delay == PacketLog::NONE)
        {
            earlier = row; // A reply after "no answer yet"
        }
        else if (row.delay == earlier.delay && row.sent == earlier.sent)
        {
            ++duplicates;
        }
        else if (row.delay != PacketLog::NONE)
        {
            RejectLine(row.line,
                       "line ",
                       earlier.line,
                       " has a reply of the same number, so a second run starts between them, or "
                       "several hosts answer a broadcast: keep one run to one host in a file");
        }
    }
    rows.resize(kept);
}

void
ProbeLog::CheckStamps()
{
    if (m_stamps.size() < 2)
    {
        return;
    }
    packets.slack = STAMP_SLACK + m_grain;
    std::string why;
    int64_t latest = PacketLog::NONE;
    for (const PacketLog::Row& row : packets.rows)
    {
        if (row.sent != PacketLog::NONE && row.sent + packets.slack < latest && why.empty())
        {
            why = Concat("they go back at line ", row.line, ", as when a clock is set");
        }
        latest = std::max(latest, row.sent);
    }
    std::vector<double> steps;
    for (size_t i = 1; i < m_stamps.size(); ++i)
    {
        steps.push_back(static_cast<double>(m_stamps[i]) - static_cast<double>(m_stamps[i - 1]));
    }
    const double span = static_cast<double>(m_stamps.back()) - static_cast<double>(m_stamps[0]);
    const auto probes =
        static_cast<double>(packets.rows.back().sequence - packets.rows[0].sequence);
    constexpr double LEAST_STEP = 0.5e6;
    const bool bunched = !m_ownStamps && m_grain < DateTime::SECOND && steps.size() > 1 &&
                         Median(steps) < std::max(span / std::max(probes, 1.0) / 10, LEAST_STEP);
    if (why.empty() && (bunched || span == 0))
    {
        why = "they come in bunches, so they tell when the lines were written to the file";
    }
    if (!why.empty())
    {
        packets.trace.notes.push_back("The stamps on the lines are not used: " + why + ".");
        for (PacketLog::Row& row : packets.rows)
        {
            row.sent = PacketLog::NONE;
        }
    }
    else if (const std::string order = m_timeline.GetGuessedOrder(); !order.empty())
    {
        packets.trace.AddGuess("Day and month cannot be told apart in the stamps: they are read " +
                               order + ", which keeps the dates closest.");
    }
}

// Linux prints nothing for a lost probe, so those at either end show only in banner and summary.
void
ProbeLog::AddUnlistedLosses(int64_t replies)
{
    auto& rows = packets.rows;
    const int64_t listed = rows.empty() ? 0 : rows.back().sequence - rows[0].sequence + 1;
    const int64_t deleted = summary ? summary->received.value_or(replies) - replies : 0;
    if (!rows.empty() && deleted > listed - replies)
    {
        return; // An end of the log has been cut off, and what stood there was not all lost.
    }
    const int64_t start = rows.empty() ? 0 : std::min(first.value_or(INT64_MAX), rows[0].sequence);
    if (rows.empty() ? summary && summary->sent > 0 : start < rows[0].sequence)
    {
        rows.insert(rows.begin(), {start, PacketLog::NONE, PacketLog::NONE, 1});
    }
    // Where every probe has a line, only the one that was under way at Ctrl-C can lack it.
    if (const int64_t last = summary ? start + summary->sent - 1 : 0;
        summary && !rows.empty() && last > rows.back().sequence &&
        (!listsEveryProbe || listed == 0 || last == rows.back().sequence + 1))
    {
        AddLoss(last, summary->line);
    }
}

void
ProbeLog::CompareWithSummary(int64_t sent, int64_t replies)
{
    if (!summary)
    {
        packets.trace.AddGuess(
            "The log has no summary line, so losses after its last line are not counted.");
        return;
    }
    const int64_t received = summary->received.value_or(replies);
    if (summary->sent == sent && received == replies)
    {
        return;
    }
    const std::string both = "summary has " + FormatLossOf(summary->sent, received) +
                             ", but the lines show " + FormatLossOf(sent, replies);
    const double expected = static_cast<double>(sent) * static_cast<double>(received) /
                            static_cast<double>(std::max<int64_t>(summary->sent, 1));
    if (std::abs(expected - static_cast<double>(replies)) >
            std::max(MAX_DISAGREEMENT * static_cast<double>(sent), 2.0) ||
        (replies == 0 && received > 0))
    {
        RejectLine(summary->line,
                   "the ",
                   both,
                   ": give the whole output of one run without -q or -f, or remove the summary");
    }
    packets.trace.AddGuess("The log's " + both + ". The figures are those of the lines.");
}

Trace
ProbeLog::ToTrace(int64_t interval, const std::string& howToStamp) &&
{
    auto& rows = packets.rows;
    packets.Unwrap();
    Merge();
    CheckStamps();
    if (duplicates > 0)
    {
        packets.trace.notes.push_back(Concat("Duplicate replies are skipped (", duplicates, ")."));
    }
    const int64_t replies = std::count_if(rows.begin(), rows.end(), [](const PacketLog::Row& row) {
        return row.delay != PacketLog::NONE;
    });
    AddUnlistedLosses(replies);
    if (!rows.empty())
    {
        CompareWithSummary(rows.back().sequence - rows[0].sequence + 1, replies);
    }
    Trace trace = std::move(packets).ToTrace(interval);
    if (!trace.timed)
    {
        trace.notes.push_back("The log has no send times: " + howToStamp +
                              ", or give --trace-interval.");
    }
    return trace;
}

} // namespace ns3::voip
