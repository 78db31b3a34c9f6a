// SPDX-License-Identifier: GPL-2.0-only

// A column is a polynomial in x whose coefficients are its cells. The parity of slope s is the sum
// of column j times x^(s j), modulo M = 1 + x + ... + x^(p - 1); reducing modulo M is what adds the
// adjuster. Lost columns are then the unknowns of a Vandermonde system of at most three rows.

#include "voip-star-code.h"

#include "voip-gf256.h"

#include "ns3/voip-input-error.h"

#include <algorithm>
#include <array>

namespace ns3::voip
{

namespace
{

/// Polynomials of p cells, the last being STAR's imaginary row. Times x is a rotation.
class Ring
{
  public:
    Ring(uint32_t p, size_t cell)
        : m_p(p),
          m_cell(cell)
    {
        thread_local std::vector<uint8_t> memory;
        memory.assign(cell * p * (StarCode::PARITY + 1), 0);
        m_memory = memory.data();
    }

    /// @return one of PARITY polynomials, zero at first
    uint8_t* Get(uint32_t i) const
    {
        return m_memory + m_cell * m_p * i;
    }

    /// sum += x^power times the @p cells of @p term
    void Add(uint8_t* sum, const uint8_t* term, uint32_t cells, uint32_t power) const
    {
        const uint32_t shift = power % m_p;
        const size_t head = std::min(cells, m_p - shift) * m_cell;
        gf256::Xor(sum + shift * m_cell, term, head);
        gf256::Xor(sum, term + head, cells * m_cell - head);
    }

    /// Divides @p f by x^a + x^b, modulo M. The powers differ, and are below p.
    void Divide(uint8_t* f, uint32_t a, uint32_t b) const
    {
        // Adding M times the sum of the cells makes that sum zero, and so the division exact.
        uint8_t* dividend = Get(StarCode::PARITY);
        std::copy_n(f, m_p * m_cell, dividend);
        for (uint32_t i = 1; i < m_p; ++i)
        {
            gf256::Xor(f, At(f, i), m_cell);
        }
        for (uint32_t i = 0; i < m_p; ++i)
        {
            gf256::Xor(At(dividend, i), f, m_cell);
        }
        // One cell of the quotient is free, so cell 0 stays. Each of the others follows from the
        // cell b - a before it.
        for (uint32_t i = 1, from = 0; i < m_p; ++i)
        {
            const uint32_t to = Wrap(from + Wrap(m_p + b - a));
            std::copy_n(At(f, from), m_cell, At(f, to));
            gf256::Xor(At(f, to), At(dividend, Wrap(to + a)), m_cell);
            from = to;
        }
    }

    /// Sets the p - 1 cells of @p column to @p f over x^power, modulo M.
    void Reduce(uint8_t* column, uint8_t* f, uint32_t power) const
    {
        const uint32_t shift = power % m_p;
        const size_t head = std::min(m_p - 1, m_p - shift) * m_cell;
        std::copy_n(At(f, shift), head, column);
        std::copy_n(f, (m_p - 1) * m_cell - head, column + head);
        const uint8_t* adjuster = At(f, Wrap(m_p - 1 + shift));
        for (uint32_t i = 0; i + 1 < m_p; ++i)
        {
            gf256::Xor(At(column, i), adjuster, m_cell);
        }
    }

  private:
    uint8_t* At(uint8_t* f, uint32_t i) const
    {
        return f + i * m_cell;
    }

    /// @p i is below 2p.
    uint32_t Wrap(uint32_t i) const
    {
        return i < m_p ? i : i - m_p;
    }

