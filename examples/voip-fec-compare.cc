// SPDX-License-Identifier: GPL-2.0-only

// Does FEC pay on this path? One call crosses four routers with bursty loss on every link,
// first unprotected and then with three Reed-Solomon codes. The loss runs on the time clock, so
// each scheme meets the same fades. With --json, it prints the results for a program to read.

#include "ns3/core-module.h"
#include "ns3/voip-fec-module.h"

#include <cstdint>
#include <iostream>
#include <string>

using namespace ns3;

int
main(int argc, char* argv[])
{
    std::string path = "chain:hops=5,delay=5ms";
    std::string fading = "gilbert:loss=2%,fade=10ms";
    Time duration = Seconds(120);
    bool json = false;
    CommandLine cmd(__FILE__);
    cmd.AddValue("topology", "The network", path);
    cmd.AddValue("loss", "Loss on each link", fading);
    cmd.AddValue("duration", "Length of the call", duration);
    cmd.AddValue("json", "Print one JSON object in place of the table", json);
    cmd.Parse(argc, argv);

    voip::Monitor results;
    for (const char* fec :
         {"none", "rs:data=2,parity=1", "rs:data=5,parity=2", "rs:data=10,parity=3"})
    {
        // A built-in topology, with its addresses and routes.
        auto topology = voip::CreateComponent<voip::Topology>(path);
        topology->Build(1);

        // Each direction of each link gets a chain of its own.
        voip::LossHelper loss(fading);
        loss.Install(topology->SelectLinks("all"));

        voip::CallHelper calls;
        calls.SetFec(fec);
        calls.SetLabel(fec);
        const auto [caller, callee] = topology->GetEndpoints(0);
        results.Add(topology->InstallCall(calls, caller, callee, Seconds(0), duration).meter);
        topology->StartTraffic(Seconds(0), duration);

        // Fixed streams give every round the same luck.
        int64_t stream = loss.AssignStreams(0);
        stream += calls.AssignStreams(stream);
        topology->AssignStreams(stream);

        Simulator::Stop(duration + Seconds(5));
        Simulator::Run();
        Simulator::Destroy();
    }

    if (json)
    {
        std::cout << results.ToJson() << "\n";
        return 0;
    }
    std::cout << "G.711 for " << voip::FormatTime(duration) << " over " << path << ", with "
              << fading << " on each link\n\n"
              << results.ToTable();
    return 0;
}
