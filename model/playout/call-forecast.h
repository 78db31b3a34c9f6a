// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_CALL_FORECAST_H
#define VOIP_CALL_FORECAST_H

#include "delay-history.h"

#include "ns3/voip-codec.h"

#include <cstdint>

namespace ns3::voip
{

/// The R with which a call will end, given how it has gone and how it goes on. This is the E-model
/// with default parameters, at a fiftieth of the cost of Scorer. Delays are mouth to ear, in ns.
class CallForecast
{
  public:
    /// @param pastDelay the mean of the packets heard so far
    CallForecast(const CodecInfo& codec, const SlotCount& past, double pastDelay);

    /// @return the slots to come: as many as have gone, and half a minute's or so at the least
    double GetHorizon() const
    {
        return m_horizon;
    }

    /// @param outcome a sample of the slots to come, of any size
    /// @param skipped further slots that are missed, in one run
    double GetR(const SlotCount& outcome, int64_t delay, double skipped = 0) const;

  private:
    const CodecInfo& m_codec;
    SlotCount m_past;
    double m_pastDelay;
    double m_horizon;
};

} // namespace ns3::voip

#endif // VOIP_CALL_FORECAST_H
