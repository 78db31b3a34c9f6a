// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-wire

#ifndef VOIP_REPAIR_HEADER_H
#define VOIP_REPAIR_HEADER_H

#include "ns3/voip-bytes.h"

#include <cstdint>
#include <optional>

namespace ns3::voip
{

/// @ingroup voip-wire
/// What stands between the RTP header of a block code's repair packet and its parity symbol.
/// It describes the whole block, so a receiver needs nothing else to decode. See
/// doc/reference/wire.rst.
struct RepairHeader
{
    static constexpr uint8_t PAYLOAD_TYPE = 120;
    static constexpr size_t SIZE = 14;
    static constexpr uint32_t MAX_DATA = 1024;
    static constexpr uint32_t MAX_SPAN = 4096;   ///< Limit of data times stride
    static constexpr uint32_t MAX_SYMBOL = 4096; ///< Limit of length

    /// Writes the SIZE bytes at @p to.
    void Write(uint8_t* to) const;

    /// @return the header of @p payload, unless a field is out of range or the symbol that
    ///         follows is not as long as the header says
    static std::optional<RepairHeader> Parse(ByteView payload);

    /// @return whether both headers describe one block
    bool IsSameBlock(const RepairHeader& other) const;

    uint8_t code{0};    ///< BlockScheme::GetCodeId
    uint8_t stride{1};  ///< Distance between the sequence numbers of the block's voice packets
    uint8_t parity{0};  ///< Repair packets in the block
    uint8_t index{0};   ///< Which of them this is
    uint16_t data{0};   ///< Voice packets in the block
    uint16_t shape{0};  ///< For the code's own use
    uint16_t block{0};  ///< Counts blocks, and wraps
    uint16_t base{0};   ///< Sequence number of the block's first voice packet
    uint16_t length{0}; ///< Bytes in a symbol
};

} // namespace ns3::voip

#endif // VOIP_REPAIR_HEADER_H
