// SPDX-License-Identifier: GPL-2.0-only

// HopMonitor on networks built as a user's script would, against ns-3's own counts.

#include "../voip-test.h"

#include "ns3/error-model.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-global-routing-helper.h"
#include "ns3/ipv4.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/point-to-point-net-device.h"
#include "ns3/queue-disc.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/string.h"
#include "ns3/traffic-control-helper.h"
#include "ns3/uinteger.h"
#include "ns3/voip-call-helper.h"
#include "ns3/voip-hop-monitor.h"

#include <cstdint>
#include <string>

namespace ns3::voip::tests::hops_suite
{

Suite g_suite("voip-hops");

/// Three nodes in a row, and a call of 200 packets from the first to the last.
struct Row
{
    /// @param rate of the second link, which has a queue disc of 5 packets
    explicit Row(const std::string& rate = "10Mbps")
    {
        nodes.Create(3);
        InternetStackHelper().Install(nodes);
        PointToPointHelper wire;
        wire.SetChannelAttribute("Delay", StringValue("5ms"));
        wire.SetDeviceAttribute("DataRate", StringValue("10Mbps"));
        first = wire.Install(nodes.Get(0), nodes.Get(1));
        wire.SetDeviceAttribute("DataRate", StringValue(rate));
        wire.SetQueue("ns3::DropTailQueue<Packet>", "MaxSize", StringValue("1p"));
        second = wire.Install(nodes.Get(1), nodes.Get(2));
        TrafficControlHelper control;
        control.SetRootQueueDisc("ns3::FifoQueueDisc", "MaxSize", StringValue("5p"));
        disc = control.Install(second).Get(0);
        Ipv4AddressHelper("10.1.1.0", "255.255.255.0").Assign(first);
        Ipv4AddressHelper("10.1.2.0", "255.255.255.0").Assign(second);
        Ipv4GlobalRoutingHelper::PopulateRoutingTables();
        call = calls.Install(nodes.Get(0), nodes.Get(2), Seconds(0), Seconds(4));
    }

