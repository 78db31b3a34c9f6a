// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-coding

#ifndef VOIP_STAR_ARRAY_H
#define VOIP_STAR_ARRAY_H

#include "voip-reed-solomon.h"
#include "voip-star-code.h"

#include <cstdint>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-coding
/// One plane of the array of Li et al.: p - 1 rows by p data and 3 STAR columns, over 2t rows of
/// Reed-Solomon parity.
struct StarGeometry
{
    uint32_t GetData() const
    {
        return p * (p - 1);
    }

    uint32_t GetParity() const
    {
        return StarCode::PARITY * (p - 1) + 2 * t * GetCoveredColumns();
    }

    /// @return how many columns, from the left, have Reed-Solomon rows
    uint32_t GetCoveredColumns() const
    {
        return t == 0 ? 0 : p + (prs ? StarCode::PARITY : 0);
    }

    /// @return whether p suits STAR, a column suits Reed-Solomon, and prs has rows to act on
    bool IsValid() const;

    uint32_t p{5};
    uint32_t t{0};
    bool prs{false}; ///< The Reed-Solomon rows run under the STAR columns too
    bool byRow{
        false}; ///< Data, then parity, is numbered along the rows instead of down the columns
};

/// @ingroup voip-coding
/// The code of a StarGeometry, with a symbol in each cell. It may restore only part of a block.
class StarArray : public ErasureCode
{
  public:
    /// The data cells numbered from @p data up count as zeros.
    /// @throws InputError unless @p geometry is valid and has room for data, which is at least 1
    StarArray(const StarGeometry& geometry, uint32_t data);

    void Encode(SymbolBlock& block) const override;

    /// Also restores and marks the STAR parity that Reed-Solomon rows give back on the way.
    void Decode(SymbolBlock& block, std::vector<bool>& present) const override;

  private:
    /// A cell without a symbol: zeros, which are never lost.
    static constexpr uint32_t EMPTY = UINT32_MAX;

    /// @return the symbols of a column's cells, from the top
    const uint32_t* GetColumn(uint32_t column) const;

    /// @return how many of the top @p rows cells of @p column are missing
    uint32_t CountLost(uint32_t column, uint32_t rows, const std::vector<bool>& present) const;

    /// Copies the top @p rows cells of @p column to zeroed memory, @p step bytes apart.
    void Gather(const SymbolBlock& block,
                uint32_t column,
                uint32_t rows,
                uint8_t* to,
                size_t step) const;

    /// Copies the missing ones among the top p - 1 cells of @p column back, and marks them.
    void Restore(SymbolBlock& block,
                 std::vector<bool>& present,
                 uint32_t column,
                 const uint8_t* from,
                 size_t step) const;

    /// @return the first @p count columns of @p block as symbols for STAR, in reused memory
    SymbolBlock& GatherForStar(const SymbolBlock& block, uint32_t count) const;

    /// @return the top @p rows cells of @p column as symbols for Reed-Solomon, in reused memory
    SymbolBlock& GatherForRows(const SymbolBlock& block, uint32_t column, uint32_t rows) const;

    /// @return whether all the data is now present
    bool DecodeStar(SymbolBlock& block, std::vector<bool>& present) const;

    /// @return whether it restored anything
    bool DecodeRows(SymbolBlock& block, std::vector<bool>& present) const;

    StarGeometry m_geometry;
    uint32_t m_top;    ///< Rows that STAR covers
    uint32_t m_height; ///< All rows
    StarCode m_star;
    ReedSolomon m_rows;
    std::vector<uint32_t> m_symbols; ///< Of each cell, column by column
};

} // namespace ns3::voip

#endif // VOIP_STAR_ARRAY_H
