// SPDX-License-Identifier: GPL-2.0-only

// The line is that of Moon, Skelly and Towsley (INFOCOM 1999): under every delay, and otherwise
// as close to them as it can be. That is an edge of their lower convex hull.

#include "capture-timing.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-session.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

constexpr size_t STRETCHES = 16;
constexpr size_t LEAST_DRIFT_PACKETS = 100;
constexpr double LEAST_DRIFT_SECONDS = 3;

/// MAX_SLOWNESS for packets without any jitter, and for this module's own calls.
constexpr double MAX_EXACT_SLOWNESS = 1.01e-6 * MAX_CLOCK_DRIFT_PPM;

/// Less is not worth a note.
constexpr double LEAST_DRIFT_CHANGE = 0.002;

/// A sender's timer and a capture's stamps vary by more than this.
constexpr double PACED_JITTER = 20e-6;

/// @return the ends of the edge of the lower hull that spans the time @p middle
std::pair<const RtpArrival*, const RtpArrival*>
FindHullEdge(const RtpArrivals& arrivals, double middle)
{
    std::vector<const RtpArrival*> hull;
    for (const RtpArrival& next : arrivals)
    {
        while (hull.size() > 1)
        {
            const RtpArrival& a = *hull[hull.size() - 2];
            const RtpArrival& b = *hull.back();
            if ((b.delay - a.delay) * (next.elapsed - a.elapsed) <
                (next.delay - a.delay) * (b.elapsed - a.elapsed))
            {
                break;
            }
            hull.pop_back();
        }
        hull.push_back(&next);
    }
    const auto end = std::find_if(hull.begin() + 1, hull.end() - 1, [&](const RtpArrival* corner) {
        return corner->elapsed > middle;
    });
    return {end[-1], *end};
}

/// A sixteenth of the stream's time.
struct Stretch
{
    std::array<double, 3> lowest{HUGE_VAL, HUGE_VAL, HUGE_VAL}; ///< Heights above the line
    double lowestAt{0};
    double leastDelay{HUGE_VAL};
};

/// A change of route or a standing queue moves the floor, which then goes on at its old slope.
/// @param fitted the slope of the line that the heights are above
/// @return the slope that nearly all neighbouring stretches agree on, if they do
std::optional<double>
FindCommonSlope(const std::vector<Stretch>& stretches, double fitted, double length, double chance)
{
    std::vector<std::pair<double, double>> moves; // In time and in delay
    std::vector<double> slopes;
    for (size_t i = 1; i < stretches.size(); ++i)
    {
        const double time = stretches[i].lowestAt - stretches[i - 1].lowestAt;
        if (!(time > 0) || stretches[i - 1].lowest[0] == HUGE_VAL)
        {
            return std::nullopt;
        }
        moves.emplace_back(time,
                           stretches[i].lowest[0] - stretches[i - 1].lowest[0] + fitted * time);
        slopes.push_back(moves.back().second / time);
    }
    const double usual = Median(slopes);
    const double rise = std::abs(usual) * length;
    const auto agrees = [&](const auto& move) {
        return std::abs(move.second - usual * move.first) <= rise / 10 + 2 * chance;
    };
    const auto isLevel = [&](const auto& move) {
        return !agrees(move) && std::abs(move.second) < std::abs(usual) * move.first / 2;
    };
    // A queue fills for a while, and then stays level or drains.
    const bool queue = std::adjacent_find(moves.begin(),
                                          moves.end(),
                                          [&](const auto& a, const auto& b) {
                                              return isLevel(a) && isLevel(b);
                                          }) != moves.end() ||
                       (usual > 0 && !(agrees(moves[0]) && agrees(moves.back())));
    if (queue || rise < std::max(LEAST_DRIFT_CHANGE / 2, 6 * chance) ||
        static_cast<size_t>(std::count_if(moves.begin(), moves.end(), agrees)) <
            moves.size() - (usual > 0 ? 3 : 5))
    {
        return std::nullopt;
    }
    double time = 0;
    double delay = 0;
    for (const auto& move : moves)
    {
        time += agrees(move) ? move.first : 0;
        delay += agrees(move) ? move.second : 0;
    }
    return delay / time;
}

} // namespace

