// SPDX-License-Identifier: GPL-2.0-only

#include "voip-best-r-playout.h"

#include "call-forecast.h"

#include "ns3/boolean.h"
#include "ns3/log.h"

#include <algorithm>
#include <cstdlib>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipBestRPlayout");

namespace
{

/// The least room for jitter.
constexpr int64_t MARGIN_NS = 20'000'000;

/// Transits that differ by less are alike.
constexpr int64_t SLACK_NS = MARGIN_NS / 2;

/// A steady path counts as free of loss after this many packets.
constexpr int64_t CLEAN_PACKETS = 1000;

/// Until there is a history, all variation below this is waited for. More is a spike.
constexpr int64_t EARLY_LIMIT_NS = 200'000'000;

/// Packets in time that are added to the history, so that one early spike does not rule it.
constexpr double CALM_PACKETS = 2 * DelayHistory::BLOCK;

/// It takes this many packets in time to make up for a late one.
constexpr int64_t FORGIVENESS = 8;

/// A rise in delay is taken to last once it has wasted this part of its height.
constexpr double RISE_PATIENCE = 0.25;

/// The offset falls once the extra delay has cost this part of what the fall will.
constexpr double FALL_PATIENCE = 0.5;

} // namespace

VOIP_REGISTER_COMPONENT(
    BestRPlayout,
    "best-r",
    "picks the delay with the best expected R, given the delays and repairs seen");

TypeId
BestRPlayout::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::BestRPlayout")
            .SetParent<PlayoutPolicy>()
            .SetGroupName("VoipFec")
            .AddConstructor<BestRPlayout>()
            .AddAttribute("BaseDelay",
                          "The network's least one-way delay, until the receiver has measured it.",
                          TimeValue(MilliSeconds(50)),
                          MakeTimeAccessor(&BestRPlayout::m_baseDelay),
                          MakeTimeChecker(Seconds(0), Seconds(10)))
            .AddAttribute("Wait",
                          "Always wait long enough for the scheme's slowest repair.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&BestRPlayout::m_wait),
                          MakeBooleanChecker());
    return tid;
}

BestRPlayout::BestRPlayout()
    : m_history(std::make_unique<DelayHistory>())
{
}

BestRPlayout::~BestRPlayout() = default;

void
BestRPlayout::Observe(const DelaySample& sample)
{
    m_sample = sample;
    m_transit = sample.transit.GetNanoSeconds();
    m_planned = false;
    if (m_packets == 0)
    {
        m_packetTime = GetCodec().GetPacketTime().GetNanoSeconds();
        m_leastTransit = m_transit;
        m_mostTransit = m_transit - GetRepairWait().GetNanoSeconds();
        m_history->SetFollowingCost(m_packetTime / 2); // Up and down again
        m_newest = sample.sequence;
    }
    if (!sample.repaired || sample.late)
    {
        m_mostTransit = std::max(m_mostTransit, m_transit);
    }
    if (!sample.first)
    {
        return;
    }
    ++m_packets;
    m_leastTransit = std::min(m_leastTransit, m_transit);
    m_lossy = m_lossy || sample.repaired || sample.sequence > m_newest + 1;
    m_newest = std::max(m_newest, sample.sequence);
    if (!sample.late && !sample.startsSpurt)
    {
        ++m_heard;
        m_offsetSum += static_cast<double>(m_offset);
    }
    TrackLateness();
    if (m_history->Add(sample.sequence, m_transit, !sample.late))
    {
        Plan();
    }
    else if (const int64_t range = m_mostTransit - m_leastTransit;
             m_history->IsEmpty() && !IsSteady() && range < EARLY_LIMIT_NS)
    {
        m_bestDelay = range;
    }
}

Time
BestRPlayout::StartSpurt()
{
    int64_t offset = GetTarget();
    if (m_packets > 1)
    {
        m_history->SetFollowingCost(m_packetTime); // A pause gives the way down
        // A slow first packet may be the start of a spike or a step.
        offset = std::max(offset, m_transit + std::max(MARGIN_NS, m_bestDelay / 2));
        if (IsSteady() ? std::abs(offset - m_offset) < SLACK_NS
                       : m_transit > m_offset && !IsWorthFollowing(0))
        {
            offset = m_offset;
        }
    }
    return Move(offset);
}

