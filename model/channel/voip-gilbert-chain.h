// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-channel

#ifndef VOIP_GILBERT_CHAIN_H
#define VOIP_GILBERT_CHAIN_H

#include "ns3/nstime.h"

#include <array>

namespace ns3::voip
{

/// @ingroup voip-channel
/// What makes a chain move.
enum LossClock
{
    AUTO_CLOCK,   ///< Only as an attribute: the time clock if a fade is given, or else packets
    PACKET_CLOCK, ///< One step for each packet
    TIME_CLOCK,   ///< Continuous in time, whatever the traffic
};

/// @ingroup voip-channel
/// A two-state Markov chain, with a probability of loss in each state.
struct GilbertChain
{
    /// Probabilities by [from][to], where 0 is the good state and 1 the bad.
    using Matrix = std::array<std::array<double, 2>, 2>;

    LossClock clock{PACKET_CLOCK};
    double p{0}; ///< Good to bad: a probability per packet, or on the time clock a rate per second
    double r{1}; ///< Bad to good, likewise
    double badLoss{1};
    double goodLoss{0};

    /// @return the stationary probability of the bad state; 0 for a chain that never moves
    double GetBadShare() const;

    /// @return the long-run fraction of packets lost
    double GetLoss() const;

    /// @return whether each packet is lost independently of the others
    bool IsIndependent() const;

    /// @return the transitions from one packet to the next, @p gap later. The packet clock ignores
    ///         the gap.
    Matrix GetTransitions(const Time& gap) const;
};

} // namespace ns3::voip

#endif // VOIP_GILBERT_CHAIN_H
