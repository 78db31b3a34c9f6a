// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_CAPTURE_READER_H
#define VOIP_CAPTURE_READER_H

// From a capture file to its UDP datagrams.

#include "ns3/voip-bytes.h"

#include <array>
#include <cstdint>
#include <functional>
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

struct CapturedDatagram
{
    int64_t time{0}; ///< In nanoseconds
    CaptureEndpoint source;
    CaptureEndpoint destination;
    ByteView payload; ///< As much as was captured
    size_t length{0}; ///< Of the payload on the wire
};

/// @return whether @p path is a regular file that starts as pcap or pcapng does
bool IsCapture(const std::string& path);

/// Passes each UDP datagram to @p visit, in the file's order.
/// @return a warning if the file could not be read to its end, or else nothing
/// @throws InputError
std::string ReadDatagrams(const std::string& path,
                          const std::function<void(const CapturedDatagram&)>& visit);

} // namespace ns3::voip

#endif // VOIP_CAPTURE_READER_H
