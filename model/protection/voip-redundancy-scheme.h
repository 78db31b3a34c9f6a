// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-protection

#ifndef VOIP_REDUNDANCY_SCHEME_H
#define VOIP_REDUNDANCY_SCHEME_H

#include "voip-fec-scheme.h"

#include <cstdint>
#include <memory>
#include <optional>

namespace ns3::voip
{

/// @ingroup voip-protection
/// Each voice packet carries copies of Depth earlier ones, as RFC 2198 has it.
class RedundancyScheme : public FecScheme
{
  public:
    static TypeId GetTypeId();

    void Prepare(const CodecInfo& codec) override;
    std::unique_ptr<FecEncoder> CreateEncoder() const override;
    std::optional<Layout> GetLayout() const override;

    uint32_t GetRepairWait() const override
    {
        return m_depth * m_interleave;
    }

    DecoderLimits GetDecoderLimits() const override
    {
        return NoFec().GetDecoderLimits();
    }

  private:
    uint32_t m_depth{0};
    uint32_t m_interleave{0};
};

} // namespace ns3::voip

#endif // VOIP_REDUNDANCY_SCHEME_H
