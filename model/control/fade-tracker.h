// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_FADE_TRACKER_H
#define VOIP_FADE_TRACKER_H

#include "voip-reception-report.h"

namespace ns3::voip
{

/// Estimates VoiceChain's fading. A fade in time takes a packet together with the parity straight
/// behind it, which the loss of voice packets does not show. So this compares how often such parity
/// is lost with how often the next voice packet is.
class FadeTracker
{
  public:
    void Add(const ReceptionReport& report);

    /// @return from 0 to 1; 0 unless the difference is more than chance explains
    double GetFading() const;

  private:
    /// @name Packets behind a lost voice packet. Older ones weigh less.
    /// @{
    double m_repairs{0};
    double m_repairsKept{0};
    double m_voice{0};
    double m_voiceKept{0};
    /// @}
};

} // namespace ns3::voip

#endif // VOIP_FADE_TRACKER_H
