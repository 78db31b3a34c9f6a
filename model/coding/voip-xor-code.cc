// SPDX-License-Identifier: GPL-2.0-only

#include "voip-xor-code.h"

#include "voip-gf256.h"

#include <algorithm>

namespace ns3::voip
{

XorCode::XorCode(uint32_t data)
    : ErasureCode(data, 1)
{
}

void
XorCode::Rebuild(SymbolBlock& block, uint32_t target) const
{
    RequireSymbols(block.GetCount());
    std::fill_n(block.Get(target), block.GetSize(), 0);
    for (uint32_t i = 0; i <= GetData(); ++i)
    {
        if (i != target)
        {
            gf256::Xor(block.Get(target), block.Get(i), block.GetSize());
        }
    }
}

void
XorCode::Encode(SymbolBlock& block) const
{
    Rebuild(block, GetData());
}

void
XorCode::Decode(SymbolBlock& block, std::vector<bool>& present) const
{
    RequireSymbols(present.size());
    const auto end = present.begin() + GetData() + 1;
    if (std::count(present.begin(), end, false) == 1 && present[GetData()])
    {
        const auto missing = std::find(present.begin(), end, false);
        Rebuild(block, static_cast<uint32_t>(missing - present.begin()));
        *missing = true;
    }
}

} // namespace ns3::voip
