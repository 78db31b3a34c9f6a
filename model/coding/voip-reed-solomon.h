// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-coding

#ifndef VOIP_REED_SOLOMON_H
#define VOIP_REED_SOLOMON_H

#include "voip-erasure-code.h"

#include <cstdint>
#include <memory>
#include <vector>

namespace ns3::voip
{

/**
 * @ingroup voip-coding
 * Systematic Reed-Solomon over GF(256), with the parity bytes of zfec and NORM. Any `data` symbols
 * of a block restore the rest; fewer restore nothing. Codes of one shape share their tables.
 */
class ReedSolomon : public ErasureCode
{
  public:
    static constexpr uint32_t MAX_SYMBOLS = 255;

    /// @throws InputError unless data is at least 1 and data + parity at most MAX_SYMBOLS
    ReedSolomon(uint32_t data, uint32_t parity);

    void Encode(SymbolBlock& block) const override;
    void Decode(SymbolBlock& block, std::vector<bool>& present) const override;

  private:
    struct Tables;

    static std::shared_ptr<const Tables> ShareTables(uint32_t data, uint32_t parity);

    std::shared_ptr<const Tables> m_tables;
};

} // namespace ns3::voip

#endif // VOIP_REED_SOLOMON_H
