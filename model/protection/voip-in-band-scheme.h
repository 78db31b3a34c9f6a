// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-protection

#ifndef VOIP_IN_BAND_SCHEME_H
#define VOIP_IN_BAND_SCHEME_H

#include "voip-fec-scheme.h"

#include <cstdint>
#include <optional>

namespace ns3::voip
{

/// @ingroup voip-protection
/// Opus's own FEC: the encoder spends some of a packet's bits on a coarse copy of the last one.
class InBandScheme : public NoFec
{
  public:
    static TypeId GetTypeId();

    /// @return whether an Opus @p payload holds a copy of the packet before it (RFC 6716, 4.2.3)
    static bool HasCopy(ByteView payload);

    /// @return the loss that the encoder is told to expect, as a fraction
    double GetExpectedLoss() const
    {
        return m_loss;
    }

    void Prepare(const CodecInfo& codec) override;

    bool IsInBand() const override
    {
        return true;
    }

    double GetInBandLoss() const override
    {
        return m_loss;
    }

    bool CarriesCopy(ByteView payload) const override
    {
        return HasCopy(payload);
    }

    /// The encoder decides which packets get a copy.
    std::optional<Layout> GetLayout() const override
    {
        return std::nullopt;
    }

    uint32_t GetRepairWait() const override
    {
        return 1;
    }

  private:
    double m_loss{0};
};

} // namespace ns3::voip

#endif // VOIP_IN_BAND_SCHEME_H
