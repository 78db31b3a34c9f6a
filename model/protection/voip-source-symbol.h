// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-protection

#ifndef VOIP_SOURCE_SYMBOL_H
#define VOIP_SOURCE_SYMBOL_H

// A voice packet as a code sees it (RFC 6865): flow 0, a 16-bit length, the whole RTP packet,
// then zeros. Only the packet is sent; the length lets packets of a block differ in size.

#include "ns3/voip-rtp-header.h"

#include <cstdint>
#include <cstring>

namespace ns3::voip
{

constexpr size_t SYMBOL_PREFIX = 3;

/// @return the symbol size, a multiple of @p alignment, for packets of up to @p longest bytes
inline size_t
GetSymbolSize(size_t longest, size_t alignment = 1)
{
    return (SYMBOL_PREFIX + longest + alignment - 1) / alignment * alignment;
}

/// Writes @p packet into @p symbol, which is zeroed and long enough.
inline void
PackSymbol(ByteView packet, uint8_t* symbol)
{
    Write16(symbol + 1, static_cast<uint16_t>(packet.size));
    std::memcpy(symbol + SYMBOL_PREFIX, packet.data, packet.size);
}

/// @return the packet in a decoded @p symbol; an empty view unless it is RTP packet @p sequence
inline ByteView
UnpackSymbol(ByteView symbol, int64_t sequence)
{
    if (symbol.size < SYMBOL_PREFIX || symbol.data[0] != 0 ||
        Read16(symbol.data + 1) > symbol.size - SYMBOL_PREFIX)
    {
        return {};
    }
    const ByteView packet(symbol.data + SYMBOL_PREFIX, Read16(symbol.data + 1));
    const auto rtp = ParseRtp(packet);
    return rtp && rtp->header.sequence == static_cast<uint16_t>(sequence) ? packet : ByteView();
}

} // namespace ns3::voip

#endif // VOIP_SOURCE_SYMBOL_H
