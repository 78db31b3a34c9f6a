// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_ARRIVAL_LOG_H
#define VOIP_ARRIVAL_LOG_H

#include "ns3/voip-rtcp.h"

#include <cstdint>
#include <deque>
#include <optional>

namespace ns3::voip
{

/// A receiver's list of the packets since its last report. SendLog reads it at the other end.
class ArrivalLog
{
  public:
    void AddVoice(int64_t sequence, const Time& transit);
    void AddRepair(uint16_t sequence);

    /// Starts a new list.
    /// @return the newest @p most voice packets; nothing if none has arrived since the last list
    std::optional<RtcpPacket::Arrivals> Take(size_t most);

  private:
    /// The newest packets of one stream: the transit of each in nanoseconds, if it has arrived.
    struct Stream
    {
        void Add(int64_t sequence, int64_t transit);

        std::deque<std::optional<int64_t>> transits;
        std::optional<int64_t> highest;
    };

    Stream m_voice;
    Stream m_repairs;

    /// Of all voice since the last report, as in its PathMetrics
    int64_t m_least{INT64_MAX};
    int64_t m_most{INT64_MIN};
};

} // namespace ns3::voip

#endif // VOIP_ARRIVAL_LOG_H
