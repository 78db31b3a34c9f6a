// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_SCENARIO_SPEECH_H
#define VOIP_SCENARIO_SPEECH_H

#include "voip-scenario.h"

#include "ns3/voip-call-helper.h"

#include <vector>

namespace ns3::voip
{

/// Gives @p calls the scenario's speech, if any. @throws InputError naming the option at fault
void InstallSpeech(const Scenario& scenario, const std::vector<Call>& calls);

} // namespace ns3::voip

#endif // VOIP_SCENARIO_SPEECH_H
