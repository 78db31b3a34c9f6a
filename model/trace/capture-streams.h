// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_CAPTURE_STREAMS_H
#define VOIP_CAPTURE_STREAMS_H

// From a capture's datagrams to its RTP streams. Times are in seconds, from a stream's first
// packet.

#include "voip-trace-stream.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

struct CapturedRtp
{
    double arrival;
    uint32_t timestamp;
    uint16_t sequence;
    uint16_t size; ///< Of the payload
    uint8_t payloadType;
    bool marker;
    bool media{true};  ///< Its timestamp tells when it was sent
    int64_t number{0}; ///< Its place in the order of sending, through wraps and restarts
};

/// @return the ticks of the RTP clock from @p from to @p to, which may be negative
inline double
TicksBetween(const CapturedRtp& from, const CapturedRtp& to)
{
    return static_cast<int32_t>(to.timestamp - from.timestamp);
}

/// @return the steps of the sequence number from @p from to @p to, which may be negative
inline int
StepsBetween(const CapturedRtp& from, const CapturedRtp& to)
{
    return static_cast<int16_t>(to.sequence - from.sequence);
}

/// @return the median of @p values, which it reorders; 0 if there are none
template <typename T>
T
Median(std::vector<T>& values)
{
    const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
    std::nth_element(values.begin(), middle, values.end());
    return values.empty() ? T{} : *middle;
}

/// @return the streams, of which there is at least one
/// @throws InputError
std::vector<TraceStream> ReadCaptureStreams(const std::string& path, std::optional<uint32_t> clock);

/// Sets the payload type, clock, packet time and kind of @p stream, and `media` in @p packets.
/// @return false if the timestamps follow no clock, as in other protocols that look like RTP
bool FindClock(std::vector<CapturedRtp>& packets,
               std::optional<uint32_t> given,
               TraceStream& stream);

/// Sets `number` in @p packets, which are in the file's order.
/// @return how often the sequence numbers started again
size_t NumberPackets(std::vector<CapturedRtp>& packets, double clock, double packetTime);

/// Fills in the trace and the counts of @p stream, after FindClock.
/// @param room how many samples the trace may have
void BuildTrace(std::vector<CapturedRtp>& packets, size_t room, TraceStream& stream);

} // namespace ns3::voip

#endif // VOIP_CAPTURE_STREAMS_H
