// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-playout

#ifndef VOIP_PLAYOUT_BUFFER_H
#define VOIP_PLAYOUT_BUFFER_H

#include "voip-playout-policy.h"

#include "ns3/event-id.h"
#include "ns3/voip-reused-event.h"
#include "ns3/voip-rtp-header.h"

#include <bitset>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <utility>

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
    Time stretch{};       ///< How much longer than spoken the packet before it took to play

    using TracedCallback = void (*)(const VoiceFrame& frame);
};

/// @ingroup voip-playout
/// The part of a policy that times each packet itself, at the ticks of a clock, as the buffer in
/// front of a sound card does. Its times are those of the buffer's clock.
class PlayoutPacer
{
  public:
    virtual ~PlayoutPacer() = default;

    /// The buffer asks for no tick while no packet waits. Observe must make up for those.
    /// @return the time of the next tick, which is not in the past
    virtual Time GetNextTick() const = 0;

    /// Moves packets from the front of @p waiting to the back of @p booked. Each is marked as
    /// skipped, or is given its stretch and a playTime that is now or later.
    virtual void Tick(std::deque<VoiceFrame>& waiting, std::deque<VoiceFrame>& booked) = 0;
};

/// @ingroup voip-playout
/// Holds voice packets, and plays each at its timestamp plus its talk-spurt's offset, or when the
/// policy's pacer says. Packets are played in order, and never overlap.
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

    /// @return the payload of a packet that has been played, if any, whose memory the next can use
    Bytes TakeSpare()
    {
        return std::move(m_spare);
    }

  private:
    /// More than the packets in MAX_DELAY_SECONDS at the shortest packet time.
    static constexpr int64_t MEMORY = 16384;

    struct Spurt
    {
        Time start; ///< Media time
        Time offset;
        Time target; ///< Of the offset, which stretching moves there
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

    /// Lets the policy change the newest talk-spurt's target.
    /// @param playable whether the packet that it has just seen would be played, were it in time
    void Adjust(const Time& transit, bool playable);

    void StartSpurt(const VoiceFrame& frame, const Time& now, const Time& offset);
    void Remember(const VoiceFrame& frame);
    void Arm(const Time& now);
    void Play();

    /// @return how long the simulator takes to reach @p due by the buffer's clock
    Time GetWaitUntil(const Time& due, const Time& now) const;

    /// @param due by the buffer's clock, as is @p now
    void Deliver(VoiceFrame& frame, const Time& due, const Time& now);

    /// @name With a pacer
    /// @{
    void InsertPaced(VoiceFrame frame, std::deque<VoiceFrame>::iterator place, bool first);
    void ArmTick(const Time& now);
    void Tick();
    void PlayBooked();
    /// @}

    Ptr<PlayoutPolicy> m_policy;
    PlayoutPacer* m_pacer; ///< The policy's, if it has one
    Time m_packetTime;
    Time m_lookAhead; ///< The playout clock runs this far behind the simulator's
    Time m_maxWait;
    Time m_maxStretch; ///< Of one packet
    Time m_stretch;    ///< Of the last packet played
    double m_clockRate{1};
    Sink m_played;
    Sink m_late;
    std::deque<VoiceFrame> m_queue; ///< By sequence
    std::deque<Spurt> m_spurts;     ///< Those that can still be played; empty at first
    ReusedEvent m_timer;            ///< For the head of the queue
    Time m_timerDue;                ///< By the buffer's clock
    std::unique_ptr<std::deque<VoiceFrame>> m_booked; ///< With a pacer: those that it has timed
    EventId m_tick;
    int64_t m_newest{0};
    Time m_newestTime;
    int64_t m_lastPlayed{INT64_MIN}; ///< Or booked
    Time m_free;                     ///< When the last packet played ends
    Bytes m_spare;
    std::bitset<MEMORY> m_seen;
    std::bitset<MEMORY> m_received;
};

} // namespace ns3::voip

#endif // VOIP_PLAYOUT_BUFFER_H
