// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_QUEUE_GUARD_H
#define VOIP_QUEUE_GUARD_H

#include "voip-reception-report.h"

#include <optional>

namespace ns3::voip
{

/// Limits a call's rate so that its parity does not fill a queue. Rates are multiples of that of
/// the voice alone.
class QueueGuard
{
  public:
    /// @param rate at which the call has been sending
    /// @param lossRose whether the loss has just risen
    void Add(const ReceptionReport& report, double rate, bool lossRose);

    /// Allows no parity for a while, which doubles each time.
    void BackOff();

    /// @return the highest rate to send at; infinite on a path that shows no queue
    double GetCeiling() const;

    /// @return whether the latest report showed a standing queue, or loss that followed parity
    bool IsCongested() const
    {
        return m_congested;
    }

    /// @return whether the delay varies, as it does where a link is shared
    bool IsShared() const
    {
        return m_shared;
    }

  private:
    bool FindQueue(const ReceptionReport& report);
    void Wait(double least);

    // Times are in seconds.
    double m_now{0};
    std::optional<double> m_floor;     ///< The transit with empty queues
    std::optional<double> m_floorTrip; ///< The round trip likewise
    double m_calmWobble{0};            ///< Mean less least transit, without a standing queue
    double m_calmAt{0};
    double m_raisedAt{-1e9};
    double m_nextStep{0};
    double m_forgiveAt{0};
    double m_provenBefore{1};
    double m_rate{1};
    double m_proven{1}; ///< The highest rate sent since the last back-off
    uint32_t m_reports{0};
    uint32_t m_varied{0}; ///< Reports in a row in which the delay varied
    uint32_t m_backOffs{0};
    uint64_t m_luck{0};
    bool m_shared{false};
    bool m_congested{false};
};

} // namespace ns3::voip

#endif // VOIP_QUEUE_GUARD_H
