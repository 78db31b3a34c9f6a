// SPDX-License-Identifier: GPL-2.0-only
// Builds and runs what a Scenario describes.

#include "drain-watch.h"
#include "scenario-link-fec.h"
#include "scenario-path.h"
#include "scenario-speech.h"
#include "scenario-traps.h"
#include "simulator-guard.h"
#include "voip-scenario.h"

#include "ns3/boolean.h"
#include "ns3/node-list.h"
#include "ns3/simulator.h"
#include "ns3/voip-call-helper.h"
#include "ns3/voip-hop-monitor.h"
#include "ns3/voip-impairment-helper.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-loss-helper.h"
#include "ns3/voip-loss-model.h"
#include "ns3/voip-text.h"
#include "ns3/voip-topology.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace ns3::voip
{

namespace
{

/// Each part has its own range of streams, so that a change of one leaves the others' luck alone.
constexpr int64_t START_STREAM = 0;
constexpr int64_t CALL_STREAMS = 1000000;
constexpr int64_t LOSS_STREAMS = 2000000;
constexpr int64_t TOPOLOGY_STREAMS = 3000000;
constexpr int64_t PATH_STREAMS = 4000000;
constexpr int64_t JITTER_STREAMS = 5000000;

/// Calls after the first start within this many seconds. Were they in step, their packets would
/// reach each queue together.
constexpr double START_SPREAD = 1;

template <typename Action>
auto
ForOption(const std::string& name, const std::string& value, Action action)
{
    return InContext("--" + name + "=" + value, action);
}

Topology::PcapFormat
ParsePcapFormat(const std::string& text)
{
    const std::string name = Lower(Trim(text));
    if (name != "ethernet" && name != "native")
    {
        Reject("give ethernet or native");
    }
    return name == "native" ? Topology::PcapFormat::NATIVE : Topology::PcapFormat::ETHERNET;
}

CallHelper
MakeCallHelper(const Scenario& scenario)
{
    CallHelper helper;
    ForOption("codec", scenario.codec, [&] { helper.SetCodec(scenario.codec); });
    ForOption("talk", scenario.talk, [&] { helper.SetTalk(scenario.talk); });
    ForOption("fec", scenario.fec, [&] { helper.SetFec(scenario.fec); });
    ForOption("playout", scenario.playout, [&] { helper.SetPlayout(scenario.playout); });
    ForOption("control", scenario.control, [&] { helper.SetControl(scenario.control); });
    helper.SetRetransmit(scenario.retransmit);
    helper.SetRtcp(scenario.rtcp);
    if (const auto& interval = scenario.reportInterval)
    {
        ForOption("report-interval", FormatTime(*interval), [&] {
            helper.SetReportInterval(*interval);
        });
    }
    if (!scenario.maxRate.empty())
    {
        ForOption("max-rate", scenario.maxRate, [&] { helper.SetMaxRate(scenario.maxRate); });
    }
    if (!scenario.sendJitter.IsZero())
    {
        ForOption("send-jitter", FormatTime(scenario.sendJitter), [&] {
            helper.SetSendJitter(scenario.sendJitter);
        });
    }
    if (scenario.clockDrift != 0)
    {
        ForOption("clock-drift", Concat(scenario.clockDrift, "ppm"), [&] {
            helper.SetClockDrift(scenario.clockDrift);
        });
    }
    helper.SetMeterAttribute("KeepDecisions", BooleanValue(scenario.decisions));
    helper.SetMeterAttribute("KeepSpurts", BooleanValue(scenario.spurts));
    helper.SetMeterAttribute("KeepPackets", BooleanValue(scenario.packetLog));
    for (const auto& setting : scenario.scoring)
    {
        ForOption(setting.first, setting.second, [&] {
            helper.SetScoring(setting.first, setting.second);
        });
    }
    return helper;
}

std::vector<Call>
InstallCalls(const Scenario& scenario, Ptr<Topology> topology, CallHelper& helper)
{
    const auto offset = CreateObject<UniformRandomVariable>();
    offset->SetStream(START_STREAM);
    std::vector<Call> calls;
    const auto install = [&](Ptr<Node> from, Ptr<Node> to) {
        const Time start =
            topology->GetWarmUp() + Seconds(calls.empty() ? 0 : offset->GetValue(0, START_SPREAD));
        calls.push_back(topology->InstallCall(helper, from, to, start, scenario.duration));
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
    return calls;
}

/// @return the nodes that have a call
NodeContainer
GetEnds(const std::vector<Call>& calls)
{
    std::set<uint32_t> ends;
    for (const Call& call : calls)
    {
        ends.insert({call.sender->GetNode()->GetId(), call.receiver->GetNode()->GetId()});
    }
    NodeContainer nodes;
    for (const uint32_t id : ends)
    {
        nodes.Add(NodeList::GetNode(id));
    }
    return nodes;
}

Time
GetLastStop(const std::vector<Call>& calls)
{
    Time last;
    for (const Call& call : calls)
    {
        TimeValue stop;
        call.sender->GetAttribute("StopTime", stop);
        last = Max(last, stop.Get());
    }
    return last;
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

/// A scenario, built and ready to run. Its end destroys the simulator.
class Simulation
{
  public:
    explicit Simulation(const Scenario& scenario);

    Monitor Run();

  private:
    /// Passes on the topology's notes from number @p first on. Some come only during the run.
    void PassNotes(size_t first) const;

    /// Says what --jitter assumes, and where it and --loss are if a user may think otherwise.
    void NoteImpairments(const NetDeviceContainer& devices) const;

    const Scenario& m_scenario;
    SimulatorGuard m_guard;
    CallHelper m_helper;
    Ptr<Topology> m_network;
    std::vector<Call> m_calls;
    LossHelper m_loss{"none"};
    ImpairmentHelper m_jitter;
    std::shared_ptr<const ResultSection> m_linkFec;
};

Simulation::Simulation(const Scenario& scenario)
    : m_scenario(scenario),
      m_helper(MakeCallHelper(scenario))
{
    if (scenario.calls < 1 || scenario.calls > Scenario::MAX_CALLS)
    {
        Reject("--calls=", scenario.calls, ": give a number from 1 to ", Scenario::MAX_CALLS);
    }
    if (scenario.duration < MilliSeconds(1) || scenario.duration > Hours(Scenario::MAX_HOURS))
    {
        Reject("--duration=",
               FormatTime(scenario.duration),
               ": give a time from 1ms to ",
               Scenario::MAX_HOURS,
               "h");
    }
    if (scenario.schedule && scenario.trace)
    {
        Reject("--schedule and --trace each stand for the whole path: give one of them");
    }
    m_loss = ForOption("loss", scenario.loss, [&] { return LossHelper(scenario.loss); });
    ForOption("jitter", scenario.jitter, [&] { m_jitter.Add(scenario.jitter); });
    ForOption("topology", scenario.topology, [&] {
        m_network = CreateComponent<Topology>(scenario.topology);
        m_network->Build(scenario.calls, scenario.ipv6);
    });
    PassNotes(0);
    m_calls = InstallCalls(scenario, m_network, m_helper);
    InstallSpeech(scenario, m_calls);
    ForOption("pcap-format", scenario.pcapFormat, [&] {
        m_network->SetPcapFormat(ParsePcapFormat(scenario.pcapFormat));
    });
    if (!scenario.pcap.empty())
    {
        ForOption("pcap", scenario.pcap, [&] { m_network->CheckPcap(scenario.pcap); });
    }
    const NetDeviceContainer devices = ForOption("lossy-links", scenario.lossyLinks, [&] {
        return m_network->SelectLinks(scenario.lossyLinks);
    });
    InContext(Concat(scenario.trace ? "--trace" : "--schedule",
                     " with --lossy-links=",
                     scenario.lossyLinks),
              [&] { InstallPath(scenario, m_network, devices, m_calls, PATH_STREAMS); });
    ForOption("loss", scenario.loss, [&] { m_loss.Install(devices); });
    ForOption("jitter", scenario.jitter, [&] { m_jitter.Install(devices); });
    NoteImpairments(devices);
    m_linkFec = InstallLinkFec(scenario, m_network);
    m_loss.AssignStreams(LOSS_STREAMS);
    m_jitter.AssignStreams(JITTER_STREAMS);
}

void
Simulation::PassNotes(size_t first) const
{
    for (size_t i = first; m_scenario.note && i < m_network->GetNotes().size(); ++i)
    {
        m_scenario.note(m_network->GetNotes()[i]);
    }
}

void
Simulation::NoteImpairments(const NetDeviceContainer& devices) const
{
    if (!m_scenario.note)
    {
        return;
    }
    const bool everywhere = Lower(m_scenario.lossyLinks) == "all";
    for (const std::string& note : m_jitter.GetNotes())
    {
        m_scenario.note(everywhere && devices.GetN() > 2
                            ? Concat(note,
                                     " Each of the ",
                                     devices.GetN() / 2,
                                     " links has them: --lossy-links chooses one.")
                            : note);
    }
    const NodeContainer nodes = m_network->GetNodes();
    const auto isStation = [this](Ptr<Node> node) { return m_network->GetWiredEnd(node) != node; };
    if (everywhere && ParseLoss(m_scenario.loss) &&
        std::any_of(nodes.Begin(), nodes.End(), isStation))
    {
        m_scenario.note("--loss strikes the links of the backhaul, and not the radios.");
    }
}

Monitor
Simulation::Run()
{
    const Time end = m_network->GetWarmUp() + m_scenario.duration + Seconds(START_SPREAD);
    m_network->StartTraffic(Time(0), end);
    m_network->AssignStreams(TOPOLOGY_STREAMS);
    if (!m_scenario.pcap.empty())
    {
        ForOption("pcap", m_scenario.pcap, [&] {
            m_network->EnablePcap(m_scenario.pcap, GetEnds(m_calls));
        });
    }
    if (m_scenario.progress)
    {
        Simulator::ScheduleNow(&ReportProgress, &m_scenario, end);
    }
    const Monitor& calls = m_helper.GetMonitor();
    Monitor monitor = m_scenario.hops ? HopMonitor(calls, m_network).GetMonitor() : calls;
    if (m_linkFec)
    {
        monitor.AddSection(m_linkFec);
    }
    std::optional<PhaseWatch> phases;
    if (m_scenario.calls > 1 && m_network->IsRouted())
    {
        phases.emplace(*m_network);
    }
    const size_t told = m_network->GetNotes().size();
    Simulator::Stop(end + Seconds(MAX_DELAY_SECONDS + 1));
    // The figures of coded links count cross traffic too, and TCP can rest long before it goes on.
    if (!m_linkFec || m_network->IsIdle())
    {
        StopWhenDrained(m_network, m_calls, GetLastStop(m_calls) + m_scenario.sendJitter, end);
    }
    Simulator::Run();
    PassNotes(told);
    WarnOfTraps(m_scenario,
                m_calls,
                m_loss,
                m_jitter,
                phases ? phases->GetFindings() : std::vector<PhaseWatch::Finding>());
    return monitor;
}

/// Starts one of the scenario's calls, with no network and no files. Controllers and encoders make
/// their last checks only then.
void
Rehearse(const Scenario& scenario)
{
    const SimulatorGuard guard;
    Scenario brief = scenario;
    brief.calls = 1;
    brief.duration = MilliSeconds(1);
    brief.heard = brief.lostAudio = brief.spoken = "";
    brief.note = nullptr;
    CallHelper helper = MakeCallHelper(brief);
    const auto path = CreateComponent<Topology>("direct");
    path->Build(1, brief.ipv6);
    InstallSpeech(brief, InstallCalls(brief, path, helper));
    Simulator::Stop(brief.duration);
    Simulator::Run();
}

} // namespace

Monitor
Scenario::Run() const
{
    return Simulation(*this).Run();
}

void
Scenario::Check() const
{
    {
        const Simulation built(*this);
    }
    Rehearse(*this);
}

} // namespace ns3::voip
