// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-playout

#ifndef VOIP_FIXED_PLAYOUT_H
#define VOIP_FIXED_PLAYOUT_H

#include "voip-playout-policy.h"

#include <cstdint>
#include <optional>

namespace ns3::voip
{

/// @ingroup voip-playout
/// Holds the first packet for a fixed time, and plays the others in step with it.
class FixedPlayout : public PlayoutPolicy
{
  public:
    static constexpr int64_t DEFAULT_MARGIN_MS = 40;

    static TypeId GetTypeId();

    void Validate() const override;
    void Observe(const DelaySample& sample) override;
    Time StartSpurt() override;

    bool IsAdaptive() const override
    {
        return false;
    }

  private:
    Time m_buffer;
    Time m_margin;
    std::optional<Time> m_offset;
};

} // namespace ns3::voip

#endif // VOIP_FIXED_PLAYOUT_H
