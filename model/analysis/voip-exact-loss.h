// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-analysis

#ifndef VOIP_EXACT_LOSS_H
#define VOIP_EXACT_LOSS_H

#include "voip-path-chain.h"

#include "ns3/voip-fec-scheme.h"

namespace ns3::voip
{

/// @ingroup voip-analysis
/// What is still lost after repair.
struct ResidualLoss
{
    double loss;       ///< Long-run fraction of voice packets; 0 if below 1e-250
    double burstRatio; ///< Long-run mean run times 1 - loss; 1 if nothing or everything is lost
    double inBand{0};  ///< The fraction that is played from in-band copies
};

/// Finds the residual loss of continuous speech, with a buffer that waits for every repair.
///
/// The times matter only on the time clock. The gaps are serialisation times, and may be zero.
/// Repair packets follow their voice packet and each other by @p repairGap. @p voiceGap matters
/// only if they take so long that the next voice packet queues: it then follows them by that much.
/// On a link too slow for the stream all packets go back to back; no queue ever overflows.
///
/// @throws InputError if @p layout contradicts itself, @p packetTime is not positive or a gap is
///         negative
ResidualLoss ComputeResidualLoss(const Layout& layout,
                                 const PathChain& path,
                                 const Time& packetTime,
                                 const Time& repairGap,
                                 const Time& voiceGap);

/// In-band FEC is one copy in the next packet, but only of the packets that the encoder chooses.
/// @param bare the loss without any protection
/// @param copied what would be left of it if every packet had such a copy
/// @param share the packets that have one, whatever the path does
ResidualLoss ComputeInBandLoss(const ResidualLoss& bare, const ResidualLoss& copied, double share);

/// @return @p codec with the harm of the in-band copies that @p residual has
CodecInfo WithCopiesPlayed(CodecInfo codec, const ResidualLoss& residual);

/// @return roughly the multiply-adds of ComputeResidualLoss(), each about a nanosecond
double EstimateExactCost(const Layout& layout, const PathChain& path);

} // namespace ns3::voip

#endif // VOIP_EXACT_LOSS_H
