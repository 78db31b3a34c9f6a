// SPDX-License-Identifier: GPL-2.0-only

#include "voip-text-table.h"

#include "table-layout.h"

#include "ns3/voip-text.h"

#include <algorithm>
#include <utility>

namespace ns3::voip
{

namespace
{

/// @return @p cell without the spaces that group its digits, as in "1 200,5"
std::string
CloseUp(const std::string& cell)
{
    const auto isDigit = [&](size_t at) {
        return at < cell.size() && cell[at] >= '0' && cell[at] <= '9';
    };
    std::string text;
    for (size_t i = 0; i < cell.size(); ++i)
    {
        if (cell[i] != ' ' || !isDigit(i - 1) || !isDigit(i + 1) || !isDigit(i + 2) ||
            !isDigit(i + 3) || isDigit(i + 4))
        {
            text += cell[i];
        }
    }
    return text;
}

} // namespace

TextTable::TextTable(TextFile& file, const Kinds& kinds, const std::vector<std::string>& headings)
    : m_file(file)
{
    const TableLayout layout = headings.empty() ? FindHeader(file.Preview(), kinds)
                                                : FindRows(file.Preview(), kinds, headings);
    m_separator = layout.separator;
    m_lastTitleLine = layout.lastTitleLine;
    m_line.number = std::max<uint64_t>(m_lastTitleLine, 1);
    for (const std::string& heading : layout.headings)
    {
        m_columns.push_back(ReadHeading(heading, kinds));
    }
    m_timelines.resize(m_columns.size());
    LearnMarks();
}

bool
TextTable::HasMoreRows(uint64_t most) const
{
    uint64_t above = 0;
    for (const TextFile::Line& line : m_file.Preview())
    {
        above += !line.comment && line.number <= m_lastTitleLine ? 1 : 0;
    }
    return m_file.HasMoreLines(most + above);
}

void
TextTable::LearnMarks()
{
    m_hasWholeNumbers.resize(m_columns.size());
    int fitting = 0;
    for (const TextFile::Line& line : m_file.Preview())
    {
        if (line.comment || line.number <= m_lastTitleLine || line.text.size() > MAX_ROW_BYTES)
        {
            continue;
        }
        SplitCells(line.text, m_separator, m_cells);
        bool numbered = false;
        for (size_t i = 0; i < std::min(m_cells.size(), m_columns.size()); ++i)
        {
            const auto number = Decimal::Parse(CloseUp(m_cells[i]));
            numbered = numbered || (number && number->unit.empty() && !m_columns[i].kind.empty());
            m_hasWholeNumbers[i] =
                m_hasWholeNumbers[i] || (number && number->mark == 0 && number->ToDouble() > 0);
            if (number && number->mark != 0 && !number->ambiguous && !m_columns[i].kind.empty())
            {
                m_mark = m_columns[i].mark = number->mark;
            }
        }
        fitting += numbered && m_cells.size() <= m_columns.size() ? 1 : -1;
    }
    m_fitsRows = fitting > 0;
}

void
TextTable::JoinDate(size_t date, size_t time)
{
    m_dates[time] = date;
}

std::optional<size_t>
TextTable::Find(const std::string& kind, const std::string& fix) const
{
    std::optional<size_t> found;
    for (size_t i = 0; i < m_columns.size(); ++i)
    {
        if (m_columns[i].kind != kind)
        {
            continue;
        }
        if (found)
        {
            RejectLine(GetLine(),
                       "both ",
                       Excerpt(m_columns[*found].heading),
                       " and ",
                       Excerpt(m_columns[i].heading),
                       " could be the column '",
                       kind,
                       "': ",
                       fix);
        }
        found = i;
    }
    return found;
}

void
TextTable::SplitRow()
{
    constexpr int MAX_LINES = 50;
    for (int lines = 1;; ++lines)
    {
        if (m_line.text.size() > MAX_ROW_BYTES)
        {
            RejectLine(GetLine(),
                       "the row is longer than the limit of ",
                       MAX_ROW_BYTES >> 10,
                       " KiB");
        }
        if (SplitCells(m_line.text, m_separator, m_cells))
        {
            break;
        }
        TextFile::Line more;
        if (lines == MAX_LINES || !m_file.Next(more))
        {
            RejectLine(GetLine(), "a quote is opened and not closed");
        }
        m_line.text += " " + more.text;
    }
    // Only from the last column on does # start a comment; before that it may be a cell's text.
    for (size_t i = m_columns.size() - 1; i < m_cells.size(); ++i)
    {
        const size_t comment = m_cells[i].rfind("# ", 0) == 0 ? 0 : m_cells[i].find(" #");
        if (comment != std::string::npos)
        {
            m_cells[i] = Trim(m_cells[i].substr(0, comment));
            m_cells.resize(i + 1);
        }
        if (i >= m_columns.size() && !m_cells[i].empty())
        {
            RejectLine(GetLine(),
                       "the row has more cells than the ",
                       m_columns.size(),
                       " columns: name every column",
                       m_separator == ',' ? ", and put numbers with commas in quotes" : "");
        }
    }
    m_short = m_cells.size() < m_columns.size();
    m_cells.resize(m_columns.size());
}

bool
TextTable::TakeUnits()
{
    std::vector<Column> columns = m_columns;
    bool found = false;
    for (size_t i = 0; i < columns.size(); ++i)
    {
        const std::string unit = ReadHeading("unit " + m_cells[i], {{"unit", {"unit"}}}).unit;
        const bool conflicts = !unit.empty() && !columns[i].unit.empty() && unit != columns[i].unit;
        if (conflicts || Decimal::Parse(m_cells[i]))
        {
            return false;
        }
        if (!unit.empty())
        {
            columns[i].unit = unit;
            found = true;
        }
    }
    m_columns = std::move(columns);
    return found;
}

bool
TextTable::Next()
{
    while (!m_columns.empty() && m_file.Next(m_line))
    {
        const bool isRule = m_line.text.find_first_not_of("-=+|: \t") == std::string::npos &&
                            m_line.text.size() > 2;
        if (m_line.number <= m_lastTitleLine || isRule)
        {
            continue;
        }
        SplitRow();
        const bool isHeader = std::equal(
            m_cells.begin(),
            m_cells.end(),
            m_columns.begin(),
            [](const std::string& cell, const Column& column) { return cell == column.heading; });
        const bool isBlank = std::all_of(m_cells.begin(),
                                         m_cells.end(),
                                         [](const std::string& cell) { return cell.empty(); });
        if (isHeader || (isBlank && m_columns.size() > 1) || (!m_started && TakeUnits()))
        {
            continue;
        }
        if (m_columns.size() == 1 && m_started && m_line.afterGap)
        {
            RejectLine(GetLine() - 1,
                       "in a table of one column, a blank line may be an empty cell: remove it, or "
                       "write NA");
        }
        m_started = true;
        return true;
    }
    return false;
}

bool
TextTable::IsEmpty(size_t column) const
{
    const std::string& cell = m_cells[column];
    if (cell.empty() || (cell[0] >= '0' && cell[0] <= '9'))
    {
        return cell.empty();
    }
    const std::string word = Lower(cell);
    const auto words = {"-",
                        "--",
                        "na",
                        "n/a",
                        "#n/a",
                        "<na>",
                        "nan",
                        "-nan",
                        "nat",
                        "null",
                        "none",
                        "\xE2\x80\x94"};
    return std::find(words.begin(), words.end(), word) != words.end();
}

Decimal
TextTable::GetNumber(size_t column)
{
    Column& about = m_columns[column];
    std::optional<Decimal> number = Decimal::Parse(CloseUp(m_cells[column]), about.mark);
    if (!number)
    {
        RejectCell(column, "is not a number");
    }
    if (!number->ambiguous && number->mark != 0)
    {
        about.mark = number->mark;
    }
    // Semicolons go with decimal commas, so there "1.200" below "980" may well be a whole number.
    const char withSemicolons = m_hasWholeNumbers[column] ? ',' : number->mark;
    const char usual = m_separator == ';' ? withSemicolons : '.';
    if (number->ambiguous && about.mark == 0 && number->mark != (m_mark != 0 ? m_mark : usual))
    {
        RejectCell(column,
                   "may have a decimal mark or a thousands separator: write numbers without "
                   "separators, and with one decimal mark throughout");
    }
    if (number->unit.empty())
    {
        number->unit = about.unit;
    }
    return *number;
}

int64_t
TextTable::GetTime(size_t column, const std::string& unit, const std::string& fix)
{
    const std::string& cell = m_cells[column];
    const bool colon = cell.find(':') != std::string::npos;
    const bool words = cell.size() > 14 && cell.find_first_of("-/_ T") != std::string::npos;
    std::optional<DateTime> date;
    if (colon && m_dates.count(column) > 0)
    {
        date = DateTime::Parse(m_cells[m_dates[column]] + " " + cell);
    }
    date = !date && (colon || words) ? DateTime::Parse(cell) : date;
    if (date)
    {
        const std::optional<int64_t> time = m_timelines[column].Place(*date);
        if (!time)
        {
            RejectCell(column,
                       "has day and month in another order than the rows above: write dates as "
                       "2025-03-25");
        }
        return *time;
    }
    if (colon || std::count(cell.begin(), cell.end(), '/') == 2)
    {
        RejectCell(column,
                   "is not a time such as 12:00:01.5, 25/03/2025 12:00:01 or "
                   "2025-03-25T12:00:01.5Z");
    }
    const Decimal number = GetNumber(column);
    const std::string& given = number.unit.empty() ? unit : number.unit;
    if (given.empty() && number.digits == 0)
    {
        return 0;
    }
    if (given.empty())
    {
        RejectCell(column, "has no unit: " + fix);
    }
    const std::optional<int64_t> time = number.ToNanoseconds(given);
    if (!time)
    {
        RejectCell(column,
                   FindTimeUnit(given).empty()
                       ? "is not a time in ns, us, ms, s, min, h or days"
                       : "is too large for a time in " + given + ": check the unit");
    }
    return *time;
}

std::string
TextTable::GetDateGuess(size_t column) const
{
    const std::string order = m_timelines[column].GetGuessedOrder();
    return order.empty() ? ""
                         : Concat("Day and month cannot be told apart in column ",
                                  Excerpt(m_columns[column].heading),
                                  ": it is read ",
                                  order,
                                  ", which keeps the dates closest. Dates such as 2025-03-01 leave "
                                  "no doubt.");
}

void
TextTable::RejectCell(size_t column, const std::string& why) const
{
    RejectLine(GetLine(),
               m_cells[column].empty() ? "the empty cell" : Excerpt(m_cells[column]),
               " in column ",
               Excerpt(m_columns[column].heading),
               " ",
               why);
}

} // namespace ns3::voip
