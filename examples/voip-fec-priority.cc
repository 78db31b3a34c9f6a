// SPDX-License-Identifier: GPL-2.0-only

// Two calls share an overloaded link with bulk traffic. One is marked for Expedited Forwarding,
// which the router's priority queue serves first. The other waits with the bulk traffic.

#include "ns3/command-line.h"
#include "ns3/inet-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-global-routing-helper.h"
#include "ns3/ipv4-packet-filter.h"
#include "ns3/ipv4-queue-disc-item.h"
#include "ns3/on-off-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/traffic-control-helper.h"
#include "ns3/uinteger.h"
#include "ns3/voip-call-helper.h"

#include <cstdint>
#include <iostream>
#include <string>

using namespace ns3;

namespace
{

/// Puts EF in band 0. ns-3's default map reads the old TOS bits, and leaves EF with best effort.
class DscpFilter : public Ipv4PacketFilter
{
    int32_t DoClassify(Ptr<QueueDiscItem> item) const override
    {
        const auto dscp = DynamicCast<Ipv4QueueDiscItem>(item)->GetHeader().GetDscp();
        return dscp == Ipv4Header::DSCP_EF ? 0 : 1;
    }
};

} // namespace

int
main(int argc, char* argv[])
{
    bool mark = true;
    CommandLine cmd(__FILE__);
    cmd.AddValue("mark", "Mark the first call", mark);
    cmd.Parse(argc, argv);

    // Source, router, destination. The slow link's device holds one packet, so that the backlog
    // builds in the queue disc.
    NodeContainer nodes;
    nodes.Create(3);
    InternetStackHelper().Install(nodes);
    PointToPointHelper link;
    link.SetChannelAttribute("Delay", StringValue("10ms"));
    link.SetDeviceAttribute("DataRate", StringValue("100Mbps"));
    const NetDeviceContainer fast = link.Install(nodes.Get(0), nodes.Get(1));
    link.SetDeviceAttribute("DataRate", StringValue("1Mbps"));
    link.SetQueue("ns3::DropTailQueue<Packet>", "MaxSize", StringValue("1p"));
    const NetDeviceContainer slow = link.Install(nodes.Get(1), nodes.Get(2));

    // Before the addresses, which would bring ns-3's default queue disc.
    TrafficControlHelper queue;
    const uint16_t root = queue.SetRootQueueDisc("ns3::PrioQueueDisc");
    const auto bands = queue.AddQueueDiscClasses(root, 2, "ns3::QueueDiscClass");
    queue.AddChildQueueDiscs(root, bands, "ns3::FifoQueueDisc", "MaxSize", StringValue("30p"));
    queue.Install(slow.Get(0)).Get(0)->AddPacketFilter(CreateObject<DscpFilter>());

    Ipv4AddressHelper("10.1.1.0", "255.255.255.0").Assign(fast);
    const auto addresses = Ipv4AddressHelper("10.1.2.0", "255.255.255.0").Assign(slow);
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();

    const Time duration = Seconds(10);
    const InetSocketAddress sink(addresses.GetAddress(1), 9);
    PacketSinkHelper("ns3::UdpSocketFactory", sink).Install(nodes.Get(2));
    OnOffHelper bulk("ns3::UdpSocketFactory", sink);
    bulk.SetConstantRate(DataRate("1100kbps"), 1000);
    bulk.Install(nodes.Get(0)).Stop(duration);

    voip::CallHelper calls;
    calls.SetPlayout("fixed:buffer=40ms");
    calls.SetSendJitter(MilliSeconds(20)); // Or the calls would lock to the steady bulk traffic.
    const auto install = [&](const std::string& label, Ipv4Header::DscpType dscp, Time start) {
        calls.SetLabel(label);
        // The DSCP is the upper six bits of the old type of service.
        calls.SetSenderAttribute("Tos", UintegerValue(dscp << 2));
        return calls.Install(nodes.Get(0), nodes.Get(2), start, duration - start);
    };
    // Once the queue is full, so that each playout buffer starts from the delay that lasts.
    const voip::Call first =
        install("first", mark ? Ipv4Header::DSCP_EF : Ipv4Header::DscpDefault, Seconds(2));
    const voip::Call second = install("second", Ipv4Header::DscpDefault, MilliSeconds(2010));

    Simulator::Run();

    const voip::CallResult marked = first.GetResult();
    const voip::CallResult plain = second.GetResult();
    std::cout << calls.GetMonitor().ToTable() << "\nThe network delays the first call by "
              << marked.networkDelay.As(Time::MS) << " and the second by "
              << plain.networkDelay.As(Time::MS) << ".\n";
    Simulator::Destroy();

    // A marked packet waits for at most two of 8.3 ms, one on the wire and one in the device. The
    // links add 20 ms, and the packet's own bits 1.7 ms.
    if (marked.residualLoss > 0 || marked.networkDelay > MilliSeconds(39) ||
        plain.score.mos >= marked.score.mos)
    {
        std::cerr << "The first call was not shielded from the bulk traffic.\n";
        return 1;
    }
    return 0;
}
