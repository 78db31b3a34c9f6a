// SPDX-License-Identifier: GPL-2.0-only

#include "table-layout.h"

#include "voip-date-time.h"
#include "voip-decimal.h"

#include "ns3/voip-text.h"

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>

namespace ns3::voip
{

namespace
{

/// Commas come after the separators that allow decimal commas.
constexpr std::string_view SEPARATORS = "\t;|, ";

bool
IsUnit(const std::string& word)
{
    return word == "%" || !FindTimeUnit(Lower(word)).empty();
}

/// Reads the quoted text that opens at @p at. @return the place after it, or npos if it never ends
size_t
ReadQuoted(std::string_view text, size_t at, std::string& cell)
{
    for (++at; at < text.size(); ++at)
    {
        if (text[at] == '"' && text.substr(++at, 1) != "\"")
        {
            return at;
        }
        cell += text[at];
    }
    return std::string_view::npos;
}

/// @return @p heading in lower case without punctuation, so that "Delay (ms)" is "delayms"
std::string
Squash(const std::string& heading)
{
    std::string word;
    for (const char c : Lower(heading))
    {
        if (c == '%')
        {
            word += "pct";
        }
        else if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || static_cast<uint8_t>(c) > 127)
        {
            word += c;
        }
    }
    return heading == "#" ? "no" : word;
}

/// @return the unit that @p tail, the end of a heading, gives; nothing if it says something else
std::optional<std::string>
ReadTail(std::string_view tail)
{
    for (const std::string_view filler :
         {"timestamp", "time", "ts", "at", "number", "num", "no", "nr", "id", "rate", "in"})
    {
        if (tail.substr(0, filler.size()) == filler)
        {
            tail.remove_prefix(filler.size());
        }
    }
    if (tail == "pct" || tail == "percent" || tail == "percentage" || tail == "pctpct")
    {
        return "%";
    }
    const std::string_view unit = FindTimeUnit(tail);
    return tail.empty() || !unit.empty() ? std::optional<std::string>(unit) : std::nullopt;
}

size_t
CountNumbers(const std::vector<std::string>& cells)
{
    return std::count_if(cells.begin(), cells.end(), [](const std::string& cell) {
        const auto number = Decimal::Parse(cell);
        const bool starts = number || (!cell.empty() && cell[0] >= '0' && cell[0] <= '9');
        return (number && (number->unit.empty() || IsUnit(number->unit))) ||
               (starts && DateTime::Parse(cell));
    });
}

std::vector<std::string>
SplitLine(const TextFile::Line& line, char separator)
{
    std::vector<std::string> cells;
    SplitCells(std::string_view(line.text).substr(0, MAX_TABLE_ROW_BYTES), separator, cells);
    return cells;
}

/// @return the separator that makes the most numbers of @p line, among those that give it
///         @p width cells if any does; 0 if numbers fill less than half of it with each
char
ChooseSeparator(const TextFile::Line& line, size_t width)
{
    char best = 0;
    std::pair<bool, size_t> bestRank;
    for (const char separator : SEPARATORS)
    {
        const std::vector<std::string> cells = SplitLine(line, separator);
        const std::pair rank(cells.size() == width, CountNumbers(cells));
        const bool isRow =
            rank.second * 2 > cells.size() || (rank.first && rank.second > 0 && separator != ' ');
        if (!line.comment && isRow && rank > bestRank)
        {
            best = separator;
            bestRank = rank;
        }
    }
    return best;
}

/// @return how many of @p cells name a column; 0 if they look more like data or a sentence
size_t
CountHeadings(const std::vector<std::string>& cells, const ColumnKinds& kinds, bool maybeProse)
{
    if (CountNumbers(cells) > 0)
    {
        return 0;
    }
    const size_t count = std::count_if(cells.begin(), cells.end(), [&](const std::string& cell) {
        return !ReadHeading(cell, kinds).kind.empty();
    });
    return maybeProse && count < 3 && count * 2 <= cells.size() ? 0 : count;
}

} // namespace

