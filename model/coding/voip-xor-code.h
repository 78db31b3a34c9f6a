// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-coding

#ifndef VOIP_XOR_CODE_H
#define VOIP_XOR_CODE_H

#include "voip-erasure-code.h"

#include <cstdint>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-coding
/// One parity symbol, the XOR of the data symbols.
class XorCode : public ErasureCode
{
  public:
    explicit XorCode(uint32_t data);

    void Encode(SymbolBlock& block) const override;
    void Decode(SymbolBlock& block, std::vector<bool>& present) const override;

  private:
    /// Sets symbol @p target to the XOR of all the others.
    void Rebuild(SymbolBlock& block, uint32_t target) const;
};

} // namespace ns3::voip

#endif // VOIP_XOR_CODE_H
