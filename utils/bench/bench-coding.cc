// SPDX-License-Identifier: GPL-2.0-only

// Times ReedSolomon against bare ISA-L on the same padded symbols. Fails if it misses the target.

#include "measure.h"

#include "ns3/voip-record.h"
#include "ns3/voip-reed-solomon.h"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <iostream>
#include <random>
#include <string>
#include <vector>

#ifdef VOIP_HAVE_ISAL
#include <isa-l/erasure_code.h>

using namespace ns3::voip;

namespace
{

constexpr double TARGET = 1.5;

/// ISA-L as its own example uses it: encoding tables made once, and an inversion for each decode.
class BareIsal
{
  public:
    BareIsal(int data, int parity, SymbolBlock& block)
        : m_data(data),
          m_parity(parity),
          m_size(static_cast<int>(block.GetPaddedSize())),
          m_generator(At(data + parity)),
          m_known(At(data)),
          m_inverse(At(data)),
          m_encodeTables(32 * At(parity)),
          m_decodeTables(32 * At(parity))
    {
        gf_gen_cauchy1_matrix(m_generator.data(), data + parity, data);
        ec_init_tables(data, parity, &m_generator[At(data)], m_encodeTables.data());
        for (uint32_t i = 0; i < block.GetCount(); ++i)
        {
            m_symbols.push_back(block.Get(i));
        }
    }

    void Encode()
    {
        ec_encode_data(m_size,
                       m_data,
                       m_parity,
                       m_encodeTables.data(),
                       m_symbols.data(),
                       &m_symbols[m_data]);
    }

    /// Restores the first @p erased symbols from those after them.
    void Decode(int erased)
    {
        std::copy_n(&m_generator[At(erased)], At(m_data), m_known.data());
        gf_invert_matrix(m_known.data(), m_inverse.data(), m_data);
        ec_init_tables(m_data, erased, m_inverse.data(), m_decodeTables.data());
        ec_encode_data(m_size,
                       m_data,
                       erased,
                       m_decodeTables.data(),
                       &m_symbols[erased],
                       m_symbols.data());
    }

  private:
    size_t At(int row) const
    {
        return static_cast<size_t>(row) * m_data;
    }

    int m_data;
    int m_parity;
    int m_size;
    std::vector<uint8_t> m_generator;
    std::vector<uint8_t> m_known;
    std::vector<uint8_t> m_inverse;
    std::vector<uint8_t> m_encodeTables;
    std::vector<uint8_t> m_decodeTables;
    std::vector<uint8_t*> m_symbols;
};

/// Adds to @p row the time that one call of each takes.
template <typename Ours, typename Bare>
Record
Compare(Record row, int repeats, Ours ours, Bare bare)
{
    const auto repeated = [repeats](auto action) {
        return [=]() mutable {
            for (int i = 0; i < repeats; ++i)
            {
                action();
            }
        };
    };
    const auto best = bench::MeasureCpu({repeated(ours), repeated(bare)}, 25);
    return row.Add("ns", 1e9 * best[0] / repeats)
        .Add("isal_ns", 1e9 * best[1] / repeats)
        .Add("ratio", best[0] / best[1]);
}

/// @return whether both decoders gave back the data
bool
Measure(int data, int parity, size_t size, std::vector<Record>& rows)
{
    SymbolBlock block;
    block.Reset(data + parity, size);
    std::mt19937 random(1);
    for (int i = 0; i < data; ++i)
    {
        std::generate_n(block.Get(i), size, [&] { return static_cast<uint8_t>(random()); });
    }
    const SymbolBlock sent = block;
    const ReedSolomon code(data, parity);
    BareIsal bare(data, parity, block);
    const auto row = [&](const std::string& operation, int erased) {
        return Record()
            .Add("operation", operation)
            .Add("data", data)
            .Add("parity", parity)
            .Add("bytes", size)
            .Add("erased", erased);
    };
    rows.push_back(Compare(
        row("encode", 0),
        20000,
        [&] { code.Encode(block); },
        [&] { bare.Encode(); }));

    // The generators differ, so each decoder gets a block with its own parity.
    bare.Encode();
    SymbolBlock ours = sent;
    code.Encode(ours);
    std::vector<bool> present(data + parity, true);
    for (const int erased : {1, parity})
    {
        const auto decode = [&] {
            std::fill_n(present.begin(), erased, false);
            code.Decode(ours, present);
        };
        rows.push_back(Compare(row("decode", erased), 2000, decode, [&] { bare.Decode(erased); }));
    }
    const size_t bytes = data * sent.GetPaddedSize();
    return std::memcmp(ours.Get(0), sent.Get(0), bytes) == 0 &&
           std::memcmp(block.Get(0), sent.Get(0), bytes) == 0;
}

} // namespace

int
main()
{
    std::vector<Record> rows;
    // The symbols of 20 ms packets of G.729 and of G.711.
    for (const size_t size : {35, 175})
    {
        if (!Measure(5, 2, size, rows) || !Measure(10, 3, size, rows))
        {
            std::cerr << "A decoder gave wrong bytes\n";
            return 1;
        }
    }
    const bool met = std::all_of(rows.begin(), rows.end(), [](const Record& row) {
        return row.Get("ratio").number <= TARGET;
    });
    std::cout << ToTable(rows) << "Target, at most " << TARGET
              << " times ISA-L: " << (met ? "met" : "missed") << "\n";
    return met ? 0 : 1;
}

#else

int
main()
{
    std::cout << "Nothing to compare with: this build has no ISA-L (libisal-dev)\n";
}

#endif
