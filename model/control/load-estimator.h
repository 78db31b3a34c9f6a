// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_LOAD_ESTIMATOR_H
#define VOIP_LOAD_ESTIMATOR_H

#include "voip-reception-report.h"

#include <cstdint>
#include <deque>

namespace ns3::voip
{

struct LinkLoad
{
    double busy{0}; ///< From 0 to 1; 0 if the delays do not tell
    bool inStep{
        false}; ///< Other traffic keeps step with the call, and may be far more than it seems
};

/**
 * Estimates how busy the path's links are, from the delays of recent packets alone.
 *
 * Every packet that finds the queues empty has exactly the least delay, and a packet that comes at
 * a random moment finds a link busy with a chance that equals its load. So the load is the share of
 * packets with a higher delay. There are three exceptions:
 *
 * - Packets that keep step with other traffic always meet the same queue, whatever the load. Only
 * the calls' reports disturb it, and more of them the less room there is.
 * - A link that is never idle has no least delay that stands out. It sends back to back, so the
 * same few gaps between arrivals recur.
 * - Under jitter nothing recurs, and nothing is known of the load.
 */
class LoadEstimator
{
  public:
    void Add(const ReceptionReport& report, const Time& packetTime);

    /// Forgets the packets sent before @p time, also those not yet reported.
    void Restart(const Time& time);

    /// @return whether it has seen enough packets to answer
    bool IsReady() const;

    LinkLoad GetLoad() const;

    /**
     * Packets that wait behind each other arrive as fast as the link can carry them. If the least
     * such gap recurs, it is the link's time for one packet of each call that keeps step with this.
     *
     * @return that time as a share of the packet time, which the load is at least; or else 0
     */
    double GetLoadInStep() const;

  private:
    /// In nanoseconds
    struct Sample
    {
        int64_t sent;
        int64_t delay;
    };

    int64_t GetLeastDelay() const;

    /// @return the time from the arrival of the sample before; 0 for the first
    int64_t GetGapBefore(size_t index) const;

    std::deque<Sample> m_samples;
    Time m_since;
    int64_t m_packetTime{0};
    bool m_sentAtRandom{false}; ///< Whether the packets leave with jitter
    bool m_detailed{true};      ///< Whether reports list packets at all
};

} // namespace ns3::voip

#endif // VOIP_LOAD_ESTIMATOR_H
