// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_QUEUE_GUARD_H
#define VOIP_QUEUE_GUARD_H

#include "voip-reception-report.h"

#include "ns3/random-variable-stream.h"

#include <cstdint>
#include <optional>

namespace ns3::voip
{

/**
 * Limits a call's rate, so that its parity does not fill a queue and cause the loss that it was
 * meant to repair. It knows only the receiver's reports. A rate is a multiple of that of the voice
 * alone, so 1 means no parity. The guard is in one of three states:
 *
 * - Free. The delay is steady, so no other traffic has been met, and there is no ceiling.
 * - Stepping. The delay varies. The ceiling is the safe rate: the highest that has been sent
 * without harm. After a random wait it rises by a step, and if the call takes that step and no
 * queue follows, the new rate is the safe one. The wait keeps calls on one link from rising
 * together.
 * - Congested. A queue is standing, which shows as a rise of even the least delay in a report. Or
 *   loss or delay has risen just after the rate did. The ceiling is 1. Entering this state is a
 *   back-off: the safe rate returns to 1, and the next waits are longer.
 *
 * A higher delay that turns out to be a longer route, or a queue that other traffic fills, is taken
 * as the new normal, and the back-off is undone.
 */
class QueueGuard
{
  public:
    QueueGuard();

    /// @return the number of streams used, which is 1
    int64_t AssignStreams(int64_t stream);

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
    /// Also learns the delay and the jitter of the path with empty queues.
    /// @return whether @p report shows a standing queue that this call may be filling
    bool DetectQueue(const ReceptionReport& report);

    /// Draws the time of the next step up.
    void PutOffNextStep(double leastSeconds);

    /// @name The path with empty queues, in seconds
    /// @{
    std::optional<double> m_emptyTransit;
    std::optional<double> m_emptyRoundTrip;
    double m_usualJitter{0}; ///< A report's mean transit less its least
    /// @}

    /// @name Simulation times, in seconds
    /// @{
    double m_now{0};         ///< Of the latest report
    double m_lastEmptyAt{0}; ///< The last report without a standing queue
    double m_rateRoseAt{-1e9};
    double m_nextStepAt{0};
    double m_undoBackOffAt{0};
    /// @}

    double m_lastRate{1};
    double m_safeRate{1}; ///< The highest rate sent since the last back-off
    double m_safeRateBeforeBackOff{1};
    uint32_t m_reports{0};
    uint32_t m_varyingReports{0}; ///< The latest in a row in which the delay varied
    uint32_t m_backOffs{0};       ///< Those not yet undone; each doubles the wait
    Ptr<UniformRandomVariable> m_random;
    bool m_shared{false};
    bool m_congested{false};
};

} // namespace ns3::voip

#endif // VOIP_QUEUE_GUARD_H
