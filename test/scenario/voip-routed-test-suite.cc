// SPDX-License-Identifier: GPL-2.0-only

// Calls through real sockets and routers.

#include "../voip-test-wire.h"
#include "../voip-test.h"

#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-global-routing-helper.h"
#include "ns3/ipv4.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"
#include "ns3/voip-scenario.h"
#include "ns3/voip-topology.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cstdint>
#include <random>
#include <string>
#include <utility>

namespace ns3::voip::tests::routed_suite
{

Suite g_suite("voip-routed");

std::pair<Ptr<Node>, Ptr<Node>>
BuildChain()
{
    const auto chain = CreateComponent<Topology>("chain:hops=2");
    chain->Build(1);
    return chain->GetEndpoints(0);
}

VOIP_TEST(ANodeIsReachedOnEachOfItsLinks)
{
    for (const bool ipv6 : {false, true})
    {
        Scenario scenario;
        scenario.topology = "grid:from=r0c1;r1c0;r1c2;r2c1,to=r1c1";
        scenario.calls = 4;
        scenario.duplex = true;
        scenario.ipv6 = ipv6;
        scenario.duration = MilliSeconds(200);
        for (const CallResult& call : scenario.Run().GetResults())
        {
            NS_TEST_EXPECT_MSG_EQ(call.voiceOnTime, 10, "call " << call.call << ", IPv6 " << ipv6);
        }
    }
}

VOIP_TEST(DuplexCallsOverBothIpVersions)
{
    for (const bool ipv6 : {false, true})
    {
        Scenario scenario;
        scenario.duration = Seconds(2);
        scenario.calls = 2;
        scenario.duplex = true;
        scenario.ipv6 = ipv6;
        scenario.codec = "g729a";
        scenario.playout = "fixed";
        const auto results = scenario.Run().GetResults();
        NS_TEST_ASSERT_MSG_EQ(results.size(), 4, "two directions of two calls");
        NS_TEST_EXPECT_MSG_EQ(results[1].toNode, results[0].fromNode, "the way back");
        const double bytes = 20 + 12 + 8 + (ipv6 ? 40 : 20);
        for (const CallResult& result : results)
        {
            NS_TEST_EXPECT_MSG_EQ(result.voiceOnTime, 100, "all played");
            NS_TEST_EXPECT_MSG_EQ_TOL(result.wireRate, bytes * 8 * 50, 1e-6, "rate");
        }
        // Packet, look-ahead and buffer; then three links, each with two bytes of PPP at 10 Mbit/s.
        NS_TEST_EXPECT_MSG_EQ_TOL(ToMs(results[0].mouthToEar),
                                  20 + 5 + 40 + 3 * (10 + (bytes + 2) * 8e-4),
                                  1e-5,
                                  "delay");
    }
}

VOIP_TEST(CallSurvivesARouteChange)
{
    // A triangle: the direct link fails at 2 s, and routes go round it from 2.2 s.
    NodeContainer nodes(3);
    InternetStackHelper().Install(nodes);
    PointToPointHelper link;
    link.SetDeviceAttribute("DataRate", StringValue("10Mbps"));
    link.SetChannelAttribute("Delay", StringValue("5ms"));
    Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.0");
    for (const auto& [a, b] : {std::pair{1, 2}, {0, 2}, {0, 1}})
    {
        addresses.Assign(link.Install(nodes.Get(a), nodes.Get(b)));
        addresses.NewNetwork();
    }
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    Simulator::Schedule(MilliSeconds(1990), &Ipv4::SetDown, nodes.Get(0)->GetObject<Ipv4>(), 1);
    Simulator::Schedule(MilliSeconds(1990), &Ipv4::SetDown, nodes.Get(2)->GetObject<Ipv4>(), 2);
    Simulator::Schedule(MilliSeconds(2190), &Ipv4GlobalRoutingHelper::RecomputeRoutingTables);

    CallHelper helper;
    helper.SetFec("rs:data=5,parity=2");
    const Call call = helper.Install(nodes.Get(0), nodes.Get(2), Seconds(0), Seconds(10));
    Simulator::Run();
    const CallResult result = call.GetResult();
    NS_TEST_EXPECT_MSG_EQ(result.voiceLost, 10, "the 200 ms without a route");
    NS_TEST_EXPECT_MSG_EQ(result.voiceOnTime, 490, "the rest");
    NS_TEST_EXPECT_MSG_EQ_TOL(ToMs(result.windows.at(1).networkDelay),
                              10.3232,
                              1e-4,
                              "two hops now");
}

/// Sends each of the call's packets again, cut short, and a datagram of noise.
struct Nuisance
{
    void Echo(Ptr<const Packet> packet)
    {
        Bytes bytes = ToBytes(packet);
        bytes.resize(1 + random() % (bytes.size() - 1));
        socket->Send(ToPacket(bytes));
        std::generate(bytes.begin(), bytes.end(), [this] {
            return static_cast<uint8_t>(random());
        });
        socket->Send(ToPacket(bytes));
        sent += 2;
    }

