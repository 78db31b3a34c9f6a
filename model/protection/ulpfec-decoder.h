// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_ULPFEC_DECODER_H
#define VOIP_ULPFEC_DECODER_H

#include "voip-fec-scheme.h"

#include "ns3/voip-ulpfec-format.h"

#include <cstdint>
#include <list>

namespace ns3::voip
{

/// Restores a packet from an RFC 5109 parity, once it is the only one of its mask that is missing.
class UlpFecDecoder : public FecDecoder
{
  public:
    explicit UlpFecDecoder(const DecoderLimits& limits);

    bool AddRepair(ByteView payload, SourceHistory& history, Restored& restored) override;
    void AddSource(int64_t sequence, const SourceHistory& history, Restored& restored) override;

  private:
    /// @return whether nothing more can come of @p fec
    bool Decode(UlpFec& fec, const SourceHistory& history, Restored& restored) const;

    DecoderLimits m_limits;
    std::list<UlpFec> m_pending;
};

} // namespace ns3::voip

#endif // VOIP_ULPFEC_DECODER_H
