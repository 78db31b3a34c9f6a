// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_CAPTURE_STREAMS_H
#define VOIP_CAPTURE_STREAMS_H

// From a capture's datagrams to its RTP streams. Times are in seconds, from a stream's first
// packet.

#include "voip-trace-stream.h"

#include "ns3/voip-bytes.h"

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
    /// What the payload looks like.
    enum Form : uint8_t
    {
        UNSEEN, ///< It was not captured whole, or its static type leaves no doubt
        PLAIN,
        PARITY,
        WRAPPED,   ///< One block in the format of RFC 2198
        REDUNDANT, ///< Several
    };

    double arrival;
    int64_t number; ///< Its place in the order of sending, through wraps and restarts
    uint32_t timestamp;
    uint16_t sequence;
    uint16_t size;      ///< Of the payload
    uint16_t lead;      ///< The payload's first two bytes, or 0
    uint16_t voiceSize; ///< Of the primary block of RFC 2198, or else of the payload
    uint8_t voiceType;  ///< Likewise
    uint8_t payloadType;
    Form form;
    bool marker : 1;
    bool media : 1;    ///< Its timestamp tells when it was sent
    bool opusCopy : 1; ///< If the payload is Opus, it holds an in-band copy
};

/// @return whether RFC 3551 leaves the meaning of @p type to signalling
inline bool
IsDynamicType(uint8_t type)
{
    return type > 34;
}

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

/// Sets `lead`, `opusCopy` and `form` in @p packet, and for RFC 2198 `voiceType` and `voiceSize`.
/// @param payload as much as was captured
void ReadPayload(ByteView payload, CapturedRtp& packet);

/// Keeps each packet's form only if its payload type as a whole has it, and otherwise makes it
/// plain. Sets `voiceType` and `voiceSize` in all.
void SettleForms(std::vector<CapturedRtp>& packets);

/// What one stream is to another.
enum class Kinship
{
    NONE,
    SAME_TIMESTAMPS, ///< It has the other's timestamps at the same times, as parity would
    RESENDS,         ///< It also has the other's packets, as in RFC 4588
};

/// @param later the time from the first packet of @p original to the first of @p packets
Kinship FindKinship(const std::vector<CapturedRtp>& packets,
                    const std::vector<CapturedRtp>& original,
                    double later);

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

/// The same for retransmissions, whose timestamps are the originals' and tell no delay.
void BuildResendTrace(std::vector<CapturedRtp>& packets, size_t room, TraceStream& stream);

} // namespace ns3::voip

#endif // VOIP_CAPTURE_STREAMS_H
