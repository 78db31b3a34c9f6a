// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_CAPTURE_RTP_H
#define VOIP_CAPTURE_RTP_H

// A captured RTP packet, and the steps from a stream's packets to its trace. Times are in seconds,
// from the stream's first packet.

#include "ns3/voip-bytes.h"
#include "ns3/voip-median.h"
#include "ns3/voip-session.h"
#include "ns3/voip-trace-stream.h"

#include <cstddef>
#include <cstdint>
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
    bool silent : 1;   ///< It is media, but only describes a silence
    uint8_t part : 4;  ///< Its place in TraceStream::parts
};

/// @return whether RFC 3551 leaves the meaning of @p type to signalling
inline bool
IsDynamicType(uint8_t type)
{
    return type > 34;
}

/// @return whether @p ssrc is one that this module gives its calls
inline bool
IsOwnCall(uint32_t ssrc)
{
    constexpr uint32_t MAX_CALLS = 1 << 20; // Few enough that a random SSRC is unlikely to pass
    return GetCallOfSsrc(ssrc) < MAX_CALLS;
}

inline bool
IsParityPacket(const CapturedRtp& packet)
{
    return packet.form == CapturedRtp::PARITY;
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

/// Sets `number` in @p packets, which are in the file's order, after FindClock. Restarts of the
/// sequence numbers are noted in @p stream.
void NumberPackets(std::vector<CapturedRtp>& packets, TraceStream& stream);

/// The same for retransmissions, whose timestamps are the originals'.
void NumberResent(std::vector<CapturedRtp>& packets);

/// Fills in the trace, the counts and the parts of @p stream from its numbered @p packets.
/// @param mend as in SetTimes
void BuildTrace(const std::vector<CapturedRtp>& packets, bool mend, TraceStream& stream);

} // namespace ns3::voip

#endif // VOIP_CAPTURE_RTP_H
