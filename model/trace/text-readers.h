// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_TEXT_READERS_H
#define VOIP_TEXT_READERS_H

// The formats behind ReadTextTrace. An interval is in nanoseconds, and 0 if not given.

#include "voip-trace.h"

#include "ns3/voip-text-table.h"

#include <cstdint>
#include <string>
#include <vector>

namespace ns3::voip
{

constexpr const char* ROUND_TRIP_NOTE =
    "Delays are half of the round trips, and a loss may have been in either direction.";

/// @param columns the user's names for the columns, or empty
TextTable OpenPacketTable(TextFile& file, const std::string& columns);

/// @return whether @p table has a heading that the title of a pattern would not have
bool IsSurelyTable(const TextTable& table);

/// @return whether @p table has a column that tells what became of a packet
bool HasOutcomes(const TextTable& table);

Trace ReadPacketTable(TextTable& table, const std::string& unit, int64_t interval);

bool IsPingLog(TextFile& file);

Trace ReadPingLog(TextFile& file, int64_t interval);

/// @param byList whether the line of -C is enough, although a title can look like it
bool IsFpingLog(TextFile& file, bool byList);

/// @return a trace for each host
std::vector<NamedTrace> ReadFpingLog(TextFile& file, int64_t interval);

bool IsIrttText(TextFile& file);

bool IsJson(TextFile& file);

/// @name irtt. @p direction is send, receive, both, or empty for the first.
/// @{
Trace ReadIrttText(TextFile& file, const std::string& direction, int64_t interval);
Trace ReadIrttJson(TextFile& file, const std::string& direction, int64_t interval);
/// @}

/// @return the share of the first lines, under any title, that hold only zeros and ones
double GetPatternShare(TextFile& file);

Trace ReadLossPattern(TextFile& file, int64_t interval);

/// @return "g192", "g192-byte", or "" if @p file starts like neither
std::string DetectG192(TextFile& file);

Trace ReadG192(TextFile& file, const std::string& format, int64_t interval);

} // namespace ns3::voip

#endif // VOIP_TEXT_READERS_H
