// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-speech

#ifndef VOIP_AUDIO_CODEC_H
#define VOIP_AUDIO_CODEC_H

#include "ns3/object.h"
#include "ns3/voip-bytes.h"
#include "ns3/voip-codec.h"

#include <cstdint>
#include <memory>

namespace ns3::voip
{

/// @ingroup voip-speech
/// Encodes mono speech, a packet time at each call.
class AudioEncoder
{
  public:
    virtual ~AudioEncoder() = default;

    /// Writes the current mode's payloadBytes of RTP payload, even for silence. With a variable
    /// rate it writes up to CodecInfo::GetMaxPayloadBytes.
    /// @return false if the codec's own detector, where it is on, takes the packet for silence
    virtual bool Encode(const int16_t* samples, uint8_t* payload) = 0;

    /// From the next packet on, encodes another mode of the same codec.
    virtual void SetMode(const CodecInfo& mode)
    {
    }

    /// Turns in-band FEC on for this fraction of loss, or off for 0, if the codec has it.
    virtual void SetExpectedLoss(double loss)
    {
    }

    /// Turns on the codec's own voice detector, before the first packet.
    /// @return false if it has none
    virtual bool EnableDetector()
    {
        return false;
    }

    /// @return the size of the last payload if the rate is variable, or else 0
    virtual uint32_t GetVariableBytes() const
    {
        return 0;
    }
};

/// @ingroup voip-speech
/// Decodes a packet time at each call.
class AudioDecoder
{
  public:
    virtual ~AudioDecoder() = default;

    /// Conceals a payload that it cannot decode.
    virtual void Decode(ByteView payload, int16_t* samples) = 0;

    /// Fills in for a missing packet, by the codec's own means or the usual ones for it.
    virtual void Conceal(int16_t* samples) = 0;

    /// Decodes a missing packet from the in-band copy in the payload of the @p next.
    virtual void DecodeInBand(ByteView next, int16_t* samples)
    {
        Conceal(samples);
    }
};

/// @ingroup voip-speech
/// The real encoder and decoder of a codec. Any registered subclass is found by Find.
class AudioCodec : public Object
{
  public:
    static TypeId GetTypeId();

    /// @throws InputError naming the missing package, or the codecs that can carry speech
    static Ptr<AudioCodec> Find(const CodecInfo& codec);

    virtual bool Handles(const CodecInfo& codec) const = 0;

    /// @return samples a second, which for G.722 and Opus is not the RTP clock rate
    virtual uint32_t GetSampleRate(const CodecInfo& codec) const = 0;

    virtual std::unique_ptr<AudioEncoder> CreateEncoder(const CodecInfo& codec) const = 0;
    virtual std::unique_ptr<AudioDecoder> CreateDecoder(const CodecInfo& codec) const = 0;
};

} // namespace ns3::voip

#endif // VOIP_AUDIO_CODEC_H
