// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_CAPTURE_FRAME_H
#define VOIP_CAPTURE_FRAME_H

// From a captured frame, through any tunnels, to what its innermost packet carries.

#include "ns3/voip-bytes.h"

#include <array>
#include <cstdint>
#include <string>
#include <tuple>

namespace ns3::voip
{

struct CaptureEndpoint
{
    bool operator<(const CaptureEndpoint& other) const
    {
        return std::tie(port, address, ipv6) < std::tie(other.port, other.address, other.ipv6);
    }

    /// @return "192.0.2.1:5004" or "[2001:db8::1]:5004"
    std::string ToText() const;

    std::array<uint8_t, 16> address{};
    uint16_t port{0};
    bool ipv6{false};
};

struct CapturedFrame
{
    /// What a frame starts with.
    enum Link
    {
        ETHERNET,
        COOKED,
        COOKED_2,
        LOOPBACK,
        RAW_IP,
        PPP,
    };

    enum Content
    {
        NOTHING,
        DATAGRAM,
        OTHER_DATA, ///< Of TCP, or a later fragment. It has no RTP that is read, but may have SDP.
    };

    static CapturedFrame Open(Link link, ByteView bytes);

    int64_t time{0}; ///< In nanoseconds
    Content content{NOTHING};
    CaptureEndpoint source;
    CaptureEndpoint destination;
    ByteView payload;            ///< As much as was captured
    size_t length{0};            ///< Of a datagram's payload on the wire
    uint32_t tunnels{0};         ///< For NameTunnels
    const char* unread{nullptr}; ///< What it is in, if that could hold RTP and is not opened
};

/// @return "GRE and ERSPAN", for the bits of CapturedFrame::tunnels
std::string NameTunnels(uint32_t tunnels);

} // namespace ns3::voip

#endif // VOIP_CAPTURE_FRAME_H
