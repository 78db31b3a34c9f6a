// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-helper

#ifndef VOIP_SPEECH_HELPER_H
#define VOIP_SPEECH_HELPER_H

#include "voip-call-helper.h"

#include "ns3/voip-speech-recorder.h"

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

class SpeechFile;

/// @ingroup voip-helper
/// Makes calls speak a sound file, and records them. Settings hold for the calls installed after.
/// The files are complete when the simulation has run out, or else after Simulator::Destroy.
/// Bad input throws InputError.
class SpeechHelper
{
  public:
    explicit SpeechHelper(const std::string& path);

    /// @return what was assumed about the file, as a sentence; empty if nothing
    const std::string& GetNote() const;

    /// Says whether silence is detected and not sent, as it is at first.
    void SetVad(bool on);

    /// A concealment's delay counts in the call's score, whether or not a file is written.
    /// @param spec codec (at first), silence, repeat or wsola
    void SetConcealment(const std::string& spec);

    void SetHeard(const std::string& path);
    void SetLostAudio(const std::string& path);
    void SetSpoken(const std::string& path);

    /// Gives speech to a call that has not started.
    void Install(const Call& call);

    /// If there are several, each file gets its call's number: heard-0.wav, heard-1.wav.
    void Install(const std::vector<Call>& calls);

  private:
    void Install(const Call& call, bool numbered);

    std::shared_ptr<SpeechFile> m_file;
    ObjectFactory m_concealment;
    std::optional<bool> m_vad; ///< If not set, the attribute's default
    SpeechOutputs m_outputs;
};

} // namespace ns3::voip

#endif // VOIP_SPEECH_HELPER_H
