// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-measure

#ifndef VOIP_RESIDUAL_ESTIMATE_H
#define VOIP_RESIDUAL_ESTIMATE_H

#include "voip-call-result.h"

#include <vector>

namespace ns3::voip
{

/// @ingroup voip-measure
/// Residual loss and burst ratio over independent calls, with their standard errors.
struct ResidualEstimate
{
    /// @param calls at least two
    explicit ResidualEstimate(const std::vector<CallResult>& calls);

    double loss{0};
    double lossError{0};
    double burstRatio{1};
    double burstRatioError{0};
};

} // namespace ns3::voip

#endif // VOIP_RESIDUAL_ESTIMATE_H