    NodeContainer nodes;
    NetDeviceContainer first;
    NetDeviceContainer second;
    Ptr<QueueDisc> disc;
    CallHelper calls;
    Call call;
};

void
RunFor(double seconds)
{
    Simulator::Stop(Seconds(seconds));
    Simulator::Run();
}

HopResult
Sum(const HopMonitor& hops)
{
    HopResult sum;
    for (const HopResult& hop : hops.GetResults())
    {
        sum.Add(hop);
    }
    return sum;
}

VOIP_TEST(DropsAreThoseOfTheModelAndTheQueueDisc)
{
    const Row row("60kbps");
    const HopMonitor hops(row.calls.GetMonitor());
    const auto model = CreateObject<ReceiveListErrorModel>();
    model->SetList({3, 4, 50});
    DynamicCast<PointToPointNetDevice>(row.first.Get(1))->SetReceiveErrorModel(model);
    RunFor(6);
    const uint64_t overflow = row.disc->GetStats().nTotalDroppedPackets;
    Simulator::Destroy();

    const auto results = hops.GetResults();
    NS_TEST_ASSERT_MSG_EQ(results.size(), 2, "two hops");
    NS_TEST_EXPECT_MSG_GT(overflow, 20, "the link is too slow");
    NS_TEST_EXPECT_MSG_EQ(results[0].GetEntered(), 200, "sent");
    NS_TEST_EXPECT_MSG_EQ(results[0].GetDropped(DropCause::ERROR_MODEL), 3, "listed");
    NS_TEST_EXPECT_MSG_EQ(results[1].GetEntered(), 197, "the rest");
    NS_TEST_EXPECT_MSG_EQ(results[1].GetDropped(DropCause::QUEUE), overflow, "the disc's count");
    NS_TEST_EXPECT_MSG_EQ(Sum(hops).GetDropped(), 3 + overflow, "and nothing else");
    NS_TEST_EXPECT_MSG_EQ_TOL(results[0].delayShareNs, 5e6 + 202 * 800, 2, "5 ms and 202 bytes");
}

VOIP_TEST(SumsHoldInMidCall)
{
    const Row row("60kbps");
    const HopMonitor hops(row.calls.GetMonitor());
    for (int step = 0; step < 12; ++step)
    {
        RunFor(0.37);
        const CallResult call = row.call.GetResult();
        const HopResult sum = Sum(hops);
        NS_TEST_EXPECT_MSG_EQ(sum.GetDropped(), call.packetsSent - call.packetsReceived, "drops");
        NS_TEST_EXPECT_MSG_EQ_TOL(sum.delayShareNs, call.networkDelay.GetNanoSeconds(), 1, "delay");
    }
    VOIP_EXPECT_ERROR(HopMonitor{row.calls.GetMonitor()}, "has started");
    VOIP_EXPECT_ERROR(HopMonitor{Monitor()}, "no call");
}

VOIP_TEST(ALinksDelayIsTheMeanOfWhatCrossedIt)
{
    Row row;
    row.calls.Install(row.nodes.Get(1), row.nodes.Get(0), MilliSeconds(10), Seconds(1));
    const HopMonitor hops(row.calls.GetMonitor());
    RunFor(6);
    const auto links = hops.GetLinks();
    NS_TEST_ASSERT_MSG_EQ(links.size(), 2, "");
    NS_TEST_EXPECT_MSG_EQ(links[0].Get("entered").number, 250, "both calls");
    for (const Record& link : links)
    {
        NS_TEST_EXPECT_MSG_EQ_TOL(link.Get("delay_ms").number,
                                  5 + 202 * 8e-4,
                                  1e-5,
                                  "5 ms and 202 bytes");
    }
}

VOIP_TEST(AnInterfaceThatIsDownIsNoRoute)
{
    for (const uint32_t node : {0, 1, 2})
    {
        const Row row;
        const HopMonitor hops(row.calls.GetMonitor());
        Simulator::Schedule(MilliSeconds(2995),
                            &Ipv4::SetDown,
                            row.nodes.Get(node)->GetObject<Ipv4>(),
                            node == 1 ? 2 : 1);
        RunFor(6);
        NS_TEST_EXPECT_MSG_EQ(Sum(hops).GetDropped(DropCause::NO_ROUTE), 50, "the last second");
        NS_TEST_EXPECT_MSG_EQ(Sum(hops).GetDropped(), 50, "and nothing else");
        Simulator::Destroy();
    }
}

VOIP_TEST(AnExpiredTtlIsNoRoute)
{
    const Row row;
    const HopMonitor hops(row.calls.GetMonitor());
    row.nodes.Get(0)->GetObject<Ipv4>()->SetAttribute("DefaultTtl", UintegerValue(1));
    RunFor(6);
    const HopResult last = hops.GetResults().back();
    NS_TEST_EXPECT_MSG_EQ(last.fromNode, 1, "at the router");
    NS_TEST_EXPECT_MSG_EQ(last.GetDropped(DropCause::NO_ROUTE), 200, "all");
}

VOIP_TEST(AnUnansweredArpIsNoRoute)
{
    NodeContainer nodes;
    nodes.Create(3);
    InternetStackHelper().Install(nodes);
    Ipv4AddressHelper("10.1.1.0", "255.255.255.0").Assign(SimpleNetDeviceHelper().Install(nodes));
    CallHelper calls;
    calls.Install(nodes.Get(0), nodes.Get(1), Ipv4Address("10.1.1.99"), Seconds(0), Seconds(4));
    const HopMonitor hops(calls.GetMonitor());
    RunFor(10);
    NS_TEST_EXPECT_MSG_EQ(Sum(hops).GetDropped(DropCause::NO_ROUTE), 200, "all");
}

VOIP_TEST(ASilentDropIsUnexplained)
{
    const Row row;
    const HopMonitor hops(row.calls.GetMonitor());
    using Swallow = bool (*)(Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&);
    const Swallow swallow = [](auto, auto, auto, const auto&) { return true; };
    row.second.Get(1)->SetReceiveCallback(MakeCallback(swallow));
    RunFor(6);
    const HopResult last = hops.GetResults().back();
    NS_TEST_EXPECT_MSG_EQ(last.toNode, 2, "on the second link");
    NS_TEST_EXPECT_MSG_EQ(last.GetDropped(DropCause::UNEXPLAINED), 200, "all");
}

} // namespace ns3::voip::tests::hops_suite
