// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_STREAM_CLOCK_H
#define VOIP_STREAM_CLOCK_H

#include "ns3/nstime.h"
#include "ns3/voip-rtp-header.h"

#include <cstdint>
#include <optional>

namespace ns3::voip
{

/// Unwraps a voice stream's sequence numbers and timestamps, and refuses impossible ones.
class StreamClock
{
  public:
    struct Place
    {
        int64_t sequence;
        Time mediaTime; ///< From the first packet placed
    };

    /// @param frameTime the least time between two packets of the stream
    /// @param sharedSequence whether other packets take sequence numbers too. A packet's place is
    ///        then counted in frame times.
    StreamClock(uint32_t clockRate, const Time& frameTime, bool sharedSequence);

    /// @return where a packet that is usable at @p now stands, unless it cannot be of the stream
    std::optional<Place> Locate(const RtpFields& header, const Time& now);

  private:
    int64_t m_clockRate;
    int64_t m_frameTicks;
    bool m_sharedSequence;
    std::optional<int64_t> m_startNs;
    int64_t m_sequence{0}; ///< Of the newest packet
    uint32_t m_timestamp{0};
    int64_t m_placedNs{0}; ///< When the newest packet was placed
    int64_t m_ticks{0};    ///< From the first packet to the newest
};

} // namespace ns3::voip

#endif // VOIP_STREAM_CLOCK_H
