// SPDX-License-Identifier: GPL-2.0-only

// Calls on a map of 200 nodes, against bare UDP flows: bench-map [CALLS [SECONDS [ROUNDS]]]

#include "bare-udp.h"
#include "measure.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-scenario.h"
#include "ns3/voip-units.h"

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <random>
#include <string>
#include <sys/resource.h>
#include <unistd.h>

using namespace ns3;
using namespace ns3::voip;

namespace
{

/// Each node joins two earlier ones, which gives a few hubs and short paths.
void
WriteMap(const std::string& path)
{
    std::mt19937 random(1);
    std::ofstream file(path);
    file << "from,to,delay_ms\n";
    for (uint32_t node = 1; node < 200; ++node)
    {
        for (int link = 0; link < 2; ++link)
        {
            file << node << ',' << random() % node << ',' << 1 + random() % 10 << '\n';
        }
    }
}

} // namespace

int
main(int argc, char** argv)
{
    Scenario scenario;
    int rounds = 0;
    try
    {
        scenario.calls = ParseCount(argc > 1 ? argv[1] : "1000", 1, Scenario::MAX_CALLS);
        scenario.duration =
            Seconds(static_cast<double>(ParseCount(argc > 2 ? argv[2] : "60", 1, 3600)));
        rounds = static_cast<int>(ParseCount(argc > 3 ? argv[3] : "1", 1, 100));
    }
    catch (const InputError& error)
    {
        std::fprintf(stderr, "bench-map [CALLS [SECONDS [ROUNDS]]]: %s\n", error.what());
        return 2;
    }
    const std::string path =
        (std::filesystem::temp_directory_path() / Concat("bench-map-", getpid(), ".csv")).string();
    WriteMap(path);
    scenario.topology = "map:rate=1Gbps,file=" + path;
    const auto cost = bench::MeasureCpu({[&] { scenario.Run().ToJson(); },
                                         [&] { bench::RunBareUdp(scenario, 50, 172); },
                                         [&] { scenario.Check(); }},
                                        rounds);
    std::filesystem::remove(path);

    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    std::printf("%u calls of %.0f s: %.2f s, of which set-up %.2f s; UdpClient: %.2f s; ratio %.2f "
                "(target 1.15)\n",
                scenario.calls,
                scenario.duration.GetSeconds(),
                cost[0],
                cost[2],
                cost[1],
                cost[0] / cost[1]);
    std::printf("Peak resident memory: %.0f MiB (target 1024)\n",
                static_cast<double>(usage.ru_maxrss) / 1024);
    return 0;
}
