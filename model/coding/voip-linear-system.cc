// SPDX-License-Identifier: GPL-2.0-only

#include "voip-linear-system.h"

#include "voip-gf256.h"

#include <algorithm>
#include <utility>

namespace ns3::voip
{

namespace
{

using Equation = LinearSystem::Equation;

uint8_t
GetCoefficient(const Equation& row, int64_t unknown)
{
    const auto offset = static_cast<uint64_t>(unknown - row.first);
    return offset < row.coefficients.size() ? row.coefficients[offset] : 0;
}

/// Adds @p factor times @p source to @p target from @p offset on, lengthening it if need be.
void
Accumulate(Bytes& target, size_t offset, ByteView source, uint8_t factor)
{
    target.resize(std::max(target.size(), offset + source.size));
    gf256::MultiplyAdd(target.data() + offset, source.data, factor, source.size);
}

void
Scale(Bytes& bytes, uint8_t factor)
{
    Bytes product;
    Accumulate(product, 0, bytes, factor);
    bytes.swap(product);
}

/// Takes the unknown that leads @p pivot out of @p row.
void
Eliminate(Equation& row, const Equation& pivot)
{
    if (const uint8_t factor = GetCoefficient(row, pivot.first); factor != 0)
    {
        Accumulate(row.coefficients, pivot.first - row.first, pivot.coefficients, factor);
        Accumulate(row.symbol, 0, pivot.symbol, factor);
        while (!row.coefficients.empty() && row.coefficients.back() == 0)
        {
            row.coefficients.pop_back();
        }
    }
}

/// Drops the zero coefficients at both ends.
void
DropOuterZeros(Equation& row)
{
    Bytes& all = row.coefficients;
    const auto used = [](uint8_t coefficient) { return coefficient != 0; };
    all.erase(std::find_if(all.rbegin(), all.rend(), used).base(), all.end());
    const auto lead = std::find_if(all.begin(), all.end(), used);
    row.first += lead - all.begin();
    all.erase(all.begin(), lead);
}

template <typename Predicate>
void
EraseIf(std::vector<Equation>& rows, Predicate predicate)
{
    rows.erase(std::remove_if(rows.begin(), rows.end(), predicate), rows.end());
}

} // namespace

void
LinearSystem::Add(Equation equation)
{
    for (const Equation& row : m_rows)
    {
        Eliminate(equation, row);
    }
    DropOuterZeros(equation);
    if (equation.coefficients.empty())
    {
        return;
    }
    const uint8_t inverse = gf256::Inverse(equation.coefficients[0]);
    Scale(equation.coefficients, inverse);
    Scale(equation.symbol, inverse);
    auto row = m_rows.begin();
    for (; row != m_rows.end() && row->first < equation.first; ++row)
    {
        Eliminate(*row, equation);
    }
    m_rows.insert(row, std::move(equation));
}

void
LinearSystem::Substitute(int64_t unknown, ByteView symbol)
{
    const Equation known{unknown, {1}, symbol.Copy()};
    for (auto row = m_rows.begin(); row != m_rows.end() && row->first <= unknown; ++row)
    {
        Eliminate(*row, known);
        if (row->first == unknown)
        {
            // The row has lost its leader and needs a new place.
            Equation rest = std::move(*row);
            m_rows.erase(row);
            Add(std::move(rest));
            return;
        }
    }
}

std::vector<LinearSystem::Solution>
LinearSystem::TakeSolved()
{
    const auto isSolved = [](const Equation& row) { return row.coefficients.size() == 1; };
    std::vector<Solution> solved;
    for (Equation& row : m_rows)
    {
        if (isSolved(row))
        {
            solved.push_back({row.first, std::move(row.symbol)});
        }
    }
    EraseIf(m_rows, isSolved);
    return solved;
}

void
LinearSystem::Confine(int64_t lowest, int64_t highest)
{
    EraseIf(m_rows, [=](const Equation& row) {
        return row.first < lowest ||
               row.first + static_cast<int64_t>(row.coefficients.size()) - 1 > highest;
    });
}

} // namespace ns3::voip
