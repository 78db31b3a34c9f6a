// SPDX-License-Identifier: GPL-2.0-only

// Block bookkeeping and the repair header, without a simulator.

#include "../voip-test-stream.h"
#include "../voip-test.h"

#include "ns3/voip-block-scheme.h"
#include "ns3/voip-repair-header.h"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <numeric>
#include <random>
#include <vector>

namespace ns3::voip::tests::blocks_suite
{

Suite g_suite("voip-blocks");

VOIP_TEST(AnyDataPacketsRestoreEveryByte)
{
    std::mt19937 random(2);
    for (int trial = 0; trial < 200; ++trial)
    {
        const uint32_t total = trial < 4 ? 255 : 2 + random() % 30;
        const uint32_t data = trial == 0 ? 1 : trial == 1 ? 254 : 1 + random() % (total - 1);
        Stream stream(Concat("rs:data=", data, ",parity=", total - data));
        stream.random.seed(trial);
        stream.Talk(data);
        NS_TEST_ASSERT_MSG_EQ(stream.sent.size(), total, "a whole block");

        std::vector<size_t> kept(total);
        std::iota(kept.begin(), kept.end(), 0);
        std::shuffle(kept.begin(), kept.end(), random);
        kept.resize(data);
        const size_t missing =
            std::count_if(kept.begin(), kept.end(), [&](size_t i) { return i >= data; });
        const Restored restored = stream.Deliver(kept);
        NS_TEST_ASSERT_MSG_EQ(restored.size(), missing, "trial " << trial);
        NS_TEST_ASSERT_MSG_EQ(stream.CountExact(restored), missing, "trial " << trial);
        kept.pop_back();
        NS_TEST_ASSERT_MSG_EQ(stream.Deliver(kept).size(),
                              0,
                              "one packet too few restores nothing");
    }
}

VOIP_TEST(ShortBlockIsProtected)
{
    Stream stream("rs:data=5,parity=2");
    stream.Talk(3);
    stream.encoder->Flush(stream);
    stream.encoder->Flush(stream);
    NS_TEST_ASSERT_MSG_EQ(stream.sent.size(), 5, "three voice packets and two repair packets");
    NS_TEST_EXPECT_MSG_EQ(stream.CountExact(stream.Deliver({1, 3, 4})), 2, "both restored");
}

VOIP_TEST(RepairCanComeBeforeSource)
{
    Stream stream("rs:data=3,parity=2");
    stream.Talk(3);
    NS_TEST_EXPECT_MSG_EQ(stream.CountExact(stream.Deliver({4, 4, 3, 2})), 2, "restored");
    NS_TEST_EXPECT_MSG_EQ(stream.Deliver({4, 4, 2, 2}).size(), 0, "duplicates add nothing");
}

VOIP_TEST(DecoderHoldsTheBlocksItIsToldTo)
{
    // Blocks are packets 0-2, 3-5 and 6-8. The first loses 0, and its parity comes late.
    for (const int blocks : {1, 2, 3})
    {
        Stream stream(Concat("rs:data=2,parity=1,blocks=", blocks));
        stream.Talk(6);
        NS_TEST_EXPECT_MSG_EQ(stream.Deliver({1, 2}).size(), 1, "in its own time");
        NS_TEST_EXPECT_MSG_EQ(stream.Deliver({1, 3, 2}).size(),
                              (blocks >= 2 ? 1 : 0),
                              "one block on");
        NS_TEST_EXPECT_MSG_EQ(stream.Deliver({2, 3, 4, 1}).size(),
                              (blocks >= 2 ? 1 : 0),
                              "source late");
        NS_TEST_EXPECT_MSG_EQ(stream.Deliver({1, 3, 4, 6, 2}).size(),
                              (blocks >= 3 ? 1 : 0),
                              "two on");
    }
}

VOIP_TEST(SequenceAndBlockNumbersWrap)
{
    Stream stream("rs:data=1,parity=1");
    Repairer repairer = stream.MakeRepairer();
    size_t exact = 0;
    for (int block = 0; block < 66000; ++block)
    {
        stream.sent.clear();
        stream.Talk(1, 4);
        exact += stream.CountExact(stream.Deliver(repairer, {1}));
    }
    NS_TEST_EXPECT_MSG_EQ(stream.sent[1].position.block, 65999 - 65536, "the block number wrapped");
    NS_TEST_EXPECT_MSG_EQ(exact, 66000, "every packet came from its parity");
}

VOIP_TEST(HeaderHasTheDocumentedLayout)
{
    Stream stream("rs:data=2,parity=3", 0x1234);
    stream.Talk(2, 1);
    const Bytes& payload = stream.sent[3].bytes;
    const Bytes expected{1, 1, 3, 1, 0, 2, 0, 0, 0, 0, 0x12, 0x34, 0, 3 + 12 + 1};
    NS_TEST_EXPECT_MSG_EQ((Bytes(payload.begin(), payload.begin() + 14) == expected),
                          true,
                          "header");
    NS_TEST_EXPECT_MSG_EQ(payload.size(), 14 + 16, "and one symbol");
}

VOIP_TEST(DamagedRepairPacketsAreRefusedOrHarmless)
{
    Stream stream("rs:data=4,parity=2");
    stream.Talk(4, 20);
    Repairer repairer = stream.MakeRepairer();
    Restored restored = stream.Deliver(repairer, {0, 1, 2});
    const Bytes good = stream.sent[4].bytes;
    for (size_t size = 0; size < good.size(); ++size)
    {
        NS_TEST_ASSERT_MSG_EQ(
            repairer.AddRepair(RepairHeader::PAYLOAD_TYPE, {good.data(), size}, restored),
            false,
            "cut to " << size);
    }
    NS_TEST_EXPECT_MSG_EQ(repairer.AddRepair(77, good, restored), false, "unknown payload type");
    for (int trial = 0; trial < 5000; ++trial)
    {
        Bytes bad = good;
        for (int changes = 0; changes < 1 + trial % 3; ++changes)
        {
            bad[stream.random() % RepairHeader::SIZE] =
                static_cast<uint8_t>(stream.random() >> trial % 32);
        }
        repairer.AddRepair(RepairHeader::PAYLOAD_TYPE, bad, restored);
    }
    // The stream goes on as if nothing had happened.
    stream.Talk(40, 20);
    NS_TEST_EXPECT_MSG_EQ(stream.CountExact(stream.Deliver(repairer, {60, 61, 64, 65})),
                          2,
                          "still repairs");
}

VOIP_TEST(HeaderFieldsAreBounded)
{
    const auto parses = [](uint16_t data, uint8_t stride, uint16_t length) {
        Bytes payload(RepairHeader::SIZE + length);
        RepairHeader{1, stride, 1, 0, data, 0, 0, 0, length}.Write(payload.data());
        return RepairHeader::Parse(payload).has_value();
    };
    NS_TEST_EXPECT_MSG_EQ(parses(1024, 4, 4096), true, "at the limits");
    NS_TEST_EXPECT_MSG_EQ(parses(1025, 1, 10) || parses(0, 1, 10), false, "data");
    NS_TEST_EXPECT_MSG_EQ(parses(1024, 5, 10) || parses(5, 0, 10), false, "span");
    NS_TEST_EXPECT_MSG_EQ(parses(5, 1, 4097) || parses(5, 1, 0), false, "symbol");
}

/// A code as a user's script would add it: the parity is a copy of the one voice packet.
class EchoScheme : public BlockScheme
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::voip::tests::EchoScheme")
                                .SetParent<BlockScheme>()
                                .AddConstructor<EchoScheme>();
        return tid;
    }

    uint8_t GetCodeId() const override
    {
        return 200;
    }

    BlockShape GetShape() const override
    {
        return {1, 1};
    }

    std::unique_ptr<ErasureCode> CreateCode(const BlockShape& shape) const override
    {
        return shape.data == 1 && shape.parity == 1 ? std::make_unique<Echo>() : nullptr;
    }

  private:
    struct Echo : ErasureCode
    {
        Echo()
            : ErasureCode(1, 1)
        {
        }

        void Encode(SymbolBlock& block) const override
        {
            std::copy_n(block.Get(0), block.GetSize(), block.Get(1));
        }

        void Decode(SymbolBlock& block, std::vector<bool>& present) const override
        {
            std::copy_n(block.Get(1), block.GetSize(), block.Get(0));
            present[0] = true;
        }
    };
};

