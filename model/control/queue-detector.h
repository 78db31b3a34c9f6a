// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_QUEUE_DETECTOR_H
#define VOIP_QUEUE_DETECTOR_H

#include "voip-reception-report.h"

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

namespace ns3::voip
{

/// What the delays in a report say of the path.
struct DelayVerdict
{
    enum Queue
    {
        NONE,
        PASSING,  ///< One stood for a few packets. The link has little room.
        GROWING,  ///< The last packets met one, and each a longer one
        STANDING, ///< The last packets met one that is long, or has lasted
    };

    Queue queue{NONE};
    bool steady{false};           ///< The delay hardly varies, so no other traffic has been met
    std::optional<Time> newRoute; ///< When the first packet on it was sent
};

/**
 * Tells a queue from jitter and from a change of route, by the network delay of each packet.
 *
 * It learns the base, which is the usual delay with empty queues, and the jitter about it. The
 * delay is raised from when a packet exceeds the base by a margin, until one is back within half of
 * that. Three packets in a row above the margin have met a queue, unless their delay is falling
 * fast, as it does behind a stall. A queue builds packet by packet. A rise that comes at once and
 * then stays level is a new route, if it is exactly level or the way back has grown as well.
 */
class QueueDetector
{
  public:
    explicit QueueDetector(const Time& packetTime);

    DelayVerdict Add(const ReceptionReport& report);

  private:
    /// Times here are in seconds.
    struct Sample
    {
        double sent;
        double delay;
    };

    /// A stretch of packets with raised delay.
    struct Rise
    {
        double start;  ///< When the first was sent
        double before; ///< The mean delay of the three before it
        double first;  ///< Its delay
        uint32_t packets{0};
        uint32_t queued{0}; ///< How many of the last were above the margin, and not falling fast
    };

    static std::vector<Sample> GetSamples(const ReceptionReport& report);

    void LearnJitter(const std::vector<Sample>& samples);
    void WatchSteadiness(const Sample& sample);
    void Follow(const Sample& sample, DelayVerdict& verdict);
    bool IsNewRoute(const Rise& rise, double returnDelay) const;
    void Rebase(double delay);

    /// @return by how much a delay must exceed the base to be raised
    double GetMargin() const;

    double m_packetTime;
    uint64_t m_packets{0};
    std::array<double, 3> m_latest{}; ///< Delays, the newest first
    double m_now{0};                  ///< When the newest was sent

    double m_jitter{0}; ///< A standard deviation
    double m_mean{0};   ///< Of the recent delays that were not raised
    double m_base{0};
    double m_returnBase{0};
    std::optional<Rise> m_rise;

    bool m_falling{false};

    /// @name Times on a clock that stands still in a pause, which shows nothing of the path
    /// @{
    double m_speech{0};      ///< Of the newest packet
    double m_movedAt{-1e9};  ///< When the delay last differed from that of the packet before
    double m_variedAt{-1e9}; ///< When it last did so for the second time in a short while
    /// @}
};

} // namespace ns3::voip

#endif // VOIP_QUEUE_DETECTOR_H
