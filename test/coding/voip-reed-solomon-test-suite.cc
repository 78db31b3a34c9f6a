// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test.h"

#include "ns3/voip-bytes.h"
#include "ns3/voip-gf256.h"
#include "ns3/voip-reed-solomon.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <random>
#include <vector>

namespace ns3::voip::tests::reed_solomon_suite
{

Suite g_suite("voip-reed-solomon");

/// Long multiplication, which shares no table with the code under test.
uint8_t
MultiplyBitByBit(uint32_t a, uint32_t b)
{
    uint32_t product = 0;
    for (int bit = 7; bit >= 0; --bit)
    {
        product = (product << 1) ^ (product >= 0x80 ? 0x11D : 0) ^ ((b >> bit & 1) * a);
    }
    return static_cast<uint8_t>(product);
}

Bytes
RandomBytes(size_t size, std::mt19937& random)
{
    Bytes bytes(size);
    std::generate(bytes.begin(), bytes.end(), [&] { return static_cast<uint8_t>(random()); });
    return bytes;
}

/// @return an encoded block whose data symbol i has byte(i, j) at j
template <typename Byte>
SymbolBlock
Encoded(const ReedSolomon& code, size_t size, Byte byte)
{
    SymbolBlock block;
    block.Reset(code.GetData() + code.GetParity(), size);
    for (uint32_t i = 0; i < code.GetData(); ++i)
    {
        for (size_t j = 0; j < size; ++j)
        {
            block.Get(i)[j] = static_cast<uint8_t>(byte(i, j));
        }
    }
    code.Encode(block);
    return block;
}

Bytes
ParityOf(const ReedSolomon& code, const SymbolBlock& block)
{
    Bytes parity;
    for (uint32_t i = code.GetData(); i < block.GetCount(); ++i)
    {
        parity.insert(parity.end(), block.Get(i), block.Get(i) + block.GetSize());
    }
    return parity;
}

/// @return whether Decode restores all the data from enough symbols, and nothing from too few
bool
Decodes(const ReedSolomon& code, const SymbolBlock& sent, std::vector<bool> present)
{
    SymbolBlock block = sent;
    for (uint32_t i = 0; i < block.GetCount(); ++i)
    {
        std::fill_n(block.Get(i), present[i] ? 0 : block.GetPaddedSize(), 0xA5);
    }
    std::vector<bool> expected = present;
    if (std::count(present.begin(), present.end(), true) >= static_cast<int>(code.GetData()))
    {
        std::fill_n(expected.begin(), code.GetData(), true);
    }
    code.Decode(block, present);
    for (uint32_t i = 0; i < block.GetCount(); ++i)
    {
        if (present[i] && !std::equal(sent.Get(i), sent.Get(i) + sent.GetSize(), block.Get(i)))
        {
            return false;
        }
    }
    return present == expected;
}

VOIP_TEST(FieldMatchesLongMultiplication)
{
    for (uint32_t a = 0; a < 256; ++a)
    {
        for (uint32_t b = 0; b < 256; ++b)
        {
            NS_TEST_ASSERT_MSG_EQ(+gf256::Multiply(a, b), +MultiplyBitByBit(a, b), a << " * " << b);
        }
        NS_TEST_ASSERT_MSG_EQ((a == 0 || MultiplyBitByBit(a, gf256::Inverse(a)) == 1),
                              true,
                              "1 / " << a);
    }
}

VOIP_TEST(RegionsMatchLongMultiplication)
{
    std::mt19937 random(1);
    for (size_t size = 0; size < 256; ++size)
    {
        // The first and last byte lie outside the region, which is therefore unaligned too.
        const Bytes source = RandomBytes(size + 2, random);
        const Bytes start = RandomBytes(size + 2, random);
        const auto expect = [&](uint8_t factor) {
            Bytes sum = start;
            for (size_t i = 1; i <= size; ++i)
            {
                sum[i] ^= MultiplyBitByBit(source[i], factor);
            }
            return sum;
        };
        const auto factor = static_cast<uint8_t>(size * 7 + 100);
        for (const auto backend : {gf256::Backend::FASTEST, gf256::Backend::PORTABLE})
        {
            Bytes target = start;
            gf256::MultiplyAdd(&target[1], &source[1], factor, size, backend);
            NS_TEST_ASSERT_MSG_EQ((target == expect(factor)), true, "multiply-add of " << size);
        }
        Bytes target = start;
        gf256::Xor(&target[1], &source[1], size);
        NS_TEST_ASSERT_MSG_EQ((target == expect(1)), true, "xor of " << size);
    }
}

VOIP_TEST(BackendsGiveTheSameMatrixProduct)
{
    std::mt19937 random(2);
    gf256::Matrix fastest;
    gf256::Matrix portable(gf256::Backend::PORTABLE);
    for (size_t size = 1; size < 300; ++size)
    {
        const uint32_t rows = random() % 15;
        const uint32_t columns = random() % 20;
        const Bytes coefficients = RandomBytes(size_t{rows} * columns, random);
        const auto apply = [&](gf256::Matrix& matrix, Bytes bytes) {
            std::vector<uint8_t*> symbols;
            for (size_t at = 0; at < bytes.size(); at += size)
            {
                symbols.push_back(&bytes[at]);
            }
            matrix.Assign(rows, columns, coefficients.data());
            matrix.Apply(symbols.data(), symbols.data() + columns, size);
            return bytes;
        };
        const Bytes bytes = RandomBytes((rows + columns) * size, random);
        NS_TEST_ASSERT_MSG_EQ((apply(fastest, bytes) == apply(portable, bytes)),
                              true,
                              rows << " x " << columns << " on " << size);
    }
}

VOIP_TEST(BlockIsZeroedPaddedAndReused)
{
    SymbolBlock block;
    block.Reset(7, 175);
    const uint8_t* memory = block.Get(0);
    std::fill_n(block.Get(0), 7 * block.GetPaddedSize(), 0xFF);
    block.Reset(5, 35);
    NS_TEST_EXPECT_MSG_EQ(block.GetSize(), 35, "size");
    NS_TEST_EXPECT_MSG_EQ(block.GetPaddedSize(), 64, "padding");
    NS_TEST_EXPECT_MSG_EQ((block.Get(0) == memory), true, "memory");
    NS_TEST_EXPECT_MSG_EQ(std::count(block.Get(0), block.Get(4) + 64, 0), 5 * 64, "zeroes");
}

VOIP_TEST(GeneratorIsThatOfZfecAndNorm)
{
    struct Vector
    {
        uint32_t data;
        Bytes rows;
        Bytes parity; ///< Of the symbols 1, 2, 3, ...
    };

    const std::vector<Vector> vectors{
        {2, {0x03, 0x02, 0x05, 0x04}, {0x07, 0x0d}},
        {3, {0x0f, 0x08, 0x06, 0x2d, 0x30, 0x1c}, {0x15, 0x69}},
        {4, {0x77, 0x40, 0x38, 0x0e, 0xc7, 0xa7, 0x0d, 0x6c}, {0x87, 0x2e}},
        {5,
         {0x54, 0x74, 0xe7, 0xd8, 0x1e, 0x02, 0xb1, 0xa1, 0x82, 0x91, 0x2a, 0xff, 0x7e, 0x70, 0xda},
         {0xa9, 0x5e, 0x03}},
    };
    for (const Vector& vector : vectors)
    {
        const ReedSolomon code(vector.data, vector.parity.size());
        const auto identity = Encoded(code, vector.data, [](size_t i, size_t j) { return i == j; });
        NS_TEST_EXPECT_MSG_EQ((ParityOf(code, identity) == vector.rows), true, vector.data);
        const auto counting = Encoded(code, 1, [](size_t i, size_t) { return i + 1; });
        NS_TEST_EXPECT_MSG_EQ((ParityOf(code, counting) == vector.parity), true, vector.data);
    }
}

VOIP_TEST(ParityHasTheDigestOfZfecs)
{
    // Data, parity, symbol size, and the FNV-1a hash of the parity from zfec.Encoder.
    const std::vector<std::array<uint32_t, 4>> digests{
        {1, 254, 3, 0x0ed08bad},
        {5, 2, 35, 0x85c90e84},
        {10, 3, 175, 0x801a931c},
        {32, 8, 64, 0xc51956e0},
        {127, 128, 33, 0xefe9c47b},
        {223, 32, 200, 0xbead18e5},
        {254, 1, 1, 0x910ba683},
    };
    for (const auto& [data, parity, size, expected] : digests)
    {
        const ReedSolomon code(data, parity);
        const auto block = Encoded(code, size, [](size_t i, size_t j) {
            return i * 131 + j * 29 + i * j * 7 + 1;
        });
        uint32_t digest = 2166136261;
        for (const uint8_t byte : ParityOf(code, block))
        {
            digest = (digest ^ byte) * 16777619;
        }
        NS_TEST_EXPECT_MSG_EQ(digest, expected, data << " + " << parity);
    }
}

VOIP_TEST(EveryErasurePatternOfSmallBlocks)
{
    std::mt19937 random(3);
    for (uint32_t count = 1; count <= 11; ++count)
    {
        for (uint32_t data = 1; data <= count; ++data)
        {
            const ReedSolomon code(data, count - data);
            const auto sent = Encoded(code, 35, [&](size_t, size_t) { return random(); });
            for (uint32_t pattern = 0; pattern < 1U << count; ++pattern)
            {
                std::vector<bool> present(count);
                for (uint32_t i = 0; i < count; ++i)
                {
                    present[i] = (pattern >> i & 1) != 0;
                }
                NS_TEST_ASSERT_MSG_EQ(Decodes(code, sent, present),
                                      true,
                                      data << " of " << count << ", pattern " << pattern);
            }
        }
    }
}

VOIP_TEST(AnyDataSymbolsRestoreLargeBlocks)
{
    std::mt19937 random(4);
    // These shapes overflow the cache of tables several times, and this code must outlive that.
    const ReedSolomon held(127, 128);
    for (uint32_t data = 1; data <= 255; ++data)
    {
        const uint32_t parity = data % 2 == 1 ? 255 - data : random() % (256 - data);
        const ReedSolomon code(data, parity);
        const auto sent = Encoded(code, random() % 100, [&](size_t, size_t) { return random(); });
        for (const uint32_t received : {data - 1, data, data + parity / 2})
        {
            std::vector<bool> present(data + parity);
            std::fill_n(present.begin(), received, true);
            std::shuffle(present.begin(), present.end(), random);
            NS_TEST_ASSERT_MSG_EQ(Decodes(code, sent, present),
                                  true,
                                  data << " + " << parity << " from " << received);
        }
    }
    std::vector<bool> onlyParity(255, true);
    std::fill_n(onlyParity.begin(), 127, false);
    const auto sent = Encoded(held, 1500, [&](size_t, size_t) { return random(); });
    NS_TEST_EXPECT_MSG_EQ(Decodes(held, sent, onlyParity), true, "from parity alone");
}

VOIP_TEST(BadShapesAreRefused)
{
    VOIP_EXPECT_ERROR(ReedSolomon(0, 2), "at least 1");
    VOIP_EXPECT_ERROR(ReedSolomon(200, 56), "at most 255");
    VOIP_EXPECT_ERROR(ReedSolomon(2, UINT32_MAX), "at most 255");
    const ReedSolomon code(5, 2);
    SymbolBlock block;
    block.Reset(6, 10);
    VOIP_EXPECT_ERROR(code.Encode(block), "6 symbols");
    block.Reset(7, 10);
    std::vector<bool> present(5);
    VOIP_EXPECT_ERROR(code.Decode(block, present), "5 symbols");
}

} // namespace ns3::voip::tests::reed_solomon_suite
