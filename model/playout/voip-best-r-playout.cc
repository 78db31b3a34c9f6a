// SPDX-License-Identifier: GPL-2.0-only

#include "voip-best-r-playout.h"

#include "call-forecast.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/voip-scorer.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipBestRPlayout");

namespace
{

/// Until there is a history, all variation below this is waited for. More is a spike.
constexpr int64_t EARLY_LIMIT_NS = 200'000'000;

/// Packets in time that are added to the history, so that one early spike does not rule it.
constexpr double CALM_PACKETS = 4 * DelayHistory::BLOCK;

/// The default limit on stretching.
constexpr double STRETCH_LIMIT = 0.25;

/// Points of R that a new delay must gain, since the way there has a cost too.
constexpr double LEAST_GAIN = 0.1;

/// Beyond half a second the E-model hardly minds more delay, but a listener does, unless the path
/// itself takes far longer.
/// @return the points of R that a buffer of @p delay must earn. On a short path that is 0.4 at
///         200 ms, and 32 at 1 s.
double
GetPriceOfDelay(int64_t delay, int64_t pathDelay)
{
    const double seconds = std::max(static_cast<double>(delay) / 1e9 - 0.1, 0.0);
    const double path = static_cast<double>(pathDelay) / 1e9;
    return 40 * seconds * seconds / (1 + path * path);
}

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
    m_transit = ToNs(sample.transit);
    m_planned = false;
    if (m_packets == 0)
    {
        m_packetTime = GetCodec().GetPacketTime().GetNanoSeconds();
        m_leastTransit = m_transit;
        m_mostTransit = m_transit - ToNs(GetRepairWait());
        m_history->SetFollowingCost(m_packetTime / 2); // Up and down again
        m_history->SetStretching(
            m_packetTime,
            std::llround(GetStretchLimit() * static_cast<double>(m_packetTime)));
        m_newest = sample.sequence;
    }
    if (const int64_t wait = ToNs(GetRepairWait());
        std::exchange(m_lastWait, wait) > wait && !m_history->IsEmpty())
    {
        m_history->ForgetRepairsAbove(wait);
        m_bestDelay = 0;
        m_tooHighFor = INT32_MAX; // The sender has said so, and no queue is in doubt.
        Plan();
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
    if (!sample.repaired)
    {
        TrackArrival();
    }
    m_newest = std::max(m_newest, sample.sequence);
    if (!sample.late && !sample.startsSpurt)
    {
        ++m_heard;
        m_offsetSum += static_cast<double>(ToNs(sample.offset));
    }
    const bool inOrder = !sample.repaired && sample.sequence == m_newest;
    using IfLate = DelayHistory::IfLate;
    const IfLate ifLate = sample.startsSpurt ? IfLate::START
                          : inOrder          ? IfLate::WAIT
                                             : IfLate::DROP;
    if (m_history->Add(sample.sequence, m_transit, !sample.late, ifLate))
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
        if (IsSteady() && std::abs(offset - m_offset) < SLACK_NS)
        {
            offset = m_offset;
        }
    }
    return Move(offset);
}

double
BestRPlayout::GetDefaultStretchLimit() const
{
    return STRETCH_LIMIT;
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
    const bool wait = m_wait || m_history->IsEmpty();
    return MARGIN_NS + (wait ? ToNs(GetRepairWait()) : 0);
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
    double unseen = ratio * ratio * ratio * ratio;
    // It may also be a loss, which only the wait for a repair would mend.
    if (DelayGrid::GetNs(step) < ToNs(GetRepairWait()))
    {
        unseen = 1;
    }
    const SlotCount seen = m_history->GetOutcome(step);
    return {seen.slots + CALM_PACKETS, seen.missed + unseen, seen.runs + unseen};
}

void
BestRPlayout::Plan()
{
    m_planned = true;
    if (IsSteady() && (m_wait || GetRepairWait().IsZero()))
    {
        return;
    }
    const CallForecast forecast = GetForecast();
    // What is chosen now touches only the rest of the call.
    const double rest =
        forecast.GetHorizon() / (forecast.GetHorizon() + m_history->GetPast().slots);
    const int64_t floor = GetMouthToEar(m_history->GetFloor());
    const int64_t most = std::max(2 * DelayGrid::GetNs(m_history->GetTop()), ToNs(GetRepairWait()));
    const size_t first = DelayGrid::GetStep(GetLeastDelay());
    const size_t last = std::max(first, DelayGrid::GetStep(most));
    const size_t kept = std::max(first, DelayGrid::GetStep(m_bestDelay));
    double bestWorth = 0;
    for (size_t step = first; step <= last; ++step)
    {
        const int64_t delay = DelayGrid::GetNs(step);
        const double price = GetPriceOfDelay(delay, floor) +
                             Scorer::DEFAULT_STRETCH_COST * 100 * m_history->GetStretched(step) +
                             (step == kept ? 0 : LEAST_GAIN);
        const double worth =
            forecast.GetR(GetOutcome(step), floor + delay + m_history->GetLag(step)) - rest * price;
        if (step == first || worth > bestWorth)
        {
            bestWorth = worth;
            m_bestDelay = step == first ? 0 : delay;
        }
    }
    NS_LOG_INFO("the best expected R, " << bestWorth << " after prices, is at "
                                        << std::max(m_bestDelay, GetLeastDelay()) / 1e6
                                        << " ms above the least delay");
}

} // namespace ns3::voip