std::optional<Time>
BestRPlayout::Adjust(const Time& offset)
{
    m_offset = offset.GetNanoSeconds();
    int64_t slots = GetRise();
    if (slots == 0 && m_planned)
    {
        slots = -GetFall();
    }
    if (slots == 0)
    {
        return std::nullopt;
    }
    NS_LOG_DEBUG("the delay " << (slots > 0 ? "rises" : "falls") << " by " << std::abs(slots)
                              << " packet times, because "
                              << (slots < 0       ? "it has long been higher than needed"
                                  : m_sample.late ? "packets are late"
                                                  : "repairs need more time")
                              << "; the target is " << (GetTarget() - m_history->GetFloor()) / 1e6
                              << " ms above the least");
    m_moved += std::abs(slots);
    ++m_moves;
    const int64_t moved = m_offset + slots * m_packetTime;
    if (m_sample.late && m_sample.first && m_transit <= moved)
    {
        m_history->Save(m_sample.sequence);
    }
    return Move(moved);
}

Time
BestRPlayout::Move(int64_t offset)
{
    m_offset = offset;
    m_leastDelayAtMove = GetLeastDelay();
    m_wasted = m_peakLateness = m_tooHighFor = 0;
    return NanoSeconds(offset);
}

bool
BestRPlayout::IsSteady() const
{
    return m_mostTransit - m_leastTransit < SLACK_NS;
}

int64_t
BestRPlayout::GetLeastDelay() const
{
    const bool wait =
        m_wait || m_history->IsEmpty() || (IsSteady() && (m_lossy || m_packets < CLEAN_PACKETS));
    return MARGIN_NS + (wait ? GetRepairWait().GetNanoSeconds() : 0);
}

int64_t
BestRPlayout::GetTarget() const
{
    return m_history->GetFloor() + std::max(m_bestDelay, GetLeastDelay());
}

int64_t
BestRPlayout::GetMouthToEar(int64_t offset) const
{
    const Time fixed = GetNetworkDelay().value_or(m_baseDelay) + GetCodec().lookAhead;
    return fixed.GetNanoSeconds() + m_packetTime + offset - m_leastTransit;
}

CallForecast
BestRPlayout::GetForecast() const
{
    SlotCount past = m_history->GetPast();
    past.slots += static_cast<double>(m_moved);
    past.missed += static_cast<double>(m_moved);
    past.runs += static_cast<double>(m_moves);
    const int64_t mean =
        m_heard > 0 ? static_cast<int64_t>(m_offsetSum / static_cast<double>(m_heard)) : m_offset;
    return {GetCodec(), past, static_cast<double>(GetMouthToEar(mean))};
}

SlotCount
BestRPlayout::GetOutcome(size_t step) const
{
    // One more packet stands for delays not yet seen. Its tail falls with the fourth power.
    const size_t top = m_history->GetTop();
    const double ratio = step <= top ? 1
                                     : static_cast<double>(DelayGrid::GetNs(top)) /
                                           static_cast<double>(DelayGrid::GetNs(step));
    const double unseen = ratio * ratio * ratio * ratio;
    const SlotCount seen = m_history->GetOutcome(step);
    return {seen.slots + CALM_PACKETS, seen.missed + unseen, seen.runs + unseen};
}

void
BestRPlayout::Plan()
{
    m_planned = true;
    if (IsSteady())
    {
        return;
    }
    const CallForecast forecast = GetForecast();
    const int64_t floor = GetMouthToEar(m_history->GetFloor());
    const size_t first = DelayGrid::GetStep(GetLeastDelay());
    const size_t last = DelayGrid::GetStep(2 * DelayGrid::GetNs(m_history->GetTop()));
    double bestR = 0;
    for (size_t step = first; step <= std::max(first, last); ++step)
    {
        const int64_t delay = DelayGrid::GetNs(step);
        const double r = forecast.GetR(GetOutcome(step), floor + delay);
        if (step == first || r > bestR)
        {
            bestR = r;
            m_bestDelay = step == first ? 0 : delay;
        }
    }
    NS_LOG_INFO("the best expected R, " << bestR << ", is at "
                                        << std::max(m_bestDelay, GetLeastDelay()) / 1e6
                                        << " ms above the least delay");
}

void
BestRPlayout::TrackLateness()
{
    if (m_sample.repaired)
    {
        return;
    }
    const int64_t arrival = m_transit + m_sample.mediaTime.GetNanoSeconds();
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

bool
BestRPlayout::AwaitsRepairs() const
{
    return m_wait && GetRepairWait().IsStrictlyPositive();
}

bool
BestRPlayout::IsWorthFollowing(int64_t gap) const
{
    if (AwaitsRepairs())
    {
        return true;
    }
    // G.107.1 rates any loss, however long, above a delay of a second or so.
    const CallForecast forecast = GetForecast();
    return forecast.GetR(GetOutcome(DelayGrid::SIZE - 1),
                         GetMouthToEar(m_transit),
                         static_cast<double>(gap)) >
           forecast.GetR({1, 1, 0}, GetMouthToEar(m_offset));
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
    const int64_t rise =
        CountSlots((lasting ? m_transit : std::min(m_transit, GetTarget())) - m_offset);
    return rise > least && IsWorthFollowing(rise) ? rise : least;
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
