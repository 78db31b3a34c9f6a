// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-quality

#ifndef VOIP_HEARD_SPEECH_H
#define VOIP_HEARD_SPEECH_H

#include "voip-loss-statistics.h"

#include <cstdint>

namespace ns3::voip
{

/**
 * @ingroup voip-quality
 * What a listener has heard and missed, one packet time after another, in constant memory.
 *
 * An outage is a run of missed packets that holds a second of speech or more. It lasts from its
 * first packet to its last, with any pauses between them.
 */
class HeardSpeech
{
  public:
    static constexpr int64_t LEAST_OUTAGE_MS = 1000;

    /// @param gmin see BurstGapCounter
    explicit HeardSpeech(const Time& packetTime, uint32_t gmin = 16);

    /// Adds a packet time of speech.
    void Add(bool missed);

    /// Adds a silence in which nothing was sent.
    void AddPause(uint64_t packetTimes);

    /// Notes that speech has been played so much longer, or shorter if @p time is negative.
    void AddStretch(const Time& time);

    /// @return the time added and the time removed together, as a fraction of the speech
    double GetStretched() const;

    const LossRuns& GetRuns() const
    {
        return m_runs;
    }

    /// @return as GetRuns, with the packets of the outages taken out
    LossRuns GetRunsBetweenOutages() const;

    BurstGapMetrics GetBursts() const;

    /// @return the length of all outages together
    Time GetOutage() const;

  private:
    /// Counts the open run of missed packets, either as an outage or among the other packets.
    void CloseRun();

    Time m_packetTime;
    uint64_t m_leastOutage; ///< Packets
    LossRuns m_runs;
    BurstGapCounter m_bursts;
    Time m_stretched;

    /// @name Without the open run
    /// @{
    LossRuns m_between;
    uint64_t m_outage{0}; ///< Packet times
    /// @}

    uint64_t m_runPackets{0};
    uint64_t m_runLength{0}; ///< Packet times, up to its last packet
    uint64_t m_pause{0};     ///< Packet times since the last packet
};

} // namespace ns3::voip

#endif // VOIP_HEARD_SPEECH_H
