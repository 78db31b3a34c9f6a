// SPDX-License-Identifier: GPL-2.0-only

#include "speech-options.h"

#include "ns3/voip-concealment.h"

namespace ns3::voip
{

void
AddSpeechOptions(std::vector<Option>& options)
{
    options.insert(
        options.end(),
        {
            {"speech", "A sound file that each call speaks, through the real codec"},
            {"vad", "Do not send the speech's silence; on unless =false", "", Option::FLAG},
            {"conceal", "What is heard for a missing packet; codec if not given"},
            {"heard", "WAV file of what is heard; NAME-CALL.wav for several", "", Option::OUTPUT},
            {"lost-audio", "WAV file of just the speech that was lost", "", Option::OUTPUT},
            {"spoken", "WAV file of the speech, resampled and repeated", "", Option::OUTPUT},
        });
}

std::string
DescribeSpeechOptions()
{
    return "\n--conceal\n" + DescribeComponents(Concealment::GetTypeId());
}

void
TakeSpeechOptions(Arguments& arguments, Scenario& scenario)
{
    if (!arguments.Has("speech"))
    {
        std::vector<Option> options;
        AddSpeechOptions(options);
        for (const Option& option : options)
        {
            if (arguments.Has(option.name))
            {
                Reject("--", option.name, " is for real speech: give --speech too");
            }
        }
        return;
    }
    arguments.given.emplace("vad", "true");
    arguments.given.emplace("conceal", scenario.conceal);
    scenario.speech = arguments.Get("speech");
    scenario.vad = arguments.IsOn("vad");
    scenario.conceal = arguments.Get("conceal");
    scenario.heard = arguments.Get("heard");
    scenario.lostAudio = arguments.Get("lost-audio");
    scenario.spoken = arguments.Get("spoken");
}

} // namespace ns3::voip
