// SPDX-License-Identifier: GPL-2.0-only

// Symbol i is the value at GetPoint(i) of the polynomial through the data symbols. Encoding and
// decoding are both Lagrange interpolation: from a set of known points, symbol j is the sum of
//
//     symbol i * W(j) / (W(i) * (point j - point i))
//
// where the weight W(j) is the product of the distances from point j to the other known points.

#include "voip-reed-solomon.h"

#include "voip-gf256.h"

#include "ns3/voip-input-error.h"

#include <algorithm>
#include <array>
#include <map>
#include <numeric>
#include <utility>

namespace ns3::voip
{

namespace
{

template <typename T>
using PerSymbol = std::array<T, ReedSolomon::MAX_SYMBOLS>;

/// Rows and columns together are at most MAX_SYMBOLS.
constexpr size_t MAX_COEFFICIENTS = size_t{127} * 128;

/// 0, 1, 2, 4, ... as in Rizzo's codec. RFC 5510, read to the letter, starts at 1.
uint8_t
GetPoint(uint8_t symbol)
{
    return symbol == 0 ? 0 : gf256::LOGARITHMS.exp[symbol - 1];
}

/// Some of a block's symbols, by index.
struct Symbols
{
    const uint8_t* first;
    uint32_t count;
};

/// @return the logarithm of the product of the distances from @p symbol to the others in @p set
uint32_t
GetLogWeight(uint8_t symbol, Symbols set)
{
    const uint8_t point = GetPoint(symbol);
    uint32_t sum = 0;
    for (uint32_t i = 0; i < set.count; ++i)
    {
        sum += gf256::Log(point ^ GetPoint(set.first[i]));
    }
    return sum;
}

/// Makes @p matrix give the @p wanted symbols from the @p known. The logarithms are below ORDER.
void
Interpolate(Symbols known,
            Symbols wanted,
            const PerSymbol<uint8_t>& logWeights,
            gf256::Matrix& matrix)
{
    std::array<uint8_t, MAX_COEFFICIENTS> coefficients;
    uint8_t* next = coefficients.data();
    for (uint32_t row = 0; row < wanted.count; ++row)
    {
        const uint8_t j = wanted.first[row];
        for (uint32_t column = 0; column < known.count; ++column)
        {
            const uint8_t i = known.first[column];
            *next++ = gf256::Exp(2 * gf256::ORDER + logWeights[j] - logWeights[i] -
                                 gf256::Log(GetPoint(j) ^ GetPoint(i)));
        }
    }
    matrix.Assign(wanted.count, known.count, coefficients.data());
}

} // namespace

struct ReedSolomon::Tables
{
    Tables(uint32_t data, uint32_t parity)
    {
        PerSymbol<uint8_t> all;
        std::iota(all.begin(), all.end(), 0);
        const Symbols known{all.data(), data};
        for (uint32_t i = 0; i < data + parity; ++i)
        {
            logWeights[i] = static_cast<uint8_t>(GetLogWeight(all[i], known) % gf256::ORDER);
        }
        if (parity > 0)
        {
            Interpolate(known, {all.data() + data, parity}, logWeights, encoder);
        }
    }

    PerSymbol<uint8_t> logWeights{}; ///< When the known symbols are the data symbols
    gf256::Matrix encoder;
};

std::shared_ptr<const ReedSolomon::Tables>
ReedSolomon::ShareTables(uint32_t data, uint32_t parity)
{
    // A header from the network can name any shape, so the cache starts afresh when it is full.
    constexpr size_t MAX_CACHE_BYTES = size_t{8} << 20;
    thread_local std::map<std::pair<uint32_t, uint32_t>, std::shared_ptr<const Tables>> cache;
    thread_local size_t cacheBytes = 0;

    if (const auto found = cache.find({data, parity}); found != cache.end())
    {
        return found->second;
    }
    const size_t bytes =
        sizeof(Tables) + size_t{data} * parity * gf256::Matrix::BYTES_PER_COEFFICIENT;
    if (cacheBytes + bytes > MAX_CACHE_BYTES)
    {
        cache.clear();
        cacheBytes = 0;
    }
    cacheBytes += bytes;
    return cache[{data, parity}] = std::make_shared<const Tables>(data, parity);
}

ReedSolomon::ReedSolomon(uint32_t data, uint32_t parity)
    : ErasureCode(data, parity)
{
    if (data == 0 || uint64_t{data} + parity > MAX_SYMBOLS)
    {
        Reject("Reed-Solomon cannot have data=",
               data,
               " and parity=",
               parity,
               ": data must be at least 1, and data + parity at most ",
               MAX_SYMBOLS);
    }
    m_tables = ShareTables(data, parity);
}

void
ReedSolomon::Encode(SymbolBlock& block) const
{
    RequireSymbols(block.GetCount());
    PerSymbol<uint8_t*> symbols;
    const uint32_t count = GetData() + GetParity();
    const size_t size = block.GetPaddedSize();
    uint8_t* symbol = block.Get(0);
    for (uint32_t i = 0; i < count; ++i, symbol += size)
    {
        symbols[i] = symbol;
    }
    m_tables->encoder.Apply(symbols.data(), symbols.data() + GetData(), size);
}

void
ReedSolomon::Decode(SymbolBlock& block, std::vector<bool>& present) const
{
    RequireSymbols(std::min<size_t>(block.GetCount(), present.size()));
    const uint32_t data = GetData();
    PerSymbol<uint8_t> known;
    PerSymbol<uint8_t> erased;
    uint32_t knownCount = 0;
    uint32_t erasedCount = 0;
    for (uint32_t i = 0; i < data + GetParity() && knownCount < data; ++i)
    {
        if (present[i])
        {
            known[knownCount++] = static_cast<uint8_t>(i);
        }
        else if (i < data)
        {
            erased[erasedCount++] = static_cast<uint8_t>(i);
        }
    }
    if (erasedCount == 0 || knownCount < data)
    {
        return;
    }

    // The known points are the data points, less the erased, plus as many parity points. Adjusting
    // the weights for just those solves the system of the erased symbols in closed form.
    const Symbols wanted{erased.data(), erasedCount};
    const Symbols standIns{known.data() + data - erasedCount, erasedCount};
    PerSymbol<uint8_t> logWeights;
    const auto prepare = [&](uint8_t i) {
        const uint32_t sum = m_tables->logWeights[i] + GetLogWeight(i, standIns) +
                             erasedCount * gf256::ORDER - GetLogWeight(i, wanted);
        logWeights[i] = static_cast<uint8_t>(sum % gf256::ORDER);
        return block.Get(i);
    };
    PerSymbol<uint8_t*> symbols;
    for (uint32_t i = 0; i < data; ++i)
    {
        symbols[i] = prepare(known[i]);
    }
    for (uint32_t i = 0; i < erasedCount; ++i)
    {
        symbols[data + i] = prepare(erased[i]);
        present[erased[i]] = true;
    }

    thread_local gf256::Matrix decoder;
    Interpolate({known.data(), data}, wanted, logWeights, decoder);
    decoder.Apply(symbols.data(), symbols.data() + data, block.GetPaddedSize());
}

} // namespace ns3::voip
