// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_PARITY_LOSS_H
#define VOIP_PARITY_LOSS_H

#include "ns3/voip-exact-loss.h"

#include <cstdint>

namespace ns3::voip
{

/// After every `data` voice packets come `parity` repair packets over the last `window`. That is
/// rlc, and with a window of `data` it is xor or rs.
struct ParityCode
{
    uint32_t data{1};
    uint32_t parity{0};
    uint32_t window{1};
};

/// A Gilbert chain that steps once for each voice packet, which is what reports describe. Repair
/// packets step a branch of it, from the voice packet before them.
struct VoiceChain
{
    /// @return the chance that a packet is lost if the one before it was
    double GetLossAfterLoss() const
    {
        return 1 - (1 - loss) / burstRatio;
    }

    double loss{0};
    double burstRatio{1};
    /// From 0 if packets sent back to back share a fate no more than voice packets do, to 1 if they
    /// always do, as in a fade
    double fading{0};
};

/**
 * Finds what stays lost under @p code, with a buffer that waits for the window.
 *
 * It follows the decoder's debt: the missing packets less the equations that it holds for them. A
 * packet counts as restored if the debt is zero at some time while repair packets still cover it.
 * For a block that is exact. For a sliding window it is an estimate, with a correction for the
 * packet time of margin that the default buffer adds. The suite compares it with the real decoder.
 */
ResidualLoss EstimateParityLoss(const ParityCode& code, const VoiceChain& chain);

/// @return exactly what stays lost if each packet has @p copies in later ones, @p spacing apart
ResidualLoss ComputeCopyLoss(uint32_t copies, uint32_t spacing, const VoiceChain& chain);

} // namespace ns3::voip

#endif // VOIP_PARITY_LOSS_H
