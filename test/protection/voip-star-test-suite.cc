// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test-stream.h"
#include "../voip-test-wire.h"
#include "../voip-test.h"

#include "ns3/voip-star-array.h"
#include "ns3/voip-star-scheme.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <iterator>
#include <map>
#include <numeric>
#include <random>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip::tests::star_suite
{

Suite g_suite("voip-star");

SymbolBlock
Encoded(const ErasureCode& code, size_t size)
{
    std::mt19937 random(code.GetData());
    SymbolBlock block;
    block.Reset(code.GetData() + code.GetParity(), size);
    for (uint32_t i = 0; i < block.GetCount(); ++i)
    {
        std::generate_n(block.Get(i), size, [&] { return static_cast<uint8_t>(random()); });
    }
    code.Encode(block);
    return block;
}

/// @return how many data symbols stay missing, or -1 if a symbol marked present is wrong
int
Missing(const ErasureCode& code, const SymbolBlock& sent, const std::set<uint32_t>& lost)
{
    SymbolBlock block = sent;
    std::vector<bool> present(sent.GetCount(), true);
    for (const uint32_t i : lost)
    {
        std::fill_n(block.Get(i), block.GetPaddedSize(), 0xA5 + i);
        present[i] = false;
    }
    code.Decode(block, present);
    for (uint32_t i = 0; i < sent.GetCount(); ++i)
    {
        if (present[i] && !std::equal(sent.Get(i), sent.Get(i) + sent.GetSize(), block.Get(i)))
        {
            return -1;
        }
    }
    return static_cast<int>(std::count(present.begin(), present.begin() + code.GetData(), false));
}

/// @return every set of one to @p most numbers below @p count
std::vector<std::set<uint32_t>>
Subsets(uint32_t count, size_t most)
{
    std::vector<std::set<uint32_t>> all(1);
    for (uint32_t i = 0; i < count; ++i)
    {
        for (size_t n = all.size(); n-- > 0;)
        {
            if (all[n].size() < most)
            {
                all.push_back(all[n]);
                all.back().insert(i);
            }
        }
    }
    return {all.begin() + 1, all.end()};
}

/// Huang and Xu's equations, for the parity in row @p i of column p + @p k.
template <typename Cell>
int
Defined(int p, int i, int k, Cell cell)
{
    const auto a = [&](int row, int j) {
        row = (row % p + p) % p;
        return row == p - 1 ? 0 : cell(row, j);
    };
    std::array<int, 3> sums{};
    for (int j = 0; j < p; ++j)
    {
        sums[0] ^= a(i, j);
        sums[1] ^= a(p - 1 - j, j) ^ a(i - j, j);
        sums[2] ^= a(j - 1, j) ^ a(i + j, j);
    }
    return sums[k];
}

VOIP_TEST(ParityIsAsDefined)
{
    for (const int p : {3, 5, 7, 11, 13, 251})
    {
        for (const int data : {p, 2})
        {
            const SymbolBlock block = Encoded(StarCode(p, data), size_t{2} * (p - 1));
            for (int n = 0; n < 3 * 2 * (p - 1); ++n)
            {
                const auto cell = [&](int row, int j) {
                    return j < data ? block.Get(j)[2 * row + n / 3 % 2] : 0;
                };
                NS_TEST_ASSERT_MSG_EQ(int{block.Get(data + n % 3)[n / 3]},
                                      Defined(p, n / 6, n % 3, cell),
                                      "p=" << p);
            }
        }
    }
}

VOIP_TEST(ArrayIsNumberedAsStated)
{
    for (const bool byRow : {false, true})
    {
        const SymbolBlock block = Encoded(StarArray({5, 1, true, byRow}, 18), 1);
        const auto cell = [&](int row, int j) -> int {
            if (row < 4 && j < 5)
            {
                const int n = byRow ? 5 * row + j : 4 * j + row;
                return n < 18 ? *block.Get(n) : 0;
            }
            const int alongRows = row < 4 ? 3 * row + j - 5 : 12 + 8 * (row - 4) + j;
            const int downColumns = j < 5 ? 2 * j + row - 4 : 10 + 6 * (j - 5) + row;
            return *block.Get(18 + (byRow ? alongRows : downColumns));
        };
        for (int j = 0; j < 8; ++j)
        {
            SymbolBlock column;
            column.Reset(6, 1);
            for (int row = 0; row < 4; ++row)
            {
                *column.Get(row) = j < 5 ? cell(row, j) : Defined(5, row, j - 5, cell);
            }
            ReedSolomon(4, 2).Encode(column);
            for (int row = 0; row < 6; ++row)
            {
                NS_TEST_EXPECT_MSG_EQ(cell(row, j), int{*column.Get(row)}, row << ", " << j);
            }
        }
    }
}

VOIP_TEST(AnyThreeColumnsAreRestoredAndFourAreNot)
{
    for (const uint32_t p : {3, 5, 7, 11})
    {
        for (uint32_t data = 1; data <= p; ++data)
        {
            const StarCode code(p, data);
            const SymbolBlock sent = Encoded(code, size_t{3} * (p - 1));
            for (const auto& lost : Subsets(data + 3, 4))
            {
                const auto lostData = std::distance(lost.begin(), lost.lower_bound(data));
                NS_TEST_ASSERT_MSG_EQ(Missing(code, sent, lost),
                                      (lost.size() > 3 ? lostData : 0),
                                      "p=" << p);
            }
        }
        const StarArray array({p}, p * (p - 1));
        const SymbolBlock sent = Encoded(array, 5);
        for (const auto& columns : Subsets(p + 3, 3))
        {
            std::set<uint32_t> lost;
            for (uint32_t i = 0; i < sent.GetCount(); ++i)
            {
                if (columns.count(i / (p - 1)) > 0)
                {
                    lost.insert(i);
                }
            }
            NS_TEST_ASSERT_MSG_EQ(Missing(array, sent, lost), 0, "array, p=" << p);
        }
    }
    const StarCode largest(251, 251);
    NS_TEST_EXPECT_MSG_EQ(Missing(largest, Encoded(largest, 250), {0, 97, 250}), 0, "p=251");
}

VOIP_TEST(TwoCodesRepairWhatNeitherDoesAlone)
{
    // Three whole columns, and one cell in each of the other two.
    std::set<uint32_t> lost{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 16};
    const StarArray star({5, 0}, 20);
    const StarArray both({5, 1}, 20);
    const StarArray prs({5, 1, true}, 20);
    NS_TEST_EXPECT_MSG_EQ(Missing(star, Encoded(star, 9), lost), 14, "STAR alone");
    NS_TEST_EXPECT_MSG_EQ(Missing(both, Encoded(both, 9), lost), 0, "together");
    lost.insert(30); // The first cell of the horizontal parity
    NS_TEST_EXPECT_MSG_EQ(Missing(both, Encoded(both, 9), lost), 12, "the rows alone");
    NS_TEST_EXPECT_MSG_EQ(Missing(prs, Encoded(prs, 9), lost), 0, "P_RS mends STAR's parity");
}

VOIP_TEST(NoWrongByteAtAnyLoss)
{
    std::mt19937 random(1);
    const auto below = [&](uint32_t n) { return static_cast<uint32_t>(random() % n); };
    std::set<bool> complete;
    for (int trial = 0; trial < 1000; ++trial)
    {
        const uint32_t t = below(3);
        const StarGeometry geometry{3 + 2 * below(3), t, t > 0 && below(2) == 0, below(2) == 0};
        const StarArray code(geometry, 1 + below(geometry.GetData()));
        const SymbolBlock sent = Encoded(code, 1 + below(70));
        std::set<uint32_t> lost;
        for (uint32_t n = below(sent.GetCount()); n > 0; --n)
        {
            lost.insert(below(sent.GetCount()));
        }
        const int missing = Missing(code, sent, lost);
        NS_TEST_ASSERT_MSG_NE(missing, -1, "trial " << trial);
        complete.insert(missing == 0);
    }
    NS_TEST_EXPECT_MSG_EQ(complete.size(), 2, "trials on both sides of the capacity");
}

VOIP_TEST(OrderDecidesTheLongestBurst)
{
    for (const auto& [order, longest] : {std::pair{"block-column", 24},
                                         {"block-row", 6},
                                         {"column-interleave", 12},
                                         {"row-interleave", 3}})
    {
        Stream stream(Concat("star:layout=array,k=2,order=", order));
        stream.Talk(40);
        NS_TEST_ASSERT_MSG_EQ(stream.sent.size(), 64, order);
        for (const int burst : {longest, longest + 1})
        {
            std::vector<size_t> numbers(64 - burst);
            std::iota(numbers.begin(), numbers.end(), burst);
            const auto exact = static_cast<int>(stream.CountExact(stream.Deliver(numbers)));
            NS_TEST_EXPECT_MSG_EQ((exact == burst), (burst == longest), order << " " << burst);
        }
    }
}

VOIP_TEST(BothLayoutsRunInACall)
{
    // 101 packets end in a short block, and its only packet is among the lost.
    for (const char* layout : {"star:p=5",
                               "star:p=7",
                               "star:layout=array,k=2,t=1",
                               "star:layout=array,t=1,prs=true,order=block-row",
                               "star:layout=array,k=2,window=600ms,order=column-interleave"})
    {
        for (const char* more : {"", ",placement=spread,interleave=2", ",placement=inside"})
        {
            CallHelper helper;
            helper.SetFec(Concat(layout, more));
            uint32_t voice = 0;
            const Wire wire(helper,
                            MilliSeconds(2020),
                            Wire::Losing([&](uint64_t, const CallTag& tag) {
                                voice += tag.kind == PacketKind::VOICE ? 1 : 0;
                                return tag.kind == PacketKind::VOICE &&
                                       (voice == 2 || voice == 3 || voice == 101);
                            }));
            Simulator::Run();
            NS_TEST_EXPECT_MSG_EQ(wire.call.GetResult().voiceRecovered, 3, layout << more);
            NS_TEST_EXPECT_MSG_EQ(wire.played, 101, layout << more);
            NS_TEST_EXPECT_MSG_EQ(wire.wrong, 0, layout << more);
            Simulator::Destroy();
        }
    }
}

uint32_t
PrimeFor(const std::string& keys)
{
    const auto scheme =
        DynamicCast<StarScheme>(CreateComponent<FecScheme>("star:layout=array," + keys));
    scheme->Prepare(CreateComponent<Codec>("g711")->GetInfo());
    return scheme->GetPrime();
}

VOIP_TEST(WindowChoosesThePrime)
{
    NS_TEST_EXPECT_MSG_EQ(PrimeFor("window=250ms"), 3, "Li's limit");
    NS_TEST_EXPECT_MSG_EQ(PrimeFor("k=4,window=2560ms"), 5, "128 packets");
    NS_TEST_EXPECT_MSG_EQ(PrimeFor("k=4,t=1,window=2719ms"), 3, "under 136 packets");
    NS_TEST_EXPECT_MSG_EQ(PrimeFor("k=4,t=1,window=2720ms"), 5, "136 packets");
    NS_TEST_EXPECT_MSG_EQ(PrimeFor("window=2s"), 7, "9 would fit, but is no prime");
    VOIP_EXPECT_ERROR(PrimeFor("k=4,window=250ms"), "for p=3, is 960ms");
    VOIP_EXPECT_ERROR(PrimeFor("window=30s"), "window gives p=37");
}

VOIP_TEST(BadInputIsRefused)
{
    for (const auto& [keys, error] :
         std::map<std::string, std::string>{{"p=9", "not an odd prime"},
                                            {"p=5.5", "whole number"},
                                            {"k=1", "k has no effect"},
                                            {"t=0", "t has no effect"},
                                            {"prs=true", "prs has no effect"},
                                            {"order=block-row", "order has no effect"},
                                            {"window=1s", "window has no effect"},
                                            {"layout=array,prs=true", "give t=1"},
                                            {"layout=array,p=5,window=1s", "give one"},
                                            {"layout=array,p=37", "beyond the limits"}})
    {
        const std::string spec = "star:" + keys;
        const std::string expected = error;
        VOIP_EXPECT_ERROR(CreateComponent<FecScheme>(spec), expected);
    }
    VOIP_EXPECT_ERROR(Encoded(StarCode(5, 5), 7), "multiple of 4");
    VOIP_EXPECT_ERROR(StarArray({5}, 21), "data=21");
    VOIP_EXPECT_ERROR(Stream("star:layout=array,window=1s"), "Prepare");

    const auto column = CreateComponent<BlockScheme>("star");
    for (const BlockShape& shape :
         {BlockShape{5, 3, 0}, {5, 3, 9}, {6, 3, 5}, {0, 3, 5}, {5, 2, 5}, {5, 3, 257}})
    {
        NS_TEST_EXPECT_MSG_EQ(!column->CreateCode(shape), true, "shape " << shape.shape);
    }
    // 12 repair packets: p = 5 alone, or p = 3 with t = 1, each in two orders.
    const auto array = CreateComponent<BlockScheme>("star:layout=array");
    for (const auto& [data, expected] : {std::pair{0U, 0}, {6U, 4}, {20U, 2}, {21U, 0}})
    {
        int codes = 0;
        for (uint32_t bits = 0; bits <= UINT16_MAX; ++bits)
        {
            codes += array->CreateCode({data, 12, static_cast<uint16_t>(bits)}) ? 1 : 0;
        }
        NS_TEST_EXPECT_MSG_EQ(codes, expected, "data " << data);
    }
}

} // namespace ns3::voip::tests::star_suite
