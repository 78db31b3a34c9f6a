// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-measure

#ifndef VOIP_CALL_RESULT_H
#define VOIP_CALL_RESULT_H

#include "ns3/voip-decision.h"
#include "ns3/voip-loss-statistics.h"
#include "ns3/voip-record.h"
#include "ns3/voip-scorer.h"
#include "ns3/voip-session.h"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-measure
/// What became of the packets sent in a stretch of a call. doc/reference/results.rst defines each
/// figure.
struct Measures
{
    /// @name Voice and repair packets on the network
    /// @{
    uint64_t packetsSent{0};
    uint64_t packetsReceived{0};
    uint64_t packetsResent{0}; ///< Of those sent
    double networkLoss{0};     ///< A fraction
    double networkBurstRatio{1};
    Time networkDelay; ///< Mean, of the voice packets received
    Time jitter;       ///< Mean of RFC 3550's running estimate
    Time maxJitter;
    double wireRate{0}; ///< Bit/s at the IP layer
    /// @}

    /// @name Voice packets: the four fates add up to voiceSent
    /// @{
    uint64_t voiceSent{0};
    uint64_t voiceOnTime{0};
    uint64_t voiceRecovered{0};
    uint64_t voiceLate{0};
    uint64_t voiceLost{0};
    /// @}

    double residualLoss{0};   ///< Late and lost, as a fraction of voiceSent
    uint64_t playoutGaps{0};  ///< Packet times of gap that the buffer left in speech
    uint64_t playoutSkips{0}; ///< Late packets that it dropped to shorten its delay
    double burstRatio{1};     ///< Like score.loss, it counts each gap as a missed packet
    BurstGapMetrics bursts{};
    Time mouthToEar; ///< Mean, of the packets played; zero if there were none
    Score score;
    Time outage;             ///< See HeardSpeech
    double rtcpRate{0};      ///< Bit/s at the IP layer, of both ends together
    double stretched{0};     ///< Time added and removed by stretching, as a fraction of the speech
    double concealed{0};     ///< The fraction of the listening time that concealment fills
    uint64_t voiceInBand{0}; ///< Of voiceRecovered: played from an in-band copy

    Record ToRecord() const;
};

/// @ingroup voip-measure
/// The packets sent in one window of a call.
struct WindowResult : Measures
{
    uint32_t call{0};
    Time start; ///< Simulation time

    Record ToRecord() const;

    using TracedCallback = void (*)(const WindowResult& window);
};

/// @ingroup voip-measure
/// The voice packets of one talk-spurt.
struct SpurtResult
{
    uint32_t call{0};
    Time start;
    std::optional<Time> playoutDelay; ///< Mean time from sending to playout, if any was played
    uint64_t voiceSent{0};
    uint64_t networkLost{0};
    uint64_t voiceRecovered{0};
    uint64_t voiceLate{0};
    uint64_t voiceLost{0};
    uint64_t playoutGaps{0};

    Record ToRecord() const;
};

/// @ingroup voip-measure
/// One packet sent.
struct PacketResult
{
    uint32_t call{0};
    PacketEvent packet{};
    Time sent;
    std::optional<Time> networkDelay;
    std::optional<Time> playoutDelay; ///< From sending to playout
    std::string fate;
    uint32_t gaps{0};
    Time stretch{}; ///< As in VoiceFrame

    Record ToRecord() const;
};

/// @ingroup voip-measure
/// One direction of a call.
struct CallResult : Measures
{
    uint32_t call{0};
    std::string label;
    uint32_t fromNode{0};
    uint32_t toNode{0};
    std::string codec;
    uint64_t voiceInFlight{0};    ///< Sent, but with no fate yet, and so in no other figure
    uint64_t packetsDiscarded{0}; ///< Truncated, malformed or foreign datagrams on the port
    double rWindowMean{0};
    uint64_t settingChanges{0};        ///< Of scheme or mode, by the controller
    std::vector<WindowResult> windows; ///< Those in which voice was sent
    std::vector<SpurtResult> spurts;   ///< With the meter's KeepSpurts
    std::vector<PacketResult> packets; ///< With its KeepPackets
    std::vector<Decision> decisions;   ///< With its KeepDecisions

    /// @return every figure but the lists, under the names that the program prints
    Record ToRecord() const;
};

} // namespace ns3::voip

#endif // VOIP_CALL_RESULT_H
