// SPDX-License-Identifier: GPL-2.0-only

#include "voip-traced-path.h"

#include "ns3/log.h"
#include "ns3/voip-input-error.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipTracedPath");

NS_OBJECT_ENSURE_REGISTERED(TracedPath);

TypeId
TracedPath::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::TracedPath").SetParent<PathConditions>().SetGroupName("VoipFec");
    return tid;
}

TracedPath::TracedPath(std::shared_ptr<const TraceReplay> replay)
    : m_replay(std::move(replay))
{
    if (!m_replay)
    {
        Reject("a TracedPath needs a trace");
    }
    // Just under an interval, so that a call keeps step with a sender whose clock was unsteady.
    // The cap keeps a sparse trace, such as ping's, from acting long before its time.
    m_slack = Min(m_replay->GetInterval(), MilliSeconds(120)).GetNanoSeconds() / 20 * 19;
}

void
TracedPath::Flow::Pass(bool lost, int64_t time)
{
    ++next;
    passed = time;
    branch = history = history << 1 | (lost ? 1 : 0);
}

TracedPath::Flow&
TracedPath::GetFlow(const Transit& transit)
{
    if (!transit.tag)
    {
        return m_untagged;
    }
    return m_flows.try_emplace(transit.tag->call, Flow{transit.tag->sendTime.GetNanoSeconds()})
        .first->second;
}

int64_t
TracedPath::Interpolate(const Flow& flow, int64_t time) const
{
    const int64_t before = m_replay->GetDelay(std::max<uint64_t>(flow.next, 1) - 1);
    const int64_t span = m_replay->GetSent(flow.next) - flow.passed;
    if (time <= flow.passed || span <= 0)
    {
        return before;
    }
    const double part =
        std::min(1.0, static_cast<double>(time - flow.passed) / static_cast<double>(span));
    return before +
           std::llround(part * static_cast<double>(m_replay->GetDelay(flow.next) - before));
}

bool
TracedPath::DoApply(Transit& transit)
{
    const TraceReplay& replay = *m_replay;
    Flow& flow = GetFlow(transit);
    // By the time of sending, so that a queue before this link does not shift the samples.
    const int64_t time =
        (transit.tag ? transit.tag->sendTime : transit.start).GetNanoSeconds() - flow.origin;
    while (replay.GetSent(flow.next) < time - m_slack)
    {
        flow.Pass(replay.IsLost(flow.next), replay.GetSent(flow.next));
    }
    const bool voice = !transit.tag || transit.IsVoice();
    int64_t delay = 0;
    if (voice && replay.GetSent(flow.next) <= time + m_slack)
    {
        NS_LOG_INFO("uid " << transit.packet->GetUid() << " has the fate of sample " << flow.next);
        delay = replay.GetDelay(flow.next);
        flow.Pass(replay.IsLost(flow.next), time);
    }
    else
    {
        delay = Interpolate(flow, time);
        uint64_t& history = voice ? flow.history : flow.branch;
        const double chance = replay.GetLossChance(std::max<uint64_t>(flow.next, 1) - 1, history);
        NS_LOG_INFO("uid " << transit.packet->GetUid()
                           << " has no sample, and is lost with probability " << chance);
        history = history << 1 | (Draw(transit, chance) ? 1 : 0);
        flow.branch = history;
    }
    if (replay.GetLeastDelay())
    {
        transit.delay = GetLinkDelay(transit, NanoSeconds(delay));
    }
    return (flow.branch & 1) == 0;
}

} // namespace ns3::voip
