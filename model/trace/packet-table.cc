// SPDX-License-Identifier: GPL-2.0-only

#include "packet-log.h"
#include "packet-status.h"
#include "text-readers.h"

#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

constexpr const char* NAME_COLUMNS =
    "name the columns with --trace-columns, such as seq,sent_s,-,delay_ms (- skips one)";

/// Any other negative arrival time comes from a clock that is behind.
bool
IsMarkOfLoss(const Decimal& negative)
{
    const double value = -negative.ToDouble();
    return value == 1 || value == 999 || value == 9999 || value == 99999;
}

/// Turns the rows of a table into a PacketLog.
class PacketTable
{
  public:
    PacketTable(TextTable& table, std::string unit, int64_t interval)
        : m_table(table),
          m_unit(std::move(unit)),
          m_interval(interval)
    {
    }

    Trace Read();

  private:
    using Column = std::optional<size_t>;

    Column Find(const std::string& kind) const
    {
        return m_table.Find(kind, NAME_COLUMNS);
    }

    void Note(std::string note)
    {
        m_log.trace.notes.push_back(std::move(note));
    }

    void Guess(const std::string& note)
    {
        m_log.trace.AddGuess(note);
    }

    int64_t ReadTime(size_t column)
    {
        return m_table.GetTime(column, m_unit, column == m_sent ? m_sentUnitFix : m_unitFix);
    }

    /// @return a column such as datetime; one that is just called date may have no time of day
    Column FindTimedDate() const
    {
        const auto& columns = m_table.GetColumns();
        const auto found = std::find_if(columns.begin(), columns.end(), [](const auto& column) {
            return column.kind == "date" && Lower(column.heading).find("time") != std::string::npos;
        });
        return found == columns.end() ? Column() : found - columns.begin();
    }

    void ChooseColumns();
    void NoteColumns();
    int64_t ReadSequence(size_t column);
    bool ReadLostFlag(size_t column) const;

    /// @return whether the row's statuses say that the packet was lost; nothing if they do not say
    std::optional<bool> ReadStatuses();

    void NoteCells();
    int64_t ReadOutcome(size_t column);
    void ReadRow();
    void Number();
    void SubtractSendTimes();

    TextTable& m_table;
    std::string m_unit;
    std::string m_unitFix{"put one in the header, as in delay_ms, or give --trace-unit"};
    std::string m_sentUnitFix{"put one in the header, as in sent_s or, for a spreadsheet's dates "
                              "as numbers, sent_days; or give --trace-unit"};
    int64_t m_interval;
    Column m_sequence;
    Column m_sent;
    Column m_date;    ///< Of the send time
    Column m_outcome; ///< The delay, the round trip or the arrival time
    Column m_lost;
    Column m_received; ///< Beside delays, it may say whether a packet arrived, not when
    std::vector<size_t> m_statuses;
    std::set<std::string> m_otherStatuses; ///< The first few that are not known, of timed packets
    std::vector<size_t> m_zeros;           ///< Rows with a delay of 0, which nothing vouches for
    size_t m_overruled{0};
    bool m_isRoundTrip{false};
    bool m_isArrival{false};
    std::optional<Decimal> m_negative; ///< The first negative outcome
    bool m_negativesVary{false};
    PacketLog m_log;
};

