// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_CALL_TABLE_H
#define VOIP_CALL_TABLE_H

#include "ns3/voip-call-meter.h"

#include <string>
#include <vector>

namespace ns3::voip
{

/// @return the main figures of each call, and the calls' warnings, for reading
std::string TabulateCalls(const std::vector<Ptr<CallMeter>>& meters);

} // namespace ns3::voip

#endif // VOIP_CALL_TABLE_H
