// SPDX-License-Identifier: GPL-2.0-only

// The parts of BestRPlayout that decide when to move in a talk-spurt.

#include "call-forecast.h"
#include "voip-best-r-playout.h"

#include "ns3/log.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipBestRMoves");

namespace
{

/// Packets in each of the two recent ranges.
constexpr int64_t RECENT_PACKETS = 8;

/// With stretching, the offset falls once it has been too high for this long,
constexpr int64_t HOLD_NS = 500'000'000;

/// or at once if it is too high by this much.
constexpr int64_t LARGE_EXCESS_NS = 100'000'000;

/// A large excess is skipped if catching up would take longer than this.
constexpr double LONGEST_CATCH_UP_NS = 16e9;

/// Without stretching, a call that has started with this much too much delay sheds it at once.
constexpr int64_t SLOW_START_NS = 300'000'000;

/// It takes this many packets in time to make up for a late one.
constexpr int64_t FORGIVENESS = 8;

/// Without stretching, a rise in delay is taken to last once it has wasted this part of its height.
constexpr double RISE_PATIENCE = 0.25;

/// Without stretching, the offset falls once the extra delay has cost this part of what the fall
/// will.
constexpr double FALL_PATIENCE = 0.5;

} // namespace

std::optional<Time>
BestRPlayout::Adjust(const Time& offset)
{
    m_offset = ToNs(offset);
    m_atOnce = false;
    const int64_t next = GetStretchLimit() > 0 ? Glide(m_offset) : Jump(m_offset);
    if (next == m_offset && !m_atOnce)
    {
        return std::nullopt;
    }
    NS_LOG_DEBUG("the delay " << (next > m_offset ? "rises" : "falls") << " by "
                              << std::abs(next - m_offset) / 1e6 << " ms, because "
                              << (next <= m_offset ? "it is higher than needed"
                                  : m_sample.late  ? "packets are late"
                                                   : "packets or repairs need more time")
                              << "; the target is " << (GetTarget() - m_history->GetFloor()) / 1e6
                              << " ms above the least");
    if (m_sample.late && m_sample.first && m_transit <= next)
    {
        m_history->Save(m_sample.sequence);
    }
    return Move(next);
}

int64_t
BestRPlayout::GetAim() const
{
    if (m_arrivals == 0)
    {
        return GetTarget();
    }
    // The floor is slow to rise, so a step or a filling queue shows first in the recent packets.
    const Range recent = GetRecent();
    const int64_t aim =
        std::max(GetTarget(), recent.least + std::max(GetLeastDelay(), m_bestDelay / 2));
    const bool rising = recent.least - m_history->GetFloor() > SLACK_NS + m_bestDelay / 2;
    return rising ? std::max(aim, recent.most + MARGIN_NS) : aim;
}

int64_t
BestRPlayout::Glide(int64_t target)
{
    const int64_t offset = ToNs(m_sample.offset);
    const int64_t aim = GetAim();
    // Waiting for a late packet conceals no more than dropping it, and keeps its words. That does
    // not hold if it has been overtaken, as the later ones could be played meanwhile.
    if (const int64_t lateness = m_transit - offset;
        m_sample.late && m_sample.first && !m_sample.repaired &&
        (m_sample.sequence == m_newest || lateness <= SLACK_NS))
    {
        // After a stall the packets come in a clump. To play them all would take much catching up.
        if (lateness > DelayHistory::STALL_NS && !m_lateAndSpaced)
        {
            return target;
        }
        m_moved += CountSlots(lateness);
        ++m_moves;
        return std::max({target, aim, m_transit});
    }
    if (aim - target >= SLACK_NS)
    {
        return aim;
    }
    const int64_t lower = std::max(aim, GetRecent().most + SLACK_NS / 2);
    if (target - lower < SLACK_NS)
    {
        m_tooHighFor = 0;
        return target;
    }
    m_tooHighFor += m_sample.first ? 1 : 0;
    m_atOnce = offset - lower > LARGE_EXCESS_NS &&
               static_cast<double>(offset - lower) > LONGEST_CATCH_UP_NS * GetStretchLimit();
    // A queue that still stands may soon fill again, so the longer it is, the later the fall.
    const int64_t queue = m_history->GetFloor() - m_leastTransit;
    const bool due = m_tooHighFor * m_packetTime >= HOLD_NS + 4 * queue ||
                     target - lower > LARGE_EXCESS_NS + queue;
    return due || m_atOnce ? lower : target;
}

