// SPDX-License-Identifier: GPL-2.0-only

#include "scenario-speech.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-speech-helper.h"
#include "ns3/voip-units.h"

#include <cstdint>
#include <string>

namespace ns3::voip
{

void
InstallSpeech(const Scenario& scenario, const std::vector<Call>& calls)
{
    const Ptr<Sender> sender = calls.front().sender;
    const bool recorded = !(scenario.heard + scenario.lostAudio + scenario.spoken).empty();
    if (scenario.speech.empty())
    {
        if (recorded)
        {
            Reject("a sound file needs a real encoder: give the call speech, with --speech");
        }
        return;
    }
    if (CreateComponent<TalkModel>(scenario.talk)->HasPauses())
    {
        Reject("--talk=", scenario.talk, ": --speech has its own pauses: give one of them");
    }
    const std::string context = "--speech=" + scenario.speech;
    auto speech = InContext(context, [&] { return SpeechHelper(scenario.speech); });
    if (scenario.note && !speech.GetNote().empty())
    {
        scenario.note(speech.GetNote());
    }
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
    if (scenario.note && scenario.conceal != "codec")
    {
        const Time delay = CreateComponent<Concealment>(scenario.conceal)->GetDelay();
        scenario.note(
            delay.IsZero()
                ? "--conceal changes the sound, but not R or MOS, which take the codec's Bpl."
                : Concat("R and MOS count the ",
                         FormatTime(delay),
                         " of delay that --conceal adds, but not its sound: they take the codec's "
                         "Bpl."));
    }
}

} // namespace ns3::voip
