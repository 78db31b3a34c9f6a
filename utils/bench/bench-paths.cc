// SPDX-License-Identifier: GPL-2.0-only

// The cost of the direct topology against a routed one, and of a trace against its length.

#include "measure.h"

#include "ns3/voip-scenario.h"
#include "ns3/voip-trace-file.h"
#include "ns3/voip-trace-replay.h"

#include <cstdio>
#include <filesystem>
#include <fstream>
#include <memory>
#include <string>
#include <unistd.h>

using namespace ns3;
using namespace ns3::voip;

namespace
{

void
RunCall(const std::string& topology, int packets)
{
    Scenario scenario;
    scenario.topology = topology;
    scenario.duration = MilliSeconds(20) * packets;
    scenario.Run().ToJson();
}

/// @return the path of a new table of 20 ms packets, with 3% loss and 30 ms of delay variation
std::string
WriteTrace(int packets)
{
    const auto path =
        std::filesystem::temp_directory_path() /
        ("voip-bench-" + std::to_string(getpid()) + "-" + std::to_string(packets) + ".csv");
    const auto random = CreateObject<UniformRandomVariable>();
    std::ofstream file(path);
    file << "seq,sent_ms,delay_ms\n";
    for (int i = 0; i < packets; ++i)
    {
        file << i << ',' << 20 * i << ','
             << (random->GetValue() < 0.03 ? -1 : random->GetValue(50, 80)) << '\n';
    }
    return path.string();
}

void
RunTrace(const std::string& path)
{
    Scenario scenario;
    scenario.topology = "direct";
    scenario.fec = "rs:data=5,parity=2";
    scenario.trace = std::make_shared<TraceReplay>(ReadTrace(path).trace, MilliSeconds(20));
    scenario.duration = scenario.trace->GetDuration();
    scenario.Run().ToJson();
}

} // namespace

int
main()
{
    constexpr int PACKETS = 30000;
    const auto cost = bench::MeasureCpu(
        {[] { RunCall("direct", PACKETS); }, [] { RunCall("chain:hops=3", PACKETS); }},
        5);
    std::printf("direct: %.2f us a packet; three hops: %.2f us; ratio %.1f (target at least 15)\n",
                1e6 * cost[0] / PACKETS,
                1e6 * cost[1] / PACKETS,
                cost[1] / cost[0]);

    const std::string shorter = WriteTrace(PACKETS);
    const std::string longer = WriteTrace(10 * PACKETS);
    const auto scale =
        bench::MeasureCpu({[&] { RunTrace(shorter); }, [&] { RunTrace(longer); }}, 5);
    std::printf("A trace of 100 minutes: %.3f s; of 10: %.3f s; ratio %.1f (target at most 11)\n",
                scale[1],
                scale[0],
                scale[1] / scale[0]);
    std::filesystem::remove(shorter);
    std::filesystem::remove(longer);
    return 0;
}
