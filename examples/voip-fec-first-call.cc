// SPDX-License-Identifier: GPL-2.0-only

// Adds a protected, scored call to an ordinary ns-3 script, and watches it through a trace source.

#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/point-to-point-module.h"
#include "ns3/voip-fec-module.h"

#include <iostream>

using namespace ns3;

namespace
{

void
PrintWindow(const voip::WindowResult& window)
{
    std::cout << "From " << window.start.As(Time::S) << ": " << window.voiceRecovered
              << " packets recovered, " << window.voiceLate + window.voiceLost << " missed, MOS "
              << window.score.mos << "\n";
}

} // namespace

int
main(int argc, char* argv[])
{
    CommandLine cmd(__FILE__);
    cmd.Parse(argc, argv);

    // The script that you already have: here two hosts with a router between them.
    NodeContainer nodes;
    nodes.Create(3);
    InternetStackHelper().Install(nodes);
    PointToPointHelper link;
    link.SetDeviceAttribute("DataRate", StringValue("2Mbps"));
    link.SetChannelAttribute("Delay", StringValue("15ms"));
    const NetDeviceContainer access = link.Install(nodes.Get(0), nodes.Get(1));
    const NetDeviceContainer radio = link.Install(nodes.Get(1), nodes.Get(2));
    Ipv4AddressHelper("10.1.1.0", "255.255.255.0").Assign(access);
    Ipv4AddressHelper("10.1.2.0", "255.255.255.0").Assign(radio);
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();

    // The second link loses 5 % of its packets, in runs of 1.5 on average.
    voip::LossHelper loss("gilbert:loss=5%,burst=1.5");
    loss.Install(radio);
    loss.AssignStreams(0);

    // The call: G.729A, with two repair packets after every five voice packets.
    voip::CallHelper calls;
    calls.SetCodec("g729a");
    calls.SetFec("rs:data=5,parity=2");
    const voip::Call call = calls.Install(nodes.Get(0), nodes.Get(2), Seconds(1), Seconds(30));
    calls.AssignStreams(100);
    call.TraceConnect("WindowScore", MakeCallback(&PrintWindow));

    Simulator::Run();

    // Results are typed. The helper's monitor also prints them, and writes CSV and JSON.
    const voip::CallResult result = call.GetResult();
    std::cout << "\nR is " << result.score.r << " at " << result.mouthToEar.As(Time::MS)
              << " from mouth to ear\n\n"
              << calls.GetMonitor().ToTable();
    Simulator::Destroy();
    return 0;
}
