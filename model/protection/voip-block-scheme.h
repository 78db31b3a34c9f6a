// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-protection

#ifndef VOIP_BLOCK_SCHEME_H
#define VOIP_BLOCK_SCHEME_H

#include "voip-fec-scheme.h"

#include "ns3/voip-erasure-code.h"

#include <cstdint>
#include <memory>
#include <optional>

namespace ns3::voip
{

/// @ingroup voip-protection
/// A full block of a scheme. The end of a talk-spurt can leave a block with less data.
struct BlockShape
{
    uint32_t data;
    uint32_t parity;
    uint16_t shape{0}; ///< Anything else that the code needs at the receiver
    uint32_t depth{1}; ///< Blocks that the scheme itself interleaves; Interleave multiplies it
};

/// @ingroup voip-protection
/// A scheme made of a block code. The base class does the bookkeeping and the wire format; a
/// subclass only names its code and builds it.
class BlockScheme : public FecScheme
{
  public:
    enum Placement
    {
        AFTER,
        SPREAD,
        INSIDE,
    };

    static TypeId GetTypeId();

    /// @return the code's number in the repair header. Numbers from 128 up are for users' codes.
    virtual uint8_t GetCodeId() const = 0;

    virtual BlockShape GetShape() const = 0;

    /// A receiver calls this with what a header says, so it must not read the attributes.
    /// @return the code for @p shape, or null if there is none
    virtual std::unique_ptr<ErasureCode> CreateCode(const BlockShape& shape) const = 0;

    /// @return false if any `data` packets of a block restore all of it, and fewer restore
    ///         nothing. Decoding then waits for enough, and the loss can be predicted exactly.
    virtual bool RepairsInPart() const
    {
        return false;
    }

    /// @return when the packets are sent, whatever the code can restore
    Layout GetSendingOrder() const;

    void Validate() const override;
    void Prepare(const CodecInfo& codec) override;
    std::optional<Layout> GetLayout() const override;
    std::unique_ptr<FecEncoder> CreateEncoder() const override;
    std::optional<uint8_t> GetPayloadType() const override;
    std::unique_ptr<FecDecoder> CreateDecoder(const DecoderLimits& limits) const override;
    uint32_t GetRepairWait() const override;
    DecoderLimits GetDecoderLimits() const override;

  protected:
    /// @return the bytes of a repair packet's payload, for RTP packets of @p voicePacket bytes
    virtual size_t GetRepairSize(size_t voicePacket) const;

  private:
    Placement m_placement{AFTER};
    uint32_t m_interleave{1};
    uint32_t m_blocks{0};
};

} // namespace ns3::voip

#endif // VOIP_BLOCK_SCHEME_H