    uint32_t m_p;
    size_t m_cell;
    uint8_t* m_memory;
};

/// @return 0, 1 and -1, modulo @p p, for the three parity columns
uint32_t
GetSlope(uint32_t parity, uint32_t p)
{
    return parity < 2 ? parity : p - 1;
}

} // namespace

bool
StarCode::IsValidPrime(uint32_t p)
{
    if (p < 3 || p > MAX_PRIME)
    {
        return false;
    }
    for (uint32_t divisor = 2; divisor * divisor <= p; ++divisor)
    {
        if (p % divisor == 0)
        {
            return false;
        }
    }
    return true;
}

StarCode::StarCode(uint32_t p, uint32_t data)
    : ErasureCode(data, PARITY),
      m_p(p)
{
    if (!IsValidPrime(p) || data < 1 || data > p)
    {
        Reject("STAR cannot have p=",
               p,
               " and data=",
               data,
               ": p must be an odd prime up to ",
               MAX_PRIME,
               ", and data from 1 to p");
    }
}

size_t
StarCode::GetCellSize(const SymbolBlock& block) const
{
    RequireSymbols(block.GetCount());
    if (block.GetSize() % (m_p - 1) != 0)
    {
        Reject("symbols of ",
               block.GetSize(),
               " bytes do not suit STAR with p=",
               m_p,
               ": use a multiple of ",
               m_p - 1);
    }
    return block.GetSize() / (m_p - 1);
}

void
StarCode::Encode(SymbolBlock& block) const
{
    const Ring ring(m_p, GetCellSize(block));
    for (uint32_t k = 0; k < PARITY; ++k)
    {
        for (uint32_t j = 0; j < GetData(); ++j)
        {
            ring.Add(ring.Get(k), block.Get(j), m_p - 1, GetSlope(k, m_p) * j);
        }
        ring.Reduce(block.Get(GetData() + k), ring.Get(k), 0);
    }
}

void
StarCode::Decode(SymbolBlock& block, std::vector<bool>& present) const
{
    RequireSymbols(present.size());
    const size_t cell = GetCellSize(block);
    const uint32_t data = GetData();
    const auto first = present.begin();
    const auto count = static_cast<uint32_t>(std::count(first, first + data, false));
    if (count == 0 || count > std::count(first + data, first + data + PARITY, true))
    {
        return;
    }

    // In the order -1, 0, 1, any choice of slopes is evenly spaced.
    const Ring ring(m_p, cell);
    std::array<uint32_t, PARITY> slopes{};
    uint32_t rows = 0;
    for (const uint32_t k : {2, 0, 1})
    {
        if (rows < count && present[data + k])
        {
            std::copy_n(block.Get(data + k), block.GetSize(), ring.Get(rows));
            slopes[rows++] = GetSlope(k, m_p);
        }
    }
    std::array<uint32_t, PARITY> lost{};
    std::array<uint32_t, PARITY> nodes{}; // The powers of x in the system's second row
    for (uint32_t j = 0, found = 0; j < data; ++j)
    {
        if (!present[j])
        {
            nodes[found] = (m_p + slopes[1] - slopes[0]) * j % m_p;
            lost[found++] = j;
            continue;
        }
        for (uint32_t i = 0; i < count; ++i)
        {
            ring.Add(ring.Get(i), block.Get(j), m_p - 1, slopes[i] * j);
        }
    }

    // Eliminate one unknown after another, then substitute back.
    for (uint32_t k = 0; k + 1 < count; ++k)
    {
        for (uint32_t i = count - 1; i > k; --i)
        {
            ring.Add(ring.Get(i), ring.Get(i - 1), m_p, nodes[k]);
        }
    }
    for (uint32_t k = count - 1; k-- > 0;)
    {
        for (uint32_t i = k + 1; i < count; ++i)
        {
            ring.Divide(ring.Get(i), nodes[i], nodes[k]);
            ring.Add(ring.Get(k), ring.Get(i), m_p, 0);
        }
    }
    for (uint32_t i = 0; i < count; ++i)
    {
        ring.Reduce(block.Get(lost[i]), ring.Get(i), slopes[0] * lost[i]);
        present[lost[i]] = true;
    }
}

} // namespace ns3::voip
