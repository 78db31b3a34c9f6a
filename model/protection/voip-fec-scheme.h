// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-protection

#ifndef VOIP_FEC_SCHEME_H
#define VOIP_FEC_SCHEME_H

#include "voip-source-history.h"

#include "ns3/object.h"
#include "ns3/voip-codec.h"
#include "ns3/voip-component.h"
#include "ns3/voip-rtp-header.h"
#include "ns3/voip-tag.h"

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-protection
/// Where an encoder puts what is to be sent, in the order of sending.
class FecSink
{
  public:
    virtual ~FecSink() = default;

    virtual void SendVoice(const RtpFields& header, ByteView payload, BlockPosition position) = 0;

    /// The sink adds the RTP header of the repair stream.
    virtual void SendRepair(uint8_t payloadType, ByteView payload, BlockPosition position) = 0;
};

/// @ingroup voip-protection
/// The sending half of a scheme.
class FecEncoder
{
  public:
    virtual ~FecEncoder() = default;

    /// Takes the next voice packet, and sends it with whatever repair is due.
    virtual void Push(const RtpView& voice, FecSink& sink) = 0;

    /// The talk-spurt or the call is over: protects what has been pushed.
    virtual void Flush(FecSink& sink)
    {
    }
};

/// Whole RTP packets that a decoder has restored, oldest first.
using Restored = std::vector<Bytes>;

/// @ingroup voip-protection
/// The receiving half of a scheme: the decoder of one repair payload type.
class FecDecoder
{
  public:
    virtual ~FecDecoder() = default;

    /// @return false if @p payload is malformed
    virtual bool AddRepair(ByteView payload, SourceHistory& history, Restored& restored) = 0;

    /// The voice packet @p sequence has entered @p history.
    virtual void AddSource(int64_t sequence, const SourceHistory& history, Restored& restored) = 0;
};

/// @ingroup voip-protection
/// How much a decoder holds.
struct DecoderLimits
{
    uint32_t blocks; ///< The newest blocks, counting an interleaved group as one
    uint32_t span;   ///< Voice packets that one of those covers
};

/// @ingroup voip-protection
/// When the packets of a scheme are sent, if any `data` packets of a block restore all of it.
/// Voice packets come in groups of data times depth; packet n of a group is in block n % depth.
struct Layout
{
    uint32_t data{1};
    uint32_t parity{0};
    uint32_t depth{1};
    bool inside{false}; ///< Parity rides in voice packets, instead of following them

    /// For parity i of block b, at [i * depth + b]: the voice packet that it follows or rides in,
    /// counted from the start of its group. It never decreases.
    std::vector<uint32_t> slots;
};

/// @ingroup voip-protection
/// A way to protect a voice stream. A receiver finds the decoder of a repair packet by its
/// payload type, among all registered subclasses.
class FecScheme : public Object, public Validated
{
  public:
    static TypeId GetTypeId();

    /// Tells the scheme what it will protect. Comes before any of the functions below.
    /// @throws InputError if it cannot protect that
    virtual void Prepare(const CodecInfo& codec)
    {
    }

    virtual std::unique_ptr<FecEncoder> CreateEncoder() const = 0;

    /// @return the scheme's layout, if it has one; its residual loss can then be found exactly
    virtual std::optional<Layout> GetLayout() const
    {
        return std::nullopt;
    }

    /// @return the payload type of the repair packets, if the scheme sends any
    virtual std::optional<uint8_t> GetPayloadType() const
    {
        return std::nullopt;
    }

    /// @return a decoder for GetPayloadType(). It must not depend on this object's attributes.
    virtual std::unique_ptr<FecDecoder> CreateDecoder(const DecoderLimits& limits) const
    {
        return nullptr;
    }

    /// @return the most packet times from a voice packet to the last packet that can restore it
    virtual uint32_t GetRepairWait() const = 0;

    /// @return what a receiver should hold for this scheme
    virtual DecoderLimits GetDecoderLimits() const = 0;

    /// @return whether it leaves the voice unprotected
    virtual bool IsNone() const
    {
        return false;
    }

    /// @return whether the speech encoder makes the protection, as a copy inside the next payload.
    ///         Unless the codec has an EncoderModel, such a scheme needs real speech, and a
    ///         receiver that expects it from the start.
    virtual bool IsInBand() const
    {
        return false;
    }

    /// @return the fraction of loss that the speech encoder is to make copies for; 0 for no copies
    virtual double GetInBandLoss() const
    {
        return 0;
    }

    /// @return whether a voice @p payload holds an in-band copy of the packet before it
    virtual bool CarriesCopy(ByteView payload) const
    {
        return false;
    }

  protected:
    /// @throws InputError if IP would fragment an RTP packet of @p size, which multiplies its loss
    static void CheckPacketSize(size_t size);

    /// @throws InputError if RFC 2198 cannot carry a block of @p size
    static void CheckRedBlockSize(size_t size);
};

/// @return a default-constructed object of every registered subclass of @p family
std::vector<Ptr<FecScheme>> CreateAllSchemes(TypeId family);

/// @ingroup voip-protection
/// Voice packets alone.
class NoFec : public FecScheme
{
  public:
    static TypeId GetTypeId();

    std::unique_ptr<FecEncoder> CreateEncoder() const override;
    bool IsNone() const override;

    std::optional<Layout> GetLayout() const override
    {
        return Layout();
    }

    uint32_t GetRepairWait() const override
    {
        return 0;
    }

    /// Enough history for the first block, should the sender turn to a scheme.
    DecoderLimits GetDecoderLimits() const override
    {
        return {8, 4};
    }
};

} // namespace ns3::voip

#endif // VOIP_FEC_SCHEME_H
