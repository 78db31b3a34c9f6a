// SPDX-License-Identifier: GPL-2.0-only

#include "voip-scenario.h"

#include "voip-call-helper.h"
#include "voip-loss-helper.h"
#include "voip-topology.h"

#include "ns3/node-list.h"
#include "ns3/simulator.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-units.h"

#include <set>

namespace ns3::voip
{

namespace
{

/// Each part has its own range of streams, so that a change of one leaves the others' luck alone.
constexpr int64_t START_STREAM = 0;
constexpr int64_t CALL_STREAMS = 1000000;
constexpr int64_t LOSS_STREAMS = 2000000;
constexpr int64_t TOPOLOGY_STREAMS = 3000000;

/// Calls after the first start within this many seconds. Were they in step, their packets would
/// reach each queue together.
constexpr double START_SPREAD = 1;

template <typename Action>
auto
ForOption(const std::string& name, const std::string& value, Action action)
{
    return InContext("--" + name + "=" + value, action);
}

CallHelper
MakeCallHelper(const Scenario& scenario)
{
    CallHelper helper;
    ForOption("codec", scenario.codec, [&] { helper.SetCodec(scenario.codec); });
    ForOption("talk", scenario.talk, [&] { helper.SetTalk(scenario.talk); });
    ForOption("fec", scenario.fec, [&] { helper.SetFec(scenario.fec); });
    ForOption("playout", scenario.playout, [&] { helper.SetPlayout(scenario.playout); });
    for (const auto& setting : scenario.scoring)
    {
        ForOption(setting.first, setting.second, [&] {
            helper.SetScoring(setting.first, setting.second);
        });
    }
    return helper;
}

/// @return the nodes that have a call
NodeContainer
InstallCalls(const Scenario& scenario, Ptr<Topology> topology, CallHelper& helper)
{
    const auto offset = CreateObject<UniformRandomVariable>();
    offset->SetStream(START_STREAM);
    std::set<uint32_t> ends;
    const auto install = [&](Ptr<Node> from, Ptr<Node> to) {
        const Time start = Seconds(ends.empty() ? 0 : offset->GetValue(0, START_SPREAD));
        helper.Install(from, to, topology->GetAddress(to), start, scenario.duration);
        ends.insert({from->GetId(), to->GetId()});
    };
    for (uint32_t call = 0; call < scenario.calls; ++call)
    {
        const auto [caller, callee] = topology->GetEndpoints(call);
        install(caller, callee);
        if (scenario.duplex)
        {
            install(callee, caller);
        }
    }
    helper.AssignStreams(CALL_STREAMS);
    NodeContainer nodes;
    for (const uint32_t id : ends)
    {
        nodes.Add(NodeList::GetNode(id));
    }
    return nodes;
}

void
ReportProgress(const Scenario* scenario, Time end)
{
    scenario->progress(std::min(1.0, Simulator::Now().GetSeconds() / end.GetSeconds()));
    if (Simulator::Now() < end)
    {
        Simulator::Schedule(Min(end / 100, Seconds(10)), &ReportProgress, scenario, end);
    }
}

struct SimulatorGuard
{
    ~SimulatorGuard()
    {
        Simulator::Destroy();
    }
};

} // namespace

Monitor
Scenario::Run() const
{
    if (calls < 1 || calls > MAX_CALLS)
    {
        Reject("--calls=", calls, ": give a number from 1 to ", MAX_CALLS);
    }
    if (duration < MilliSeconds(1) || duration > Hours(MAX_HOURS))
    {
        Reject("--duration=", FormatTime(duration), ": give a time from 1ms to ", MAX_HOURS, "h");
    }
    if (NodeList::GetNNodes() > 0)
    {
        Reject("another simulation has nodes in this process: call Simulator::Destroy first");
    }
    const SimulatorGuard guard;
    CallHelper helper = MakeCallHelper(*this);
    auto lossHelper = ForOption("loss", loss, [&] { return LossHelper(loss); });
    const auto network = ForOption("topology", topology, [&] {
        auto built = CreateComponent<Topology>(topology);
        built->Build(calls, ipv6);
        return built;
    });
    ForOption("lossy-links", lossyLinks, [&] {
        lossHelper.Install(network->SelectLinks(lossyLinks));
    });
    lossHelper.AssignStreams(LOSS_STREAMS);

    const NodeContainer ends = InstallCalls(*this, network, helper);
    const Time end = duration + Seconds(START_SPREAD);
    network->StartTraffic(Time(0), end);
    network->AssignStreams(TOPOLOGY_STREAMS);
    if (!pcap.empty())
    {
        ForOption("pcap", pcap, [&] { network->EnablePcap(pcap, ends); });
    }
    if (progress)
    {
        Simulator::ScheduleNow(&ReportProgress, this, end);
    }
    Simulator::Stop(end + Seconds(MAX_DELAY_SECONDS + 1));
    Simulator::Run();
    return helper.GetMonitor();
}

} // namespace ns3::voip
