// SPDX-License-Identifier: GPL-2.0-only

// The cost of attributing delay and drops to hops, in time and in memory.

#include "heap.h"
#include "measure.h"

#include "ns3/voip-scenario.h"

#include <cstdint>
#include <cstdio>
#include <string>

using namespace ns3;
using namespace ns3::voip;

namespace
{

Scenario
MakeLossyCalls(const std::string& topology, uint32_t calls, double seconds, bool hops)
{
    Scenario scenario;
    scenario.topology = topology;
    scenario.calls = calls;
    scenario.duration = Seconds(seconds);
    scenario.fec = "rs:data=5,parity=2";
    scenario.loss = "1%";
    scenario.hops = hops;
    return scenario;
}

} // namespace

int
main()
{
    for (const char* topology : {"chain:hops=3,rate=1Gbps", "grid:rows=4,columns=4", "direct"})
    {
        const auto run = [topology](bool hops) {
            return [=] { MakeLossyCalls(topology, 10, 10, hops).Run().ToJson(); };
        };
        const auto cost = bench::MeasureCpu({run(false), run(true)}, 5);
        std::printf("%s: %.3f s; with hops %.3f s; ratio %.2f (target 1.25)\n",
                    topology,
                    cost[0],
                    cost[1],
                    cost[1] / cost[0]);
    }
    for (const double seconds : {60, 300})
    {
        const double off = bench::MeasureHeap(MakeLossyCalls("chain", 1, seconds, false));
        const double on = bench::MeasureHeap(MakeLossyCalls("chain", 1, seconds, true));
        std::printf("Heap that hops add to a call of %.0f s: %.0f KiB\n", seconds, on - off);
    }
    return 0;
}
