// SPDX-License-Identifier: GPL-2.0-only

// XOR, redundancy, placement and interleaving: what is sent, and what a call makes of it.

#include "../voip-test-stream.h"
#include "../voip-test-wire.h"
#include "../voip-test.h"

#include "ns3/voip-red-format.h"
#include "ns3/voip-ulpfec-format.h"

#include <algorithm>
#include <cstdint>
#include <map>
#include <numeric>
#include <random>
#include <set>
#include <string>
#include <vector>

namespace ns3::voip::tests::schemes_suite
{

Suite g_suite("voip-schemes");

/// "0 1 a0 2": voice packets by number, repair by block and index, and + for parity inside.
std::string
Order(const std::string& fec, uint32_t packets)
{
    Stream stream(fec, 0);
    stream.Talk(packets, 20);
    stream.encoder->Flush(stream);
    std::map<uint16_t, int> repairs;
    std::string order;
    for (const auto& sent : stream.sent)
    {
        const uint16_t block = sent.position.block;
        order += sent.repair ? Concat(static_cast<char>('a' + block), repairs[block]++, " ")
                             : Concat(Read16(&sent.bytes[2]),
                                      sent.payloadType == RedBlock::PAYLOAD_TYPE ? "+ " : " ");
    }
    return order;
}

VOIP_TEST(ParityTravelsWhereItIsTold)
{
    NS_TEST_EXPECT_MSG_EQ(Order("rs:data=4,parity=2,placement=spread", 9),
                          "0 1 2 3 4 a0 5 6 a1 7 8 b0 b1 c0 c1 ",
                          "spread");
    NS_TEST_EXPECT_MSG_EQ(Order("rs:data=5,parity=3,placement=spread", 10),
                          "0 1 2 3 4 5 a0 6 a1 7 8 a2 9 b0 b1 b2 ",
                          "spread unevenly");
    NS_TEST_EXPECT_MSG_EQ(Order("rs:data=2,parity=1,placement=inside", 6),
                          "0 1 2+ 3 4+ 5 c0 ",
                          "Cheng's RS(3,2)");
    NS_TEST_EXPECT_MSG_EQ(Order("rs:data=2,parity=2,interleave=3", 8),
                          "0 1 2 3 4 5 a0 b0 c0 a1 b1 c1 6 7 d0 e0 d1 e1 ",
                          "interleaved");
    NS_TEST_EXPECT_MSG_EQ(Order("xor:mode=0", 4), "0 1 2 3 ", "Huang's mode 0");
    NS_TEST_EXPECT_MSG_EQ(Order("xor:mode=1", 4), "0 1 2 3 a0 ", "mode 1");
    NS_TEST_EXPECT_MSG_EQ(Order("xor:mode=2", 4), "0 1 2 3 a0 b0 ", "mode 2");
    NS_TEST_EXPECT_MSG_EQ(Order("xor:mode=3", 4), "0 1 2 3 a0 b0 c0 d0 ", "mode 3");
}

VOIP_TEST(UlpFecMatchesTheExampleOfRfc5109)
{
    const size_t lengths[] = {200, 140, 100, 340};
    Stream stream("xor:data=4");
    for (uint16_t i = 0; i < 4; ++i)
    {
        RtpFields header;
        header.sequence = 8 + i;
        header.timestamp = 3 + 2 * i;
        header.payloadType = i % 2 ? 18 : 11;
        header.marker = i % 2 == 0;
        Bytes packet;
        WriteRtp(header, Bytes(lengths[i], 1 << i), packet);
        stream.encoder->Push(*ParseRtp(packet), stream);
    }
    const Bytes& payload = stream.sent.at(4).bytes;
    const Bytes
        expected{0, 0, 0, 8, 0, 0, 0, 8, 372 / 256, 372 % 256, 340 / 256, 340 % 256, 0xf0, 0, 15};
    NS_TEST_EXPECT_MSG_EQ(std::equal(expected.begin(), expected.end(), payload.begin()),
                          true,
                          "headers");
    NS_TEST_EXPECT_MSG_EQ(payload.size(), 14 + 340, "size");
    NS_TEST_EXPECT_MSG_EQ(+payload.back(), 8, "the longest packet alone");
}

VOIP_TEST(XorRestoresAnyOnePacketInEachFormat)
{
    for (const uint32_t data : {1, 4, 16, 17, 48, 49})
    {
        Stream stream(Concat("xor:data=", data));
        stream.Talk(data);
        NS_TEST_EXPECT_MSG_EQ((stream.sent.back().payloadType == UlpFec::PAYLOAD_TYPE),
                              (data <= 48),
                              data);
        for (size_t lost = 0; lost < data; ++lost)
        {
            std::vector<size_t> kept(data + 1);
            std::iota(kept.begin(), kept.end(), 0);
            kept.erase(kept.begin() + static_cast<ptrdiff_t>(lost));
            std::shuffle(kept.begin(), kept.end(), stream.random);
            NS_TEST_ASSERT_MSG_EQ(stream.CountExact(stream.Deliver(kept)),
                                  1,
                                  data << " without " << lost);
            kept.pop_back();
            NS_TEST_ASSERT_MSG_EQ(stream.Deliver(kept).size(), 0, "two are beyond it");
        }
    }
}

VOIP_TEST(AnInterleavedBlockIsDecodedWhenItsLastVoiceComesAfterItsParity)
{
    // The first block is packets 0, 3 and 6, and its parity is the tenth packet sent.
    Stream stream("rs:data=3,parity=1,interleave=3");
    stream.Talk(9);
    NS_TEST_EXPECT_MSG_EQ(stream.Deliver({0, 9}).size(), 0, "too little");
    NS_TEST_EXPECT_MSG_EQ(stream.CountExact(stream.Deliver({0, 9, 6})), 1, "enough");
}

VOIP_TEST(CutPayloadsAreRefused)
{
    Bytes red;
    const Bytes a{1, 2, 3};
    WriteRed({{18, 160, a}, {18, 0, Bytes{4}}}, red);
    NS_TEST_EXPECT_MSG_EQ((red == Bytes{0x92, 0x02, 0x80, 0x03, 18, 1, 2, 3, 4}), true, "RFC 2198");
    std::vector<RedBlock> blocks;
    for (size_t size = 0; size <= red.size(); ++size)
    {
        NS_TEST_EXPECT_MSG_EQ(ParseRed(Bytes(red.data(), red.data() + size), blocks),
                              (size >= 8),
                              size);
    }
    Stream stream("xor:data=20");
    stream.Talk(20, 9);
    const Bytes& parity = stream.sent.back().bytes;
    for (size_t size = 0; size <= parity.size(); ++size)
    {
        NS_TEST_EXPECT_MSG_EQ(UlpFec::Parse(Bytes(parity.data(), parity.data() + size)).has_value(),
                              (size == parity.size()),
                              size);
    }
}

CallResult
Simulate(CallHelper& helper,
         const std::string& fec,
         const Time& buffer,
         const Wire::Path& path,
         uint64_t& wrong)
{
    helper.SetFec(fec);
    helper.SetPlayout(Concat("fixed:buffer=", buffer.GetMicroSeconds(), "us"));
    const Wire wire(helper, Seconds(12), path);
    helper.AssignStreams(0);
    Simulator::Run();
    wrong += wire.wrong;
    CallResult result = wire.call.GetResult();
    Simulator::Destroy();
    return result;
}

VOIP_TEST(StatedWaitIsEnoughAndNeeded)
{
    uint64_t wrong = 0;
    for (const char* fec : {"xor:mode=2",
                            "xor:mode=3",
                            "xor:data=3,placement=inside,interleave=2",
                            "xor:data=3,interleave=30",
                            "red:depth=2,interleave=2",
                            "rs:data=3,parity=2,placement=spread,blocks=2",
                            "rs:data=2,parity=3,placement=inside",
                            "rs:data=3,parity=2,interleave=2,blocks=1"})
    {
        for (const char* talk : {"continuous", "p59:talk=400ms,pause=100ms"})
        {
            const auto path = [] {
                return Wire::Losing(
                    [random = std::mt19937(7)](uint64_t number, const CallTag&) mutable {
                        return number > 0 && random() % 100 < 25;
                    });
            };
            CallHelper helper;
            helper.SetTalk(talk);
            const Time wait = MilliSeconds(20 * CreateComponent<FecScheme>(fec)->GetRepairWait());
            const CallResult enough = Simulate(helper, fec, wait, path(), wrong);
            NS_TEST_EXPECT_MSG_EQ(enough.voiceLate + enough.packetsDiscarded,
                                  0,
                                  fec << ", " << talk);
            NS_TEST_EXPECT_MSG_GT(enough.voiceRecovered, 20, fec << ", " << talk);
            if (talk == std::string("continuous"))
            {
                NS_TEST_EXPECT_MSG_GT(
                    Simulate(helper, fec, wait - MilliSeconds(1), path(), wrong).voiceLate,
                    0,
                    fec);
            }
        }
    }
    NS_TEST_EXPECT_MSG_EQ(wrong, 0, "wrong packets");
}

VOIP_TEST(NoWrongByteUnderHeavyLossAndReordering)
{
    std::mt19937 random(8);
    uint64_t wrong = 0;
    uint64_t recovered = 0;
    for (int trial = 0; trial < 36; ++trial)
    {
        const char* placements[] = {"after", "spread", "inside"};
        const std::string block =
            Concat("data=", 1 + random() % 6, ",placement=", placements[random() % 3]);
        const std::string kinds[] = {"xor:" + block,
                                     Concat("rs:", block, ",parity=", 1 + random() % 3),
                                     Concat("red:depth=", 1 + random() % 4)};
        CallHelper helper;
        helper.SetTalk("p59:talk=500ms,pause=60ms");
        const uint32_t loss = 10 + random() % 60;
        const CallResult result = Simulate(
            helper,
            Concat(kinds[trial % 3], ",interleave=", 1 + random() % 4),
            MilliSeconds(400),
            [&](uint64_t, const CallTag&) {
                return std::vector<Time>(random() % 100 < loss ? 0 : 1 + random() % 2,
                                         MilliSeconds(random() % 150));
            },
            wrong);
        NS_TEST_ASSERT_MSG_EQ(result.packetsDiscarded, 0, trial);
        recovered += result.voiceRecovered;
    }
    NS_TEST_EXPECT_MSG_EQ(wrong, 0, "wrong packets");
    NS_TEST_EXPECT_MSG_GT(recovered, 1000, "there was much to get wrong");
}

VOIP_TEST(WhatAFormatCannotCarryIsRefused)
{
    const auto prepare = [](const char* fec, const char* codec) {
        CreateComponent<FecScheme>(fec)->Prepare(CreateComponent<Codec>(codec)->GetInfo());
    };
    VOIP_EXPECT_ERROR(prepare("red:depth=8", "g711"), "fragment");
    VOIP_EXPECT_ERROR(prepare("red:depth=18", "opus"), "only 17 packets back");
    VOIP_EXPECT_ERROR(prepare("red", "g711:ptime=130ms"), "1023");
    VOIP_EXPECT_ERROR(prepare("rs:data=1,parity=7,placement=inside", "g711"), "fragment");
    VOIP_EXPECT_ERROR(prepare("rs:placement=spread,blocks=1", "g711"), "at least 2");
    VOIP_EXPECT_ERROR(prepare("rs:data=100,interleave=41", "g711"), "4096");
    VOIP_EXPECT_ERROR(prepare("rs:placement=before", "g711"), "after, spread, inside");
    VOIP_EXPECT_ERROR(prepare("xor:mode=1,data=4", "g711"), "give one of them");
    VOIP_EXPECT_ERROR(prepare("xor:data=2.5", "g711"), "whole number");
}

} // namespace ns3::voip::tests::schemes_suite
