// SPDX-License-Identifier: GPL-2.0-only

// Encoding and decoding rates of each block code, beside the Reed-Solomon codes of ISA-L and
// Jerasure with as many data and parity symbols. Fails if a decoder gives wrong bytes.

#include "measure.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-record.h"
#include "ns3/voip-star-array.h"
#include "ns3/voip-xor-code.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <functional>
#include <iostream>
#include <iterator>
#include <list>
#include <memory>
#include <random>
#include <string>
#include <vector>

#ifdef VOIP_HAVE_ISAL
#include <isa-l/erasure_code.h>
#endif
#ifdef VOIP_HAVE_JERASURE
#include <jerasure.h>
#include <reed_sol.h>
#endif

using namespace ns3::voip;

namespace
{

/// One thing to time. The first `erased` symbols of each plane are lost.
struct Case
{
    std::string name;
    const ErasureCode& code;
    int erased;
    size_t size;
    uint32_t planes{1};
};

/// What a coder does to one block. It keeps pointers into the block.
struct Coder
{
    std::function<void()> encode;
    std::function<void()> decode;
};

Coder
Ours(const Case& test, SymbolBlock& block)
{
    return {[&] { test.code.Encode(block); },
            [&, present = std::vector<bool>(block.GetCount(), true)]() mutable {
                std::fill_n(present.begin(), test.erased, false);
                test.code.Decode(block, present);
            }};
}

template <typename Byte>
std::vector<Byte*>
GetPointers(SymbolBlock& block)
{
    std::vector<Byte*> pointers(block.GetCount());
    for (uint32_t i = 0; i < block.GetCount(); ++i)
    {
        pointers[i] = reinterpret_cast<Byte*>(block.Get(i));
    }
    return pointers;
}

#ifdef VOIP_HAVE_ISAL
Coder
Isal(const Case& test, SymbolBlock& block)
{
    const size_t data = test.code.GetData();
    const auto k = static_cast<int>(data);
    const auto m = static_cast<int>(test.code.GetParity());
    const auto size = static_cast<int>(block.GetPaddedSize());
    const int lost = test.erased;
    auto symbols = GetPointers<uint8_t>(block);
    std::vector<uint8_t> matrix(data * (k + m));
    std::vector<uint8_t> tables(32 * data * m);
    std::vector<uint8_t> work(2 * data * data);
    gf_gen_cauchy1_matrix(matrix.data(), k + m, k);
    ec_init_tables(k, m, &matrix[data * data], tables.data());
    return {
        [=]() mutable { ec_encode_data(size, k, m, tables.data(), symbols.data(), &symbols[k]); },
        [=]() mutable {
            uint8_t* inverse = std::copy_n(&matrix[data * lost], data * data, work.data());
            gf_invert_matrix(work.data(), inverse, k);
            ec_init_tables(k, lost, inverse, tables.data());
            ec_encode_data(size, k, lost, tables.data(), &symbols[lost], symbols.data());
        }};
}
#endif

#ifdef VOIP_HAVE_JERASURE
Coder
Jerasure(const Case& test, SymbolBlock& block)
{
    const auto k = static_cast<int>(test.code.GetData());
    const auto m = static_cast<int>(test.code.GetParity());
    const auto size = static_cast<int>(block.GetPaddedSize());
    auto symbols = GetPointers<char>(block);
    const std::shared_ptr<int> matrix(reed_sol_vandermonde_coding_matrix(k, m, 8), std::free);
    std::vector<int> lost(test.erased + 1, -1);
    std::generate_n(lost.begin(), test.erased, [i = 0]() mutable { return i++; });
    return {[=]() mutable {
                jerasure_matrix_encode(k, m, 8, matrix.get(), symbols.data(), &symbols[k], size);
            },
            [=]() mutable {
                jerasure_matrix_decode(k,
                                       m,
                                       8,
                                       matrix.get(),
                                       1,
                                       lost.data(),
                                       symbols.data(),
                                       &symbols[k],
                                       size);
            }};
}
#endif

struct Library
{
    const char* name;
    Coder (*create)(const Case&, SymbolBlock&);
};

constexpr Library LIBRARIES[] = {
    {"ours", Ours},
#ifdef VOIP_HAVE_ISAL
    {"isal", Isal},
#endif
#ifdef VOIP_HAVE_JERASURE
    {"jerasure", Jerasure},
#endif
};

/// @return a coder on random data in @p block, once it has shown that it restores that data
Coder
CreateChecked(const Library& library, const Case& test, SymbolBlock& block)
{
    static std::mt19937 random(1);
    block.Reset(test.code.GetData() + test.code.GetParity(), test.size);
    for (uint32_t i = 0; i < test.code.GetData(); ++i)
    {
        std::generate_n(block.Get(i), test.size, [] { return static_cast<uint8_t>(random()); });
    }
    Coder coder = library.create(test, block);
    coder.encode();
    const SymbolBlock sent = block;
    std::fill(block.Get(0), block.Get(test.erased), 0);
    coder.decode();
    if (std::memcmp(block.Get(0), sent.Get(0), test.code.GetData() * sent.GetPaddedSize()) != 0)
    {
        std::cerr << library.name << " gave wrong bytes for " << test.name << "\n";
        std::exit(1);
    }
    return coder;
}

void
Measure(const Case& test, std::vector<Record>& rows)
{
    const uint32_t symbols = test.code.GetData() * test.planes;
    for (const auto operation : {&Coder::encode, &Coder::decode})
    {
        const bool decoding = operation == &Coder::decode;
        const uint32_t repeats = (decoding ? 5000 : 20000) / symbols;
        std::list<SymbolBlock> blocks;
        std::vector<std::function<void()>> jobs;
        for (const Library& library : LIBRARIES)
        {
            std::vector<std::function<void()>> planes;
            while (planes.size() < test.planes)
            {
                planes.push_back(CreateChecked(library, test, blocks.emplace_back()).*operation);
            }
            jobs.emplace_back([=] {
                for (uint32_t i = 0; i < repeats; ++i)
                {
                    for (const auto& plane : planes)
                    {
                        plane();
                    }
                }
            });
        }
        const auto best = bench::MeasureCpu(jobs, 5);
        Record row;
        row.Add("code", test.name)
            .Add("bytes", test.size)
            .Add("erased", decoding ? test.erased : 0);
        const double megabits = 8e-6 * static_cast<double>(test.size) * symbols * repeats;
        for (size_t i = 0; i < best.size(); ++i)
        {
            row.Add(Concat(LIBRARIES[i].name, "_mbps"), std::lround(megabits / best[i]));
            if (i > 0)
            {
                row.Add(Concat("times_", LIBRARIES[i].name), best[i] / best[0]);
            }
        }
        rows.push_back(row);
    }
}

} // namespace

