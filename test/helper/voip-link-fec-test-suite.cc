// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test.h"

#include "ns3/voip-call-helper.h"
#include "ns3/voip-link-fec-helper.h"
#include "ns3/voip-loss-helper.h"
#include "ns3/voip-topology.h"

#include <algorithm>
#include <cstdint>
#include <random>
#include <utility>
#include <vector>

namespace ns3::voip::tests::link_fec_suite
{

Suite g_suite("voip-link-fec");

std::vector<Bytes>
MakePackets(std::mt19937& random, size_t count)
{
    std::vector<Bytes> packets(count);
    for (Bytes& packet : packets)
    {
        packet.resize(20 + random() % 180);
        std::generate(packet.begin(), packet.end(), [&] { return random() % 256; });
    }
    return packets;
}

VOIP_TEST(EnoughPacketsInAnyOrderGiveEachPacketOnce)
{
    std::mt19937 random(1);
    for (const char* spec : {"rs:data=10,parity=3", "xor:data=4", "star:p=5"})
    {
        const auto scheme = CreateComponent<BlockScheme>(spec);
        const BlockShape shape = scheme->GetShape();
        LinkCode code(scheme);
        LinkDecoder decoder(scheme);
        for (int block = 0; block < 200; ++block)
        {
            const auto packets = MakePackets(random, 1 + random() % shape.data);
            std::vector<std::pair<bool, Bytes>> wire;
            for (const bool parity : {false, true})
            {
                for (const Bytes& bytes : parity ? code.Encode(packets, shape.parity) : packets)
                {
                    wire.emplace_back(parity, bytes);
                }
            }
            std::shuffle(wire.begin(), wire.end(), random);
            wire.resize(wire.size() - random() % (shape.parity + 1));
            std::vector<Bytes> out;
            for (const auto& [parity, bytes] : wire)
            {
                if (parity)
                {
                    decoder.AddParity(bytes, out);
                }
                else if (decoder.AddPacket(bytes, out))
                {
                    out.push_back(bytes);
                }
            }
            const bool same =
                std::is_permutation(out.begin(), out.end(), packets.begin(), packets.end());
            NS_TEST_ASSERT_MSG_EQ(same, true, spec << ", block " << block);
        }
    }
}

VOIP_TEST(DamagedParityGivesNoWrongByteAndBoundedMemory)
{
    std::mt19937 random(2);
    const auto scheme = CreateComponent<BlockScheme>("rs:data=4,parity=2");
    LinkCode code(scheme);
    LinkDecoder decoder(scheme);
    size_t restored = 0;
    size_t refused = 0;
    for (int block = 0; block < 4000; ++block)
    {
        const auto packets = MakePackets(random, 4);
        std::vector<Bytes> out;
        for (size_t i = 1 + random() % 2; i < packets.size(); ++i)
        {
            decoder.AddPacket(packets[i], out);
        }
        for (Bytes& payload : code.Encode(packets, 2))
        {
            const size_t within = block % 2 == 0 ? 20 : payload.size();
            payload[random() % within] ^= random() % 2 * (1 << random() % 8);
            payload.resize(random() % 8 == 0 ? random() % 222 : payload.size());
            refused += decoder.AddParity(payload, out) ? 0 : 1;
        }
        for (const Bytes& packet : out)
        {
            NS_TEST_ASSERT_MSG_EQ(std::count(packets.begin(), packets.end(), packet), 1, block);
        }
        restored += out.size();
    }
    NS_TEST_EXPECT_MSG_GT(restored, 1000, "undamaged parity still restores");
    NS_TEST_EXPECT_MSG_GT(refused, 100, "some headers are impossible");
    NS_TEST_EXPECT_MSG_LT(decoder.GetHeldBytes(),
                          (LinkDecoder::MAX_PACKETS + 2 * LinkDecoder::MAX_BLOCKS) * 222,
                          "it holds no more than its limits");
}

uint64_t g_tagged = 0;

void
CountTagged(Ptr<const Packet> packet)
{
    CallTag tag;
    g_tagged += packet->PeekPacketTag(tag) ? 1 : 0;
}

VOIP_TEST(RestoredPacketsHaveTheirTagsAndParityHasNone)
{
    for (const bool ipv6 : {false, true})
    {
        g_tagged = 0;
        const auto topology = CreateComponent<Topology>("chain:hops=2,aqm=codel");
        topology->Build(1, ipv6);
        CallHelper calls;
        const auto [from, to] = topology->GetEndpoints(0);
        topology->InstallCall(calls, from, to, Time(0), Seconds(3));
        LossHelper loss("10%");
        loss.Install(topology->SelectLinks("all"));
        loss.AssignStreams(0);
        LinkFecHelper helper("rs:data=3,parity=2,timeout=30ms");
        helper.InstallSegment(topology->SelectLinks("all"));
        VOIP_EXPECT_ERROR(helper.Install(topology->SelectLinks("1")), "has FEC already");
        const LinkFecHelper::Direction& way = helper.GetDirections().front();
        way.sender->TraceConnectWithoutContext("Parity", MakeCallback(&CountTagged));
        way.receiver->TraceConnectWithoutContext("Restored", MakeCallback(&CountTagged));
        Simulator::Stop(Seconds(5));
        Simulator::Run();
        Simulator::Destroy();
        NS_TEST_EXPECT_MSG_GT(g_tagged, 10, "about 25 are restored");
        NS_TEST_EXPECT_MSG_EQ(g_tagged, way.receiver->GetCounts().restored, "tags");
        NS_TEST_EXPECT_MSG_EQ(way.receiver->GetCounts().duplicates, 0, "nothing is reordered");
        NS_TEST_EXPECT_MSG_EQ(way.sender->GetCounts().longestBlock, MilliSeconds(30), "timer");
    }
}

} // namespace ns3::voip::tests::link_fec_suite
