// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-wire

#ifndef VOIP_ULPFEC_FORMAT_H
#define VOIP_ULPFEC_FORMAT_H

// RFC 5109 with one level of protection: the XOR of some RTP packets.

#include "voip-rtp-header.h"

#include <cstdint>
#include <optional>

namespace ns3::voip
{

/// @ingroup voip-wire
struct UlpFec
{
    static constexpr uint8_t PAYLOAD_TYPE = 122;
    static constexpr uint32_t MAX_SPAN = 48;

    /// @return the parity in a repair packet's @p payload, unless it is malformed
    static std::optional<UlpFec> Parse(ByteView payload);

    /// XORs a whole RTP packet into the parity. Doing so twice takes it out again.
    void Toggle(ByteView packet);

    /// @return the payload of a repair packet
    Bytes Serialize() const;

    /// @return the one packet left in the parity; empty if the parity is too short to hold it
    Bytes Recover(uint16_t sequence, uint32_t ssrc) const;

    uint16_t base{0};  ///< The lowest sequence number protected
    uint64_t mask{0};  ///< Bit i stands for base + i
    uint16_t flags{0}; ///< P, X, CC, M and PT
    uint32_t timestamp{0};
    uint16_t length{0};
    Bytes body;
};

} // namespace ns3::voip

#endif // VOIP_ULPFEC_FORMAT_H