int
main(int argc, char** argv)
{
    std::vector<Record> rows;
    // The symbols of 20 ms packets of G.729 and of G.711, rounded up to suit p = 5.
    for (const size_t size : {36, 176})
    {
        Measure({"rs(5,3)", ReedSolomon(5, 3), 3, size}, rows);
        Measure({"xor(5)", XorCode(5), 1, size}, rows);
        Measure({"star(5)", StarCode(5, 5), 3, size}, rows);
    }
    // Li's Table 1. Three columns are lost; with Reed-Solomon rows, a cell of a fourth too.
    for (const uint32_t k : {4, 8, 10})
    {
        Measure({Concat("array(5,0,", k, ")"), StarArray({5, 0}, 20), 12, 36, k}, rows);
        Measure({Concat("array(5,1,", k, ")"), StarArray({5, 1}, 20), 13, 36, k}, rows);
    }
    if (argc == 2 && std::string(argv[1]) == "--json")
    {
        std::cout << Record().Add("rows", rows).ToJson() << "\n";
        return 0;
    }
    std::cout << ToTable(rows) << "Rates count data bits. Rows with nothing erased are encoding.\n";
    if (std::size(LIBRARIES) < 3)
    {
        std::cout << "For both baselines, build with libisal-dev and libjerasure-dev\n";
    }
}
