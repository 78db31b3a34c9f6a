// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-protection

#ifndef VOIP_RLC_SCHEME_H
#define VOIP_RLC_SCHEME_H

#include "voip-fec-scheme.h"

#include <cstdint>
#include <memory>
#include <optional>

namespace ns3::voip
{

/// @ingroup voip-protection
/// A sliding-window random linear code over GF(256), after RFC 8681: after every Data voice
/// packets come Parity repair packets, each a combination of the last Window voice packets.
class RlcScheme : public FecScheme
{
  public:
    static TypeId GetTypeId();

    void Validate() const override;
    void Prepare(const CodecInfo& codec) override;
    std::unique_ptr<FecEncoder> CreateEncoder() const override;
    std::optional<uint8_t> GetPayloadType() const override;
    std::unique_ptr<FecDecoder> CreateDecoder(const DecoderLimits& limits) const override;

    /// @return the wait for the last repair packet that covers a voice packet. A chain of
    ///         equations can restore it later still.
    uint32_t GetRepairWait() const override;

    DecoderLimits GetDecoderLimits() const override;

  private:
    uint32_t GetWindow() const;

    uint32_t m_data{0};
    uint32_t m_parity{0};
    double m_window{UNSET};
    uint32_t m_density{0};
};

} // namespace ns3::voip

#endif // VOIP_RLC_SCHEME_H
