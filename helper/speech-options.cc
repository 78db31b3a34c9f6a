// SPDX-License-Identifier: GPL-2.0-only

#include "speech-options.h"

#include "voip-speech-helper.h"

#include "ns3/voip-concealment.h"
#include "ns3/voip-in-band-scheme.h"
#include "ns3/voip-units.h"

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

void
InstallSpeech(const Scenario& scenario, const std::vector<Call>& calls)
{
    const Ptr<Sender> sender = calls.front().sender;
    const bool recorded = !(scenario.heard + scenario.lostAudio + scenario.spoken).empty();
    if (scenario.speech.empty())
    {
        if (recorded || DynamicCast<InBandScheme>(sender->GetFec()))
        {
            Reject(recorded ? "a sound file" : "--fec=" + scenario.fec + ": in-band FEC",
                   " needs a real encoder: give the call speech, with --speech");
        }
        return;
    }
    if (CreateComponent<TalkModel>(scenario.talk)->HasPauses())
    {
        Reject("--talk=", scenario.talk, ": --speech has its own pauses: give one of them");
    }
    const std::string context = "--speech=" + scenario.speech;
    auto speech = InContext(context, [&] { return SpeechHelper(scenario.speech); });
    speech.SetVad(scenario.vad);
    InContext("--conceal=" + scenario.conceal, [&] { speech.SetConcealment(scenario.conceal); });
    InContext("--heard=" + scenario.heard, [&] { speech.SetHeard(scenario.heard); });
    InContext("--lost-audio=" + scenario.lostAudio,
              [&] { speech.SetLostAudio(scenario.lostAudio); });
    InContext("--spoken=" + scenario.spoken, [&] { speech.SetSpoken(scenario.spoken); });

    const CodecInfo& codec = sender->GetCodecInfo();
    const uint32_t rate = InContext("--codec=" + scenario.codec,
                                    [&] { return AudioCodec::Find(codec)->GetSampleRate(codec); });
    // The playout delay can lengthen what is heard.
    const auto limit = static_cast<int64_t>(WavWriter::MAX_SAMPLES / rate) - 2 * MAX_DELAY_SECONDS;
    if (recorded && scenario.duration.GetSeconds() > static_cast<double>(limit))
    {
        Reject("--duration=",
               FormatTime(scenario.duration),
               ": a WAV file of this codec holds at most ",
               limit,
               "s");
    }
    InContext(context, [&] { speech.Install(calls); });
    if (scenario.note && DynamicCast<InBandScheme>(sender->GetFec()) &&
        codec.GetPayloadRate() < 18000)
    {
        scenario.note("Below about 18kbps libopus fits no in-band copy: check voice_recovered.");
    }
    if (scenario.note && scenario.conceal != "codec")
    {
        scenario.note("--conceal changes the sound, but not R or MOS, which take the codec's Bpl.");
    }
}

} // namespace ns3::voip
