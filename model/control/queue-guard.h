// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_QUEUE_GUARD_H
#define VOIP_QUEUE_GUARD_H

#include "load-estimator.h"
#include "parity-loss.h"
#include "queue-detector.h"

#include "ns3/random-variable-stream.h"

#include <cstdint>
#include <optional>

namespace ns3::voip
{

/**
 * Limits a call's rate, so that its parity does not fill a queue and cause the loss that it was
 * meant to repair. A rate is a multiple of that of the voice alone, so 1 means no parity. The guard
 * is in one of three states:
 *
 * - Free. The delay is steady, so no other traffic has been met, and there is no ceiling.
 * - Stepping. The delay varies. While packets are lost with no queue in sight, the ceiling rises in
 *   steps, after random waits that keep the calls on a link from rising together. A rise in rate is
 *   on trial for a few seconds, and is taken back if a queue grows or the loss jumps.
 * - Congested. A queue is standing, and the ceiling is 1.
 *
 * A failed trial and a standing queue are back-offs: each doubles the wait for the next step. One
 * whose cause turns out to be a longer route is undone.
 */
class QueueGuard
{
  public:
    QueueGuard();

    /// Comes before the first report.
    void Start(const Time& packetTime);

    /// @return the number of streams used, which is 1
    int64_t AssignStreams(int64_t stream);

    /// @param verdict on the delays of @p report
    /// @param rate at which the call has been sending
    /// @param usual the loss as it was estimated before this report
    void Add(const ReceptionReport& report,
             const DelayVerdict& verdict,
             double rate,
             const VoiceChain& usual);

    /// Stops parity because no reports come. That is undone if the next one shows no queue.
    void BackOffUnheard();

    /// @return the highest rate to send at; infinite in the free state
    double GetCeiling() const;

    bool IsCongested() const
    {
        return m_congested;
    }

    /// @return whether the latest report has led to a back-off
    bool HasJustBackedOff() const
    {
        return m_now == m_backedOffAt;
    }

    /// @return whether the link has lately had no room even for reports
    bool IsLinkFull() const;

    /// @return whether the delay varies, and a rise is on trial or a queue has lately shown
    bool SuspectsQueue() const;

    bool IsFree() const
    {
        return m_free;
    }

  private:
    /// A rise in rate, while it is being watched.
    struct Trial
    {
        /// @return whether more has been lost since than chance explains
        bool HasLossJumped() const;

        double end;
        double rateBefore;
        VoiceChain lossBefore;
        double packetsBefore; ///< On which that estimate rests
        LossCount since;
    };

    /// @return whether the call is so new that others on its link may not have started yet
    bool IsYoung() const;

    /// Lowers the ceiling to @p rate, and keeps it there for a while.
    void BackOff(double rate);

    /// Notes how busy the link is without parity.
    void WatchLoad();

    /// Raises the ceiling if a step is due, as far as the link's load leaves room.
    void Step(double rate);

    /// Draws the time of the next step, unless it is later already.
    void PutOffNextStep(double leastSeconds);

    /// @name Simulation times, in seconds
    /// @{
    std::optional<double> m_now; ///< Of the latest report
    double m_firstReportAt{0};
    double m_nextStepAt{0};
    double m_lossSeenAt{-1e9}; ///< Without a queue
    double m_fullAt{-1e9};     ///< When a queue, or a load of nearly 1, last showed
    double m_lossySince{0};
    double m_backedOffAt{-1e9};
    double m_loadInStepAt{0};  ///< When that was last measured
    double m_undoBackOffAt{0}; ///< Unless a queue shows before
    /// @}

    double m_ceiling{1}; ///< When not free
    double m_ceilingBeforeBackOff{1};
    double m_lastRate{1};
    std::optional<Trial> m_trial;
    Time m_packetTime;
    LoadEstimator m_load;
    double m_loadInStep{0};     ///< Without parity; 0 if not known
    bool m_waitedLonger{false}; ///< For the step that is due
    uint32_t m_backOffs{0};     ///< Those not yet undone
    Ptr<UniformRandomVariable> m_random;
    bool m_unheard{false}; ///< Whether it has backed off since the latest report
    bool m_free{false};
    bool m_congested{false};
};

} // namespace ns3::voip

#endif // VOIP_QUEUE_GUARD_H
