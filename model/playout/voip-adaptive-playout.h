// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-playout

#ifndef VOIP_ADAPTIVE_PLAYOUT_H
#define VOIP_ADAPTIVE_PLAYOUT_H

#include "voip-playout-policy.h"

#include <cstdint>
#include <optional>

namespace ns3::voip
{

/// @ingroup voip-playout
/// The estimators of Cheng's simulator. Each keeps a mean delay and its variation, and plays a
/// talk-spurt at the mean plus a multiple of the variation.
class AdaptivePlayout : public PlayoutPolicy
{
  public:
    enum Feed
    {
        USABLE,
        ARRIVAL,
    };

    static TypeId GetTypeId();

    void Observe(const DelaySample& sample) final;
    Time StartSpurt() final;
    std::optional<Time> Adjust(const Time& offset) final;

  protected:
    /// @name In ms, from the first packet's transit
    /// @{
    double m_mean{0};
    double m_variation{0};
    /// @}

  private:
    /// Takes the delay of each packet after the first.
    virtual void Update(double delay) = 0;

    /// Comes before the first delay of the next talk-spurt.
    virtual void EndSpurt()
    {
    }

    Time GetEstimate() const;

    Feed m_feed{USABLE};
    bool m_midSpurt{false};
    double m_beta{0};
    Time m_initial;
    Time m_maxSpurt;

    std::optional<Time> m_origin;
    DelaySample m_last{};
    Time m_spurtStart; ///< Media time
    uint32_t m_lateRun{0};
    bool m_anyLate{false};
};

} // namespace ns3::voip

#endif // VOIP_ADAPTIVE_PLAYOUT_H
