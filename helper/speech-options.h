// SPDX-License-Identifier: GPL-2.0-only

#ifndef SPEECH_OPTIONS_H
#define SPEECH_OPTIONS_H

// The options of `run` for real speech.

#include "command.h"
#include "voip-call-helper.h"
#include "voip-scenario.h"

namespace ns3::voip
{

/// Adds --speech, --vad, --conceal, --heard, --lost-audio and --spoken.
void AddSpeechOptions(std::vector<Option>& options);

/// @return the kinds of --conceal, for --help
std::string DescribeSpeechOptions();

/// Puts those options into @p scenario, and the defaults that speech brings into @p arguments.
void TakeSpeechOptions(Arguments& arguments, Scenario& scenario);

/// Gives @p calls the scenario's speech, if any. @throws InputError naming the option at fault
void InstallSpeech(const Scenario& scenario, const std::vector<Call>& calls);

} // namespace ns3::voip

#endif // SPEECH_OPTIONS_H
