// SPDX-License-Identifier: GPL-2.0-only

// The cost of simulated calls: against bare UDP, against their number, and against their length.

#include "heap.h"
#include "measure.h"

#include "ns3/simulator.h"
#include "ns3/udp-client-server-helper.h"
#include "ns3/uinteger.h"
#include "ns3/voip-scenario.h"
#include "ns3/voip-topology.h"

#include <cstdint>
#include <cstdio>

using namespace ns3;
using namespace ns3::voip;

namespace
{

Scenario
MakeCalls(uint32_t calls, double seconds)
{
    Scenario scenario;
    scenario.topology = "chain:hops=3,rate=1Gbps";
    scenario.calls = calls;
    scenario.duration = Seconds(seconds);
    scenario.fec = "rs:data=5,parity=2";
    return scenario;
}

/// As many packets as the calls send, of their mean size, over the same chain.
void
RunBareUdp(const Scenario& like)
{
    const auto chain = CreateComponent<Topology>(like.topology);
    chain->Build(like.calls);
    const auto [from, to] = chain->GetEndpoints(0);
    for (uint32_t i = 0; i < like.calls; ++i)
    {
        const auto port = static_cast<uint16_t>(5000 + i);
        UdpServerHelper(port).Install(to);
        UdpClientHelper client(chain->GetAddress(to), port);
        client.SetAttribute("MaxPackets",
                            UintegerValue(like.duration.GetMilliSeconds() * 70 / 1000));
        client.SetAttribute("Interval", TimeValue(Seconds(1.0 / 70)));
        client.SetAttribute("PacketSize", UintegerValue((5 * 172 + 2 * 201) / 7));
        client.Install(from).Start(Seconds(static_cast<double>(i) / like.calls));
    }
    Simulator::Run();
    Simulator::Destroy();
}

} // namespace

int
main()
{
    const Scenario fifty = MakeCalls(50, 20);
    const auto cost =
        bench::MeasureCpu({[&] { fifty.Run().ToJson(); }, [&] { RunBareUdp(fifty); }}, 7);
    const double packets = 50 * 20 * 70;
    std::printf("50 calls: %.2f us a packet; UdpClient: %.2f us; ratio %.2f (target 1.15)\n",
                1e6 * cost[0] / packets,
                1e6 * cost[1] / packets,
                cost[0] / cost[1]);

    const auto scale = bench::MeasureCpu(
        {[] { MakeCalls(100, 10).Run().ToJson(); }, [] { MakeCalls(1000, 10).Run().ToJson(); }},
        3);
    std::printf("1,000 calls: %.2f s; 100 calls: %.2f s; ratio %.1f (target 12)\n",
                scale[1],
                scale[0],
                scale[1] / scale[0]);

    const double shorter = bench::MeasureHeap(MakeCalls(1, 300));
    const double longer = bench::MeasureHeap(MakeCalls(1, 3000));
    std::printf(
        "Heap for 5 minutes: %.0f KiB; for 50: %.0f KiB; %.2f KiB for each further window\n",
        shorter,
        longer,
        (longer - shorter) / (2700 / 5.0));
    return 0;
}
