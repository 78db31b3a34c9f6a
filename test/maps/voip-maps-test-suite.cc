// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test.h"

#include "ns3/names.h"
#include "ns3/voip-network-map.h"
#include "ns3/voip-topology.h"

#include <algorithm>
#include <cstdint>
#include <ios>
#include <string>
#include <utility>
#include <vector>

#ifdef VOIP_HAVE_READERS
#include "ns3/topology-reader-helper.h"
#endif

#include <cstdio>
#include <fstream>
#include <random>
#include <set>

namespace ns3::voip::tests::maps_suite
{

Suite g_suite("voip-maps");

struct Sample
{
    NetworkMap::Format format;
    std::string reader; ///< ns-3's, if it has one
    std::string text;
};

const std::vector<Sample> SAMPLES{
    {NetworkMap::AUTO, "Inet", "4 4\n0 1 2\n1 3 4\n2 5 6\n3 7 8\n0 1 10\n1 2 20\n2 3 30\n0 2 5\n"},
    {NetworkMap::AUTO, "Orbis", "7 3\n3 12\n12 7\n5 7\n"},
    {NetworkMap::ROCKETFUEL, "Rocketfuel", "A,+X1 B2 2.5\nB2 A,+X1 2.5\nB2 C3 1\nC3 D4 7\n"},
    {NetworkMap::AUTO,
     "Rocketfuel",
     "1 @A,+X + bb\t(2) &1 -> <2> <3> {-7} =a.example r0\n"
     "2 @B  \t(1) -> <1>  =b.example! r0\n3 @? + \t(2) -> <1> <4>  =c.example r1\n"},
    {NetworkMap::AUTO,
     "",
     "from,to,delay_ms,rate,loss_pct\n\"A, a\",B,1.5,2Mbps,1\nB,C,,1Gbps,0\n"},
    {NetworkMap::AUTO,
     "",
     "Topology: ( 2 Nodes, 1 Edges )\nNodes: ( 2 )\n0 1 2\n1 3 4\nEdges: ( 1 )\n0 0 1 9 1.5 10\n"},
#ifdef VOIP_HAVE_EXPAT
    {NetworkMap::AUTO,
     "",
     "<?xml version='1.0'?><!-- c --><graphml><key id='l' attr.name='label'/>\n"
     "<key id='x' attr.name='Longitude'><default>1</default></key>\n"
     "<key id='y' attr.name='Latitude'/><key id='r' attr.name='LinkSpeedRaw'/><graph>\n"
     "<node id='0'><data key='l'>&#252;&amp;<![CDATA[<]]></data><data key='y'>5</data></node>\n"
     "<node id='1'><data key='y'>-7.5</data></node>\n"
     "<edge source='0' target=\"1\"><data key='r'>1e9</data></edge></graph></graphml>\n"},
#endif
    {NetworkMap::AUTO,
     "",
     "graph [\nnode [ id 0 label \"&#252;&amp;<\" lon 1 lat 5 ]\nnode [ id 1 x [ y 2 ] ]\n"
     "edge [ source 0 target 1 delay_ms 2.5 ]\n]\n"},
};

std::string
Save(const std::string& path, const std::string& text)
{
    std::remove(path.c_str()); // Some file systems flush a file that is overwritten.
    std::ofstream(path, std::ios::binary) << text;
    return path;
}

#ifdef VOIP_HAVE_READERS
VOIP_TEST(LinksAreThoseOfNs3sReaders)
{
    using Links = std::set<std::set<std::string>>;
    for (const Sample& sample : SAMPLES)
    {
        if (sample.reader.empty())
        {
            continue;
        }
        const std::string path = Save(CreateTempDirFilename("map"), sample.text);
        TopologyReaderHelper helper;
        helper.SetFileName(path);
        helper.SetFileType(sample.reader);
        const Ptr<TopologyReader> reader = helper.GetTopologyReader();
        const size_t nodes = reader->Read().GetN();
        Names::Clear(); // Later releases name the nodes, and abort on a name that is taken.
        Links theirs;
        for (auto link = reader->LinksBegin(); link != reader->LinksEnd(); ++link)
        {
            theirs.insert({link->GetFromNodeName(), link->GetToNodeName()});
        }
        const NetworkMap map = NetworkMap::Read(path, sample.format);
        Links ours;
        for (const NetworkMap::Edge& edge : map.edges)
        {
            ours.insert({map.sites[edge.a].name, map.sites[edge.b].name});
        }
        NS_TEST_EXPECT_MSG_EQ(map.sites.size(), nodes, sample.text);
        NS_TEST_EXPECT_MSG_EQ((ours == theirs), true, sample.text);
    }
}
#endif

VOIP_TEST(MutatedFilesAreReadOrRefused)
{
    std::mt19937 random(1);
    const std::string letters = "<>/\"'=&#;,-+.e09 \t\n![]?@{\xff";
    const std::string path = CreateTempDirFilename("map");
    for (const Sample& sample : SAMPLES)
    {
        constexpr int ROUNDS = 250;
        int read = 0;
        for (int round = 0; round < ROUNDS; ++round)
        {
            std::string text = sample.text;
            for (int edit = 0; edit <= round % 3; ++edit)
            {
                const size_t at = random() % text.size();
                const size_t from = random() % text.size();
                const size_t length = 1 + random() % 6;
                switch (random() % 3)
                {
                case 0:
                    text[at] = letters[from % letters.size()];
                    break;
                case 1:
                    text.erase(at, length);
                    break;
                default:
                    text.insert(at, text.substr(from, 4 * length));
                }
            }
            NetworkMap map;
            if (!ErrorOf([&] { map = NetworkMap::Read(Save(path, text), sample.format); }).empty())
            {
                continue;
            }
            ++read;
            for (const NetworkMap::Edge& edge : map.edges)
            {
                const bool sound = edge.a != edge.b &&
                                   std::max(edge.a, edge.b) < map.sites.size() &&
                                   edge.seconds.value_or(0) >= 0 && edge.loss <= 1;
                NS_TEST_EXPECT_MSG_EQ(sound, true, text);
            }
        }
        NS_TEST_EXPECT_MSG_EQ((read > 0 && read < ROUNDS), true, "both outcomes: " << sample.text);
    }
}

VOIP_TEST(OfParallelLinksTheShortestAndThenTheFastestIsKept)
{
    const NetworkMap map =
        NetworkMap::Read(Save(CreateTempDirFilename("map"),
                              "from,to,delay_ms,rate_mbps\nA,B,5,1\nB,A,5,3\nA,B,5,2\nA,B,6,9\n"),
                         NetworkMap::AUTO);
    NS_TEST_ASSERT_MSG_EQ(map.edges.size(), 1, "");
    NS_TEST_EXPECT_MSG_EQ(map.edges[0].bitsPerSecond.value(), 3e6, "");
}

VOIP_TEST(NodesHaveTheirPlaces)
{
    for (const Sample& sample : SAMPLES)
    {
        if (sample.text.find("&amp;") == std::string::npos)
        {
            continue;
        }
        const auto map = CreateComponent<Topology>("map:file=" +
                                                   Save(CreateTempDirFilename("map"), sample.text));
        map->Build(1);
        const Topology::Place place = map->GetPlace(map->GetNodes().Get(0));
        NS_TEST_EXPECT_MSG_EQ(place.name, "\xC3\xBC&<", "entities and CDATA");
        NS_TEST_EXPECT_MSG_EQ((place.position == std::pair(1.0, 5.0)), true, "east, then north");
    }
    for (const char* kind : {"chain", "grid", "dumbbell:cross=udp", "mixed", "detour"})
    {
        const auto topology = CreateComponent<Topology>(kind);
        topology->Build(1);
        const NodeContainer nodes = topology->GetNodes();
        std::set<std::pair<double, double>> positions;
        for (uint32_t i = 0; i < nodes.GetN(); ++i)
        {
            positions.insert(topology->GetPlace(nodes.Get(i)).position.value());
        }
        NS_TEST_EXPECT_MSG_EQ(positions.size(), nodes.GetN(), kind);
    }
}

void
CountDrop(int* drops, Ptr<const Packet>)
{
    ++*drops;
}

VOIP_TEST(AFailedLinkTracesItsDrops)
{
    const auto chain = CreateComponent<Topology>("chain:hops=1,fail=0,fail-at=1s,restore-at=3s");
    chain->Build(1);
    const Ptr<NetDevice> device = chain->GetLinks()[0].devices.Get(0);
    int drops = 0;
    device->TraceConnectWithoutContext("PhyTxDrop", MakeBoundCallback(&CountDrop, &drops));
    for (int second = 0; second < 5; ++second)
    {
        Simulator::Schedule(Seconds(second + 0.5),
                            &NetDevice::Send,
                            device,
                            Create<Packet>(100),
                            device->GetBroadcast(),
                            uint16_t{0x86DD});
    }
    Simulator::Run();
    NS_TEST_EXPECT_MSG_EQ(drops, 2, "those at 1.5 s and 2.5 s");
}

} // namespace ns3::voip::tests::maps_suite