void
PacketTable::ChooseColumns()
{
    m_sequence = Find("seq");
    m_sequence = m_sequence ? m_sequence : Find("index");
    m_sent = Find("sent");
    m_lost = Find("lost");
    m_outcome = Find("delay");
    m_received = m_outcome ? Find("arrival") : std::nullopt;
    if (!m_outcome)
    {
        m_outcome = Find("arrival");
        m_isArrival = m_outcome.has_value();
    }
    if (!m_outcome)
    {
        m_outcome = Find("rtt");
        m_isRoundTrip = m_outcome.has_value();
    }
    for (size_t i = 0; i < m_table.GetColumns().size(); ++i)
    {
        if (const std::string& kind = m_table.GetColumns()[i].kind;
            kind == "status" || kind == "success")
        {
            m_statuses.push_back(i);
        }
    }
    if (!HasOutcomes(m_table))
    {
        RejectLine(
            m_table.GetLine(),
            m_table.GetColumns().empty()
                ? "this is not ping's output or a loss pattern, and it has no header that names"
                : "no column is",
            " a delay or an arrival time: ",
            NAME_COLUMNS);
    }
    // Beside arrival times, a bare "timestamp" is likely to count RTP ticks.
    if (!m_sent && !m_isArrival && ((m_sent = Find("time")) || (m_sent = FindTimedDate())))
    {
        Guess("Column " + Excerpt(m_table.GetColumns()[*m_sent].heading) +
              " is taken as the send time; --trace-columns can say otherwise.");
    }
    for (size_t i = 0; m_sent && i < m_table.GetColumns().size(); ++i)
    {
        if (m_table.GetColumns()[i].kind == "date" && i != m_sent && !m_isArrival)
        {
            m_date = i;
            m_table.JoinDate(i, *m_sent);
        }
    }
    if (m_isArrival && !m_sent && (m_interval == 0 || !m_sequence))
    {
        RejectLine(m_table.GetLine(),
                   "arrival times need send times, or sequence numbers and --trace-interval; if "
                   "the file has them, ",
                   NAME_COLUMNS);
    }
}

void
PacketTable::NoteColumns()
{
    std::vector<std::string> unused;
    for (size_t i = 0; i < m_table.GetColumns().size(); ++i)
    {
        const std::string& heading = m_table.GetColumns()[i].heading;
        if (i != m_sequence && i != m_sent && i != m_date && i != m_outcome && i != m_lost &&
            i != m_received && std::count(m_statuses.begin(), m_statuses.end(), i) == 0 &&
            !heading.empty() && heading != "-")
        {
            unused.push_back(Excerpt(heading));
        }
    }
    if (!unused.empty())
    {
        Note("Columns not used: " + Join(unused) + ".");
    }
    if (!m_sequence)
    {
        Guess("There are no sequence numbers, so a packet with no row does not count as lost.");
    }
    if (m_isRoundTrip)
    {
        Guess(ROUND_TRIP_NOTE);
    }
}

int64_t
PacketTable::ReadSequence(size_t column)
{
    const Decimal number = m_table.GetNumber(column);
    const double value = number.ToDouble();
    if (!number.unit.empty() || value < 0 || value > 1e15 || value != std::floor(value))
    {
        m_table.RejectCell(column, "is not a sequence number, which is whole and not negative");
    }
    return static_cast<int64_t>(value);
}

bool
PacketTable::ReadLostFlag(size_t column) const
{
    const std::string word = Lower(m_table.GetText(column));
    if (word == "1" || word == "1.0" || word == "true" || word == "yes" || word == "true_up" ||
        word == "true_down")
    {
        return true;
    }
    if (word == "0" || word == "0.0" || word == "false" || word == "no" ||
        (word.empty() && m_outcome))
    {
        return false;
    }
    const std::optional<bool> lost = ReadStatus(word, false);
    if (!lost)
    {
        m_table.RejectCell(column, Concat("is neither 1 (lost) nor 0: mend it, or ", NAME_COLUMNS));
    }
    return *lost;
}

std::optional<bool>
PacketTable::ReadStatuses()
{
    constexpr size_t MAX_SHOWN = 5;
    const std::string outcome = m_outcome && !m_statuses.empty() ? m_table.GetText(*m_outcome) : "";
    const bool timed = outcome.find_first_of("123456789") != std::string::npos && outcome[0] != '-';
    std::optional<bool> lost;
    for (const size_t column : m_statuses)
    {
        const std::string& cell = m_table.GetText(column);
        if (const auto known = ReadStatus(cell, m_table.GetColumns()[column].kind == "success"))
        {
            lost = *known || lost.value_or(false);
        }
        else if (!m_outcome && !m_lost)
        {
            m_table.RejectCell(column, "is no status that is known: write ok or lost");
        }
        else if (timed && !cell.empty() && m_otherStatuses.size() < MAX_SHOWN)
        {
            m_otherStatuses.insert(Excerpt(cell));
        }
    }
    m_overruled += timed && lost == true ? 1 : 0;
    return lost;
}

