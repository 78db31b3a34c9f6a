// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_RECEPTION_METER_H
#define VOIP_RECEPTION_METER_H

#include "ns3/voip-heard-speech.h"
#include "ns3/voip-loss-statistics.h"
#include "ns3/voip-playout-buffer.h"
#include "ns3/voip-rtcp.h"

#include <cstdint>
#include <deque>
#include <optional>

namespace ns3::voip
{

/// The figures of a receiver's reports, from what it alone can see. Transits are the time less a
/// packet's timestamp, as in DelaySample.
class ReceptionMeter
{
  public:
    explicit ReceptionMeter(CodecInfo codec);

    /// A voice packet has come over the network.
    void NotifyArrival(int64_t sequence, const Time& transit);

    /// @param pause the packet times of silence since the last packet played
    /// @param startsSpurt whether the pause ends with this packet, and not with one that is missing
    void NotifyPlayed(int64_t sequence, uint64_t pause, bool startsSpurt);
    void NotifyLate();

    bool IsEmpty() const
    {
        return m_received == 0;
    }

    /// @return the highest sequence number that has arrived
    int64_t GetHighest() const
    {
        return m_highest;
    }

    /// @name Each starts a new interval of its own
    /// @{
    RtcpPacket::Reception TakeReception();
    RtcpPacket::PathMetrics TakePath(const Time& offset);
    /// @}

    /// @param buffer how long a packet waits to be played
    RtcpPacket::VoipMetrics GetVoip(const Time& buffer, const std::optional<Time>& roundTrip) const;

  private:
    CodecInfo m_codec;
    int64_t m_first{0};
    int64_t m_highest{0};
    int64_t m_received{0};
    int64_t m_expectedBefore{0};
    int64_t m_receivedBefore{0};
    JitterEstimator m_jitter;

    LossRuns m_network;
    std::deque<bool> m_arrived; ///< Up to m_highest, and not yet in m_network

    /// @name Nanoseconds
    /// @{
    int64_t m_firstTransit{0};
    int64_t m_transitSum{0};
    int64_t m_leastTransit{0};
    int64_t m_mostTransit{0};
    /// @}
    int64_t m_transits{0};
    RtcpPacket::PathMetrics m_path;

    HeardSpeech m_heard;
    std::optional<int64_t> m_lastPlayed;
    uint64_t m_late{0};
};

} // namespace ns3::voip

#endif // VOIP_RECEPTION_METER_H
