// SPDX-License-Identifier: GPL-2.0-only

// The sliding-window code: its vectors, its decoder against plain linear algebra, and calls.

#include "../voip-test-stream.h"
#include "../voip-test-wire.h"
#include "../voip-test.h"

#include "ns3/voip-linear-system.h"
#include "ns3/voip-rlc-coefficients.h"
#include "ns3/voip-rlc-header.h"
#include "ns3/voip-tinymt32.h"

#include <algorithm>
#include <cstdint>
#include <random>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip::tests::rlc_suite
{

Suite g_suite("voip-rlc");

/// Multiplies by shifts, without the module's tables.
uint8_t
Times(uint32_t a, uint32_t b)
{
    uint32_t product = 0;
    for (; b != 0; b >>= 1)
    {
        product ^= (b & 1) * a;
        a = (a << 1) ^ (a >> 7) * 0x11D;
    }
    return static_cast<uint8_t>(product);
}

size_t
GetRank(std::vector<Bytes> rows)
{
    size_t rank = 0;
    for (size_t r = 0; r < rows.size(); ++r)
    {
        const Bytes& row = rows[r];
        const size_t lead =
            std::find_if(row.begin(), row.end(), [](uint8_t c) { return c != 0; }) - row.begin();
        if (lead == row.size())
        {
            continue;
        }
        ++rank;
        for (size_t below = r + 1; below < rows.size(); ++below)
        {
            const uint8_t factor = rows[below][lead];
            for (size_t c = 0; factor != 0 && c < row.size(); ++c)
            {
                rows[below][c] = Times(rows[below][c], row[lead]) ^ Times(row[c], factor);
            }
        }
    }
    return rank;
}

/// @return the columns that are @p known, or whose removal from the rest lowers the rank
std::set<size_t>
GetDetermined(std::vector<Bytes> rows, const std::set<size_t>& known, size_t columns)
{
    const auto clear = [](std::vector<Bytes>& matrix, size_t column) {
        for (Bytes& row : matrix)
        {
            row[column] = 0;
        }
    };
    for (const size_t column : known)
    {
        clear(rows, column);
    }
    const size_t rank = GetRank(rows);
    std::set<size_t> determined = known;
    for (size_t column = 0; column < columns; ++column)
    {
        if (known.count(column) == 0)
        {
            auto without = rows;
            clear(without, column);
            if (GetRank(without) < rank)
            {
                determined.insert(column);
            }
        }
    }
    return determined;
}

Bytes
GetCoefficients(uint16_t key, uint8_t density, size_t count)
{
    Bytes coefficients;
    AppendRlcCoefficients(key, density, count, coefficients);
    return coefficients;
}

uint16_t
GetSequence(const Bytes& packet)
{
    return Read16(&packet[2]);
}

VOIP_TEST(Vectors)
{
    TinyMt32 random(1);
    for (const uint32_t draw : {2545341989U, 981918433U, 3715302833U, 2387538352U, 3591001365U})
    {
        const uint32_t drawn = random.Draw();
        NS_TEST_EXPECT_MSG_EQ(drawn, draw, "TinyMT32 with seed 1");
    }
    const Bytes dense{37, 225, 177, 176, 21, 246, 54, 139, 168, 237};
    NS_TEST_EXPECT_MSG_EQ((GetCoefficients(1, 15, 10) == dense), true, "key 1");
    // The low four bits of those draws are 5, 1, 1, 0, 5, 6, 6, 11, 8, 13.
    NS_TEST_EXPECT_MSG_EQ((GetCoefficients(1, 5, 5) == Bytes{225, 176, 246, 0, 0}), true, "DT 5");
    NS_TEST_EXPECT_MSG_EQ((GetCoefficients(1, 4, 3) == Bytes{0, 177, 21}), true, "DT 4");
}

VOIP_TEST(RepairPacketBytes)
{
    Stream stream("rlc:data=2,window=3", 0xFFFE);
    stream.Talk(4);
    Bytes symbol;
    const Bytes coefficients{37, 225, 177};
    for (size_t i = 0; i < 3; ++i)
    {
        Bytes source = stream.originals.at(static_cast<uint16_t>(0xFFFF + i));
        source.insert(source.begin(), {0, 0, static_cast<uint8_t>(source.size())});
        symbol.resize(std::max(symbol.size(), source.size()));
        for (size_t at = 0; at < source.size(); ++at)
        {
            symbol[at] ^= Times(source[at], coefficients[i]);
        }
    }
    Bytes expected{0, 1, 0xF0, 3, 0, 0, 0xFF, 0xFF, 0, static_cast<uint8_t>(symbol.size())};
    expected.insert(expected.end(), symbol.begin(), symbol.end());
    NS_TEST_EXPECT_MSG_EQ((stream.sent.at(5).bytes == expected), true, "the second repair packet");
    NS_TEST_EXPECT_MSG_EQ(+stream.sent[5].payloadType, 123, "its payload type");
    NS_TEST_EXPECT_MSG_EQ((stream.sent[4].bytes == stream.originals.at(1)), true, "plain RTP");
    stream.Talk(2);
    NS_TEST_EXPECT_MSG_EQ(Read32(&stream.sent.at(8).bytes[4]), 0x10001, "the ESI does not wrap");
}

VOIP_TEST(RestoresExactlyWhatIsDetermined)
{
    constexpr uint32_t VOICE = 14;
    std::mt19937 random(2);
    size_t total = 0;
    for (uint32_t trial = 0; trial < 200; ++trial)
    {
        const uint32_t data = 1 + random() % 4;
        const uint32_t parity = 1 + random() % 2;
        const uint32_t window = data + random() % 7;
        const std::string fec = Concat("rlc:data=",
                                       data,
                                       ",parity=",
                                       parity,
                                       ",window=",
                                       window,
                                       ",density=",
                                       trial % 3 ? 15 : trial % 16);
        const auto base = static_cast<uint16_t>(65535 - trial % 20);
        Stream stream(fec, base);
        stream.Talk(VOICE, 90);
        stream.encoder->Flush(stream);

        std::vector<size_t> order;
        for (size_t n = 0; n < stream.sent.size(); ++n)
        {
            constexpr size_t COPIES[] = {0, 0, 1, 1, 1, 2};
            order.insert(order.end(), COPIES[random() % 6], n);
        }
        if (trial % 2)
        {
            std::shuffle(order.begin(), order.end(), random);
        }

        Repairer repairer = stream.MakeRepairer();
        std::vector<Bytes> rows;
        std::set<size_t> arrived;
        std::set<size_t> held;
        for (const size_t n : order)
        {
            const Bytes& bytes = stream.sent[n].bytes;
            if (stream.sent[n].repair)
            {
                const RlcHeader header = RlcHeader::Parse(bytes).value();
                Bytes& row = rows.emplace_back(static_cast<uint16_t>(header.first - base));
                AppendRlcCoefficients(header.key, header.density, header.window, row);
                row.resize(VOICE);
            }
            else
            {
                arrived.insert(static_cast<uint16_t>(GetSequence(bytes) - base));
                held.insert(arrived.begin(), arrived.end());
            }
            const Restored restored = stream.Deliver(repairer, {n});
            NS_TEST_ASSERT_MSG_EQ(stream.CountExact(restored), restored.size(), fec);
            for (const Bytes& packet : restored)
            {
                const bool fresh =
                    held.insert(static_cast<uint16_t>(GetSequence(packet) - base)).second;
                NS_TEST_ASSERT_MSG_EQ(fresh, true, fec << " restores a packet that it has");
            }
            total += restored.size();
            NS_TEST_ASSERT_MSG_EQ((held == GetDetermined(rows, arrived, VOICE)),
                                  true,
                                  fec << ", trial " << trial);
        }
    }
    NS_TEST_EXPECT_MSG_GT(total, 400, "the trials restore packets");
}

VOIP_TEST(ChainReachesPastTheWindow)
{
    // v0 v1 r v2 v3 r v4 v5 r: without v0, v1 and v3, only the third repair packet frees v0.
    Stream stream("rlc:data=2,window=4");
    stream.Talk(6);
    Repairer repairer = stream.MakeRepairer();
    NS_TEST_EXPECT_MSG_EQ(stream.Deliver(repairer, {2, 3, 5, 6, 7}).size(), 0, "undetermined");
    NS_TEST_EXPECT_MSG_EQ(stream.CountExact(stream.Deliver(repairer, {8})), 3, "all at once");
}

VOIP_TEST(FlushProtectsTheOpenPacketsOnce)
{
    Stream stream("rlc");
    stream.Talk(6);
    stream.encoder->Flush(stream);
    stream.encoder->Flush(stream);
    NS_TEST_ASSERT_MSG_EQ(stream.sent.size(), 8, "one more repair packet");
    NS_TEST_EXPECT_MSG_EQ(stream.CountExact(stream.Deliver({0, 1, 2, 3, 5, 7})), 1, "the last");
    stream.Talk(4);
    NS_TEST_EXPECT_MSG_EQ(stream.CountExact(stream.Deliver({8, 9, 11, 12})), 1, "a new window");
    stream.Talk(7);
    stream.encoder->Flush(stream);
    const RlcHeader last = RlcHeader::Parse(stream.sent.back().bytes).value();
    NS_TEST_EXPECT_MSG_EQ(last.window, 7, "a packet time later, so within the wait of 7");
}

VOIP_TEST(ResumesAfterAnOutage)
{
    Stream stream("rlc:data=1,parity=2");
    stream.Talk(500, 20);
    const size_t end = stream.sent.size();
    const Restored restored = stream.Deliver({0, 1, 7, end - 2, end - 1});
    NS_TEST_EXPECT_MSG_EQ(stream.CountExact(restored), 2, "from repair packets alone");
}

VOIP_TEST(RefusesMalformedRepair)
{
    Stream stream("rlc");
    stream.Talk(4);
    Repairer repairer = stream.MakeRepairer();
    Restored restored = stream.Deliver(repairer, {0, 1, 2});
    const Bytes good = stream.sent.at(4).bytes;
    const auto takes = [&](const Bytes& payload) {
        return repairer.AddRepair(RlcHeader::PAYLOAD_TYPE, payload, restored);
    };
    for (size_t size = 0; size < good.size() + 4; ++size)
    {
        Bytes cut = good;
        cut.resize(size);
        NS_TEST_EXPECT_MSG_EQ((size != good.size() && takes(cut)), false, size << " bytes");
    }
    for (const uint16_t window : {0, 256, 4095})
    {
        Bytes bad = good;
        Write16(&bad[2], 0xF000 | window);
        NS_TEST_EXPECT_MSG_EQ(takes(bad), false, "window " << window);
    }
    for (const uint16_t length : {14, 15, 1501})
    {
        Bytes bad = good;
        bad.resize(RlcHeader::SIZE + length);
        Write16(&bad[8], length);
        NS_TEST_EXPECT_MSG_EQ(takes(bad), false, "length " << length);
    }
    NS_TEST_EXPECT_MSG_EQ(restored.size(), 0, "nothing comes of them");
    takes(good);
    NS_TEST_EXPECT_MSG_EQ(stream.CountExact(restored), 1, "the whole packet still works");
}

VOIP_TEST(OutlivesRandomHeaders)
{
    Stream stream("rlc", 0);
    stream.Talk(4);
    Repairer repairer = stream.MakeRepairer();
    Restored restored = stream.Deliver(repairer, {0, 1, 2});
    for (uint32_t i = 0; i < 1000; ++i)
    {
        Bytes payload(RlcHeader::SIZE + 20);
        std::generate(payload.begin(), payload.end(), [&] { return stream.random() % 256; });
        payload[2] &= 0xF0;
        Write16(&payload[8], 20);
        repairer.AddRepair(RlcHeader::PAYLOAD_TYPE, payload, restored);
    }
    NS_TEST_EXPECT_MSG_EQ(restored.size(), 0, "noise is no packet");
    NS_TEST_EXPECT_MSG_EQ(stream.CountExact(stream.Deliver(repairer, {4})), 1, "still decodes");
}

VOIP_TEST(ConfinedSystemStaysSmall)
{
    LinearSystem system;
    for (uint16_t i = 0; i < 500; ++i)
    {
        system.Add({int64_t{2} * i, GetCoefficients(i, 15, 8), {1}});
        system.Confine(2 * i - 31, 2 * i + 8);
    }
    NS_TEST_EXPECT_MSG_EQ(system.GetRank(), 16, "an equation for every other unknown in range");
}

VOIP_TEST(RefusesBadSettings)
{
    VOIP_EXPECT_ERROR(Stream("rlc:data=4,window=3"), "window is 3");
    VOIP_EXPECT_ERROR(Stream("rlc:data=128"), "256 (twice data)");
    VOIP_EXPECT_ERROR(Stream("rlc:window=8.5"), "whole number");
    VOIP_EXPECT_ERROR(Stream("rlc:window=256"), "256");
    VOIP_EXPECT_ERROR(Stream("rlc:density=16"), "16");
}

/// @return the mean packet times from a lost voice packet to its repair, and how many never come
std::pair<double, size_t>
MeasureRepair(const std::string& fec)
{
    Stream stream(fec, 0);
    stream.Talk(8000, 4);
    Repairer repairer = stream.MakeRepairer();
    std::mt19937 channel(3);
    uint16_t now = 0;
    size_t lost = 0;
    size_t repaired = 0;
    double waited = 0;
    for (size_t n = 0; n < stream.sent.size(); ++n)
    {
        const Stream::Sent& sent = stream.sent[n];
        now = sent.repair ? now : GetSequence(sent.bytes);
        if (channel() % 20 == 0)
        {
            lost += sent.repair ? 0 : 1;
            continue;
        }
        for (const Bytes& packet : stream.Deliver(repairer, {n}))
        {
            ++repaired;
            waited += now - GetSequence(packet);
        }
    }
    return {waited / static_cast<double>(repaired), lost - repaired};
}

VOIP_TEST(RepairsSoonerThanABlock)
{
    // The same rate and the same longest wait. Some 400 waits with a deviation of about 2.5 give
    // each mean a standard error of 0.13. A block's mean is that of 0 to 7.
    const auto [sliding, slidingLost] = MeasureRepair("rlc:data=4,parity=1,window=8");
    const auto [block, blockLost] = MeasureRepair("rs:data=8,parity=2");
    NS_TEST_EXPECT_MSG_EQ_TOL(block, 3.5, 0.4, "the block's mean wait");
    NS_TEST_EXPECT_MSG_LT(sliding, block - 0.55, "sooner by three standard errors");
    NS_TEST_EXPECT_MSG_LT(slidingLost, 2 * blockLost, "not by leaving the hard cases out");
}

VOIP_TEST(CallNeedsTheStatedWait)
{
    // Losing every other repair packet makes the first packet of that group wait the longest.
    for (const int64_t buffer : {141, 139})
    {
        CallHelper helper;
        helper.SetFec("rlc:data=4,parity=1,window=8");
        helper.SetPlayout(Concat("fixed:buffer=", buffer, "ms"));
        const Wire wire(helper, Seconds(4), Wire::Losing([](uint64_t number, const CallTag&) {
                            return number >= 20 && number < 220 &&
                                   (number % 20 == 0 || number % 20 == 4);
                        }));
        Simulator::Run();
        const CallResult result = wire.call.GetResult();
        NS_TEST_EXPECT_MSG_EQ(wire.wrong, 0, "the bytes played");
        NS_TEST_EXPECT_MSG_EQ(wire.played, (buffer > 140 ? 200 : 190), "packets played");
        NS_TEST_EXPECT_MSG_EQ(result.voiceLate, (buffer > 140 ? 0 : 10), "late");
        Simulator::Destroy();
    }
    NS_TEST_EXPECT_MSG_EQ(Stream("rlc").scheme->GetRepairWait(), 7, "140 ms");
}

} // namespace ns3::voip::tests::rlc_suite
