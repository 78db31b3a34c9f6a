// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_SCENARIO_LINK_FEC_H
#define VOIP_SCENARIO_LINK_FEC_H

#include "voip-scenario.h"

#include "ns3/voip-topology.h"

#include <memory>

namespace ns3::voip
{

/// Puts the scenario's FEC, if any, on its links.
/// @return its part of the results; null if there is none
/// @throws InputError naming the option at fault
std::shared_ptr<const ResultSection> InstallLinkFec(const Scenario& scenario,
                                                    Ptr<Topology> topology);

} // namespace ns3::voip

#endif // VOIP_SCENARIO_LINK_FEC_H
