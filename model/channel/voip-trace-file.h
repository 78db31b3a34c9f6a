// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_TRACE_FILE_H
#define VOIP_TRACE_FILE_H

#include "voip-text-trace.h"
#include "voip-trace.h"

#include "ns3/voip-attributes.h"

#include <optional>

namespace ns3::voip
{

struct TraceOptions
{
    static constexpr uint32_t MIN_CLOCK = 1000;
    static constexpr uint32_t MAX_CLOCK = 400000;

    std::optional<uint32_t> clock; ///< Of RTP timestamps, in Hz
    std::string stream; ///< An index from 0, or an SSRC such as 0x1a2b3c4d; empty for any
    TextTraceOptions text;
};

/// An RTP stream of a capture, or the contents of a text trace.
struct TraceStream
{
    enum Kind
    {
        VOICE,
        VIDEO,
        REPAIR, ///< The second stream of one of this module's calls
    };

    /// What only a capture tells.
    struct Rtp
    {
        std::string source; ///< Address and port
        std::string destination;
        uint32_t ssrc{0};
        uint8_t payloadType{0}; ///< The commonest
        uint32_t clock{0};      ///< In Hz
        bool clockInferred{false};
    };

    Trace trace; ///< Without telephone events and comfort noise, which the counts below include
    size_t index{0};
    std::string name;
    Kind kind{VOICE};
    std::optional<Rtp> rtp;

    uint64_t received{0}; ///< Each packet once. tshark adds the duplicates.
    uint64_t lost{0};     ///< tshark subtracts the duplicates.
    uint64_t duplicates{0};
    uint64_t reordered{0};     ///< Came after a packet that was sent later
    uint64_t events{0};        ///< Received, but no part of the trace
    double maxJitterMs{UNSET}; ///< Of RFC 3550
    double meanJitterMs{UNSET};
    int64_t packetTime{0}; ///< The median, in nanoseconds; 0 if the file has no send times
};

/// Reads a pcap or pcapng capture or a text trace, told apart by content.
/// @return the streams in order of first packet, or just the one that options.stream names; never
/// none
/// @throws InputError
std::vector<TraceStream> ReadTraces(const std::string& path, const TraceOptions& options = {});

/// @return the stream that options.stream names, or else the longest voice stream, with a note if
/// there were others
/// @throws InputError
TraceStream ReadTrace(const std::string& path, const TraceOptions& options = {});

/// @return the delays of the packets that arrived, in rising order
std::vector<int64_t> GetSortedDelays(const Trace& trace);

/// @return "0x1A2B3C4D"
std::string FormatSsrc(uint32_t ssrc);

} // namespace ns3::voip

#endif // VOIP_TRACE_FILE_H
