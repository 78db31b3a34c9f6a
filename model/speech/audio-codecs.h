// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_AUDIO_CODECS_H
#define VOIP_AUDIO_CODECS_H

// What the built-in audio codecs share. AudioCodec::Find reaches them, so none has a public header.

#include "voip-audio-codec.h"

#include <cstdint>
#include <memory>
#include <new>

namespace ns3::voip
{

inline int
GetPacketSamples(const CodecInfo& codec, uint32_t sampleRate)
{
    return static_cast<int>(uint64_t{codec.GetPacketTicks()} * sampleRate / codec.clockRate);
}

/// Owns the state that a C library allocated.
template <typename State, typename Result>
std::shared_ptr<State>
Own(State* state, Result (*release)(State*))
{
    if (state == nullptr)
    {
        throw std::bad_alloc();
    }
    return {state, release};
}

/// The codec that @p Format describes by NAME, KIND, GetSampleRate, Encoder and Decoder.
template <typename Format>
class BuiltInAudioCodec : public AudioCodec
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId(Format::NAME)
                                .SetParent<AudioCodec>()
                                .SetGroupName("VoipFec")
                                .AddConstructor<BuiltInAudioCodec>();
        return tid;
    }

    bool Handles(const CodecInfo& codec) const override
    {
        return codec.GetKind() == Format::KIND;
    }

    uint32_t GetSampleRate(const CodecInfo& codec) const override
    {
        return Format::GetSampleRate(codec);
    }

    std::unique_ptr<AudioEncoder> CreateEncoder(const CodecInfo& codec) const override
    {
        return std::make_unique<typename Format::Encoder>(codec);
    }

    std::unique_ptr<AudioDecoder> CreateDecoder(const CodecInfo& codec) const override
    {
        return std::make_unique<typename Format::Decoder>(codec);
    }
};

/// A format whose samples run at the RTP clock's rate.
struct AtClockRate
{
    static uint32_t GetSampleRate(const CodecInfo& codec)
    {
        return codec.clockRate;
    }
};

#define VOIP_REGISTER_AUDIO_FORMAT(format)                                                         \
    using format##Audio = BuiltInAudioCodec<format>;                                               \
    NS_OBJECT_ENSURE_REGISTERED(format##Audio)

} // namespace ns3::voip

#endif // VOIP_AUDIO_CODECS_H