DelayFloor
DelayFloor::Fit(const RtpArrivals& arrivals, double removed)
{
    DelayFloor floor;
    const double span = arrivals.back().elapsed;
    if (arrivals.size() < LEAST_DRIFT_PACKETS || span < LEAST_DRIFT_SECONDS)
    {
        return floor;
    }
    const auto [from, to] = FindHullEdge(arrivals, span / 2);
    const double slope = (to->delay - from->delay) / std::max(to->elapsed - from->elapsed, 1e-9);
    floor.slope = slope + removed;
    floor.change = floor.slope * span;

    std::vector<Stretch> stretches(STRETCHES);
    size_t onLine = 0;
    for (const RtpArrival& arrival : arrivals)
    {
        const auto place = static_cast<size_t>(arrival.elapsed / span * STRETCHES);
        Stretch& stretch = stretches[std::min(place, STRETCHES - 1)];
        const double height =
            arrival.delay - from->delay - slope * (arrival.elapsed - from->elapsed);
        stretch.leastDelay =
            std::min(stretch.leastDelay, arrival.delay + removed * arrival.elapsed);
        if (height < stretch.lowest[2])
        {
            stretch.lowestAt = height < stretch.lowest[0] ? arrival.elapsed : stretch.lowestAt;
            stretch.lowest[2] = height;
            std::sort(stretch.lowest.begin(), stretch.lowest.end());
        }
        onLine += height < PACED_JITTER ? 1 : 0;
    }
    floor.endRise = stretches.back().leastDelay - stretches[0].leastDelay;
    floor.paced = 2 * onLine > arrivals.size();

    // How far chance alone keeps a stretch's lowest packet above the line.
    std::vector<double> gaps;
    for (const Stretch& stretch : stretches)
    {
        if (stretch.lowest[2] < HUGE_VAL)
        {
            gaps.push_back(stretch.lowest[2] - stretch.lowest[0]);
        }
    }
    const double chance = Median(gaps);
    // Every pair of clocks has a slight slope, so that needs less evidence than a steep one.
    const bool slight =
        std::abs(floor.slope) <= QUARTZ && std::abs(floor.change) >= 5 * LEAST_DRIFT_CHANGE;
    const double near = (slight ? 0.1 : 0.02) * std::abs(floor.change) + 2 * chance;
    const auto touches = [&](const Stretch& stretch) { return stretch.lowest[0] <= near; };
    const ptrdiff_t ends = slight ? STRETCHES / 4 : 1;
    floor.straight =
        std::abs(floor.change) >= std::max(LEAST_DRIFT_CHANGE, 10 * chance) &&
        2 * static_cast<size_t>(std::count_if(stretches.begin(), stretches.end(), touches)) >
            std::max<size_t>(gaps.size(), 6) &&
        std::any_of(stretches.begin(), stretches.begin() + ends, touches) &&
        std::any_of(stretches.end() - ends, stretches.end(), touches);
    if (const auto common = floor.straight
                                ? std::nullopt
                                : FindCommonSlope(stretches, floor.slope, span / STRETCHES, chance))
    {
        floor.slope = *common;
        floor.change = *common * span;
        floor.straight = true;
    }
    return floor;
}

bool
DelayFloor::IsDrift(const TraceStream& stream) const
{
    if (slope > 0)
    {
        const bool exact = paced || IsOwnCall(stream.rtp->ssrc);
        return straight && slope <= (exact ? MAX_EXACT_SLOWNESS : MAX_SLOWNESS);
    }
    return straight && -slope <= (paced ? MAX_SLOWNESS : MAX_FASTNESS);
}

std::string
FormatRoughly(double seconds)
{
    return Concat(std::llround(1000 * std::abs(seconds)), "ms");
}

void
DelayFloor::Note(bool mend, TraceStream& stream) const
{
    constexpr double WORTH_A_NOTE = 0.05;
    Trace& trace = stream.trace;
    const double ppm = 1e6 * (1 / (1 + slope) - 1);
    if (IsDrift(stream))
    {
        stream.clockDriftPpm = mend ? ppm : UNSET;
        const std::string note =
            Concat("The sender's clock is ",
                   std::llround(std::abs(ppm)),
                   " ppm ",
                   ppm > 0 ? "fast" : "slow",
                   " against the capture's. The ",
                   FormatRoughly(change),
                   " by which that moves the delay are ",
                   mend ? "taken out (--timestamps=trust keeps them)." : "left in.");
        const bool steep = std::abs(slope) > QUARTZ;
        steep ? trace.AddGuess(Concat(note,
                                      " A queue that ",
                                      ppm < 0 ? "fills" : "drains",
                                      " evenly throughout would look the same."))
              : trace.notes.push_back(note);
    }
    else if (straight)
    {
        trace.AddGuess(Concat("The delay ",
                              slope > 0 ? "rises" : "falls",
                              " evenly by ",
                              FormatRoughly(change),
                              ". That is taken as a queue, since ",
                              paced ? "the packets come at a link's pace, without jitter"
                                    : "it is too much for drift",
                              ". If the sender's clock is off, give its true rate with --clock."));
    }
    else if (endRise > WORTH_A_NOTE)
    {
        trace.notes.push_back("The least delay is " + FormatRoughly(endRise) +
                              " higher at the end than at the start. It does not rise in a "
                              "straight line, so it is taken as a queue and not as drift.");
    }
    else if (endRise < -WORTH_A_NOTE)
    {
        trace.AddGuess(
            "The least delay is " + FormatRoughly(endRise) +
            " lower at the end than at the start. It does not fall in a straight line, so it is "
            "taken as a queue. If the sender's clock is fast, give its true rate with --clock.");
    }
}

} // namespace ns3::voip
