// SPDX-License-Identifier: GPL-2.0-only

// Thousands of routed calls: duplex against one-way, and 10,000 with their time and memory.

#include "instructions.h"
#include "measure.h"

#include "ns3/voip-scenario.h"

#include <cstdint>
#include <cstdio>
#include <string>
#include <sys/resource.h>

using namespace ns3;
using namespace ns3::voip;

namespace
{

/// @return the share of the voice packets that were played
[[gnu::noinline]] double
RunCounted(uint32_t calls, bool duplex, double seconds)
{
    Scenario scenario;
    scenario.topology = "chain:hops=3,rate=10Gbps";
    scenario.calls = calls;
    scenario.duplex = duplex;
    scenario.duration = Seconds(seconds);
    double played = 0;
    double sent = 0;
    for (const CallResult& call : scenario.Run().GetResults())
    {
        played += static_cast<double>(call.voiceOnTime);
        sent += static_cast<double>(call.voiceSent);
    }
    return played / sent;
}

} // namespace

int
main(int argc, char** argv)
{
    if (argc == 2)
    {
        // Calls start within a second, so half of them are under way at once.
        const bool duplex = std::string(argv[1]) == "duplex";
        RunCounted(duplex ? 1000 : 2000, duplex, 0.5);
        return 0;
    }
    const auto cpu =
        bench::MeasureCpu({[] { RunCounted(1000, true, 3); }, [] { RunCounted(2000, false, 3); }},
                          2);
    std::printf("1,000 duplex calls of 3 s: %.2f s; 2,000 one-way calls: %.2f s; ratio %.2f "
                "(target 1.2); in instructions, for 0.5 s, %.2f\n",
                cpu[0],
                cpu[1],
                cpu[0] / cpu[1],
                bench::CountInstructions(argv[0], {"duplex"}) /
                    bench::CountInstructions(argv[0], {"one-way"}));

    double played = 0;
    const double seconds =
        bench::MeasureCpu({[&] { played = RunCounted(Scenario::MAX_CALLS, false, 10); }}, 1)[0];
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    std::printf("10,000 calls of 10 s: %.0f s and %.0f MiB, with %.2f%% played; a packet takes "
                "%.2f times as long as among the 2,000\n",
                seconds,
                static_cast<double>(usage.ru_maxrss) / 1024,
                100 * played,
                seconds / (10000 * 10) / (cpu[1] / (2000 * 3)));
    return 0;
}
