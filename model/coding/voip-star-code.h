// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-coding

#ifndef VOIP_STAR_CODE_H
#define VOIP_STAR_CODE_H

#include "voip-erasure-code.h"

#include <cstdint>
#include <vector>

namespace ns3::voip
{

/**
 * @ingroup voip-coding
 * The STAR code of Huang and Xu, with XOR only. A symbol is a column of p - 1 cells. The parity
 * columns are horizontal, diagonal and anti-diagonal. Any `data` columns restore the rest.
 */
class StarCode : public ErasureCode
{
  public:
    static constexpr uint32_t PARITY = 3;
    static constexpr uint32_t MAX_PRIME = 251;

    /// @return whether @p p is an odd prime of at most MAX_PRIME
    static bool IsValidPrime(uint32_t p);

    /// The columns from @p data up to @p p count as zeros.
    /// @throws InputError unless IsValidPrime(p) and data is from 1 to p
    StarCode(uint32_t p, uint32_t data);

    void Encode(SymbolBlock& block) const override;
    void Decode(SymbolBlock& block, std::vector<bool>& present) const override;

    size_t GetAlignment() const override
    {
        return m_p - 1;
    }

  private:
    /// @throws InputError if @p block is too short, or its symbols do not divide into cells
    size_t GetCellSize(const SymbolBlock& block) const;

    uint32_t m_p;
};

} // namespace ns3::voip

#endif // VOIP_STAR_CODE_H