int64_t
PacketTable::ReadOutcome(size_t column)
{
    const std::string word = Lower(m_table.GetText(column));
    if (m_table.IsEmpty(column) || word == "inf" || word == "*" ||
        (word[0] > '9' && ReadStatus(word, false) == true))
    {
        return PacketLog::NONE;
    }
    if (m_table.MayBeShifted())
    {
        RejectLine(m_table.GetLine(),
                   "a cell is missing, and spaces do not show which: write NA in its place");
    }
    // A mark of loss such as -1 needs no unit.
    if (const auto number = word[0] == '-' ? Decimal::Parse(word) : std::nullopt;
        number && number->negative && (!m_isArrival || IsMarkOfLoss(*number)))
    {
        m_negative = m_negative ? m_negative : number;
        m_negativesVary = m_negativesVary || number->ToDouble() != m_negative->ToDouble();
        return PacketLog::NONE;
    }
    return ReadTime(column) / (m_isRoundTrip ? 2 : 1);
}

void
PacketTable::ReadRow()
{
    PacketLog::Row row;
    row.line = m_table.GetLine();
    row.sequence = m_sequence ? ReadSequence(*m_sequence) : 0;
    const std::optional<bool> status = ReadStatuses();
    if ((!m_lost || !ReadLostFlag(*m_lost)) && status != true)
    {
        row.delay = m_outcome ? ReadOutcome(*m_outcome) : 0;
    }
    if (row.delay == 0 && m_outcome && !m_isArrival && !m_lost && !m_received && !status)
    {
        m_zeros.push_back(m_log.rows.size());
    }
    if (m_received)
    {
        const std::string word = Lower(m_table.GetText(*m_received));
        if (word == "false" || word == "no" || (row.delay == 0 && (word.empty() || word == "0")))
        {
            row.delay = PacketLog::NONE;
        }
    }
    if (m_sent && !m_table.IsEmpty(*m_sent))
    {
        row.sent = ReadTime(*m_sent);
    }
    else if (m_sent && row.delay != PacketLog::NONE)
    {
        m_table.RejectCell(*m_sent, "is not a time: a packet that arrived needs its send time");
    }
    m_log.Add(row);
}

/// Gives the rows sequence numbers that do not wrap.
void
PacketTable::Number()
{
    auto& rows = m_log.rows;
    const auto bySendTime = [](const PacketLog::Row& a, const PacketLog::Row& b) {
        return a.sent < b.sent;
    };
    if (std::none_of(rows.begin(),
                     rows.end(),
                     [](const PacketLog::Row& row) { return row.sent == PacketLog::NONE; }) &&
        !std::is_sorted(rows.begin(), rows.end(), bySendTime))
    {
        const auto back = std::is_sorted_until(rows.begin(), rows.end(), bySendTime);
        if (back[-1].sent - back->sent > 600 * DateTime::SECOND &&
            std::is_sorted(back, rows.end(), bySendTime))
        {
            Guess(Concat("The send times go back at line ",
                         back->line,
                         ", as when a clock is set. The rows are sorted by them all the same."));
        }
        std::stable_sort(rows.begin(), rows.end(), bySendTime);
    }
    if (m_sequence)
    {
        m_log.Unwrap();
        return;
    }
    for (size_t i = 0; i < rows.size(); ++i)
    {
        rows[i].sequence = static_cast<int64_t>(i);
    }
}

