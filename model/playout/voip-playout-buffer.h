// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-playout

#ifndef VOIP_PLAYOUT_BUFFER_H
#define VOIP_PLAYOUT_BUFFER_H

#include "voip-playout-policy.h"

#include "ns3/event-id.h"
#include "ns3/voip-rtp-header.h"

#include <bitset>
#include <cstdint>
#include <deque>
#include <functional>

namespace ns3::voip
{

/// @ingroup voip-playout
/// A voice packet at the receiver.
struct VoiceFrame
{
    RtpFields header;
    Bytes payload;
    int64_t sequence{0};  ///< Unwrapped
    Time mediaTime;       ///< The timestamp, counted from that of the first packet received
    bool repaired{false}; ///< Restored, and not received since
    bool skipped{false};  ///< Usable in time, but dropped to shorten the delay
    bool inBand{false};   ///< Restored, with the next packet's payload to decode it from
    Time playTime{};      ///< When it is played: now, unless the policy looks ahead

    using TracedCallback = void (*)(const VoiceFrame& frame);
};

/// @ingroup voip-playout
/// Holds voice packets, and plays each at its timestamp plus its talk-spurt's offset. Packets are
/// played in order, and never overlap.
class PlayoutBuffer
{
  public:
    using Sink = std::function<void(const VoiceFrame&)>;

    /// @param played called at each packet's playout time, in order of sequence
    /// @param late called for a packet that is first usable too late, or is skipped
    PlayoutBuffer(Ptr<PlayoutPolicy> policy, const Time& packetTime, Sink played, Sink late);
    ~PlayoutBuffer();
    PlayoutBuffer(const PlayoutBuffer&) = delete;
    PlayoutBuffer& operator=(const PlayoutBuffer&) = delete;

    /// Makes the buffer's clock run @p rate times as fast as the simulator's. Call it first.
    void SetClockRate(double rate);

    /// @return the time by the buffer's clock, which is that of its offsets and of the policy's
    /// samples
    Time GetNow() const;

    /// @return whether a packet with this unwrapped sequence number would be a duplicate
    bool HasSeen(int64_t sequence) const;

    /// @return the offset at which a packet with this timestamp would be played; zero at first
    Time GetOffset(const Time& mediaTime) const;

    /// Takes a packet that has arrived or been restored. A duplicate is neither played nor late.
    void Insert(VoiceFrame frame);

  private:
    /// More than the packets in MAX_DELAY_SECONDS at the shortest packet time.
    static constexpr int64_t MEMORY = 16384;

    struct Spurt
    {
        Time start; ///< Media time
        Time offset;
    };

    static size_t GetBit(int64_t sequence)
    {
        return static_cast<size_t>(sequence) % MEMORY;
    }

    /// @return the pause between the newest packet and @p frame; zero if it is not newer
    Time GetPause(const VoiceFrame& frame) const;

    Spurt& FindSpurt(const Time& mediaTime);
    bool IsLate(const VoiceFrame& frame, const Time& now);

    /// Lets the policy see @p frame and set the offset. @return whether it has changed
    bool Steer(const VoiceFrame& frame, const Time& now, bool first);

    void StartSpurt(const VoiceFrame& frame, const Time& now, const Time& offset);
    void Remember(const VoiceFrame& frame);
    void Arm(const Time& now);
    void Play();

    Ptr<PlayoutPolicy> m_policy;
    Time m_packetTime;
    Time m_lookAhead; ///< The playout clock runs this far behind the simulator's
    Time m_maxWait;
    double m_clockRate{1};
    Sink m_played;
    Sink m_late;
    std::deque<VoiceFrame> m_queue; ///< By sequence
    std::deque<Spurt> m_spurts;     ///< Those that can still be played; empty at first
    EventId m_timer;                ///< For the head of the queue
    Time m_timerDue;                ///< By the buffer's clock
    int64_t m_newest{0};
    Time m_newestTime;
    int64_t m_lastPlayed{INT64_MIN};
    Time m_free; ///< When the last packet played ends
    std::bitset<MEMORY> m_seen;
    std::bitset<MEMORY> m_received;
};

} // namespace ns3::voip

#endif // VOIP_PLAYOUT_BUFFER_H
