// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_TEST_CAPTURE_H
#define VOIP_TEST_CAPTURE_H

// Writes captures byte by byte, without the library that reads them.

#include "ns3/voip-rtp-header.h"

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <utility>
#include <vector>

namespace ns3::voip::tests
{

struct Datagram
{
    int64_t micros;
    Bytes payload;
    uint8_t host{1};
    uint16_t port{5006};
};

template <typename T>
std::vector<T>
operator+(std::vector<T> front, const std::vector<T>& back)
{
    std::copy(back.begin(), back.end(), std::back_inserter(front));
    return front;
}

/// @return big-endian words of 32 bits
inline Bytes
Words(const std::vector<uint64_t>& words)
{
    Bytes bytes(4 * words.size());
    for (size_t i = 0; i < words.size(); ++i)
    {
        Write32(&bytes[4 * i], static_cast<uint32_t>(words[i]));
    }
    return bytes;
}

inline Datagram
Rtp(int64_t micros, int64_t sequence, int64_t timestamp, uint8_t type = 0, size_t size = 24)
{
    return {micros,
            Words({0x80000000 | type << 16 | static_cast<uint16_t>(sequence),
                   static_cast<uint32_t>(timestamp),
                   0xabc}) +
                Bytes(size)};
}

struct CaptureFormat
{
    uint32_t linkType{101};
    Bytes linkHeader{};
    bool ipv6{false};
    bool ng{false};
    size_t snap{65535};
};

inline Bytes
ToFrame(const Datagram& datagram, const CaptureFormat& format)
{
    const uint64_t size = 8 + datagram.payload.size();
    // The IPv6 packet has a header of hop-by-hop options.
    const Bytes ip = format.ipv6 ? Words({0x60000000,
                                          (size + 8) << 16 | 64,
                                          0x20010db8,
                                          0,
                                          0,
                                          datagram.host,
                                          0x20010db8,
                                          0,
                                          0,
                                          99,
                                          0x11000104,
                                          0})
                                 : Words({0x45000000 | (size + 20),
                                          0,
                                          0x40110000,
                                          0xc0000200U | datagram.host,
                                          0xc0000263});
    return format.linkHeader + ip + Words({5004U << 16 | datagram.port, size << 16}) +
           datagram.payload;
}

/// @return a file with @p datagrams in order of time
inline Bytes
ToCapture(std::vector<Datagram> datagrams, const CaptureFormat& format = {})
{
    std::stable_sort(datagrams.begin(), datagrams.end(), [](const Datagram& a, const Datagram& b) {
        return a.micros < b.micros;
    });
    Bytes file = format.ng ? Words({0x0a0d0d0a,
                                    28,
                                    0x1a2b3c4d,
                                    0x10000,
                                    ~0U,
                                    ~0U,
                                    28,
                                    1,
                                    20,
                                    format.linkType << 16,
                                    format.snap,
                                    20})
                           : Words({0xa1b2c3d4, 0x20004, 0, 0, format.snap, format.linkType});
    for (const Datagram& datagram : datagrams)
    {
        Bytes frame = ToFrame(datagram, format);
        const size_t length = frame.size();
        const size_t kept = std::min(length, format.snap);
        const uint64_t time = 1700000000000000 + datagram.micros;
        frame.resize(format.ng ? (kept + 3) / 4 * 4 : kept);
        const size_t block = 32 + frame.size();
        file = std::move(file) +
               (format.ng
                    ? Words({6, block, 0, time >> 32, time, kept, length}) + frame + Words({block})
                    : Words({time / 1000000, time % 1000000, kept, length}) + frame);
    }
    return file;
}

} // namespace ns3::voip::tests

#endif // VOIP_TEST_CAPTURE_H
