// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-quality

#ifndef VOIP_LOSS_STATISTICS_H
#define VOIP_LOSS_STATISTICS_H

// Running statistics of a packet stream, each a small value of constant size.

#include "ns3/nstime.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace ns3::voip
{

/// @ingroup voip-quality
/// Loss and its runs, as G.107 takes them. Add packets in the order they were sent.
class LossRuns
{
  public:
    void Add(bool lost)
    {
        ++m_total;
        m_lost += lost ? 1 : 0;
        m_runs += lost && !m_inRun ? 1 : 0;
        m_inRun = lost;
    }

    uint64_t GetTotal() const
    {
        return m_total;
    }

    uint64_t GetLost() const
    {
        return m_lost;
    }

    uint64_t GetRuns() const
    {
        return m_runs;
    }

    /// @return a fraction; 0 before any packet
    double GetLoss() const;

    /// @return packets per run of losses; 0 if nothing was lost
    double GetMeanRun() const;

    /// @return mean run x (1 - loss), and at least the loss; 1 if nothing or everything was lost
    double GetBurstRatio() const;

    /// @return by how many standard errors these runs differ from those of a Gilbert chain that has
    /// @p burstRatio
    double GetDistanceFrom(double burstRatio) const;

  private:
    uint64_t m_total{0};
    uint64_t m_lost{0};
    uint64_t m_runs{0};
    bool m_inRun{false};
};

/// @ingroup voip-quality
/// Densities are fractions and durations are means. Each is 0 if there was no such period.
struct BurstGapMetrics
{
    double burstDensity{0};
    double gapDensity{0};
    Time burstDuration;
    Time gapDuration;
};

/// @ingroup voip-quality
/// Bursts and gaps by the field definitions of RFC 3611, section 4.7.2, which the algorithm in its
/// appendix only approximates. Add packets in the order they were sent.
class BurstGapCounter
{
  public:
    /// @param gmin the number of good packets in a row that ends a burst
    /// @throws InputError if it is 0
    explicit BurstGapCounter(uint32_t gmin = 16);

    /// @param bad whether the packet was lost or discarded
    void Add(bool bad)
    {
        if (bad)
        {
            AddBad();
        }
        ++m_total;
        ++m_packets;
    }

    /// Adds a silence in which nothing was sent. It counts towards Gmin and the durations as
    /// received
    /// packets would, but not towards the densities, which are shares of packets.
    void AddPause(uint64_t packetTimes)
    {
        m_total += packetTimes;
    }

    BurstGapMetrics Get(Time packetTime) const;

  private:
    void AddBad();

    uint32_t m_gmin;
    uint64_t m_total{0}; ///< Packet times, with those of pauses
    uint64_t m_packets{0};
    uint64_t m_bad{0};
    uint64_t m_lastBad{0};       ///< Its place in m_total
    uint64_t m_lastBadPacket{0}; ///< Its place in m_packets
    bool m_lastInBurst{false};
    bool m_startsWithBurst{false};
    uint64_t m_bursts{0};
    uint64_t m_burstTimes{0}; ///< Packet times
    uint64_t m_burstPackets{0};
    uint64_t m_burstBad{0};
};

/// @ingroup voip-quality
/// Interarrival jitter of RFC 3550. Add packets in the order they arrive.
class JitterEstimator
{
  public:
    /// @param transit arrival time less the RTP timestamp's time; a constant offset does no harm
    void Add(Time transit)
    {
        const int64_t steps = transit.GetTimeStep();
        if (m_packets++ > 0)
        {
            m_jitter += (std::abs(static_cast<double>(steps - m_lastTransit)) - m_jitter) / 16;
            m_sum += m_jitter;
            m_max = std::max(m_max, m_jitter);
        }
        m_lastTransit = steps;
    }

    Time Get() const;

    /// @return the mean of the estimates after each packet but the first
    Time GetMean() const;

    Time GetMax() const;

  private:
    // In time steps, which need no conversion.
    int64_t m_lastTransit{0};
    double m_jitter{0};
    double m_sum{0};
    double m_max{0};
    uint64_t m_packets{0};
};

/// No Gilbert chain has a burst ratio below the fraction that it loses, or the fraction it keeps.
/// @return @p burstRatio, raised to that limit if only rounding has put it below
/// @throws InputError if it is further below
double CheckBurstRatio(double loss, double burstRatio);

} // namespace ns3::voip

#endif // VOIP_LOSS_STATISTICS_H