VOIP_TEST(ReceiverFindsAUsersCodeFromTheWire)
{
    Stream stream(EchoScheme::GetTypeId().GetName());
    stream.Talk(2);
    Repairer unprepared(NoFec().GetDecoderLimits(), Stream::SSRC);
    NS_TEST_EXPECT_MSG_EQ(stream.CountExact(stream.Deliver(unprepared, {0, 1, 3})), 1, "restored");
}

VOIP_TEST(RtpParserSkipsWhatIsNotPayload)
{
    // One contributing source, an extension of one word, two bytes of payload, two of padding.
    const Bytes packet{0xb1, 0x92, 1, 2, 0, 0, 0, 3, 0, 0, 0, 4, 9, 9,
                       9,    9,    0, 0, 0, 1, 8, 8, 8, 8, 5, 6, 0, 2};
    const auto rtp = ParseRtp(packet);
    NS_TEST_ASSERT_MSG_EQ(rtp.has_value(), true, "parses");
    NS_TEST_EXPECT_MSG_EQ(Concat(RtpHeader(rtp->header)),
                          "pt=18 seq=258 ts=3 ssrc=4 marker",
                          "fields");
    NS_TEST_EXPECT_MSG_EQ((rtp->payload.Copy() == Bytes{5, 6}), true, "payload");
    for (size_t size = 0; size <= 24; ++size)
    {
        const Bytes cut(packet.data(), packet.data() + size);
        NS_TEST_EXPECT_MSG_EQ(ParseRtp(cut).has_value(), false, "cut to " << size);
    }
}

} // namespace ns3::voip::tests::blocks_suite
