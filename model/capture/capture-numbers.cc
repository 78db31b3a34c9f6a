// SPDX-License-Identifier: GPL-2.0-only

// Telling loss, reordering and duplicates from a sender that starts its sequence numbers again.

#include "capture-rtp.h"

#include "ns3/voip-input-error.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

namespace ns3::voip
{

namespace
{

/// A step this small is taken at its word.
constexpr int SMALL_STEP = 16;
/// From RFC 3550, appendix A.1.
constexpr int MAX_MISORDER = 100;
constexpr int MAX_DROPOUT = 3000;
/// How far, in seconds, the delay may change over a run of losses.
constexpr double MAX_NUMBER_RISE = 60;
constexpr double MAX_FALL = 10;

class Numberer
{
  public:
    Numberer(const std::vector<CapturedRtp>& packets, const TraceStream& stream)
        : m_packets(packets),
          m_stream(stream)
    {
    }

    /// @param top the packet with the highest number so far
    /// @param anchor the same among media packets, if there was one
    /// @return how far packet @p at is from @p top, or nothing if it starts a new sequence
    std::optional<int64_t> GetSteps(size_t at,
                                    const CapturedRtp& top,
                                    const CapturedRtp* anchor) const
    {
        const CapturedRtp& packet = m_packets[at];
        const int steps = StepsBetween(top, packet);
        const TraceStream& part = m_stream.parts[packet.part];
        const uint32_t clock = part.rtp->clock;
        const bool timed =
            anchor != nullptr && packet.media && m_stream.parts[anchor->part].rtp->clock == clock;
        if (std::abs(steps) <= SMALL_STEP && (steps > 0 || !timed))
        {
            return steps;
        }
        // Video and repair streams send many packets with one timestamp.
        const double packetTime = static_cast<double>(part.packetTime) /
                                  (m_stream.kind == TraceStream::VOICE ? 1e9 : 16e9);
        const double waited = packet.arrival - (timed ? anchor : &top)->arrival;
        const double sent = timed ? TicksBetween(*anchor, packet) / clock : waited;
        if (sent > 0 && waited - sent <= MAX_NUMBER_RISE && sent - waited <= MAX_FALL)
        {
            // An outage can outlast the 16 bits.
            const int64_t fit = std::llround(sent / packetTime);
            if (timed && fit > INT16_MAX && static_cast<int16_t>(fit) == steps)
            {
                return fit;
            }
            // Losses take time. The slack is for a change of packet time.
            if (steps > 0 && sent >= steps * packetTime / 4)
            {
                return steps;
            }
        }
        const bool newer = timed && sent > 0 && top.number + steps <= anchor->number;
        if (steps > 0 || steps < -MAX_DROPOUT || newer ||
            (steps < -MAX_MISORDER && StartsRun(at, top)))
        {
            return std::nullopt;
        }
        return steps;
    }

  private:
    /// A recording played in a loop repeats its numbers and timestamps. Unlike stragglers, it goes
    /// on, and the packets after @p top never come.
    bool StartsRun(size_t at, const CapturedRtp& top) const
    {
        const size_t end = std::min(m_packets.size(), at + MAX_MISORDER / 2);
        for (size_t i = at + 1; i < end; ++i)
        {
            const int steps = StepsBetween(top, m_packets[i]);
            if (steps > 0 && steps < MAX_MISORDER)
            {
                return false;
            }
        }
        return end - at > SMALL_STEP;
    }

    const std::vector<CapturedRtp>& m_packets;
    const TraceStream& m_stream;
};

} // namespace

void
NumberResent(std::vector<CapturedRtp>& packets)
{
    const CapturedRtp* top = packets.data();
    for (CapturedRtp& packet : packets)
    {
        const int steps = StepsBetween(*top, packet);
        packet.number = top->number + (std::abs(steps) <= MAX_MISORDER ? steps : 1);
        packet.media = true;
        top = packet.number > top->number ? &packet : top;
    }
}

void
NumberPackets(std::vector<CapturedRtp>& packets, TraceStream& stream)
{
    const Numberer numberer(packets, stream);
    const CapturedRtp* top = packets.data();
    const CapturedRtp* anchor = top->media ? top : nullptr;
    size_t restarts = 0;
    for (size_t i = 1; i < packets.size(); ++i)
    {
        CapturedRtp& packet = packets[i];
        const std::optional<int64_t> steps = numberer.GetSteps(i, *top, anchor);
        restarts += steps ? 0 : 1;
        packet.number = top->number + steps.value_or(1);
        if (packet.number > top->number)
        {
            top = &packet;
            anchor = packet.media ? top : anchor;
        }
    }
    if (restarts > 0)
    {
        stream.trace.AddGuess(
            Concat("Restarts of the sequence numbers, not counted as loss: ", restarts, "."));
    }
}

} // namespace ns3::voip
