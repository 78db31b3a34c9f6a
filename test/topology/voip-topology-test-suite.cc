// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test.h"

#include "ns3/error-model.h"
#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/pcap-file.h"
#include "ns3/pointer.h"
#include "ns3/socket.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/voip-text.h"
#include "ns3/voip-topology.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip::tests::topology_suite
{

Suite g_suite("voip-topology");

constexpr uint32_t PAYLOAD_BYTES = 170;

Ptr<Topology>
Build(const std::string& spec, uint32_t calls = 1, bool ipv6 = false)
{
    auto topology = CreateComponent<Topology>(spec);
    topology->Build(calls, ipv6);
    return topology;
}

/// Sends a packet every 20 ms from time 0. The callee returns each to its source address.
class Echo
{
  public:
    Echo(Ptr<Topology> topology, uint32_t call, uint32_t packets = 1)
    {
        const auto [caller, callee] = topology->GetEndpoints(call);
        const Address host = topology->GetAddress(callee);
        const auto port = static_cast<uint16_t>(5000 + call);
        m_peer = Ipv6Address::IsMatchingType(host)
                     ? Address(Inet6SocketAddress(Ipv6Address::ConvertFrom(host), port))
                     : Address(InetSocketAddress(Ipv4Address::ConvertFrom(host), port));
        auto server = Socket::CreateSocket(callee, UdpSocketFactory::GetTypeId());
        server->Bind(m_peer);
        server->SetRecvCallback(MakeCallback(&Echo::Reply, this));
        m_client = Socket::CreateSocket(caller, UdpSocketFactory::GetTypeId());
        m_client->SetRecvCallback(MakeCallback(&Echo::Finish, this));
        for (uint32_t i = 0; i < packets; ++i)
        {
            Simulator::Schedule(MilliSeconds(20) * i, &Echo::Send, this);
        }
    }

    std::vector<double> delaysMs;
    double roundTripMs{0}; ///< Of the last packet

  private:
    void Send()
    {
        std::array<double, PAYLOAD_BYTES / 8 + 1> payload{ToMs(Simulator::Now())};
        m_client->SendTo(reinterpret_cast<uint8_t*>(payload.data()), PAYLOAD_BYTES, 0, m_peer);
    }

    static double GetAgeMs(Ptr<Packet> packet)
    {
        double sent = 0;
        packet->CopyData(reinterpret_cast<uint8_t*>(&sent), sizeof(sent));
        return ToMs(Simulator::Now()) - sent;
    }

    void Reply(Ptr<Socket> socket)
    {
        Address from;
        const Ptr<Packet> packet = socket->RecvFrom(from);
        delaysMs.push_back(GetAgeMs(packet));
        packet->RemoveAllPacketTags();
        socket->SendTo(packet, 0, from);
    }

    void Finish(Ptr<Socket> socket)
    {
        roundTripMs = GetAgeMs(socket->Recv());
    }

    Address m_peer;
    Ptr<Socket> m_client;
};

void
NoteName(std::vector<std::string>* names, std::string name, Ptr<const Packet> packet)
{
    names->push_back(name);
}

void
AddBytes(double* bytes, Ptr<const Packet> packet)
{
    *bytes += packet->GetSize();
}

/// @return the links that any packet crosses while @p call makes one round trip
std::string
TracePath(const std::string& spec, uint32_t call, bool ipv6)
{
    const auto topology = Build(spec, call + 1, ipv6);
    std::vector<std::string> names;
    for (const auto& link : topology->GetLinks())
    {
        for (const uint32_t end : {0U, 1U})
        {
            link.devices.Get(end)->TraceConnect("PhyTxBegin",
                                                link.name,
                                                MakeBoundCallback(&NoteName, &names));
        }
    }
    const Echo echo(topology, call);
    Simulator::Run();
    Simulator::Destroy();
    return Join(names, " ");
}

struct Load
{
    std::vector<double> delaysMs; ///< Of the call's packets that arrived, out of 50 a second
    double meanDelayMs;
    double crossBps; ///< Offered by the cross traffic's host
};

Load
RunLoaded(const std::string& keys, uint32_t seconds, bool ipv6 = false, int64_t stream = 1)
{
    const auto topology = Build("dumbbell:" + keys, 1, ipv6);
    topology->StartTraffic(Seconds(0), Seconds(seconds));
    topology->AssignStreams(stream);
    double bytes = 0;
    topology->SelectLinks("cross-left")
        .Get(0)
        ->TraceConnectWithoutContext("PhyTxBegin", MakeBoundCallback(&AddBytes, &bytes));
    const Echo echo(topology, 0, 50 * seconds);
    Simulator::Stop(Seconds(seconds + 2)); // PIE's timer never ends
    Simulator::Run();
    Simulator::Destroy();
    const auto& delays = echo.delaysMs;
    return {delays,
            std::accumulate(delays.begin(), delays.end(), 0.0) / static_cast<double>(delays.size()),
            bytes * 8 / seconds};
}

VOIP_TEST(ChainDelayIsPropagationPlusTransmission)
{
    for (const bool ipv6 : {false, true})
    {
        for (const uint32_t hops : {1U, 3U, 255U})
        {
            const Echo echo(Build(Concat("chain:hops=", hops), 1, ipv6), 0);
            Simulator::Run();
            const double frameBits = 8.0 * (PAYLOAD_BYTES + 8 + (ipv6 ? 40 : 20) + 2);
            const double oneWayMs = hops * (10 + frameBits / 10e3);
            // Each transmission time is rounded to a nanosecond.
            NS_TEST_EXPECT_MSG_EQ_TOL(echo.roundTripMs, 2 * oneWayMs, 2e-6 * hops, hops << " hops");
            Simulator::Destroy();
        }
    }
}

VOIP_TEST(OnlyTheCallCrossesLinksAndReturnsTheSameWay)
{
    for (const bool ipv6 : {false, true})
    {
        NS_TEST_EXPECT_MSG_EQ(TracePath("chain:hops=2", 7, ipv6), "n0-n1 n1-n2 n1-n2 n0-n1", "");
        NS_TEST_EXPECT_MSG_EQ(TracePath("dumbbell:hosts=3", 4, ipv6),
                              "left1 bottleneck right1 right1 bottleneck left1",
                              "");
        NS_TEST_EXPECT_MSG_EQ(TracePath("grid:rows=2", 0, ipv6),
                              "r0c0-r0c1 r0c1-r0c2 r0c2-r1c2 r0c2-r1c2 r0c1-r0c2 r0c0-r0c1",
                              "");
        NS_TEST_EXPECT_MSG_EQ(TracePath("grid:rows=4,columns=2", 7, ipv6),
                              "r1c0-r1c1 r1c0-r2c0 r1c0-r2c0 r1c0-r1c1",
                              "");
    }
}

VOIP_TEST(EveryGridCallTakesAShortestPath)
{
    for (const auto& [rows, columns] : {std::pair{5, 5}, {1, 2}, {7, 1}, {3, 32}})
    {
        const int pairs = rows * columns / 2;
        const auto grid =
            Build(Concat("grid:rate=1000Gbps,rows=", rows, ",columns=", columns), pairs);
        std::vector<Echo> echoes;
        echoes.reserve(pairs);
        for (int call = 0; call < pairs; ++call)
        {
            echoes.emplace_back(grid, call);
        }
        Simulator::Run();
        for (int call = 0; call < pairs; ++call)
        {
            const int hops = std::abs(rows - 1 - call / columns * 2) +
                             std::abs(columns - 1 - call % columns * 2);
            NS_TEST_EXPECT_MSG_EQ_TOL(echoes[call].roundTripMs, 20.0 * hops, 0.01, "call " << call);
        }
        Simulator::Destroy();
    }
}

VOIP_TEST(AddressesRepeatInEachBuild)
{
    for (int build = 0; build < 2; ++build)
    {
        const auto four = Build("chain");
        const auto six = Build("chain", 1, true);
        NS_TEST_EXPECT_MSG_EQ(four->GetAddress(four->GetEndpoints(0).second),
                              Address(Ipv4Address("10.0.0.4")),
                              "");
        NS_TEST_EXPECT_MSG_EQ(six->GetAddress(six->GetEndpoints(0).second),
                              Address(Ipv6Address("fd00::4")),
                              "");
        VOIP_EXPECT_ERROR(four->GetAddress(six->GetNodes().Get(0)), "not part of");
        Simulator::Destroy();
    }
}

VOIP_TEST(SelectsLinks)
{
    const auto topology = Build("dumbbell:hosts=2");
    NS_TEST_EXPECT_MSG_EQ(topology->SelectLinks("all,1").GetN(), 10, "");
    const NetDeviceContainer devices = topology->SelectLinks("right1, 0,Bottleneck");
    NS_TEST_ASSERT_MSG_EQ(devices.GetN(), 4, "");
    NS_TEST_EXPECT_MSG_EQ(devices.Get(3), topology->GetLinks()[4].devices.Get(1), "");
    for (const char* list : {"5", "-1", "", "0,", "middle"})
    {
        VOIP_EXPECT_ERROR(topology->SelectLinks(list), "0 to 4, or one of bottleneck, left0");
    }

    auto errors = CreateObject<ReceiveListErrorModel>();
    errors->SetList({0, 2});
    devices.Get(1)->SetAttribute("ReceiveErrorModel", PointerValue(errors));
    const Echo echo(topology, 0, 5);
    Simulator::Run();
    NS_TEST_EXPECT_MSG_EQ(echo.delaysMs.size(), 3, "");
}

VOIP_TEST(QueueHoldsWhatItSays)
{
    // A packet takes 1.6 s to send, so all 20 arrive while the first is on the wire.
    const Echo echo(Build("chain:hops=1,rate=1kbps,queue=5p"), 0, 20);
    Simulator::Run();
    NS_TEST_EXPECT_MSG_EQ(echo.delaysMs.size(), 6, "");
}

VOIP_TEST(UdpCrossTrafficHasItsRateAndItsSeed)
{
    // Over T = 20 s, the share of time that one flow is on has a relative deviation of
    // sqrt(0.1 s / T). Ten flows make that 2.2%, and each may hold back one packet.
    const std::string keys = "rate=500kbps,queue=5p,cross=udp,flows=10,cross-rate=500kbps";
    const Load load = RunLoaded(keys, 20);
    NS_TEST_EXPECT_MSG_EQ_TOL(load.crossBps, 500e3, 3 * 0.022 * 500e3 + 10 * 8240 / 20.0, "");
    NS_TEST_EXPECT_MSG_LT(load.delaysMs.size(), 1000, "the queue overflows");
    const auto delays = RunLoaded(keys, 2, true).delaysMs;
    NS_TEST_EXPECT_MSG_EQ((RunLoaded(keys, 2, true).delaysMs == delays), true, "");
    NS_TEST_EXPECT_MSG_EQ((RunLoaded(keys, 2, true, 100).delaysMs == delays), false, "");
}

VOIP_TEST(TcpFillsADropTailQueueAndAqmKeepsItShort)
{
    const std::string keys = "rate=1Mbps,cross=tcp,flows=2,queue=50p,aqm=";
    for (const bool ipv6 : {false, true})
    {
        const Load full = RunLoaded(keys + "none", 10, ipv6);
        NS_TEST_EXPECT_MSG_GT(full.crossBps, 0.9e6, "TCP takes what the call leaves");
        NS_TEST_EXPECT_MSG_LT(full.delaysMs.size(), 500, "the queue overflows");
        NS_TEST_EXPECT_MSG_GT(full.meanDelayMs, 100, "");
        NS_TEST_EXPECT_MSG_LT(*std::max_element(full.delaysMs.begin(), full.delaysMs.end()),
                              12 + 51 * 12.016,
                              "no more than a queue of full frames");
        for (const char* aqm : {"codel", "fq-codel", "red", "pie"})
        {
            const Load managed = RunLoaded(keys + aqm, 10, ipv6);
            NS_TEST_EXPECT_MSG_LT(managed.meanDelayMs, full.meanDelayMs, aqm);
        }
    }
    for (const char* aqm : {"red", "pie"})
    {
        NS_TEST_EXPECT_MSG_EQ(
            (RunLoaded(keys + aqm, 3).delaysMs == RunLoaded(keys + aqm, 3).delaysMs),
            true,
            aqm);
    }
}

VOIP_TEST(CapturesAreCompleteAfterDestroy)
{
    const auto topology = Build("chain");
    const std::string prefix = CreateTempDirFilename("call");
    const Ptr<Node> callee = topology->GetEndpoints(0).second;
    VOIP_EXPECT_ERROR(topology->EnablePcap(prefix + "/absent/x", callee), "cannot write");
    VOIP_EXPECT_ERROR(topology->EnablePcap("", callee), "empty");
    topology->EnablePcap(prefix, NodeContainer(callee, callee));
    const Echo echo(topology, 0, 3);
    Simulator::Run();
    Simulator::Destroy();

    // A file is equal to itself; the point is that Diff counts the packets.
    const std::string path = prefix + "-3-0.pcap";
    uint32_t seconds = 0;
    uint32_t microseconds = 0;
    uint32_t packets = 0;
    PcapFile::Diff(path, path, seconds, microseconds, packets);
    NS_TEST_EXPECT_MSG_EQ(packets, 6, "");
}

VOIP_TEST(RefusesBadInput)
{
    const std::vector<std::pair<std::string, std::string>> cases{
        {"ring", "chain, detour, direct, dumbbell, grid"},
        {"chain:hops=0", "1 to 255"},
        {"chain:hops=256", "1 to 255"},
        {"chain:delay=6s", "5s"},
        {"chain:rate=0", "rate"},
        {"chain:queue=100B", "1502B"},
        {"chain:queue=64000B,aqm=fq-codel", "counts packets"},
        {"chain:aqm=blue", "fq-codel"},
        {"grid:rows=33", "1 to 32"},
        {"grid:rows=1,columns=1", "single node"},
        {"dumbbell:access-rate=0", "access-rate"},
        {"dumbbell:flows=2", "needs cross="},
        {"dumbbell:cross=tcp,cross-rate=1Mbps", "needs cross=udp"},
        {"dumbbell:cross=udp,cross-rate=1Gbps", "at most 10 times"},
        {"dumbbell:cross=udp,cross-rate=0", "at least 1kbps"},
    };
    for (const auto& bad : cases)
    {
        VOIP_EXPECT_ERROR(Build(bad.first), bad.second);
    }
    VOIP_EXPECT_ERROR(Build("chain", 0), "at least 1 call");
    VOIP_EXPECT_ERROR(Build("chain")->Build(1), "already built");
    VOIP_EXPECT_ERROR(Build("chain", 2)->GetEndpoints(2), "no call 2");
    VOIP_EXPECT_ERROR(Build("dumbbell:cross=udp")->StartTraffic(Seconds(1), Seconds(1)),
                      "stops after");
}

} // namespace ns3::voip::tests::topology_suite
