// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-text

#ifndef VOIP_TEXT_TABLE_H
#define VOIP_TEXT_TABLE_H

#include "voip-date-time.h"
#include "voip-decimal.h"
#include "voip-table-column.h"
#include "voip-text-file.h"

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-text
/// The rows of a user's table, however it was saved. It finds the header under any title, the
/// separator (comma, semicolon, tab, bar or spaces) and the decimal mark.
class TextTable
{
  public:
    static constexpr size_t MAX_ROW_BYTES = MAX_TABLE_ROW_BYTES;

    using Kinds = ColumnKinds;
    using Column = TableColumn;

    /// Consumes nothing of @p file before the first Next. @p headings, if any, replace the file's.
    TextTable(TextFile& file, const Kinds& kinds, const std::vector<std::string>& headings = {});

    /// @return no columns if no header was found
    const std::vector<Column>& GetColumns() const
    {
        return m_columns;
    }

    /// @return whether most lines under the header are rows of it, with a number in a known column
    bool FitsRows() const
    {
        return m_fitsRows;
    }

    /// Makes GetTime read the times of day in column @p time with the dates in column @p date.
    void JoinDate(size_t date, size_t time);

    /// @return the column of @p kind. If there are two, the error ends with @p fix.
    std::optional<size_t> Find(const std::string& kind, const std::string& fix) const;

    /// Moves to the next row. @return false at the end
    bool Next();

    /// @return the number of the row's line, or before the first row that of the header
    uint64_t GetLine() const
    {
        return m_line.number;
    }

    /// @return whether spaces separate the cells and some are absent, so that others may have moved
    bool MayBeShifted() const
    {
        return m_short && m_separator == ' ';
    }

    const std::string& GetText(size_t column) const
    {
        return m_cells[column];
    }

    /// @return whether the cell is empty, or a stand-in such as NaN or N/A
    bool IsEmpty(size_t column) const;

    /// @return the cell's number, with the column's unit if it has none of its own
    Decimal GetNumber(size_t column);

    /// @return the cell's time in nanoseconds. @p unit is for a number that has none from cell or
    ///         column; if that is empty too, the error ends with @p fix.
    int64_t GetTime(size_t column, const std::string& unit, const std::string& fix);

    /// @return in ns, what the last digit of the times of day in @p column counts; 0 for numbers
    int64_t GetGrain(size_t column) const
    {
        return m_timelines[column].GetGrain();
    }

    /// @return a sentence if GetTime had to guess the order of day and month in @p column
    std::string GetDateGuess(size_t column) const;

    /// @return whether the file is known to have more than @p most rows, without reading them
    bool HasMoreRows(uint64_t most) const;

    /// Throws an InputError that names the line, the cell and its column, and goes on with @p why.
    [[noreturn]] void RejectCell(size_t column, const std::string& why) const;

  private:
    void LearnMarks();
    void SplitRow();

    /// @return whether the row holds only units, which are then those of the columns
    bool TakeUnits();

    TextFile& m_file;
    std::vector<Column> m_columns;
    std::vector<bool> m_hasWholeNumbers; ///< For each column
    std::vector<Timeline> m_timelines;   ///< Likewise
    std::map<size_t, size_t> m_dates;    ///< From JoinDate
    bool m_fitsRows{false};
    char m_separator{','};
    char m_mark{0}; ///< For columns that show none of their own
    uint64_t m_lastTitleLine{0};
    TextFile::Line m_line;
    std::vector<std::string> m_cells;
    bool m_short{false};
    bool m_started{false};
};

} // namespace ns3::voip

#endif // VOIP_TEXT_TABLE_H
