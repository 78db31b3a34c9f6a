// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_SCENARIO_TRAPS_H
#define VOIP_SCENARIO_TRAPS_H

#include "phase-watch.h"
#include "voip-scenario.h"

#include "ns3/voip-call-helper.h"
#include "ns3/voip-impairment-helper.h"
#include "ns3/voip-loss-helper.h"

#include <vector>

namespace ns3::voip
{

/// Tells the calls concerned, and Scenario::warn, of each artefact of simulation that a finished
/// run shows.
/// @param calls in the order of their numbers, from 0
void WarnOfTraps(const Scenario& scenario,
                 const std::vector<Call>& calls,
                 const LossHelper& loss,
                 const ImpairmentHelper& jitter,
                 const std::vector<PhaseWatch::Finding>& unequalQueues);

} // namespace ns3::voip

#endif // VOIP_SCENARIO_TRAPS_H
