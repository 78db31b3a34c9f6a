// SPDX-License-Identifier: GPL-2.0-only

// How a PredictionHelper reads a path from the description that `run` takes, and tells what it has.

#include "fixed-route.h"
#include "simulator-guard.h"
#include "voip-prediction-helper.h"
#include "voip-scenario.h"

#include "ns3/data-rate.h"
#include "ns3/pointer.h"
#include "ns3/queue-disc.h"
#include "ns3/queue.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-link-loss.h"
#include "ns3/voip-loss-model.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

/// @return the devices that send the first call's packets
std::vector<Ptr<NetDevice>>
FindFirstRoute(const Topology& topology)
{
    if (!topology.IsIdle())
    {
        Reject("prediction needs wired links with no other traffic and no failure, at fixed rates: "
               "use run, or describe the path with --loss and --delay");
    }
    if (topology.IsRouted())
    {
        const auto [from, to] = topology.GetEndpoints(0);
        return FindRoute(topology, from, to);
    }
    std::vector<Ptr<NetDevice>> route;
    for (const Topology::Link& link : topology.GetLinks())
    {
        route.push_back(link.devices.Get(0));
    }
    return route;
}

/// @return the size of the queue in which @p device keeps its backlog
QueueSize
GetQueueSize(Ptr<NetDevice> device)
{
    if (const auto disc =
            device->GetNode()->GetObject<TrafficControlLayer>()->GetRootQueueDiscOnDevice(device))
    {
        return disc->GetMaxSize();
    }
    PointerValue queue;
    device->GetAttribute("TxQueue", queue);
    return queue.Get<QueueBase>()->GetMaxSize();
}

/// @return how long the policy holds a call's first packet, given the scheme's @p repairWait
Time
GetFirstWait(const std::string& spec, const Time& repairWait)
{
    const auto policy = CreateComponent<PlayoutPolicy>(spec);
    policy->SetCodec(CreateComponent<Codec>("g711")->GetInfo());
    policy->SetRepairWait(repairWait);
    policy->Observe({0, Time(0), Time(0), false, true, false, true});
    return policy->StartSpurt();
}

/// @return "2% on each of 3 links", or for unlike links "2%, then 5%"
std::string
ListLosses(const std::vector<std::string>& losses)
{
    std::vector<std::string> lossy;
    std::copy_if(losses.begin(),
                 losses.end(),
                 std::back_inserter(lossy),
                 [](const std::string& spec) { return ParseLoss(spec).has_value(); });
    if (lossy.empty())
    {
        return "none";
    }
    if (std::equal(lossy.begin() + 1, lossy.end(), lossy.begin()))
    {
        return lossy[0] +
               (lossy.size() == 1 ? " on 1 link" : Concat(" on each of ", lossy.size(), " links"));
    }
    return Join(lossy, ", then ");
}

} // namespace

void
PredictionHelper::SetPath(const Scenario& scenario)
{
    if (Lower(Trim(scenario.jitter)) != "none" || Lower(Trim(scenario.linkFec)) != "none" ||
        scenario.schedule || scenario.trace)
    {
        Reject("prediction has no jitter, schedule or FEC on links: use run");
    }
    InContext("--playout=" + scenario.playout, [&] { SetPlayout(scenario.playout); });
    const bool lossy =
        InContext("--loss=" + scenario.loss, [&] { return ParseLoss(scenario.loss).has_value(); });

    const SimulatorGuard guard;
    Ptr<Topology> topology;
    const auto route = InContext("--topology=" + scenario.topology, [&] {
        topology = CreateComponent<Topology>(scenario.topology);
        topology->Build(1, scenario.ipv6);
        return FindFirstRoute(*topology);
    });
    const NetDeviceContainer chosen = InContext("--lossy-links=" + scenario.lossyLinks, [&] {
        return topology->SelectLinks(scenario.lossyLinks);
    });

    ipv6 = scenario.ipv6;
    links = route.size();
    losses.clear();
    delay = Time(0);
    linkRate = secondsPerByte = 0;
    queuePackets = queueBytes = UINT32_MAX;
    if (TimeValue whole; !topology->IsRouted() && topology->GetAttributeFailSafe("Delay", whole))
    {
        delay = whole.Get();
    }
    for (const auto& device : route)
    {
        if (PointerValue own;
            device->GetAttributeFailSafe("ReceiveErrorModel", own) && own.Get<LinkLoss>())
        {
            losses.push_back(FormatPercent(own.Get<LinkLoss>()->GetLoss()));
        }
        if (lossy && std::find(chosen.Begin(), chosen.End(), device) != chosen.End())
        {
            losses.push_back(scenario.loss);
        }
        if (DataRateValue rate;
            topology->IsRouted() && device->GetAttributeFailSafe("DataRate", rate))
        {
            const auto bits = static_cast<double>(rate.Get().GetBitRate());
            linkRate = linkRate == 0 ? bits : std::min(linkRate, bits);
            secondsPerByte += 8 / bits;
            delay += GetLinkDelay(device);
            const QueueSize size = GetQueueSize(device);
            uint32_t& least = size.GetUnit() == QueueSizeUnit::BYTES ? queueBytes : queuePackets;
            least = std::min(least, size.GetValue());
        }
    }
}

