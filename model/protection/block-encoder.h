// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_BLOCK_ENCODER_H
#define VOIP_BLOCK_ENCODER_H

#include "voip-block-scheme.h"

#include "ns3/voip-repair-header.h"

namespace ns3::voip
{

/// Gathers voice packets into blocks, and sends each block's parity.
class BlockEncoder : public FecEncoder
{
  public:
    explicit BlockEncoder(Ptr<const BlockScheme> scheme);

    void Push(const RtpView& voice, FecSink& sink) override;
    void Flush(FecSink& sink) override;

  private:
    Ptr<const BlockScheme> m_scheme;
    BlockShape m_shape;
    std::unique_ptr<ErasureCode> m_code; ///< Of the last block sent
    std::vector<Bytes> m_packets;
    RepairHeader m_header; ///< Of the open block
    SymbolBlock m_symbols;
    Bytes m_payload;
};

} // namespace ns3::voip

#endif // VOIP_BLOCK_ENCODER_H
