// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-wire

#ifndef VOIP_RED_FORMAT_H
#define VOIP_RED_FORMAT_H

// RFC 2198: a voice payload with other payloads in front of it.

#include "ns3/voip-bytes.h"
#include "ns3/voip-codec.h"

#include <cstdint>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-wire
struct RedBlock
{
    static constexpr uint8_t PAYLOAD_TYPE = CodecInfo::RED_PAYLOAD_TYPE;
    static constexpr size_t HEADER_SIZE = 4; ///< The primary block has 1 byte instead
    static constexpr size_t MAX_SIZE = 1023;
    static constexpr uint32_t MAX_OFFSET = 16383;

    uint8_t payloadType;
    uint16_t offset; ///< RTP ticks before the packet's timestamp
    ByteView data;
};

/// Makes @p payload of @p blocks, the last of which is the primary.
void WriteRed(const std::vector<RedBlock>& blocks, Bytes& payload);

/// Fills @p blocks from @p payload, the primary last. @return false if it is cut short
bool ParseRed(ByteView payload, std::vector<RedBlock>& blocks);

} // namespace ns3::voip

#endif // VOIP_RED_FORMAT_H
