// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_WEBRTC_PACER_H
#define VOIP_WEBRTC_PACER_H

#include "voip-playout-buffer.h"
#include "webrtc-estimators.h"

#include <cstdint>
#include <deque>

namespace ns3::voip
{

/**
 * NetEq's decisions. Every 10 ms the loudspeaker takes 10 ms of sound, and before it does so:
 *
 * 1. The speech that waits is measured, and smoothed into the level.
 * 2. If the next packet is there, it is decoded when sound runs short. With the level well above
 *    the target a pitch period is dropped, and with it well below one is repeated.
 * 3. If it is not, sound is made up. That goes on until the packet comes, or until a later one has
 *    been waited for long enough. So a late packet is never dropped for its lateness alone.
 *
 * The real one looks at the sound for its pitch, and gives up a splice that would be heard. This
 * one has no sound, and puts a fixed pattern in the place of each. Times are in ns.
 */
class WebRtcPacer : public PlayoutPacer
{
  public:
    static constexpr int64_t TICK = 10'000'000;

    /// @param stretchLimit the most that is stretched, as a part of the speech
    /// @param capacity in packets; with more, the buffer is flushed
    WebRtcPacer(int64_t packetTime, double stretchLimit, size_t capacity);

    /// @param target how much speech should wait
    void SetTarget(int64_t target)
    {
        m_target = target;
    }

    /// Makes up for the ticks before @p now, if no packet was waiting.
    /// @param pause whether the talker was silent, of which a real receiver would have been told
    void CatchUp(int64_t now, bool pause);

    /// Notes that a packet waits.
    /// @param transit its arrival, less its timestamp
    void Wake(int64_t transit)
    {
        m_idle = false;
        m_transit = transit;
    }

    /// @return how often it has started afresh: at the first packet, and after each flush
    uint64_t CountStarts() const
    {
        return m_starts;
    }

    Time GetNextTick() const override;
    void Tick(std::deque<VoiceFrame>& waiting, std::deque<VoiceFrame>& booked) override;

  private:
    using Frames = std::deque<VoiceFrame>;

    enum class Sound
    {
        SPEECH,
        CONCEALMENT,
        COMFORT_NOISE,
    };

    /// @return the next of a sequence that spreads evenly over [0, 1)
    double Draw();

    void BeginTick(int64_t span);
    void EndTick();
    void Decide(Frames& waiting, Frames& booked, int64_t span);

    /// @name What to do if the first packet that waits is the next, follows a loss, or a pause
    /// @{
    void PlayNext(Frames& waiting, Frames& booked);
    void BridgeLoss(Frames& waiting, Frames& booked);
    void BridgePause(Frames& waiting, Frames& booked, int64_t span);
    /// @}

    void Accelerate(Frames& waiting, Frames& booked);
    void SlowDown(Frames& waiting, Frames& booked);

    /// Tries to repeat a pitch period, or to drop one if @p sign is negative.
    void Splice(int64_t sign);

    /// Books packets that follow each other until they hold @p wanted, and one at least.
    void Decode(Frames& waiting, Frames& booked, int64_t wanted);

    /// Makes up what this tick lacks.
    void Fill(Sound sound);

    int64_t m_packetTime;
    double m_stretchLimit;
    size_t m_capacity;
    int64_t m_target{0};
    int64_t m_transit{0}; ///< Of the latest packet
    BufferLevelFilter m_level;

    int64_t m_now{-1}; ///< The time of the next tick, or of the one in progress
    bool m_idle{true}; ///< No packet waits
    uint64_t m_starts{0};
    Sound m_sound{Sound::SPEECH}; ///< What was last added to the sound
    int64_t m_filledTicks{0};     ///< Since that began, unless it is speech
    int64_t m_ready{0};           ///< Sound that is yet to be heard
    int64_t m_nextSequence{0};
    int64_t m_nextMediaTime{0};
    int64_t m_unreported{0}; ///< Stretch that no packet has carried yet
    int64_t m_restUntil{0};  ///< The end of the usual rest after a splice
    int64_t m_limitUntil{0}; ///< The end of the rest that the limit demands
    int64_t m_concealedPeriod{0};
    double m_draw{0};
};

} // namespace ns3::voip

#endif // VOIP_WEBRTC_PACER_H
