// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_BLOCK_SCHEME_H
#define VOIP_BLOCK_SCHEME_H

#include "voip-fec-scheme.h"

#include "ns3/voip-erasure-code.h"

namespace ns3::voip
{

/// A full block of a scheme. The end of a talk-spurt can leave a block with less data.
struct BlockShape
{
    uint32_t data;
    uint32_t parity;
    uint16_t shape{0}; ///< Anything else that the code needs at the receiver
};

/// A scheme made of a block code. The base class does the bookkeeping and the wire format; a
/// subclass only names its code and builds it.
class BlockScheme : public FecScheme
{
  public:
    static TypeId GetTypeId();

    /// @return the code's number in the repair header. Numbers from 128 up are for users' codes.
    virtual uint8_t GetCodeId() const = 0;

    virtual BlockShape GetShape() const = 0;

    /// A receiver calls this with what a header says, so it must not read the attributes.
    /// @return the code for @p shape, or null if there is none
    virtual std::unique_ptr<ErasureCode> CreateCode(const BlockShape& shape) const = 0;

    /// @return whether the code can restore some packets from fewer repair packets than are
    ///         missing. Decoding is otherwise not tried until there are enough.
    virtual bool RepairsInPart() const
    {
        return false;
    }

    void Validate() const override;
    std::unique_ptr<FecEncoder> CreateEncoder() const override;
    std::optional<uint8_t> GetPayloadType() const override;
    std::unique_ptr<FecDecoder> CreateDecoder(const DecoderLimits& limits) const override;
    uint32_t GetRepairWait() const override;
    DecoderLimits GetDecoderLimits() const override;

  private:
    uint32_t m_blocks{0};
};

} // namespace ns3::voip

#endif // VOIP_BLOCK_SCHEME_H
