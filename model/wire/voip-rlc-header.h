// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-wire

#ifndef VOIP_RLC_HEADER_H
#define VOIP_RLC_HEADER_H

#include "ns3/voip-bytes.h"

#include <cstdint>
#include <optional>

namespace ns3::voip
{

/// @ingroup voip-wire
/// What precedes the symbol in a repair packet of a sliding-window code: the Repair FEC Payload
/// ID of RFC 8681, then the symbol's length, which that RFC signals out of band.
struct RlcHeader
{
    static constexpr uint8_t PAYLOAD_TYPE = 123;
    static constexpr size_t SIZE = 10;

    /// The field holds 4095. These limits bound a decoder's work.
    static constexpr uint32_t MAX_WINDOW = 255;
    static constexpr uint32_t MAX_LENGTH = 1500;

    /// @return the header of a repair packet's @p payload, unless that is malformed, cut short
    ///         or past the limits
    static std::optional<RlcHeader> Parse(ByteView payload);

    /// Writes SIZE bytes.
    void Write(uint8_t* to) const;

    uint16_t key{0};    ///< Repair_Key: the seed of the coefficients
    uint8_t density{0}; ///< DT
    uint16_t window{0}; ///< NSS: the number of voice packets covered
    uint32_t first{0};  ///< FSS_ESI: the unwrapped sequence number of the first of them
    uint16_t length{0}; ///< Of the symbol
};

} // namespace ns3::voip

#endif // VOIP_RLC_HEADER_H
