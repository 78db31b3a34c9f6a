// SPDX-License-Identifier: GPL-2.0-only

#include "capture-timing.h"

#include "ns3/voip-input-error.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>

namespace ns3::voip
{

namespace
{

// What tells a restart of the timestamps from a change of delay.
constexpr double SUSPECT_FALL = 1;
constexpr double SUSPECT_RISE = 2;
constexpr double MAX_RISE = 60;
constexpr double MAX_PAUSE = 3600;
constexpr double MAX_DURATION = 1e8;

// The least steps that are taken out: where the packets show one, where a silence may have hidden
// a change of route, and where only its size speaks for it.
constexpr double SHOWN_STEP = 0.015;
constexpr double HIDDEN_FALL = 0.1;
constexpr double HIDDEN_RISE = 1;

/// A lesser rise may be a longer route, so it is only noted.
constexpr double DOUBTFUL_RISE = 0.4;

/// A queue drains again. A sender that paused without advancing its timestamps leaves a step.
bool
Drains(const RtpArrivals& arrivals, size_t at)
{
    constexpr size_t PATIENCE = 1500;
    constexpr size_t EVIDENCE = 10;
    const double half = (arrivals[at - 1].transit + arrivals[at].transit) / 2;
    const size_t end = std::min(arrivals.size(), at + PATIENCE);
    for (size_t i = at; i < end; ++i)
    {
        // The capture may end first, while packets still come faster than they were sent.
        const bool draining =
            i + 1 == arrivals.size() &&
            (i < at + EVIDENCE ||
             arrivals[at].transit - arrivals[i].transit >
                 (arrivals[i].packet->arrival - arrivals[at].packet->arrival) / 4);
        if (arrivals[i].transit < half || draining)
        {
            return true;
        }
    }
    return false;
}

/// The least of a few packets' delays, and how far their median is above it.
struct DelayLevel
{
    explicit DelayLevel(std::vector<double> delays)
        : least(*std::min_element(delays.begin(), delays.end())),
          spread(Median(delays) - least),
          packets(delays.size())
    {
    }

    double least;
    double spread;
    size_t packets;
};

/// Goes once through the arrivals, and joins the delays across each restart or step.
class TimestampWalk
{
  public:
    /// @param drift is taken out on the way
    TimestampWalk(RtpArrivals& arrivals, const TraceStream& stream, bool mend, double drift);

    size_t restarts{0};
    size_t steps{0};
    double largestStep{0};
    double largestDoubt{0}; ///< Of the changes that may be steps, and were left in

  private:
    /// @return the time from the packet before @p at to that one, by their timestamps
    double GetPause(size_t at) const;

    /// @return the part of that time which no packet of speech accounts for
    double GetSilence(size_t at) const;

    double GetPacketTime(size_t at) const
    {
        return static_cast<double>(m_stream.parts[m_arrivals[at].packet->part].packetTime) / 1e9;
    }

    double GetRise(size_t at) const
    {
        return m_arrivals[at].transit - m_arrivals[at - 1].transit;
    }

    /// @return whether a sender would set its timestamp anew here
    bool IsMarked(size_t at) const
    {
        return (m_arrivals[at].packet->marker && m_markersTell) ||
               m_arrivals[at].packet->part != m_arrivals[at - 1].packet->part;
    }

    DelayLevel GetLevelBefore(size_t at, size_t window) const;

    /// @return the level of the transit times, up to the next place that may have a step
    DelayLevel GetLevelAfter(size_t at, size_t window) const;

    /// @return by how much the timestamps step at @p at; nothing if the delay changes, or neither
    std::optional<double> FindStep(size_t at);

    bool IsRestart(size_t at) const;
    void Advance(size_t at);

