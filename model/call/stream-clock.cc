// SPDX-License-Identifier: GPL-2.0-only

#include "stream-clock.h"

#include "ns3/log.h"
#include "ns3/voip-session.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cstdlib>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipStreamClock");

namespace
{
constexpr int64_t NS_PER_SECOND = 1000000000;
}

StreamClock::StreamClock(uint32_t clockRate, const Time& frameTime, bool sharedSequence)
    : m_clockRate(clockRate),
      m_frameTicks(frameTime.GetNanoSeconds() * clockRate / NS_PER_SECOND),
      m_sharedSequence(sharedSequence)
{
}

std::optional<StreamClock::Place>
StreamClock::Locate(const RtpFields& header, const Time& now)
{
    const int64_t nowNs = ToNs(now);
    if (!m_startNs)
    {
        m_startNs = nowNs;
        m_sequence = header.sequence;
        m_timestamp = header.timestamp;
        m_placedNs = nowNs;
    }
    // The 32 bits of a timestamp span 25 h at 48 kHz, so after an outage of half that they alone
    // would point to the past. The time that has gone by tells about where to look.
    const int64_t expected = (nowNs - m_placedNs) / NS_PER_SECOND * m_clockRate;
    const int64_t ticks = expected + static_cast<int32_t>(header.timestamp - m_timestamp -
                                                          static_cast<uint32_t>(expected));
    // The timestamp tells the direction, which the sequence number cannot after a long outage.
    const auto forward = static_cast<uint16_t>(header.sequence - m_sequence);
    const int64_t steps = ticks > 0   ? (forward == 0 ? 65536 : forward)
                          : ticks < 0 ? forward - 65536
                                      : forward;
    if (!m_sharedSequence &&
        (std::abs(steps) * m_frameTicks > std::abs(ticks) || (ticks == 0 && steps != 0)))
    {
        NS_LOG_WARN(NamePacket(header.ssrc, header.sequence)
                    << " is refused: " << steps << " packets do not fit " << ticks << " ticks");
        return std::nullopt;
    }
    const int64_t total = m_ticks + ticks;
    const int64_t media =
        total / m_clockRate * NS_PER_SECOND + total % m_clockRate * NS_PER_SECOND / m_clockRate;
    const int64_t elapsed = nowNs - *m_startNs;
    const int64_t drift = elapsed / 1000000 * static_cast<int64_t>(MAX_CLOCK_DRIFT_PPM);
    if (std::abs(elapsed - media) > std::max(MAX_DELAY_SECONDS * NS_PER_SECOND, 2 * drift))
    {
        NS_LOG_WARN(NamePacket(header.ssrc, header.sequence)
                    << " is refused: its timestamp is over " << MAX_DELAY_SECONDS << " s off");
        return std::nullopt;
    }
    const int64_t roundedDown = total < 0 ? total - m_frameTicks + 1 : total;
    const Place place{m_sharedSequence ? roundedDown / m_frameTicks : m_sequence + steps,
                      media < 0 ? SignedNanoSeconds(media) : FromNs(media)};
    if (ticks > 0)
    {
        m_sequence = place.sequence;
        m_timestamp = header.timestamp;
        m_ticks = total;
        m_placedNs = nowNs;
    }
    return place;
}

} // namespace ns3::voip
