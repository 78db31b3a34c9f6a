// SPDX-License-Identifier: GPL-2.0-only

#include "webrtc-pacer.h"

#include "ns3/log.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipWebRtcPacer");

namespace
{

constexpr int64_t MILLISECOND = 1'000'000;

/// A splice needs this much sound: two of the longest pitch periods.
constexpr int64_t SPLICE_SOUND = 30 * MILLISECOND;

/// From one splice to the next, unless the level is four times too high.
constexpr int64_t REST_TICKS = 6;

/// The longest wait for a missing packet once a later one is there.
constexpr int64_t PATIENCE_TICKS = 10;

/// After this long the concealment has faded, and it is worth waiting for the buffer to refill.
constexpr int64_t FADED_TICKS = 5;

/// After this long the talker is taken to have started again.
constexpr int64_t RESTART_TICKS = 100;

/// A pause keeps its length while the buffer is within this of its target.
constexpr int64_t PAUSE_LEEWAY = 50 * MILLISECOND;

/// Decoded sound that is kept back, to fade into whatever follows.
constexpr int64_t OVERLAP = 625'000;

/// The real NetEq finds splices in vowels and pauses, but not between them. Speech is taken to be
/// a row of syllables, of which the first part has splices.
constexpr int64_t SYLLABLE = 310 * MILLISECOND;
constexpr int64_t SPLICEABLE = 190 * MILLISECOND;

/// @return from 3.5 to 14.5 ms, and 7.2 ms on average, as the real NetEq's splices in speech are
int64_t
GetSplicedPeriod(double draw)
{
    return std::llround(3500 + 11000 * draw * draw) * 1000;
}

/// @return from 6 to 14 ms: concealment is made in pieces of one or more pitch periods
int64_t
GetConcealedPeriod(double draw)
{
    return std::llround(6000 + 8000 * draw) * 1000;
}

} // namespace

WebRtcPacer::WebRtcPacer(int64_t packetTime, double stretchLimit, size_t capacity)
    : m_packetTime(packetTime),
      m_stretchLimit(stretchLimit),
      m_capacity(capacity)
{
}

Time
WebRtcPacer::GetNextTick() const
{
    return NanoSeconds(m_now);
}

void
WebRtcPacer::CatchUp(int64_t now, bool pause)
{
    if (m_now < 0)
    {
        m_now = (now + TICK - 1) / TICK * TICK;
    }
    while (m_idle && m_now < now)
    {
        BeginTick(0);
        Fill(pause ? Sound::COMFORT_NOISE : Sound::CONCEALMENT);
        EndTick();
    }
}

void
WebRtcPacer::Tick(Frames& waiting, Frames& booked)
{
    const bool flush = waiting.size() > m_capacity;
    while (waiting.size() > m_capacity)
    {
        NS_LOG_DEBUG("the buffer is full, and its " << m_capacity << " packets are flushed");
        for (size_t i = 0; i < m_capacity; ++i)
        {
            booked.push_back(std::move(waiting.front()));
            booked.back().skipped = true;
            waiting.pop_front();
        }
    }
    if (flush || m_starts == 0)
    {
        ++m_starts;
        m_level = {};
        m_restUntil = m_now + REST_TICKS * TICK;
        Decode(waiting, booked, TICK);
    }
    else
    {
        const int64_t span =
            (waiting.back().mediaTime - waiting.front().mediaTime).GetNanoSeconds() + m_packetTime;
        BeginTick(span);
        Decide(waiting, booked, span);
    }
    EndTick();
    m_idle = waiting.empty();
}

double
WebRtcPacer::Draw()
{
    constexpr double GOLDEN_STEP = 0.6180339887498949;
    m_draw = std::fmod(m_draw + GOLDEN_STEP, 1.0);
    return m_draw;
}

void
WebRtcPacer::BeginTick(int64_t span)
{
    m_filledTicks = m_sound == Sound::SPEECH ? 0 : m_filledTicks + 1;
    if (m_sound != Sound::COMFORT_NOISE)
    {
        m_level.Add(span, m_target);
    }
}

void
WebRtcPacer::EndTick()
{
    m_ready = std::max<int64_t>(m_ready - TICK, 0);
    m_now += TICK;
}

void
WebRtcPacer::Decide(Frames& waiting, Frames& booked, int64_t span)
{
    const VoiceFrame& first = waiting.front();
    const int64_t missing = first.sequence - m_nextSequence;
    const bool concealing = m_sound == Sound::CONCEALMENT;
    const bool restart = concealing && m_filledTicks > RESTART_TICKS;
    if (first.mediaTime.GetNanoSeconds() - m_nextMediaTime > missing * m_packetTime)
    {
        BridgePause(waiting, booked, span);
    }
    else if (concealing && !restart && m_filledTicks >= FADED_TICKS && span < m_target / 2)
    {
        Fill(Sound::CONCEALMENT);
    }
    else if (missing > 0 && !restart)
    {
        BridgeLoss(waiting, booked);
    }
    else
    {
        PlayNext(waiting, booked);
    }
}

