// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_BLOCK_ENCODER_H
#define VOIP_BLOCK_ENCODER_H

#include "block-code.h"
#include "layout-encoder.h"

#include <cstdint>
#include <memory>
#include <vector>

namespace ns3::voip
{

/// Makes the parity of any BlockScheme, each symbol behind a RepairHeader.
class BlockEncoder : public LayoutEncoder
{
  public:
    /// @param shape BlockShape::shape
    BlockEncoder(Layout layout, BlockCode family, uint16_t shape);

  private:
    void MakeParity(const Block& block, std::vector<Bytes>& payloads) override;

    BlockCode m_family;
    uint16_t m_shape;
    std::unique_ptr<ErasureCode> m_code; ///< Of the last block
    SymbolBlock m_symbols;
};

} // namespace ns3::voip

#endif // VOIP_BLOCK_ENCODER_H
