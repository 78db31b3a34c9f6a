// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-speech

#ifndef VOIP_SPEECH_SOURCE_H
#define VOIP_SPEECH_SOURCE_H

#include "voip-audio-codec.h"
#include "voip-speech-file.h"
#include "voip-voice-source.h"

#include "ns3/traced-callback.h"

#include <cstdint>
#include <memory>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-speech
/// Speaks a sound file through the codec's real encoder.
class SpeechSource : public VoiceSource
{
  public:
    /// A packet time of speech before it is encoded, and whether it is sent.
    using SpokenTracedCallback = void (*)(const std::vector<int16_t>& samples, bool sent);

    static TypeId GetTypeId();
    explicit SpeechSource(std::shared_ptr<SpeechFile> file);

    void Configure(const CodecInfo& codec, Ptr<const FecScheme> fec) override;
    bool Speak(uint8_t* payload) override;

    bool HasPauses() const override
    {
        return m_vad || m_dtx;
    }

    uint32_t GetVariableBytes() const override
    {
        return m_encoder ? m_encoder->GetVariableBytes() : 0;
    }

  private:
    /// @return whether the energy detector takes these samples for part of a talk-spurt
    bool Detect(const int16_t* samples);

    bool m_vad{true};
    Time m_hangover;

    std::shared_ptr<SpeechFile> m_file;
    std::unique_ptr<AudioEncoder> m_encoder;
    bool m_dtx{false};
    bool m_byEnergy{false};
    uint32_t m_rate{0};
    int64_t m_hangoverPackets{0};
    int64_t m_hangoverLeft{0};
    uint64_t m_position{0};       ///< Of the sample after m_ahead
    std::vector<int16_t> m_ahead; ///< Whole packets
    size_t m_next{0};             ///< In m_ahead
    std::vector<int16_t> m_packet;

    TracedCallback<const std::vector<int16_t>&, bool> m_spokenTrace;
};

} // namespace ns3::voip

#endif // VOIP_SPEECH_SOURCE_H
