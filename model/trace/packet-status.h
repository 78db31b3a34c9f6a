// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_PACKET_STATUS_H
#define VOIP_PACKET_STATUS_H

// The ways in which a table says that a packet timed out, other than by an empty cell.

#include "packet-log.h"

#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @param cell from a column such as status or result
/// @param isFlag the heading is a word such as success, so that yes and 1 mean that it arrived
/// @return whether the packet was lost; nothing if the word is not known
std::optional<bool> ReadStatus(const std::string& cell, bool isFlag);

/// Many scripts write a delay of 0 for a timeout. This makes losses of the rows @p zeros if the
/// other delays stand well clear of 0, and notes what it did.
void SettleZeroDelays(PacketLog& log, const std::vector<size_t>& zeros, bool roundTrips);

} // namespace ns3::voip

#endif // VOIP_PACKET_STATUS_H
