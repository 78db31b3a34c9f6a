// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-wire

#ifndef VOIP_SESSION_H
#define VOIP_SESSION_H

// What both ends of a call agree on, as signalling would tell them.

#include "voip-rtp-header.h"
#include "voip-tag.h"

#include <cstdint>
#include <string>

namespace ns3::voip
{

/// A packet that takes longer than this from sending to playout counts as lost.
constexpr int64_t MAX_DELAY_SECONDS = 30;

/// The most that an end's clock may be off, in parts per million.
constexpr double MAX_CLOCK_DRIFT_PPM = 1000;

constexpr uint16_t DEFAULT_PORT = 5004;

/// @return the bytes of IP and UDP header on each packet
constexpr uint32_t
GetHeaderOverhead(bool ipv6)
{
    return (ipv6 ? 40 : 20) + 8;
}

/// Each kind of packet is an RTP stream of its own, so voice sequence numbers have no gaps.
/// Deriving the SSRC from the call's number keeps calls that share a port from colliding.
constexpr uint32_t
GetSsrc(uint32_t call, PacketKind kind)
{
    return 0x10000000 + 4 * call + static_cast<uint32_t>(kind);
}

/// @return the number of the call that has @p ssrc, at either end
constexpr uint32_t
GetCallOfSsrc(uint32_t ssrc)
{
    return (ssrc - GetSsrc(0, PacketKind::VOICE)) / 4;
}

/// @return the SSRC that the call's receiver reports under
constexpr uint32_t
GetReceiverSsrc(uint32_t call)
{
    return GetSsrc(call, PacketKind::VOICE) + 3;
}

/// @ingroup voip-wire
/// A packet as it leaves a sender or reaches a receiver.
struct PacketEvent
{
    PacketKind kind;
    uint16_t sequence;
    uint32_t timestamp;
    uint32_t size;      ///< Bytes of UDP payload
    uint32_t heldNs{0}; ///< At the sender: by how much its SendJitter has delayed the packet

    using TracedCallback = void (*)(const PacketEvent& packet);
};

/// @return "call 0 voice 1234", which is how every log names a packet. @p sequence may be
/// unwrapped.
std::string NamePacket(uint32_t ssrc, int64_t sequence);

} // namespace ns3::voip

#endif // VOIP_SESSION_H
