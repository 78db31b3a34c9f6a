// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-protection

#ifndef VOIP_REPAIRER_H
#define VOIP_REPAIRER_H

#include "voip-fec-scheme.h"

#include <cstdint>
#include <map>
#include <memory>

namespace ns3::voip
{

/// @ingroup voip-protection
/// Restores a stream's missing voice packets from the repair packets of any scheme.
class Repairer
{
  public:
    /// @param ssrc that of the voice stream
    Repairer(const DecoderLimits& limits, uint32_t ssrc);

    /// Takes a voice packet, and appends what it lets the decoders restore.
    void AddSource(const RtpView& voice, Restored& restored);

    /// Takes the payload of a repair packet, and appends what it restores.
    /// @return false if no scheme has the payload type, or the payload is malformed
    bool AddRepair(uint8_t payloadType, ByteView payload, Restored& restored);

  private:
    FecDecoder* FindDecoder(uint8_t payloadType);

    /// Stores the packets from @p first on, since each may let a decoder restore more.
    void FeedBack(Restored& restored, size_t first);

    void Notify(int64_t sequence, Restored& restored);

    DecoderLimits m_limits;
    SourceHistory m_history;
    std::map<uint8_t, std::unique_ptr<FecDecoder>> m_decoders;
};

} // namespace ns3::voip

#endif // VOIP_REPAIRER_H