void
PredictionHelper::SetPlayout(const std::string& spec)
{
    const auto policy = CreateComponent<PlayoutPolicy>(spec);
    if (policy->IsAdaptive() && !policy->FollowsRepairWait())
    {
        Reject("prediction needs a buffer that waits for every repair: give fixed or ",
               DEFAULT_PLAYOUT,
               ", or use run");
    }
    // On a path without jitter, the default buffer too keeps the wait that it starts with.
    margin = GetFirstWait(spec, Time(0));
    const bool whole = GetFirstWait(spec, Seconds(1)) == margin;
    buffer = whole ? std::optional(std::exchange(margin, Time(0))) : std::nullopt;
}

std::string
PredictionHelper::FindMisfit(const Candidate& candidate) const
{
    constexpr uint32_t PPP_BYTES = 2;
    Time needed = candidate.repairWait;
    if (secondsPerByte > 0)
    {
        const double rate = candidate.wireRate + 8 * PPP_BYTES * candidate.packetRate;
        if (rate > linkRate)
        {
            return Concat("with the links' own headers it sends ",
                          rate / 1000,
                          "kbps, more than the link rate of ",
                          linkRate / 1000,
                          "kbps");
        }
        // The first packet of a burst goes straight on the wire.
        const uint64_t burst = candidate.burstBytes + uint64_t{PPP_BYTES} * candidate.burstPackets;
        if (candidate.burstPackets - 1 > queuePackets ||
            burst - candidate.voiceBytes - PPP_BYTES > queueBytes)
        {
            return Concat("it sends ",
                          candidate.burstPackets,
                          " packets back to back, more than a queue on the way holds");
        }
        // The last of them waits for the others on the slowest link, and is longer than a voice
        // packet.
        needed +=
            Seconds(8 * static_cast<double>(burst - candidate.largestBytes - PPP_BYTES) / linkRate +
                    secondsPerByte * (candidate.largestBytes - candidate.voiceBytes));
    }
    const Time wait = buffer.value_or(candidate.repairWait + margin);
    if (needed <= wait)
    {
        return "";
    }
    return Concat("it needs ",
                  FormatTime(needed),
                  " to repair a packet, and the buffer waits ",
                  FormatTime(wait),
                  ": give --playout a longer one");
}

std::string
PredictionHelper::DescribePath() const
{
    const size_t count = links > 0 ? links : std::max<size_t>(losses.size(), 1);
    return Concat(count,
                  count == 1 ? " link with " : " links with ",
                  FormatTime(delay),
                  " of delay in all",
                  linkRate > 0 ? ", the slowest at " + FormatRate(static_cast<uint64_t>(linkRate))
                               : "",
                  ". Loss: ",
                  ListLosses(losses),
                  ". Buffer: ",
                  buffer ? FormatTime(*buffer) : "the wait for repair plus " + FormatTime(margin),
                  ".");
}

} // namespace ns3::voip