/// Turns the arrival times that the rows hold into delays.
void
PacketTable::SubtractSendTimes()
{
    size_t zeros = 0;
    bool anyArrived = false;
    for (PacketLog::Row& row : m_log.rows)
    {
        if (row.delay != PacketLog::NONE && row.delay <= 0 && anyArrived)
        {
            ++zeros;
            row.delay = PacketLog::NONE;
        }
        if (row.delay == PacketLog::NONE)
        {
            continue;
        }
        anyArrived = anyArrived || row.delay > 0;
        const int64_t index = row.sequence - m_log.rows[0].sequence;
        if (!m_sent)
        {
            RequireTraceSize(std::abs(index));
        }
        row.delay -= m_sent ? row.sent : index * m_interval;
    }
    if (zeros > 0)
    {
        Guess(Concat("An arrival time of 0 or less after a positive one counts as a loss (",
                     zeros,
                     " rows)."));
    }
    if (!m_sent)
    {
        m_log.trace.delays = Trace::RELATIVE;
        Note("There are no send times, so delays are relative to the least.");
    }
}

void
PacketTable::NoteCells()
{
    if (m_negativesVary)
    {
        Guess("Negative values count as losses, but they vary. If they come from clocks that "
              "disagree, give send and arrival times that are not negative.");
    }
    if (!m_otherStatuses.empty())
    {
        // One word alone is most likely the one for success.
        const std::string note =
            "Rows with a delay count as arrived under these statuses, which are not known: " +
            Join({m_otherStatuses.begin(), m_otherStatuses.end()}) + ".";
        m_otherStatuses.size() > 1 ? Guess(note) : Note(note);
    }
    for (const Column& column : {m_sent, m_outcome})
    {
        if (const std::string guess = column ? m_table.GetDateGuess(*column) : ""; !guess.empty())
        {
            Guess(guess);
        }
    }
    const auto isCoarse = [](const PacketLog::Row& row) {
        return row.delay == PacketLog::NONE || row.delay % DateTime::SECOND == 0;
    };
    const int64_t sentGrain = m_sent ? m_table.GetGrain(*m_sent) : 0;
    m_log.grain = sentGrain > 0 ? sentGrain : m_log.grain;
    const bool whole =
        m_log.rows.size() > 3 && std::all_of(m_log.rows.begin(), m_log.rows.end(), isCoarse);
    const int64_t grain =
        !m_isArrival
            ? 0
            : std::max({sentGrain, m_table.GetGrain(*m_outcome), whole ? DateTime::SECOND : 0});
    if (grain >= DateTime::SECOND / 100)
    {
        Guess("The times are given only to " + FormatTime(NanoSeconds(grain)) +
              ", so the delays can be that far off. A spreadsheet saves only the digits that it "
              "shows.");
    }
    if (m_overruled > 0)
    {
        Note(Concat("Rows that have a delay count as lost because of their status (",
                    m_overruled,
                    ")."));
    }
}

Trace
PacketTable::Read()
{
    ChooseColumns();
    NoteColumns();
    RequireTraceSize(m_table.HasMoreRows(Trace::MAX_SAMPLES) ? SIZE_MAX : 0);
    while (m_table.Next())
    {
        ReadRow();
    }
    const auto& rows = m_log.rows;
    if (m_outcome && !rows.empty() &&
        std::all_of(rows.begin(), rows.end(), [](const PacketLog::Row& row) {
            return row.delay == PacketLog::NONE;
        }))
    {
        Reject("column ",
               Excerpt(m_table.GetColumns()[*m_outcome].heading),
               " is empty or negative in every row, so no packet arrived: if the clocks disagree, "
               "give send and arrival times; if it is the wrong column, ",
               NAME_COLUMNS);
    }
    NoteCells();
    SettleZeroDelays(m_log, m_zeros, m_isRoundTrip);
    Number();
    if (m_isArrival)
    {
        SubtractSendTimes();
    }
    if (!m_outcome)
    {
        m_log.trace.delays = Trace::UNKNOWN;
    }
    return std::move(m_log).ToTrace(m_interval);
}

} // namespace

Trace
ReadPacketTable(TextTable& table, const std::string& unit, int64_t interval)
{
    return PacketTable(table, unit, interval).Read();
}

} // namespace ns3::voip