void
WebRtcPacer::PlayNext(Frames& waiting, Frames& booked)
{
    const int64_t low = std::max(m_target * 3 / 4, m_target - 85 * MILLISECOND);
    const int64_t high = std::max(m_target, low + 20 * MILLISECOND);
    const int64_t level = m_level.GetLevel();
    const bool may = m_sound == Sound::SPEECH && m_stretchLimit > 0 && m_now >= m_limitUntil;
    const bool rested = may && m_now >= m_restUntil;
    if ((may && level >= 4 * high) || (rested && level >= high))
    {
        Accelerate(waiting, booked);
    }
    else if (rested && level < low)
    {
        SlowDown(waiting, booked);
    }
    else if (m_ready < TICK)
    {
        Decode(waiting, booked, TICK);
    }
}

void
WebRtcPacer::BridgeLoss(Frames& waiting, Frames& booked)
{
    const int64_t hole = waiting.front().mediaTime.GetNanoSeconds() - m_nextMediaTime;
    // With enough speech waiting, the hole is closed early, which also lowers the delay.
    const bool worthWaiting = m_filledTicks * TICK < hole && hole < RESTART_TICKS * TICK &&
                              m_filledTicks < PATIENCE_TICKS && m_level.GetLevel() < m_target;
    if (m_sound == Sound::SPEECH || worthWaiting)
    {
        Fill(Sound::CONCEALMENT);
        return;
    }
    // The packet joins the concealment where they match, which is mostly early in a period.
    const double draw = Draw();
    m_ready = std::llround(draw * draw * static_cast<double>(m_concealedPeriod)) - OVERLAP;
    Decode(waiting, booked, TICK);
}

void
WebRtcPacer::BridgePause(Frames& waiting, Frames& booked, int64_t span)
{
    const int64_t left =
        waiting.front().mediaTime.GetNanoSeconds() - m_nextMediaTime - m_filledTicks * TICK;
    // A talk-spurt may be too short to fill the buffer, so the time that it has waited counts too.
    const int64_t waited = m_now - waiting.front().mediaTime.GetNanoSeconds() - m_transit;
    const int64_t held = std::max(span, waited);
    if (m_sound != Sound::SPEECH &&
        ((left <= 0 && held >= m_target - PAUSE_LEEWAY) || held > m_target + PAUSE_LEEWAY))
    {
        m_level.Shift(-left);
        Decode(waiting, booked, TICK);
        return;
    }
    Fill(Sound::COMFORT_NOISE);
}

void
WebRtcPacer::Accelerate(Frames& waiting, Frames& booked)
{
    const bool longPackets = m_packetTime >= SPLICE_SOUND;
    if (m_ready < 2 * TICK && !longPackets)
    {
        Decode(waiting, booked, 2 * TICK); // To have enough at the next tick
        return;
    }
    if (m_ready < (longPackets ? TICK : SPLICE_SOUND))
    {
        Decode(waiting, booked, TICK);
    }
    if (m_ready >= SPLICE_SOUND)
    {
        Splice(-1);
    }
}

void
WebRtcPacer::SlowDown(Frames& waiting, Frames& booked)
{
    const bool longPackets = m_packetTime >= SPLICE_SOUND;
    if (m_ready < (longPackets ? TICK : SPLICE_SOUND))
    {
        Decode(waiting, booked, m_ready < 2 * TICK ? 2 * TICK : TICK);
    }
    Splice(1);
}

void
WebRtcPacer::Splice(int64_t sign)
{
    if (std::abs(m_nextMediaTime) % SYLLABLE >= SPLICEABLE)
    {
        return;
    }
    const int64_t period = GetSplicedPeriod(Draw());
    NS_LOG_INFO("at a level of " << m_level.GetLevel() / 1e6 << " ms and a target of "
                                 << m_target / 1e6 << " ms, " << period / 1e6 << " ms are "
                                 << (sign < 0 ? "dropped" : "repeated"));
    m_ready += sign * period;
    m_unreported += sign * period;
    m_level.Shift(sign * period);
    m_restUntil = m_now + REST_TICKS * TICK;
    const double speech = std::min(static_cast<double>(period) / m_stretchLimit, 1e15);
    m_limitUntil = m_now + std::llround(speech) + sign * period;
}

void
WebRtcPacer::Decode(Frames& waiting, Frames& booked, int64_t wanted)
{
    m_sound = Sound::SPEECH;
    do
    {
        VoiceFrame& frame = waiting.front();
        // A period can be longer than a packet, and is then spread over several.
        const int64_t stretch = std::max(m_unreported, -m_packetTime / 2);
        m_unreported -= stretch;
        frame.stretch = SignedNanoSeconds(stretch);
        frame.playTime = NanoSeconds(m_now + OVERLAP + m_ready - m_unreported);
        m_nextSequence = frame.sequence + 1;
        m_nextMediaTime = frame.mediaTime.GetNanoSeconds() + m_packetTime;
        m_ready += m_packetTime;
        wanted -= m_packetTime;
        booked.push_back(std::move(frame));
        waiting.pop_front();
    } while (wanted > 0 && !waiting.empty() &&
             waiting.front().mediaTime.GetNanoSeconds() == m_nextMediaTime);
}

void
WebRtcPacer::Fill(Sound sound)
{
    if (m_ready >= TICK)
    {
        return;
    }
    if (sound == Sound::COMFORT_NOISE)
    {
        m_ready = TICK;
    }
    else if (m_sound != Sound::CONCEALMENT)
    {
        m_concealedPeriod = GetConcealedPeriod(Draw());
    }
    while (m_ready < TICK)
    {
        m_ready += m_concealedPeriod;
    }
    m_sound = sound;
}

} // namespace ns3::voip
