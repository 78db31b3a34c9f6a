// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_MAP_VALUES_H
#define VOIP_MAP_VALUES_H

// The names and units under which maps give a link's delay, rate and loss.

#include "ns3/voip-table-column.h"

#include <optional>
#include <string>

namespace ns3::voip
{

/// @return the kinds delay, loss, and "rate " followed by its unit or by nothing. ReadHeading knows
///         no units of rate, so each is a kind of its own.
ColumnKinds GetLinkKinds();

/// @return the unit that the heading of @p column gives a rate, maybe empty; nothing if it is no
/// rate
std::optional<std::string> GetRateUnit(const TableColumn& column);

/// @param unit in lower case
/// @param written the text that has the unit, in which a capital B would mean bytes
/// @return bits a second for each unit; nothing if it is no rate in bits
std::optional<double> FindRateScale(const std::string& unit, const std::string& written);

} // namespace ns3::voip

#endif // VOIP_MAP_VALUES_H
