// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-channel

#ifndef VOIP_DELAY_SPIKES_H
#define VOIP_DELAY_SPIKES_H

#include "voip-flow-copies.h"
#include "voip-impairment.h"

#include "ns3/random-variable-stream.h"

#include <cstdint>
#include <string>

namespace ns3::voip
{

/// @ingroup voip-channel
/// The link stalls at random times, and its queue then drains. The stalls run in time, so they
/// are the same whatever is sent.
class DelaySpikes : public Impairment
{
  public:
    static TypeId GetTypeId();

    DelaySpikes();

    void Validate() const override;
    bool Apply(Transit& transit) override;
    int64_t AssignStreams(int64_t stream) override;

  private:
    /// @return stalls a second
    double GetRate() const;

    /// @return how much the wait falls in a second
    double GetSlope() const;

    double DrawGap();

    std::string m_rate;
    Time m_height;
    double m_spread{0};
    double m_drain{0};

    Ptr<UniformRandomVariable> m_random;
    OrderKeeper m_order;
    FlowScope m_scope{PER_LINK};
    FlowCopies m_copies;

    /// @name In seconds
    /// @{
    double m_meanGap{0}; ///< Zero until the first packet
    double m_lastStall{0};
    double m_nextStall{0};
    double m_peak{0}; ///< The wait as the last stall began
    /// @}
};

} // namespace ns3::voip

#endif // VOIP_DELAY_SPIKES_H