int64_t
BestRPlayout::Jump(int64_t target)
{
    int64_t slots = GetRise();
    if (slots == 0 && m_planned)
    {
        // A first packet that was slow says nothing about the path, so no patience is due.
        const int64_t excess = m_offset - std::max(GetTarget(), m_transit);
        const bool slowStart =
            m_moves == 0 && m_packets < 4 * DelayHistory::BLOCK && excess > SLOW_START_NS;
        slots = slowStart ? -(excess / m_packetTime) : -GetFall();
    }
    m_moved += std::abs(slots);
    m_moves += slots != 0 ? 1 : 0;
    return target + slots * m_packetTime;
}

void
BestRPlayout::TrackArrival()
{
    Range& range = m_recent[m_arrivals / RECENT_PACKETS % 2];
    range = m_arrivals++ % RECENT_PACKETS == 0
                ? Range{m_transit, m_transit}
                : Range{std::min(range.least, m_transit), std::max(range.most, m_transit)};

    const int64_t arrival = m_transit + ToNs(m_sample.mediaTime);
    m_lateAndSpaced =
        std::exchange(m_lastLate, m_sample.late) && 2 * (arrival - m_lastArrival) > m_packetTime;
    if (m_sample.late)
    {
        // Packets that come in a clump waste no time: a rise would leave a gap as long as they are.
        m_wasted += std::min(arrival - m_lastArrival, m_packetTime);
        m_peakLateness = std::max(m_peakLateness, m_transit - m_offset);
    }
    else if (m_wasted > 0)
    {
        m_wasted = std::max<int64_t>(m_wasted - m_packetTime / FORGIVENESS, 0);
        m_peakLateness = m_wasted > 0 ? m_peakLateness : 0;
    }
    m_lastArrival = arrival;
}

BestRPlayout::Range
BestRPlayout::GetRecent() const
{
    return {std::min(m_recent[0].least, m_recent[1].least),
            std::max(m_recent[0].most, m_recent[1].most)};
}

bool
BestRPlayout::AwaitsRepairs() const
{
    return m_wait && GetRepairWait().IsStrictlyPositive();
}

int64_t
BestRPlayout::GetRise() const
{
    const int64_t lack = m_history->GetFloor() + GetLeastDelay() - m_offset;
    const int64_t least = lack >= SLACK_NS && AwaitsRepairs() ? CountSlots(lack) : 0;
    if (!m_sample.late || !m_sample.first)
    {
        return least;
    }
    // The gap takes the place of packets that are late anyway, so this is the time to rise. Going
    // past the target costs a fall later.
    const bool lasting =
        !m_sample.repaired && static_cast<double>(m_wasted - m_packetTime) >
                                  RISE_PATIENCE * static_cast<double>(m_peakLateness);
    const int64_t wanted = lasting ? m_transit : std::min(m_transit, GetTarget());
    return std::max(CountSlots(wanted - m_offset), least);
}

int64_t
BestRPlayout::GetFall()
{
    const int64_t floor = m_history->GetFloor();
    const int64_t fall = (m_offset - std::max(GetTarget(), m_transit)) / m_packetTime;
    if (m_offset - GetTarget() < m_packetTime ||
        (IsSteady() && GetLeastDelay() >= m_leastDelayAtMove))
    {
        m_tooHighFor = 0;
        return 0;
    }
    m_tooHighFor += DelayHistory::BLOCK;
    if (fall <= 0)
    {
        return 0;
    }
    const CallForecast forecast = GetForecast();
    const auto getR = [&](int64_t offset, int64_t skipped) {
        return forecast.GetR(GetOutcome(DelayGrid::GetStep(offset - floor)),
                             GetMouthToEar(offset),
                             static_cast<double>(skipped));
    };
    const int64_t lower = m_offset - fall * m_packetTime;
    const double ideal = getR(lower, 0);
    const double share = std::min(static_cast<double>(m_tooHighFor) / forecast.GetHorizon(), 1.0);
    return share * (ideal - getR(m_offset, 0)) > FALL_PATIENCE * (ideal - getR(lower, fall)) ? fall
                                                                                             : 0;
}

int64_t
BestRPlayout::CountSlots(int64_t time) const
{
    return time > 0 ? (time + m_packetTime - 1) / m_packetTime : 0;
}

} // namespace ns3::voip
