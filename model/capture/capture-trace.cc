// SPDX-License-Identifier: GPL-2.0-only

// From a stream's packets to send times, delays and losses.

#include "capture-rtp.h"
#include "capture-timing.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-loss-statistics.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

int64_t
ToNanoseconds(double seconds)
{
    return std::llround(1e9 * seconds);
}

/// Counts the packets. @return the media packets in the order of sending
RtpArrivals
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

    RtpArrivals arrivals;
    RtpArrival next{};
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

/// Adds samples to a stream's trace, and to that of their part if there are several.
class SampleWriter
{
  public:
    explicit SampleWriter(TraceStream& stream)
        : m_stream(stream)
    {
    }

    void AddArrival(const RtpArrival& arrival)
    {
        Add(arrival.sent,
            ToNanoseconds(arrival.delay),
            arrival.packet->part,
            arrival.packet->silent);
    }

    void AddLosses(const RtpArrival& last, const RtpArrival& next);

  private:
    static void Append(Trace& trace, const Trace::Sample& sample, bool silent)
    {
        if (silent)
        {
            trace.silent.resize(trace.samples.size());
            trace.silent.push_back(true);
        }
        trace.samples.push_back(sample);
    }

    void Add(double seconds, int64_t delay, size_t index, bool silent);

    TraceStream& m_stream;
};

void
SampleWriter::Add(double seconds, int64_t delay, size_t index, bool silent)
{
    const auto& samples = m_stream.trace.samples;
    const int64_t sent =
        std::max(samples.empty() ? 0 : samples.back().sent, ToNanoseconds(seconds));
    Append(m_stream.trace, {sent, delay}, silent);
    if (m_stream.parts.size() > 1)
    {
        TraceStream& part = m_stream.parts[index];
        part.start = part.trace.samples.empty() ? sent : part.start;
        ++(delay < 0 ? part.lost : part.received);
        Append(part.trace, {sent - part.start, delay}, silent);
    }
}

void
SampleWriter::AddLosses(const RtpArrival& last, const RtpArrival& next)
{
    const double packetTime =
        static_cast<double>(m_stream.parts[last.packet->part].packetTime) / 1e9;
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
    const bool pause = even > 2 * packetTime;
    const bool silent =
        pause && last.packet->silent && (next.packet->silent || next.packet->marker);
    const double step = pause && !silent ? packetTime : even;
    const double first = pause && !next.packet->marker && !next.packet->silent
                             ? next.sent - step * static_cast<double>(count)
                             : last.sent + step;
    // Between two codecs, they go to the commoner, unless the new one's first packet came.
    const size_t part = next.packet->marker
                            ? last.packet->part
                            : std::min<size_t>(last.packet->part, next.packet->part);
    for (int64_t i = 0; i < count; ++i)
    {
        Add(first + step * static_cast<double>(i), -1, part, silent);
    }
}

/// As a receiver does, this counts every copy of a packet, and the @p drift of the sender's clock.
void
MeasureJitter(const std::vector<CapturedRtp>& packets,
              const RtpArrivals& arrivals,
              double drift,
              TraceStream& stream)
{
    constexpr double MAX_LATER = 60;
    const double lift =
        MAX_LATER + std::abs(drift) * arrivals.back().elapsed; // No Time is negative.
    JitterEstimator jitter;
    for (const CapturedRtp& packet : packets)
    {
        const auto first =
            std::partition_point(arrivals.begin(), arrivals.end(), [&](const RtpArrival& arrival) {
                return arrival.packet->number < packet.number;
            });
        if (first != arrivals.end() && first->packet->number == packet.number)
        {
            const double later =
                std::clamp(packet.arrival - first->packet->arrival, -MAX_LATER, MAX_LATER);
            jitter.Add(
                NanoSeconds(ToNanoseconds(first->delay + later + drift * first->elapsed + lift)));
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

/// Some gateways go on counting packets while they send none, and nothing in the stream shows it.
void
NoteLongGap(const RtpArrivals& arrivals, TraceStream& stream)
{
    constexpr double LONG_GAP_SECONDS = 10;
    const auto longest =
        std::max_element(arrivals.begin(), arrivals.end(), [](const auto& a, const auto& b) {
            return a.missing < b.missing;
        });
    const double seconds =
        static_cast<double>(longest->missing) * static_cast<double>(stream.packetTime) / 1e9;
    if (seconds >= LONG_GAP_SECONDS && stream.kind == TraceStream::VOICE &&
        !IsOwnCall(stream.rtp->ssrc))
    {
        stream.trace.AddGuess(Concat(longest->missing,
                                     " packets in a row (",
                                     std::llround(seconds),
                                     "s) are missing, and count as lost. A sender that goes on "
                                     "counting through a hold or a fax would look the same."));
    }
}

/// Their timestamps are the originals', and tell no delay.
void
BuildResendTrace(const RtpArrivals& arrivals, Trace& trace)
{
    trace.delays = Trace::UNKNOWN;
    trace.timed = false;
    for (const RtpArrival& arrival : arrivals)
    {
        trace.samples.insert(trace.samples.end(), arrival.missing, {0, -1});
        trace.samples.push_back({0, 0});
    }
}

/// Leaves the parts in order of first packet, or none if there is only one.
void
FinishParts(TraceStream& stream)
{
    auto& parts = stream.parts;
    parts.erase(std::remove_if(parts.begin(),
                               parts.end(),
                               [](const TraceStream& part) { return part.received == 0; }),
                parts.end());
    parts.resize(parts.size() > 1 ? parts.size() : 0);
    std::stable_sort(parts.begin(), parts.end(), [](const TraceStream& a, const TraceStream& b) {
        return a.start < b.start;
    });
    for (TraceStream& part : parts)
    {
        part.trace.delays = Trace::RELATIVE;
        part.rtp->protectedVoice = part.rtp->protectedVoice || stream.rtp->protectedVoice;
    }
}

} // namespace

void
BuildTrace(const std::vector<CapturedRtp>& packets, bool mend, TraceStream& stream)
{
    Trace& trace = stream.trace;
    RtpArrivals arrivals = Sort(packets, stream);
    if (stream.kind == TraceStream::RETRANSMISSION)
    {
        BuildResendTrace(arrivals, trace);
        return;
    }
    if (arrivals.empty())
    {
        Reject("stream ",
               stream.name,
               " has its voice only in duplicates of other packets: the capture is damaged");
    }
    const double drift = SetTimes(arrivals, mend, stream);
    trace.delays = Trace::RELATIVE;
    SampleWriter writer(stream);
    for (size_t i = 0; i < arrivals.size(); ++i)
    {
        if (i > 0 && arrivals[i].missing > 0)
        {
            writer.AddLosses(arrivals[i - 1], arrivals[i]);
        }
        writer.AddArrival(arrivals[i]);
    }
    FinishParts(stream);
    MeasureJitter(packets, arrivals, drift, stream);
    NoteLongGap(arrivals, stream);
    NoteCount(trace,
              stream.events,
              "Telephone events, comfort noise and the like, not counted as voice");
    NoteCount(trace,
              std::count(trace.silent.begin(), trace.silent.end(), true),
              "Packets that only describe a silence (DTX), which the packet time and the score "
              "leave out");
    NoteCount(trace,
              stream.duplicates,
              "Duplicates, which tshark adds to the packets and takes from the losses");
}

} // namespace ns3::voip
