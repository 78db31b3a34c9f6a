// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_SCENARIO_PATH_H
#define VOIP_SCENARIO_PATH_H

#include "voip-scenario.h"

#include "ns3/voip-topology.h"

#include <cstdint>
#include <vector>

namespace ns3::voip
{

/// Puts the scenario's schedule or trace, if it has one, on the path of each call, and passes
/// what that assumes to Scenario::note.
/// @param chosen the devices of the links that may carry it
/// @param stream the first random stream to use
void InstallPath(const Scenario& scenario,
                 Ptr<Topology> topology,
                 const NetDeviceContainer& chosen,
                 const std::vector<Call>& calls,
                 int64_t stream);

} // namespace ns3::voip

#endif // VOIP_SCENARIO_PATH_H
