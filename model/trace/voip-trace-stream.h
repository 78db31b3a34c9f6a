// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-trace

#ifndef VOIP_TRACE_STREAM_H
#define VOIP_TRACE_STREAM_H

#include "voip-trace.h"

#include "ns3/voip-attributes.h"

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-trace
/// An RTP stream of a capture, or the contents of a text trace.
struct TraceStream
{
    enum Kind
    {
        VOICE,
        VIDEO,
        REPAIR,         ///< Parity
        RETRANSMISSION, ///< Of RFC 4588. Its trace has only losses, and no delays.
    };

    /// What only a capture tells.
    struct Rtp
    {
        static constexpr uint32_t MIN_CLOCK = 1000;
        static constexpr uint32_t MAX_CLOCK = 400000;

        std::string source; ///< Address and port
        std::string destination;
        uint32_t ssrc{0};
        uint8_t payloadType{0}; ///< The commonest
        uint32_t clock{0};      ///< In Hz
        bool clockInferred{false};
        uint8_t voiceType{0}; ///< payloadType, or that of the voice inside RFC 2198's format
        std::map<uint16_t, uint64_t> voiceSizes{}; ///< How many such payloads have each size
        bool protectedVoice{false};       ///< It comes with copies, parity or retransmissions
        std::optional<size_t> protects{}; ///< The stream that it repairs or resends, if known

        /// @name The shares of its packets that, read as Opus, are narrowband and hold a copy.
        /// Encrypted payloads give about 1/4 and 1/16.
        /// @{
        double opusNarrow{0};
        double opusCopies{0};
        /// @}

        /// @name From SDP, in lower case; empty if the capture has none for voiceType
        /// @{
        std::string encoding{}; ///< "amr-wb"
        std::string formatParameters{};
        /// @}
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
    int64_t packetTime{0}; ///< That of speech, in ns; 0 if the file has no send times

    /// How much faster the sender's clock runs than the capture's, if that was taken out
    double clockDriftPpm{UNSET};

    /// If the codec changes, the packets of each codec as a stream, in order of first packet.
    /// Their delays count from the least of the whole stream.
    std::vector<TraceStream> parts{};
    int64_t start{0}; ///< Of a part: when its first packet was sent
};

/// @return "voice", "video", "repair" or "retransmission"
const char* NameStreamKind(TraceStream::Kind kind);

/// @return "0x1A2B3C4D"
std::string FormatSsrc(uint32_t ssrc);

} // namespace ns3::voip

#endif // VOIP_TRACE_STREAM_H
