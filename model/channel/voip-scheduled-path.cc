// SPDX-License-Identifier: GPL-2.0-only

#include "voip-scheduled-path.h"

#include "ns3/log.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipScheduledPath");

NS_OBJECT_ENSURE_REGISTERED(ScheduledPath);

TypeId
ScheduledPath::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::ScheduledPath").SetParent<PathConditions>().SetGroupName("VoipFec");
    return tid;
}

ScheduledPath::ScheduledPath(std::shared_ptr<const Schedule> schedule)
    : m_schedule(std::move(schedule))
{
    if (!m_schedule || m_schedule->phases.empty())
    {
        Reject("the schedule has no phase: give at least one");
    }
    for (const Schedule::Phase& phase : m_schedule->phases)
    {
        const double least = std::max(phase.loss, 1 - phase.loss);
        if (!(least <= 1 && phase.burstRatio >= least - 1e-9))
        {
            Reject("from ",
                   FormatTime(phase.start),
                   ", no chain has a loss of ",
                   FormatPercent(phase.loss),
                   " and a burst ratio of ",
                   FormatNumber(phase.burstRatio),
                   ": the ratio must be at least the fraction lost, and the fraction kept");
        }
    }
}

bool
ScheduledPath::DoApply(Transit& transit)
{
    const auto& phases = m_schedule->phases;
    while (m_begun < phases.size() && phases[m_begun].start <= transit.start)
    {
        NS_LOG_DEBUG("row " << m_begun + 1 << " of the schedule begins, with "
                            << 100 * phases[m_begun].loss << " % loss");
        ++m_begun;
    }
    Time delay = transit.delay;
    if (m_begun > 0)
    {
        const Schedule::Phase& phase = phases[m_begun - 1];
        if (IsLost(transit, phase))
        {
            return false;
        }
        delay = phase.delay ? GetLinkDelay(transit, *phase.delay) : delay;
    }
    m_order.SetDelay(transit, delay);
    return true;
}

bool
ScheduledPath::IsLost(const Transit& transit, const Schedule::Phase& phase)
{
    Flow& flow = transit.tag ? m_flows[transit.tag->call] : m_untagged;
    Chain& chain = transit.IsVoice() ? flow.voice : flow.branch;
    // A new loss starts from its own steady state, so that it holds from its first packet.
    double probability = phase.loss;
    if (chain.loss == phase.loss)
    {
        probability =
            chain.lost ? 1 - (1 - phase.loss) / phase.burstRatio : phase.loss / phase.burstRatio;
    }
    flow.branch = chain = {phase.loss, Draw(transit, probability)};
    return chain.lost;
}

} // namespace ns3::voip