    Ptr<Socket> socket;
    std::mt19937 random{4};
    uint64_t sent{0};
};

VOIP_TEST(TruncatedAndForeignDatagramsAreCountedAndDropped)
{
    const auto [from, to] = BuildChain();
    CallHelper helper;
    helper.SetFec("rs:data=5,parity=2");
    const Call call = helper.Install(from, to, Seconds(0), Seconds(10));
    AddressValue remote;
    call.sender->GetAttribute("Remote", remote);
    Nuisance nuisance{Socket::CreateSocket(from, UdpSocketFactory::GetTypeId())};
    nuisance.socket->Connect(remote.Get());
    call.TraceConnect("Tx", MakeCallback(&Nuisance::Echo, &nuisance));
    Simulator::Run();
    const CallResult result = call.GetResult();
    NS_TEST_EXPECT_MSG_EQ(result.packetsDiscarded, nuisance.sent, "all counted");
    NS_TEST_EXPECT_MSG_EQ(result.voiceOnTime, 500, "and the call is untouched");
    NS_TEST_EXPECT_MSG_EQ(result.packetsReceived, 700, "received");
}

VOIP_TEST(ImpossibleSequenceNumbersAndTimestampsAreDropped)
{
    CallHelper helper;
    const Wire wire(helper, Seconds(2), Wire::Clean());
    const auto distort = +[](Ptr<Receiver> receiver, Ptr<const Packet> packet) {
        for (const size_t field : {2, 4})
        {
            Bytes bytes = ToBytes(packet);
            bytes[field] ^= 0x40;
            Simulator::Schedule(MilliSeconds(31), &Receiver::Receive, receiver, ToPacket(bytes));
        }
    };
    wire.call.TraceConnect("Tx", MakeBoundCallback(distort, wire.call.receiver));
    Simulator::Run();
    NS_TEST_EXPECT_MSG_EQ(wire.call.GetResult().packetsDiscarded, 200, "dropped");
    NS_TEST_EXPECT_MSG_EQ(wire.call.GetResult().voiceOnTime, 100, "played");
}

VOIP_TEST(TagsReachEveryDevice)
{
    const auto [from, to] = BuildChain();
    CallHelper helper;
    helper.SetFec("rs:data=2,parity=1");
    helper.SetSenderAttribute("Tos", StringValue("184"));
    helper.Install(from, to, Seconds(1), MilliSeconds(60));
    std::string seen;
    const auto note = +[](std::string* text, Ptr<const Packet> packet) {
        CallTag tag;
        packet->PeekPacketTag(tag);
        *text += Concat(tag.kind == PacketKind::VOICE ? "v" : "r",
                        tag.position.block,
                        ".",
                        tag.position.index,
                        "@",
                        ToMs(tag.sendTime),
                        "/",
                        +ToBytes(packet)[3],
                        " ");
    };
    to->GetDevice(to->GetDevice(0)->IsPointToPoint() ? 0 : 1)
        ->TraceConnectWithoutContext("PhyRxEnd", MakeBoundCallback(note, &seen));
    Simulator::Run();
    NS_TEST_EXPECT_MSG_EQ(seen,
                          "v0.0@1000/184 v0.1@1020/184 r0.2@1020/184 v1.0@1040/184 r1.1@1060/184 ",
                          "tags and TOS");
}

VOIP_TEST(SchemesMeetTheSameLuck)
{
    // Parity that is never waited for must leave the voice packets' fates as they were.
    Scenario scenario;
    scenario.topology = "chain:rate=1000Gbps";
    scenario.calls = 3;
    scenario.duration = Seconds(20);
    scenario.talk = "p59";
    scenario.loss = "gilbert:loss=5%,fade=60ms";
    scenario.playout = "fixed:buffer=1ms";
    const auto plain = scenario.Run().GetResults();
    scenario.fec = "rs:data=7,parity=3";
    const auto coded = scenario.Run().GetResults();
    for (size_t i = 0; i < plain.size(); ++i)
    {
        NS_TEST_EXPECT_MSG_EQ(coded[i].voiceSent, plain[i].voiceSent, "talk-spurts");
        NS_TEST_EXPECT_MSG_EQ(coded[i].voiceOnTime, plain[i].voiceOnTime, "fades");
        NS_TEST_EXPECT_MSG_GT(plain[i].voiceLost, 0, "there were some");
    }
}

VOIP_TEST(HelperRefusesWhatCannotWork)
{
    CallHelper helper;
    const auto bare = CreateObject<Node>();
    VOIP_EXPECT_ERROR(helper.Install(bare, bare, Seconds(0), Seconds(1)), "has no IP address");
    VOIP_EXPECT_ERROR(helper.SetSenderAttribute("Tos", UintegerValue(256)), "0:255");
    VOIP_EXPECT_ERROR(helper.SetSenderAttribute("Tas", UintegerValue(1)), "no attribute 'Tas'");
    VOIP_EXPECT_ERROR(helper.SetSenderAttribute("Fec", StringValue("ns3::voip::NoFec")),
                      "use SetFec");
    const auto ends = BuildChain();
    VOIP_EXPECT_ERROR(helper.Install(ends.first, ends.second, Seconds(0), Seconds(0)), "last 0ms");
    helper.SetCodec("g729a:ptime=200ms");
    helper.SetFec("rs:data=100");
    VOIP_EXPECT_ERROR(helper.Install(ends.first, ends.second, Seconds(0), Seconds(1)), "19.8s");
}

} // namespace ns3::voip::tests::routed_suite
