// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test.h"

#include "ns3/config.h"
#include "ns3/data-rate.h"
#include "ns3/double.h"
#include "ns3/inet-socket-address.h"
#include "ns3/queue-disc.h"
#include "ns3/socket.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/voip-text.h"
#include "ns3/voip-topology.h"

#include <cstdint>
#include <string>

namespace ns3::voip::tests::aqm_suite
{

Suite g_suite("voip-aqm");

struct Overload
{
    double meanQueue{0}; ///< Over the second half, as a share of its size
    std::string notesBefore;
    std::string notes;
};

/// Offers one link a fifth more than it can carry, from a source that does not back off.
Overload
RunOverload(const std::string& rate,
            const std::string& keys,
            uint32_t packets,
            uint32_t bytes = 1000)
{
    const auto topology = CreateComponent<Topology>("chain:hops=1,rate=" + rate + "," + keys);
    topology->Build(1);
    Overload result{0, Join(topology->GetNotes()), ""};
    const auto [from, to] = topology->GetEndpoints(0);
    const InetSocketAddress peer(Ipv4Address::ConvertFrom(topology->GetAddress(to)), 9);
    const auto sink = Socket::CreateSocket(to, UdpSocketFactory::GetTypeId());
    sink->Bind(peer);
    sink->ShutdownRecv();
    const auto source = Socket::CreateSocket(from, UdpSocketFactory::GetTypeId());
    source->Connect(peer);
    const Ptr<QueueDisc> disc = from->GetObject<TrafficControlLayer>()->GetRootQueueDiscOnDevice(
        topology->GetLinks()[0].devices.Get(0));
    const double step = 8.0 * bytes / 1.2 / static_cast<double>(DataRate(rate).GetBitRate());
    topology->StartTraffic(Time(0), Seconds(step * packets));
    topology->AssignStreams(0);
    for (uint32_t i = 0; i < packets; ++i)
    {
        Simulator::Stop(Seconds(step * (i + 1)) - Simulator::Now());
        Simulator::Run();
        source->Send(Create<Packet>(bytes - 30)); // Less the headers of UDP, IP and PPP
        const double share =
            1.0 * disc->GetCurrentSize().GetValue() / disc->GetMaxSize().GetValue();
        result.meanQueue += 2 * i >= packets ? 2 * share / packets : 0;
    }
    result.notes = Join(topology->GetNotes());
    Simulator::Destroy();
    return result;
}

bool
Has(const std::string& text, const std::string& part)
{
    return text.find(part) != std::string::npos;
}

VOIP_TEST(RedDropsEarlyAtEveryRate)
{
    // Shedding a sixth takes an average 1.2 to 1.3 times the upper threshold, which is half of
    // these queues. A drop-tail queue would stay full.
    for (const char* rate : {"1bps", "64kbps", "160Mbps", "1000Gbps"})
    {
        const Overload red = RunOverload(rate, "aqm=red,queue=30p", 8000);
        NS_TEST_EXPECT_MSG_EQ_TOL(red.meanQueue, 0.625, 0.075, rate);
        NS_TEST_EXPECT_MSG_EQ(red.notes, "", rate);
    }
    NS_TEST_EXPECT_MSG_EQ_TOL(RunOverload("1Gbps", "aqm=red", 24000).meanQueue, 0.625, 0.075, "");
    NS_TEST_EXPECT_MSG_EQ_TOL(RunOverload("1Gbps", "aqm=red,queue=15000B", 8000, 500).meanQueue,
                              0.625,
                              0.075,
                              "");
    NS_TEST_EXPECT_MSG_EQ(RunOverload("1Mbps", "aqm=red,queue=3p", 2000).notes,
                          "",
                          "it drops early");
}

VOIP_TEST(RedTakesTheUsersThresholds)
{
    Config::SetDefault("ns3::RedQueueDisc::MinTh", DoubleValue(40));
    VOIP_EXPECT_ERROR(RunOverload("1Mbps", "aqm=red", 1), "above MaxTh");
    Simulator::Destroy();
    Config::SetDefault("ns3::RedQueueDisc::MaxTh", DoubleValue(60));
    const double given = RunOverload("1Mbps", "aqm=red", 4000).meanQueue;
    Config::Reset();
    // The drops that it needs put the average between MaxTh and twice that.
    NS_TEST_EXPECT_MSG_GT(given, 0.6, "");
    NS_TEST_EXPECT_MSG_LT(RunOverload("1Mbps", "aqm=red", 4000).meanQueue, 0.3, "");
}

VOIP_TEST(AnAqmActsOrANoteSaysThatItCannot)
{
    for (const std::string aqm : {"aqm=codel", "aqm=fq-codel", "aqm=pie"})
    {
        const Overload acting = RunOverload("1Mbps", aqm, 4000);
        NS_TEST_EXPECT_MSG_LT(acting.meanQueue, 0.25, aqm);
        NS_TEST_EXPECT_MSG_EQ(acting.notes, "", aqm);

        const Overload fast = RunOverload("1Gbps", aqm, 2000);
        NS_TEST_EXPECT_MSG_EQ(Has(fast.notesBefore, "100p drains within its target"), true, aqm);
        NS_TEST_EXPECT_MSG_EQ(fast.notes, fast.notesBefore, "one note is enough");

        // Full packets would fill these queues with more than the target, but small ones do not.
        const Overload small = RunOverload("5Mbps", aqm + ",queue=20p", 4000, 62);
        NS_TEST_EXPECT_MSG_EQ(small.notesBefore, "", aqm);
        NS_TEST_EXPECT_MSG_EQ(Has(small.notes, aqm + " dropped 0 packets early"), true, aqm);
    }
    for (const char* keys : {"aqm=red,queue=2p", "aqm=pie,queue=3p", "aqm=codel,queue=1502B"})
    {
        NS_TEST_EXPECT_MSG_EQ(Has(RunOverload("64kbps", keys, 1).notes, "too short"), true, keys);
    }
}

VOIP_TEST(NotesComeOnlyWhereTheyApply)
{
    const auto note = [](const std::string& spec) {
        const auto topology = CreateComponent<Topology>(spec);
        topology->Build(1);
        return Join(topology->GetNotes());
    };
    NS_TEST_EXPECT_MSG_EQ(note("mixed:rates=10Gbps;2Mbps;10Gbps,aqm=codel"), "", "");
    NS_TEST_EXPECT_MSG_EQ(note("chain:rate=1Gbps,aqm=pie,queue=5000p"), "", "");
    NS_TEST_EXPECT_MSG_EQ(Has(note("chain:rate=1Gbps,aqm=pie"), "queue=5000p"), true, "");
    NS_TEST_EXPECT_MSG_EQ(Has(note("dumbbell:rate=1Gbps,cross=tcp"), "access-rate"), true, "");
    NS_TEST_EXPECT_MSG_EQ(note("dumbbell:rate=1Gbps,cross=tcp,access-rate=10Gbps"), "", "");
    NS_TEST_EXPECT_MSG_EQ(note("dumbbell:rate=1Gbps,cross=udp"), "", "");
}

} // namespace ns3::voip::tests::aqm_suite
