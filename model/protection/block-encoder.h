// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_BLOCK_ENCODER_H
#define VOIP_BLOCK_ENCODER_H

#include "layout-encoder.h"
#include "voip-block-scheme.h"

namespace ns3::voip
{

/// Makes the parity of any BlockScheme, each symbol behind a RepairHeader.
class BlockEncoder : public LayoutEncoder
{
  public:
    explicit BlockEncoder(Ptr<const BlockScheme> scheme);

  private:
    void MakeParity(const Block& block, std::vector<Bytes>& payloads) override;

    Ptr<const BlockScheme> m_scheme;
    uint16_t m_shape;
    std::unique_ptr<ErasureCode> m_code; ///< Of the last block
    SymbolBlock m_symbols;
};

} // namespace ns3::voip

#endif // VOIP_BLOCK_ENCODER_H
