// SPDX-License-Identifier: GPL-2.0-only

#include "voip-session.h"

#include "ns3/voip-input-error.h"

namespace ns3::voip
{

std::string
NamePacket(uint32_t ssrc, int64_t sequence)
{
    const auto number = static_cast<uint16_t>(sequence);
    const uint32_t first = GetSsrc(0, PacketKind::VOICE);
    if (ssrc < first)
    {
        // Of no call, as when a Candidate tries out an encoder.
        return Concat("trial packet ", number);
    }
    const auto kind = static_cast<PacketKind>((ssrc - first) % 4);
    return Concat("call ", (ssrc - first) / 4, " ", GetName(kind), " ", number);
}

} // namespace ns3::voip
