// SPDX-License-Identifier: GPL-2.0-only

#include "voip-star-array.h"

#include "ns3/voip-input-error.h"

#include <algorithm>

namespace ns3::voip
{

namespace
{

const StarGeometry&
Checked(const StarGeometry& geometry, uint32_t data)
{
    if (!geometry.IsValid() || data < 1 || data > geometry.GetData())
    {
        Reject("a STAR array cannot have p=",
               geometry.p,
               ", t=",
               geometry.t,
               " and data=",
               data,
               ": p must be an odd prime up to ",
               StarCode::MAX_PRIME,
               ", p - 1 + 2t at most ",
               ReedSolomon::MAX_SYMBOLS,
               ", t at least 1 with prs, and data from 1 to p(p - 1)");
    }
    return geometry;
}

} // namespace

bool
StarGeometry::IsValid() const
{
    return StarCode::IsValidPrime(p) && p - 1 + uint64_t{2} * t <= ReedSolomon::MAX_SYMBOLS &&
           (t > 0 || !prs);
}

StarArray::StarArray(const StarGeometry& geometry, uint32_t data)
    : ErasureCode(data, geometry.GetParity()),
      m_geometry(Checked(geometry, data)),
      m_top(geometry.p - 1),
      m_height(m_top + 2 * geometry.t),
      m_star(geometry.p, geometry.p),
      m_rows(m_top, 2 * geometry.t)
{
    const uint32_t width = geometry.p + StarCode::PARITY;
    m_symbols.assign(size_t{width} * m_height, EMPTY);
    uint32_t nextData = 0;
    uint32_t nextParity = data;
    for (uint32_t n = 0; n < m_symbols.size(); ++n)
    {
        const uint32_t row = geometry.byRow ? n / width : n % m_height;
        const uint32_t column = geometry.byRow ? n % width : n / m_height;
        uint32_t& symbol = m_symbols[column * m_height + row];
        if (row < m_top && column < geometry.p)
        {
            symbol = nextData < data ? nextData++ : EMPTY;
        }
        else if (row < m_top || column < geometry.GetCoveredColumns())
        {
            symbol = nextParity++;
        }
    }
}

const uint32_t*
StarArray::GetColumn(uint32_t column) const
{
    return &m_symbols[size_t{column} * m_height];
}

uint32_t
StarArray::CountLost(uint32_t column, uint32_t rows, const std::vector<bool>& present) const
{
    const uint32_t* cells = GetColumn(column);
    return static_cast<uint32_t>(std::count_if(cells, cells + rows, [&](uint32_t symbol) {
        return symbol != EMPTY && !present[symbol];
    }));
}

void
StarArray::Gather(const SymbolBlock& block,
                  uint32_t column,
                  uint32_t rows,
                  uint8_t* to,
                  size_t step) const
{
    for (uint32_t row = 0; row < rows; ++row)
    {
        if (const uint32_t symbol = GetColumn(column)[row]; symbol != EMPTY)
        {
            std::copy_n(block.Get(symbol), block.GetSize(), to + row * step);
        }
    }
}

void
StarArray::Restore(SymbolBlock& block,
                   std::vector<bool>& present,
                   uint32_t column,
                   const uint8_t* from,
                   size_t step) const
{
    for (uint32_t row = 0; row < m_top; ++row)
    {
        if (const uint32_t symbol = GetColumn(column)[row]; symbol != EMPTY && !present[symbol])
        {
            std::copy_n(from + row * step, block.GetSize(), block.Get(symbol));
            present[symbol] = true;
        }
    }
}

SymbolBlock&
StarArray::GatherForStar(const SymbolBlock& block, uint32_t count) const
{
    thread_local SymbolBlock columns;
    columns.Reset(m_geometry.p + StarCode::PARITY, m_top * block.GetSize());
    for (uint32_t column = 0; column < count; ++column)
    {
        Gather(block, column, m_top, columns.Get(column), block.GetSize());
    }
    return columns;
}

SymbolBlock&
StarArray::GatherForRows(const SymbolBlock& block, uint32_t column, uint32_t rows) const
{
    thread_local SymbolBlock cells;
    cells.Reset(m_height, block.GetSize());
    Gather(block, column, rows, cells.Get(0), cells.GetPaddedSize());
    return cells;
}

void
StarArray::Encode(SymbolBlock& block) const
{
    RequireSymbols(block.GetCount());
    const size_t size = block.GetSize();
    SymbolBlock& columns = GatherForStar(block, m_geometry.p);
    m_star.Encode(columns);
    for (uint32_t column = m_geometry.p; column < columns.GetCount(); ++column)
    {
        for (uint32_t row = 0; row < m_top; ++row)
        {
            std::copy_n(columns.Get(column) + row * size, size, block.Get(GetColumn(column)[row]));
        }
    }
    for (uint32_t column = 0; column < m_geometry.GetCoveredColumns(); ++column)
    {
        SymbolBlock& cells = GatherForRows(block, column, m_top);
        m_rows.Encode(cells);
        for (uint32_t row = m_top; row < m_height; ++row)
        {
            std::copy_n(cells.Get(row), size, block.Get(GetColumn(column)[row]));
        }
    }
}

bool
StarArray::DecodeStar(SymbolBlock& block, std::vector<bool>& present) const
{
    const uint32_t p = m_geometry.p;
    std::vector<bool> whole(p + StarCode::PARITY);
    uint32_t damaged = 0;
    for (uint32_t column = 0; column < whole.size(); ++column)
    {
        if (column == p && damaged == 0)
        {
            return true;
        }
        whole[column] = CountLost(column, m_top, present) == 0;
        damaged += whole[column] ? 0 : 1;
    }
    if (damaged > StarCode::PARITY)
    {
        return false;
    }
    SymbolBlock& columns = GatherForStar(block, p + StarCode::PARITY);
    m_star.Decode(columns, whole);
    for (uint32_t column = 0; column < p; ++column)
    {
        Restore(block, present, column, columns.Get(column), block.GetSize());
    }
    return true;
}

bool
StarArray::DecodeRows(SymbolBlock& block, std::vector<bool>& present) const
{
    bool progress = false;
    for (uint32_t column = 0; column < m_geometry.GetCoveredColumns(); ++column)
    {
        if (CountLost(column, m_top, present) == 0 ||
            CountLost(column, m_height, present) > m_rows.GetParity())
        {
            continue;
        }
        std::vector<bool> known(m_height);
        for (uint32_t row = 0; row < m_height; ++row)
        {
            const uint32_t symbol = GetColumn(column)[row];
            known[row] = symbol == EMPTY || present[symbol];
        }
        SymbolBlock& cells = GatherForRows(block, column, m_height);
        m_rows.Decode(cells, known);
        Restore(block, present, column, cells.Get(0), cells.GetPaddedSize());
        progress = true;
    }
    return progress;
}

void
StarArray::Decode(SymbolBlock& block, std::vector<bool>& present) const
{
    RequireSymbols(std::min<size_t>(block.GetCount(), present.size()));
    bool progress = true;
    while (progress)
    {
        progress = !DecodeStar(block, present) && DecodeRows(block, present);
    }
}

} // namespace ns3::voip
