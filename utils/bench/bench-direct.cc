// SPDX-License-Identifier: GPL-2.0-only

// The cost of a packet on the direct topology: in one call, and among a thousand.

#include "instructions.h"
#include "measure.h"

#include "ns3/voip-scenario.h"
#include "ns3/voip-units.h"

#include <cstdint>
#include <cstdio>
#include <string>

using namespace ns3;
using namespace ns3::voip;

namespace
{

constexpr double PACKETS_A_SECOND = 70;

[[gnu::noinline]] void
RunCounted(const std::string& topology, uint32_t calls, double seconds)
{
    Scenario scenario;
    scenario.topology = topology;
    scenario.calls = calls;
    scenario.duration = Seconds(seconds);
    scenario.fec = "rs:data=5,parity=2";
    scenario.loss = "2%";
    scenario.lossyLinks = "0";
    scenario.Run().ToJson();
}

} // namespace

int
main(int argc, char** argv)
{
    if (argc == 4)
    {
        RunCounted(argv[1], ParseCount(argv[2], 1, Scenario::MAX_CALLS), ParseNumber(argv[3]));
        return 0;
    }
    // Each figure is the difference between two lengths, which leaves the set-up out.
    const auto count = [&](const std::string& topology, int calls, int shorter, int longer) {
        const auto total = [&](int seconds) {
            return bench::CountInstructions(
                argv[0],
                {topology, std::to_string(calls), std::to_string(seconds)});
        };
        return (total(longer) - total(shorter)) / (PACKETS_A_SECOND * calls * (longer - shorter));
    };
    const double one = count("direct", 1, 60, 660);
    const double routed = count("chain:hops=3", 1, 60, 120);
    std::printf("Instructions for a packet: %.0f (target 4500); over three hops %.0f; ratio %.1f\n",
                one,
                routed,
                routed / one);

    const auto cpu = bench::MeasureCpu(
        {[] { RunCounted("direct", 1, 10000); }, [] { RunCounted("direct", 1000, 10); }},
        3);
    std::printf("A packet among 1,000 calls of 10 s: %.2f us; in one call as long as them all: "
                "%.2f us; ratio %.2f (target 2); in instructions %.2f\n",
                1e6 * cpu[1] / (PACKETS_A_SECOND * 10000),
                1e6 * cpu[0] / (PACKETS_A_SECOND * 10000),
                cpu[1] / cpu[0],
                count("direct", 1000, 2, 4) / one);
    return 0;
}
