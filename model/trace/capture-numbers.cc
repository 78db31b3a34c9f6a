// SPDX-License-Identifier: GPL-2.0-only

// Telling loss, reordering and duplicates from a sender that starts its sequence numbers again.

#include "capture-streams.h"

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
    Numberer(const std::vector<CapturedRtp>& packets, double clock, double packetTime)
        : m_packets(packets),
          m_clock(clock),
          m_packetTime(packetTime)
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
        if (std::abs(steps) <= SMALL_STEP && (steps > 0 || anchor == nullptr || !packet.media))
        {
            return steps;
        }
        const bool timed = anchor != nullptr && packet.media;
        const double waited = packet.arrival - (timed ? anchor : &top)->arrival;
        const double sent = timed ? TicksBetween(*anchor, packet) / m_clock : waited;
        if (sent > 0 && waited - sent <= MAX_NUMBER_RISE && sent - waited <= MAX_FALL)
        {
            // An outage can outlast the 16 bits.
            const int64_t fit = std::llround(sent / m_packetTime);
            if (timed && fit > INT16_MAX && static_cast<int16_t>(fit) == steps)
            {
                return fit;
            }
            // Losses take time. The slack is for a change of packet time.
            if (steps > 0 && sent >= steps * m_packetTime / 4)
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
    double m_clock;
    double m_packetTime;
};

} // namespace

size_t
NumberPackets(std::vector<CapturedRtp>& packets, double clock, double packetTime)
{
    const Numberer numberer(packets, clock, packetTime);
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
    return restarts;
}

} // namespace ns3::voip
