// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_RESEND_LOSS_H
#define VOIP_RESEND_LOSS_H

#include "parity-loss.h"

#include "ns3/nstime.h"

#include <cstdint>

namespace ns3::voip
{

/// What a scheme and its buffer leave for retransmission.
struct ResendRoom
{
    Time packetTime;
    Time wait;            ///< From when a packet was due until its resend can arrive, at best
    Time buffer;          ///< From when a packet was due until it is played
    double requested{0};  ///< The share of voice packets that the receiver asks for
    double allowed{0};    ///< The resends a second that the limit on the rate leaves room for
    uint32_t lostNext{0}; ///< Packets known to be lost behind one that the scheme cannot repair
};

/// Estimates the share of the losses left by a scheme that resends do not repair either. A resend
/// needs a later packet to show the loss in time, room under the limit, and a request and an answer
/// that both arrive. The way back is taken to lose as much as @p chain.
double EstimateResendFailure(const ResendRoom& room, const VoiceChain& chain);

} // namespace ns3::voip

#endif // VOIP_RESEND_LOSS_H
