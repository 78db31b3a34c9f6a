// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_CONTROLLER_SUPPORT_H
#define VOIP_CONTROLLER_SUPPORT_H

// What the controllers from the papers share.

#include "voip-controller.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-units.h"

#include <cmath>
#include <string>

namespace ns3::voip
{

/// @return "loss 12.4%", for the reason of a decision
inline std::string
DescribeReportedLoss(const LossCount& count)
{
    return "loss " + FormatNumber(std::round(1000 * count.GetLoss()) / 10) + "%";
}

} // namespace ns3::voip

#endif // VOIP_CONTROLLER_SUPPORT_H
