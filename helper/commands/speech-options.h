// SPDX-License-Identifier: GPL-2.0-only

#ifndef SPEECH_OPTIONS_H
#define SPEECH_OPTIONS_H

// The options of `run` for real speech.

#include "command.h"

#include "ns3/voip-scenario.h"

#include <string>
#include <vector>

namespace ns3::voip
{

/// Adds --speech, --vad, --conceal, --heard, --lost-audio and --spoken.
void AddSpeechOptions(std::vector<Option>& options);

/// @return the kinds of --conceal, for --help
std::string DescribeSpeechOptions();

/// Puts those options into @p scenario, and the defaults that speech brings into @p arguments.
void TakeSpeechOptions(Arguments& arguments, Scenario& scenario);

} // namespace ns3::voip

#endif // SPEECH_OPTIONS_H
