// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-text

#ifndef VOIP_TABLE_COLUMN_H
#define VOIP_TABLE_COLUMN_H

#include <cstddef>
#include <map>
#include <string>
#include <vector>

namespace ns3::voip
{

constexpr size_t MAX_TABLE_ROW_BYTES = size_t{1} << 16;

/// Each kind of column with its spellings, in lower case without punctuation. In a heading, a
/// spelling may be followed by a word such as "time" or "number", and by a unit.
using ColumnKinds = std::map<std::string, std::vector<std::string>>;

/// @ingroup voip-text
/// What the heading of a user's table says about a column.
struct TableColumn
{
    std::string heading;
    std::string kind; ///< Empty if not known
    std::string unit; ///< "%", a unit of time, or empty
    char mark{0};     ///< The decimal mark of its cells, once one has shown it
};

/// @return the column that @p heading names; its kind is empty if it names none of @p kinds
TableColumn ReadHeading(const std::string& heading, const ColumnKinds& kinds);

} // namespace ns3::voip

#endif // VOIP_TABLE_COLUMN_H
