// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_AMR_PAYLOAD_H
#define VOIP_AMR_PAYLOAD_H

#include "ns3/voip-bytes.h"

#include <array>
#include <cstdint>
#include <vector>

namespace ns3::voip
{

/// Both RTP payload formats of RFC 4867, for AMR and AMR-WB.
class AmrPayload
{
  public:
    /// What the libraries read and write: an entry of the table of contents, then the frame's bits.
    using Frame = std::array<uint8_t, 64>;

    AmrPayload(bool wideband, bool octetAlign);

    /// Writes @p frames of speech into the @p size bytes that they take.
    void Pack(const std::vector<Frame>& frames, uint8_t* payload, size_t size) const;

    /// Reads as many frames as @p frames holds. A damaged one is given as missing, and so are all
    /// of a payload that is malformed.
    void Unpack(ByteView payload, std::vector<Frame>& frames) const;

  private:
    bool TryUnpack(ByteView payload, std::vector<Frame>& frames) const;

    std::vector<size_t> m_bits; ///< By frame type: the modes, then comfort noise
    uint8_t m_missingType;
    bool m_octetAlign;
};

} // namespace ns3::voip

#endif // VOIP_AMR_PAYLOAD_H
