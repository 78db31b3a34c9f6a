// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-wire

#ifndef VOIP_RTCP_H
#define VOIP_RTCP_H

#include "ns3/nstime.h"
#include "ns3/voip-bytes.h"

#include <cstdint>
#include <optional>
#include <vector>

namespace ns3::voip
{

/// The payload type of RFC 4588 retransmissions.
constexpr uint8_t RETRANSMISSION_PAYLOAD_TYPE = 124;

/// @ingroup voip-wire
/// A compound RTCP packet. Fields have the units of their RFCs; doc/reference/wire.rst has the
/// layout of the module's own parts.
struct RtcpPacket
{
    /// Keeps a packet within one frame, whatever is requested.
    static constexpr size_t MAX_REQUESTS = 256;

    /// Of RFC 3550's sender report.
    struct SenderInfo
    {
        uint64_t ntpTime{0};
        uint32_t timestamp{0};
        uint32_t packets{0};
        uint32_t octets{0};
    };

    /// RFC 3550's report block.
    struct Reception
    {
        uint8_t fractionLost{0};
        int32_t cumulativeLost{0};
        uint32_t highestSequence{0};
        uint32_t jitter{0};
        uint32_t lastReport{0};
        uint32_t delaySinceLast{0};
    };

    /// RFC 3611's DLRR block, from which a receiver finds the round trip.
    struct Echo
    {
        uint32_t lastReport{0};
        uint32_t delaySinceLast{0};
    };

    /// RFC 3611's VoIP Metrics block. The signal levels are sent as unavailable.
    struct VoipMetrics
    {
        static constexpr uint8_t UNAVAILABLE = 127;

        uint8_t lossRate{0};
        uint8_t discardRate{0};
        uint8_t burstDensity{0};
        uint8_t gapDensity{0};
        uint16_t burstDuration{0};
        uint16_t gapDuration{0};
        uint16_t roundTrip{0};
        uint16_t endSystemDelay{0};
        uint8_t gmin{16};
        uint8_t r{UNAVAILABLE};
        uint8_t mosListening{UNAVAILABLE};
        uint8_t mosConversation{UNAVAILABLE};
        uint8_t configuration{0};
        uint16_t bufferNominal{0};
        uint16_t bufferMaximum{0};
        uint16_t bufferLimit{0};
    };

    /// What a controller needs and no standard block has. Counts run from the start of the call,
    /// so a lost report loses nothing. Times are in microseconds, over the last interval.
    struct PathMetrics
    {
        uint32_t packets{0}; ///< Voice packets, before repair
        uint32_t lost{0};
        uint32_t runs{0};
        uint32_t due{0}; ///< Voice packets, after repair and playout
        uint32_t missed{0};
        uint32_t missedRuns{0};
        int32_t meanTransit{0}; ///< Less that of the call's first packet
        int32_t leastTransit{0};
        int32_t mostTransit{0};
        int32_t offset{0}; ///< The playout offset, on the same scale
        bool followsRepairWait{false};
    };

    /// What became of the newest packets since the last report, one by one.
    struct Arrivals
    {
        static constexpr size_t MAX_PACKETS = 256; ///< Of each list
        static constexpr uint16_t MISSING = 0xffff;

        uint16_t lastVoice{0}; ///< The sequence number that `transits` ends with
        /// From 0 for PathMetrics' least transit to MISSING - 1 for its greatest
        std::vector<uint16_t> transits;
        uint16_t lastRepair{0};    ///< The sequence number that `repairs` ends with
        std::vector<bool> repairs; ///< Whether each repair packet has arrived
    };

    /// @return whether @p datagram is RTCP rather than RTP, by RFC 5761
    static bool Matches(ByteView datagram);

    /// Skips the parts that it does not know. @return nothing if @p datagram is malformed
    static std::optional<RtcpPacket> Parse(ByteView datagram);

    Bytes Write() const;

    uint32_t ssrc{0};
    uint32_t peer{0}; ///< The SSRC that is reported on

    std::optional<SenderInfo> sender;
    std::optional<Echo> echo;
    std::optional<uint32_t> repairWait; ///< Microseconds for which a packet is worth waiting
    bool bye{false};

    std::optional<Reception> reception;
    std::optional<uint64_t> referenceTime; ///< RFC 3611's, in NTP format
    std::optional<VoipMetrics> voip;
    std::optional<PathMetrics> path;
    std::vector<uint16_t> requests;  ///< The sequence numbers of a generic NACK, oldest first
    std::optional<uint32_t> playing; ///< The RTP timestamp that is being played
    std::optional<Arrivals> arrivals;

    using TracedCallback = void (*)(const RtcpPacket& packet);
};

/// @return a simulation time in NTP's 64-bit format; the simulation starts with 1970
uint64_t ToNtp(const Time& time);

/// @return @p delay in RTCP's unit of 1/65536 s
uint32_t ToRtcpDelay(const Time& delay);

/// @return the round trip that an echo which arrives at @p now shows, if it shows any
std::optional<Time> GetRoundTrip(const Time& now, uint32_t lastReport, uint32_t delaySinceLast);

} // namespace ns3::voip

#endif // VOIP_RTCP_H
