// SPDX-License-Identifier: GPL-2.0-only

// From a stream's packets to send times, delays and losses.

#include "capture-streams.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-loss-statistics.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace ns3::voip
{

namespace
{

// What tells a restart of the timestamps from a change of delay, in seconds.
constexpr double SUSPECT_FALL = 1;
constexpr double SUSPECT_RISE = 2;
constexpr double MAX_RISE = 60;
constexpr double MAX_PAUSE = 3600;
constexpr double MAX_DURATION = 1e8;

/// The first copy of a media packet.
struct Arrival
{
    const CapturedRtp* packet;
    int64_t missing;   ///< Numbers that never came, since the media packet before
    int64_t enclosed;  ///< Those of them that lie between two telephone events or the like
    double transit{0}; ///< Arrival less timestamp, restarts included
    double sent{0};
    double delay{0};
};

using Arrivals = std::vector<Arrival>;

int64_t
ToNanoseconds(double seconds)
{
    return std::llround(1e9 * seconds);
}

/// Counts the packets. @return the media packets in the order of sending
Arrivals
Sort(const std::vector<CapturedRtp>& packets, TraceStream& stream)
{
    std::vector<const CapturedRtp*> sorted;
    sorted.reserve(packets.size());
    for (const CapturedRtp& packet : packets)
    {
        sorted.push_back(&packet);
    }
    const auto byNumber = [](const CapturedRtp* a, const CapturedRtp* b) {
        return a->number < b->number;
    };
    std::stable_sort(sorted.begin(), sorted.end(), byNumber);
    sorted.erase(std::unique(sorted.begin(),
                             sorted.end(),
                             [](const CapturedRtp* a, const CapturedRtp* b) {
                                 return a->number == b->number;
                             }),
                 sorted.end());
    stream.received = sorted.size();
    stream.duplicates = packets.size() - sorted.size();
    stream.lost = sorted.back()->number - sorted.front()->number + 1 - sorted.size();

    const CapturedRtp* earliest = sorted.back(); // The addresses are in the file's order.
    for (auto packet = sorted.rbegin(); packet != sorted.rend(); ++packet)
    {
        stream.reordered += *packet > earliest ? 1 : 0;
        earliest = std::min(earliest, *packet);
    }

    Arrivals arrivals;
    Arrival next{};
    for (size_t i = 0; i < sorted.size(); ++i)
    {
        const int64_t missing = i > 0 ? sorted[i]->number - sorted[i - 1]->number - 1 : 0;
        next.missing += missing;
        next.enclosed += missing > 0 && !sorted[i]->media && !sorted[i - 1]->media ? missing : 0;
        if (sorted[i]->media)
        {
            next.packet = sorted[i];
            arrivals.push_back(next);
            next = {};
        }
    }
    stream.events = sorted.size() - arrivals.size();
    return arrivals;
}

/// A queue drains again. A sender that paused without advancing its timestamps leaves a step.
bool
Drains(const Arrivals& arrivals, size_t at)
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

/// @return the delay of the first packet after a restart, such that the least delay of the packets
///         just after it equals that of the packets just before
double
Splice(const Arrivals& arrivals, size_t at)
{
    constexpr size_t WINDOW = 100;
    double before = HUGE_VAL;
    for (size_t i = at - std::min(at, WINDOW); i < at; ++i)
    {
        before = std::min(before, arrivals[i].delay);
    }
    double after = arrivals[at].transit;
    for (size_t i = at + 1; i < std::min(arrivals.size(), at + WINDOW) &&
                            std::abs(arrivals[i].transit - arrivals[i - 1].transit) < SUSPECT_FALL;
         ++i)
    {
        after = std::min(after, arrivals[i].transit);
    }
    return before + arrivals[at].transit - after;
}

/// Sets the send times and the delays. @return how often the timestamps started again
size_t
SetTimes(Arrivals& arrivals, double clock, bool voice)
{
    double ticks = 0;
    for (size_t i = 1; i < arrivals.size(); ++i)
    {
        ticks += TicksBetween(*arrivals[i - 1].packet, *arrivals[i].packet);
        arrivals[i].transit =
            arrivals[i].packet->arrival - arrivals[0].packet->arrival - ticks / clock;
    }
    size_t restarts = 0;
    double least = 0;
    for (size_t i = 1; i < arrivals.size(); ++i)
    {
        const Arrival& last = arrivals[i - 1];
        Arrival& next = arrivals[i];
        const double rise = next.transit - last.transit;
        double pause = TicksBetween(*last.packet, *next.packet) / clock;
        next.delay = last.delay + rise;
        if ((voice && pause < 0) || rise > MAX_RISE ||
            (rise > SUSPECT_RISE && !Drains(arrivals, i)) || next.delay < least - SUSPECT_FALL)
        {
            ++restarts;
            next.delay = Splice(arrivals, i);
            pause =
                std::clamp(next.packet->arrival - last.packet->arrival - (next.delay - last.delay),
                           0.0,
                           MAX_PAUSE);
        }
        next.sent = last.sent + pause;
        least = std::min(least, next.delay);
        if (std::abs(next.sent) > MAX_DURATION || std::abs(next.delay) > MAX_DURATION)
        {
            Reject("a stream's times span more than three years: the capture is damaged");
        }
    }
    for (Arrival& arrival : arrivals)
    {
        arrival.delay -= least;
    }
    return restarts;
}

void
AddSample(Trace& trace, double sent, int64_t delay)
{
    const int64_t last = trace.samples.empty() ? 0 : trace.samples.back().sent;
    trace.samples.push_back({std::max(last, ToNanoseconds(sent)), delay});
}

void
AddLosses(const Arrival& last, const Arrival& next, double packetTime, Trace& trace)
{
    const double span = next.sent - last.sent;
    int64_t count = next.missing;
    if (next.packet->number - last.packet->number - 1 > count)
    {
        // Telephone events came in between, and some of what is missing may have been more of them.
        const int64_t slots =
            std::max<int64_t>(std::llround(std::min(span / packetTime, 1e15)) - 1, 0);
        count = count >= slots ? slots : count - next.enclosed;
    }
    const double even = span / static_cast<double>(count + 1);
    // Across a silence, they ended the last talk-spurt if the next one's first packet came.
    const bool silence = even > 2 * packetTime;
    const double step = silence ? packetTime : even;
    const double first = silence && !next.packet->marker
                             ? next.sent - step * static_cast<double>(count)
                             : last.sent + step;
    for (int64_t i = 0; i < count; ++i)
    {
        AddSample(trace, first + step * static_cast<double>(i), -1);
    }
}

/// As a receiver does, this counts every copy of a packet.
void
MeasureJitter(const std::vector<CapturedRtp>& packets,
              const Arrivals& arrivals,
              TraceStream& stream)
{
    JitterEstimator jitter;
    for (const CapturedRtp& packet : packets)
    {
        const auto first =
            std::partition_point(arrivals.begin(), arrivals.end(), [&](const Arrival& arrival) {
                return arrival.packet->number < packet.number;
            });
        if (first != arrivals.end() && first->packet->number == packet.number)
        {
            const double later =
                std::clamp(packet.arrival - first->packet->arrival, -MAX_RISE, MAX_RISE);
            jitter.Add(NanoSeconds(ToNanoseconds(first->delay + later + MAX_RISE)));
        }
    }
    stream.maxJitterMs = ToMs(jitter.GetMax());
    stream.meanJitterMs = ToMs(jitter.GetMean());
}

void
NoteCount(Trace& trace, uint64_t count, const char* what)
{
    if (count > 0)
    {
        trace.notes.push_back(Concat(what, ": ", count, "."));
    }
}

/// A restart cannot be told from loss or delay for certain.
void
NoteRestarts(Trace& trace, uint64_t count, const char* what)
{
    if (count > 0)
    {
        trace.AddGuess(Concat(what, ": ", count, "."));
    }
}

void
CheckRoom(const TraceStream& stream, size_t room)
{
    if (stream.received + stream.lost > room)
    {
        Reject("its streams have more than ",
               Trace::MAX_SAMPLES,
               " packets, lost ones included: cut it up, as with editcap");
    }
}

} // namespace

void
BuildResendTrace(std::vector<CapturedRtp>& packets, size_t room, TraceStream& stream)
{
    constexpr int MAX_STEP = 100; // More is a restart.
    const CapturedRtp* top = packets.data();
    for (CapturedRtp& packet : packets)
    {
        const int steps = StepsBetween(*top, packet);
        packet.number = top->number + (std::abs(steps) <= MAX_STEP ? steps : 1);
        packet.media = true;
        top = packet.number > top->number ? &packet : top;
    }
    const Arrivals arrivals = Sort(packets, stream);
    CheckRoom(stream, room);
    Trace& trace = stream.trace;
    trace.delays = Trace::UNKNOWN;
    trace.timed = false;
    for (const Arrival& arrival : arrivals)
    {
        trace.samples.insert(trace.samples.end(), arrival.missing, {0, -1});
        trace.samples.push_back({0, 0});
    }
}

void
BuildTrace(std::vector<CapturedRtp>& packets, size_t room, TraceStream& stream)
{
    Trace& trace = stream.trace;
    const double packetTime = static_cast<double>(stream.packetTime) / 1e9;
    const bool voice = stream.kind == TraceStream::VOICE;
    // Video and repair streams send many packets with one timestamp.
    NoteRestarts(trace,
                 NumberPackets(packets, stream.rtp->clock, voice ? packetTime : packetTime / 16),
                 "Restarts of the sequence numbers, not counted as loss");
    Arrivals arrivals = Sort(packets, stream);
    CheckRoom(stream, room);
    NoteRestarts(trace,
                 SetTimes(arrivals, stream.rtp->clock, voice),
                 "Restarts of the timestamps, not counted as delay");
    NoteCount(trace,
              stream.events,
              "Telephone events, comfort noise and the like, not counted as voice");
    NoteCount(trace,
              stream.duplicates,
              "Duplicates, which tshark adds to the packets and takes from the losses");

    trace.delays = Trace::RELATIVE;
    for (size_t i = 0; i < arrivals.size(); ++i)
    {
        if (i > 0 && arrivals[i].missing > 0)
        {
            AddLosses(arrivals[i - 1], arrivals[i], packetTime, trace);
        }
        AddSample(trace, arrivals[i].sent, ToNanoseconds(arrivals[i].delay));
    }
    MeasureJitter(packets, arrivals, stream);
}

} // namespace ns3::voip