bool
SplitCells(std::string_view text, char separator, std::vector<std::string>& cells)
{
    const bool spaced = separator == ' ';
    const std::string_view ends = spaced ? " \t" : std::string_view(&separator, 1);
    cells.clear();
    for (size_t at = 0; at <= text.size(); ++at)
    {
        at = std::min(text.find_first_not_of(separator == '\t' ? " " : " \t", at), text.size());
        if (spaced && (at == text.size() || text[at] == '#'))
        {
            break;
        }
        std::string cell;
        if (at < text.size() && text[at] == '"')
        {
            at = ReadQuoted(text, at, cell);
            if (at == std::string_view::npos)
            {
                return false;
            }
        }
        const size_t end = std::min(text.find_first_of(ends, at), text.size());
        cell = Trim(cell.append(text.substr(at, end - at)));
        at = end;
        if (spaced && !cells.empty() && (IsUnit(cell) || cell.find_first_of("([") == 0))
        {
            cells.back() += " " + cell;
        }
        else
        {
            cells.push_back(std::move(cell));
        }
    }
    return true;
}

TableColumn
ReadHeading(const std::string& heading, const ColumnKinds& kinds)
{
    const std::string word = Squash(heading);
    // A last s is a unit only if something sets it apart: "delays" is a plural.
    const size_t last = heading.find_last_of("sS");
    const bool joined =
        last != std::string::npos && last > 0 &&
        std::string_view(" _-([/.").find(heading[last - 1]) == std::string_view::npos;
    const bool plural = joined && word.size() > 1 && word.back() == 's';
    for (const auto& [kind, spellings] : kinds)
    {
        for (const std::string& spelling : spellings)
        {
            if (word.compare(0, spelling.size(), spelling) != 0)
            {
                continue;
            }
            const std::string_view tail = std::string_view(word).substr(spelling.size());
            if (const auto unit = ReadTail(tail))
            {
                const bool spelt = tail.find("sec") != std::string_view::npos;
                return {heading, kind, *unit == "s" && plural && !spelt ? "" : *unit};
            }
        }
    }
    return {heading, "", ""};
}

TableLayout
FindHeader(const std::deque<TextFile::Line>& lines, const ColumnKinds& kinds)
{
    TableLayout best;
    // A header may be a comment, as gnuplot and NumPy write it, but a plain one comes first.
    std::tuple<bool, size_t, bool> bestRank;
    bool commented = false;
    bool rowsBegan = false;
    for (const TextFile::Line& line : lines)
    {
        if (const char separator = ChooseSeparator(line, best.headings.size()))
        {
            if (commented && !rowsBegan)
            {
                // A comment that does not fit the rows was a remark.
                const size_t width = SplitLine(line, separator).size();
                const bool fits = width == best.headings.size() ||
                                  (width > 1 && width + 1 == best.headings.size());
                best = fits ? TableLayout{separator, best.lastTitleLine, best.headings}
                            : TableLayout{};
                bestRank = fits ? bestRank : decltype(bestRank){};
            }
            rowsBegan = true;
            if (std::get<0>(bestRank))
            {
                break;
            }
            continue;
        }
        for (const char separator : SEPARATORS)
        {
            std::vector<std::string> cells = SplitLine(line, separator);
            const size_t count = CountHeadings(cells, kinds, line.comment || separator == ' ');
            const std::tuple rank(!line.comment && count > 1, count, !line.comment);
            const bool nearer = rank == bestRank && !rowsBegan && line.number > best.lastTitleLine;
            if (count > 0 && (rank > bestRank || nearer) && !(line.comment && rowsBegan))
            {
                best = {separator, line.number, std::move(cells)};
                bestRank = rank;
                commented = line.comment;
                rowsBegan = false;
            }
        }
    }
    return best;
}

TableLayout
FindRows(const std::deque<TextFile::Line>& lines,
         const ColumnKinds& kinds,
         const std::vector<std::string>& headings)
{
    const TableLayout header = FindHeader(lines, kinds);
    if (header.headings.size() == headings.size())
    {
        return {header.separator, header.lastTitleLine, headings};
    }
    for (const TextFile::Line& line : lines)
    {
        if (const char separator = ChooseSeparator(line, headings.size()))
        {
            const size_t width = SplitLine(line, separator).size();
            if (width + 1 < headings.size())
            {
                RejectLine(line.number,
                           "the row has ",
                           width,
                           " cells, but ",
                           headings.size(),
                           " columns were named");
            }
            return {separator, line.number - 1, headings};
        }
    }
    Reject("found no row of numbers for the columns ", Excerpt(Join(headings, ",")));
}

} // namespace ns3::voip
