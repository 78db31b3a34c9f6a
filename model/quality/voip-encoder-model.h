// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-quality

#ifndef VOIP_ENCODER_MODEL_H
#define VOIP_ENCODER_MODEL_H

#include "voip-codec.h"

#include "ns3/voip-bytes.h"

#include <cstdint>
#include <memory>

namespace ns3::voip
{

/// @ingroup voip-quality
/// Stands in for an encoder in a call without speech: it says how large each packet would be, and
/// whether it would hold an in-band copy.
class PacketImitator
{
  public:
    virtual ~PacketImitator() = default;

    /// Comes before the first packet, and whenever the rate or the in-band FEC changes.
    virtual void Configure(const CodecInfo& codec) = 0;

    /// Moves on by a packet time.
    /// @param talking false in a pause between talk-spurts
    /// @return the bytes of payload to send; 0 to send nothing
    virtual uint32_t Advance(bool talking) = 0;

    /// Writes over the start of that @p payload what a receiver would read there.
    virtual void WriteHeader(uint8_t* payload) const = 0;
};

/// @ingroup voip-quality
/// What is known, without any speech, of an encoder that decides for itself what goes into each
/// packet, as that of Opus does. A Codec offers one in CodecInfo::encoder.
class EncoderModel
{
  public:
    /// Long-run means for each packet time of continuous speech.
    struct Means
    {
        double packets; ///< Less than 1 with DTX
        double payloadBytes;
    };

    virtual ~EncoderModel() = default;

    /// Sets the scores' constants and the in-band fields of @p codec, for its inBandLoss.
    virtual void Describe(CodecInfo& codec) const = 0;

    virtual Means GetMeans(const CodecInfo& codec) const = 0;

    /// @return whether @p payload holds an in-band copy of the packet before it
    virtual bool CarriesCopy(ByteView payload) const = 0;

    /// One @p seed gives the same made-up speech in every setting with the same packet time.
    virtual std::unique_ptr<PacketImitator> CreateImitator(uint32_t seed) const = 0;
};

/// @ingroup voip-quality
/// The bits of in-band copies are taken from the speech, so a codec has other constants with them.
/// @param loss the fraction of loss that the encoder is told to expect; 0 for no in-band FEC
/// @return @p codec in that setting, or as it is if it has no EncoderModel
CodecInfo WithInBandFec(CodecInfo codec, double loss);

} // namespace ns3::voip

#endif // VOIP_ENCODER_MODEL_H