    RtpArrivals& m_arrivals;
    const TraceStream& m_stream;
    bool m_mend;
    double m_drift;
    bool m_markersTell; ///< Some senders mark every packet.
    double m_least{0};  ///< Of the delays so far
};

TimestampWalk::TimestampWalk(RtpArrivals& arrivals,
                             const TraceStream& stream,
                             bool mend,
                             double drift)
    : m_arrivals(arrivals),
      m_stream(stream),
      m_mend(mend),
      m_drift(drift)
{
    size_t markers = 0;
    double seconds = 0;
    for (size_t i = 1; i < arrivals.size(); ++i)
    {
        seconds += GetPause(i);
        arrivals[i].transit =
            arrivals[i].packet->arrival - arrivals[0].packet->arrival - seconds * (1 + drift);
        markers += arrivals[i].packet->marker ? 1 : 0;
    }
    m_markersTell = 2 * markers < arrivals.size();
    arrivals[0].delay = 0;
    for (size_t i = 1; i < arrivals.size(); ++i)
    {
        Advance(i);
    }
    for (RtpArrival& arrival : arrivals)
    {
        arrival.delay -= m_least;
    }
}

double
TimestampWalk::GetPause(size_t at) const
{
    const CapturedRtp& from = *m_arrivals[at - 1].packet;
    const CapturedRtp& to = *m_arrivals[at].packet;
    // Where the clock changes, senders differ in which of the two they count in (RFC 7160).
    const double byOld = TicksBetween(from, to) / m_stream.parts[from.part].rtp->clock;
    const double byNew = TicksBetween(from, to) / m_stream.parts[to.part].rtp->clock;
    const double waited = to.arrival - from.arrival;
    return std::abs(byOld - waited) <= std::abs(byNew - waited) ? byOld : byNew;
}

double
TimestampWalk::GetSilence(size_t at) const
{
    const double silence =
        GetPause(at) - static_cast<double>(m_arrivals[at].missing + 1) * GetPacketTime(at - 1);
    return std::abs(silence) < GetPacketTime(at - 1) / 2 ? 0 : silence;
}

DelayLevel
TimestampWalk::GetLevelBefore(size_t at, size_t window) const
{
    std::vector<double> delays;
    for (size_t i = at - std::min(at, window); i < at; ++i)
    {
        delays.push_back(m_arrivals[i].delay);
    }
    return DelayLevel(std::move(delays));
}

DelayLevel
TimestampWalk::GetLevelAfter(size_t at, size_t window) const
{
    std::vector<double> transits{m_arrivals[at].transit};
    for (size_t i = at + 1; i < std::min(m_arrivals.size(), at + window); ++i)
    {
        const double change = std::abs(GetRise(i));
        if (change >= SUSPECT_FALL ||
            (m_mend && change >= SHOWN_STEP && (IsMarked(i) || GetSilence(i) != 0)))
        {
            break;
        }
        transits.push_back(m_arrivals[i].transit);
    }
    return DelayLevel(std::move(transits));
}

std::optional<double>
TimestampWalk::FindStep(size_t at)
{
    constexpr size_t WINDOW = 25;
    const double rise = GetRise(at);
    const double silence = GetSilence(at);
    if (std::abs(rise) < SHOWN_STEP || (silence == 0 && !IsMarked(at) && rise < DOUBTFUL_RISE))
    {
        return std::nullopt;
    }
    const DelayLevel before = GetLevelBefore(at, WINDOW);
    const DelayLevel after = GetLevelAfter(at, WINDOW);
    const double level = m_arrivals[at - 1].delay + after.least - m_arrivals[at - 1].transit;
    const double step = level - before.least;
    const double size = std::abs(step);
    // With another clock come timestamps that need not follow from the old ones.
    const auto clock = [&](size_t i) {
        return m_stream.parts[m_arrivals[i].packet->part].rtp->clock;
    };
    if (clock(at) != clock(at - 1) && silence != 0 && size > 2 * (before.spread + after.spread))
    {
        return step;
    }
    // The packets did not pause as they claim. So it goes when a backlog shrinks in a silence too,
    // but that cannot take the delay below the least that there has been.
    const double claimed = silence * (1 + m_drift);
    if (silence > 0 && std::abs(rise + claimed) < std::min(GetPacketTime(at - 1), silence) / 4 &&
        level < m_least - std::max(SHOWN_STEP, 2 * before.spread))
    {
        return -claimed;
    }
    // Otherwise the delay must be steady on both sides, and move at once, by more than drift could.
    if (size < std::max(SHOWN_STEP, 4 * std::max(before.spread, after.spread)) +
                   DelayFloor::MAX_SLOWNESS * std::abs(silence) ||
        std::abs(rise - step) > size / 2 || after.packets < 3)
    {
        return std::nullopt;
    }
    bool sure = false;
    bool likely = false;
    if (step < 0)
    {
        likely = silence > 0 && size > 0.75 * silence;
        sure = silence > 0 && level < m_least - size / 2 && (likely || size >= HIDDEN_FALL);
    }
    else
    {
        // A queue that has filled in a silence varies or drains again, and a route that changes
        // loses packets.
        likely = size >= DOUBTFUL_RISE && size > 20 * after.spread && after.packets == WINDOW &&
                 m_arrivals[at].missing == 0 && !Drains(m_arrivals, at);
        // At a marker, the sender paused and its timestamps did not.
        sure = (IsMarked(at) && silence <= 0) || (likely && size >= HIDDEN_RISE);
    }
    largestDoubt = std::max(largestDoubt, likely && !sure ? size : 0);
    return sure ? std::optional(step) : std::nullopt;
}

bool
TimestampWalk::IsRestart(size_t at) const
{
    const double rise = GetRise(at);
    return (m_stream.kind == TraceStream::VOICE && GetPause(at) < 0) || rise > MAX_RISE ||
           (rise > SUSPECT_RISE && !Drains(m_arrivals, at)) ||
           m_arrivals[at - 1].delay + rise < m_least - SUSPECT_FALL;
}

void
TimestampWalk::Advance(size_t at)
{
    constexpr size_t RESTART_WINDOW = 100;
    const RtpArrival& last = m_arrivals[at - 1];
    RtpArrival& next = m_arrivals[at];
    next.delay = last.delay + GetRise(at);
    double pause = GetPause(at);
    double passed = std::max(pause, 0.0);
    const bool restart = IsRestart(at);
    const std::optional<double> step = m_mend && !restart ? FindStep(at) : std::nullopt;
    if (restart || step)
    {
        restarts += restart ? 1 : 0;
        steps += restart ? 0 : 1;
        largestStep = std::max(largestStep, std::abs(step.value_or(0)));
        // The least delay of the packets just after it is made that of the packets just before.
        next.delay = step ? next.delay - *step
                          : GetLevelBefore(at, RESTART_WINDOW).least + next.transit -
                                GetLevelAfter(at, RESTART_WINDOW).least;
        pause = std::clamp(next.packet->arrival - last.packet->arrival - (next.delay - last.delay),
                           0.0,
                           MAX_PAUSE);
        passed = GetPacketTime(at - 1);
        // The two levels are only estimates, and most senders keep to their beat.
        const double offBeat = std::remainder(pause, passed);
        if (step && std::abs(offBeat) <= GetLevelBefore(at, RESTART_WINDOW).spread)
        {
            pause -= offBeat;
            next.delay += offBeat;
        }
    }
    next.sent = last.sent + pause;
    next.elapsed = last.elapsed + passed;
    m_least = std::min(m_least, next.delay);
    if (std::abs(next.sent) > MAX_DURATION || std::abs(next.delay) > MAX_DURATION ||
        next.elapsed > MAX_DURATION)
    {
        Reject("a stream's times span more than three years: the capture is damaged");
    }
}

} // namespace

double
SetTimes(RtpArrivals& arrivals, bool mend, TraceStream& stream)
{
    const bool voice = stream.kind == TraceStream::VOICE;
    mend = mend && voice;
    std::optional<TimestampWalk> walk(std::in_place, arrivals, stream, mend, 0);
    DelayFloor floor = voice ? DelayFloor::Fit(arrivals, 0) : DelayFloor();
    const DelayFloor first = floor;
    // Drift spoils the joins, and they the line, so each is found again with the other's help.
    const bool joined = walk->restarts + walk->steps > 0;
    double drift = 0;
    for (int round = 0;
         mend && joined && round < 3 && std::abs(floor.slope) < DelayFloor::MAX_FASTNESS &&
         std::abs(floor.slope) > DelayFloor::QUARTZ;
         ++round)
    {
        drift = floor.slope;
        walk.emplace(arrivals, stream, mend, drift);
        floor = DelayFloor::Fit(arrivals, drift);
    }
    floor = floor.IsDrift(stream) ? floor : first; // The other rests on a drift that is none.
    if (const double wanted = mend && floor.IsDrift(stream) ? floor.slope : 0; wanted != drift)
    {
        drift = wanted;
        walk.emplace(arrivals, stream, mend, drift);
    }
    if (walk->restarts > 0)
    {
        stream.trace.AddGuess(
            Concat("Restarts of the timestamps, not counted as delay: ", walk->restarts, "."));
    }
    if (walk->steps > 0)
    {
        stream.trace.AddGuess(Concat("Steps of the timestamps, of up to ",
                                     FormatRoughly(walk->largestStep),
                                     ", not counted as delay (--timestamps=trust counts them): ",
                                     walk->steps,
                                     "."));
    }
    if (walk->largestDoubt > 0)
    {
        stream.trace.AddGuess(
            "The delay changes at once by " + FormatRoughly(walk->largestDoubt) +
            ", which is taken as the path's doing, but may be a step of the timestamps.");
    }
    floor.Note(mend, stream);
    return drift;
}

} // namespace ns3::voip
