// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-control

#ifndef VOIP_RECEPTION_REPORT_H
#define VOIP_RECEPTION_REPORT_H

#include "ns3/nstime.h"
#include "ns3/voip-gilbert-chain.h"

#include <cstdint>
#include <optional>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-control
/// Voice packets, how many of them were lost, and in how many runs.
struct LossCount
{
    /// @return a fraction; 0 without packets
    double GetLoss() const;

    /// @return as G.107 defines it; 1 if nothing or everything was lost
    double GetBurstRatio() const;

    /// @return the most likely Gilbert model, which steps once for each voice packet
    GilbertChain GetChain() const;

    LossCount& operator+=(const LossCount& more);

    uint64_t packets{0};
    uint64_t lost{0};
    uint64_t runs{0};
};

/// @ingroup voip-control
/// One voice packet of a detailed report.
struct ReportedPacket
{
    Time sent;
    /// In the network, so without the sender's own jitter, and less a constant. Not set if lost.
    std::optional<Time> delay;
};

/// @ingroup voip-control
/// What a sender learns from a report, about the time since the last one that it got.
struct ReceptionReport
{
    Time time;         ///< Of its arrival
    LossCount network; ///< Before repair. No packets: none has arrived.
    LossCount heard;   ///< After repair and playout
    Time roundTrip;    ///< The latest measured; zero until there is one
    Time jitter;

    /// @name One-way delays of voice packets, less that of the call's first
    /// @{
    Time meanTransit;
    Time leastTransit;
    Time mostTransit;
    /// @}

    Time slack;                    ///< How long a packet with the mean transit waits to be played
    bool followsRepairWait{false}; ///< Whether the buffer makes room for the sender's scheme

    /// @name Only for a controller that NeedsDetail
    /// @{
    std::vector<ReportedPacket> packets{}; ///< The newest of `network`, oldest first
    LossCount repairsBehindLoss{}; ///< Repair packets sent straight behind a lost voice packet
    Time returnDelay{};            ///< Of this report, less that of the first
    /// @}

    using TracedCallback = void (*)(const ReceptionReport& report);
};

} // namespace ns3::voip

#endif // VOIP_RECEPTION_REPORT_H
