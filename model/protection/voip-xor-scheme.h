// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-protection

#ifndef VOIP_XOR_SCHEME_H
#define VOIP_XOR_SCHEME_H

#include "voip-block-scheme.h"

#include <cstdint>
#include <memory>
#include <optional>

namespace ns3::voip
{

/// @ingroup voip-protection
/// One repair packet for each block: the XOR of its voice packets. It has the format of RFC 5109
/// unless the block spans more than that format's 48 sequence numbers.
class XorScheme : public BlockScheme
{
  public:
    static TypeId GetTypeId();

    uint8_t GetCodeId() const override
    {
        return 2;
    }

    BlockShape GetShape() const override;
    std::unique_ptr<ErasureCode> CreateCode(const BlockShape& shape) const override;
    void Validate() const override;
    std::unique_ptr<FecEncoder> CreateEncoder() const override;
    std::optional<uint8_t> GetPayloadType() const override;
    std::unique_ptr<FecDecoder> CreateDecoder(const DecoderLimits& limits) const override;

  private:
    size_t GetRepairSize(size_t voicePacket) const override;

    /// @return the sequence numbers from a block's first packet to its last
    uint32_t GetBlockSpan() const;

    double m_data{UNSET};
    double m_mode{UNSET};
};

} // namespace ns3::voip

#endif // VOIP_XOR_SCHEME_H
