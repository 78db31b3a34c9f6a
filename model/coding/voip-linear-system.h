// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-coding

#ifndef VOIP_LINEAR_SYSTEM_H
#define VOIP_LINEAR_SYSTEM_H

#include "ns3/voip-bytes.h"

#include <cstdint>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-coding
/// Equations over GF(256) in numbered unknown symbols, solved as they come. Symbols may differ
/// in size: the shorter count as padded with zeros.
///
/// The equations are kept in reduced echelon form, each led by its lowest unknown. An unknown is
/// then determined exactly when it stands alone in one, and the lowest unknowns can be given up
/// without losing anything that is known about the others.
class LinearSystem
{
  public:
    /// The sum of coefficients[i] times unknown first + i is the symbol.
    struct Equation
    {
        int64_t first{0};
        Bytes coefficients;
        Bytes symbol;
    };

    struct Solution
    {
        int64_t unknown;
        Bytes symbol;
    };

    /// Drops an equation that follows from those held, or contradicts them.
    void Add(Equation equation);

    /// Gives @p unknown its value in the equations held. Later ones must not contain it.
    void Substitute(int64_t unknown, ByteView symbol);

    /// Removes the unknowns that are determined. Later equations should not contain them.
    /// @return their values, lowest first
    std::vector<Solution> TakeSolved();

    /// Drops the equations with an unknown outside @p lowest to @p highest. That leaves at most
    /// one equation for each unknown in the range.
    void Confine(int64_t lowest, int64_t highest);

    /// @return the number of equations held, all independent
    size_t GetRank() const
    {
        return m_rows.size();
    }

  private:
    /// By first unknown, whose coefficient is 1. No row ends in a zero coefficient.
    std::vector<Equation> m_rows;
};

} // namespace ns3::voip

#endif // VOIP_LINEAR_SYSTEM_H
