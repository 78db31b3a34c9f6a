// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_TABLE_LAYOUT_H
#define VOIP_TABLE_LAYOUT_H

#include "voip-table-column.h"
#include "voip-text-file.h"

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::voip
{

/// Splits @p text into trimmed cells without their quotes. A space stands for any run of white
/// space. @return false if a quote is left open
bool SplitCells(std::string_view text, char separator, std::vector<std::string>& cells);

struct TableLayout
{
    char separator{','};
    uint64_t lastTitleLine{0};         ///< The rows come after it
    std::vector<std::string> headings; ///< Empty if there is no header
};

/// Finds the line that names the most of @p kinds, and the separator with which it does.
TableLayout FindHeader(const std::deque<TextFile::Line>& lines, const ColumnKinds& kinds);

/// Finds the first row of a table whose @p headings the user gave.
TableLayout FindRows(const std::deque<TextFile::Line>& lines,
                     const ColumnKinds& kinds,
                     const std::vector<std::string>& headings);

} // namespace ns3::voip

#endif // VOIP_TABLE_LAYOUT_H
