// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-analysis

#ifndef VOIP_GILBERT_FIT_H
#define VOIP_GILBERT_FIT_H

#include "ns3/voip-gilbert-chain.h"
#include "ns3/voip-trace.h"

#include <string>

namespace ns3::voip
{

/// Fits independent loss, Gilbert's chain and the Gilbert-Elliott chain by maximum likelihood, and
/// chooses among them by the Bayesian information criterion. The time is linear in the packets.
/// @return a chain on the packet clock with the trace's loss. Gilbert's loses all in the bad state
///         and nothing in the good; independent loss also has p + r = 1.
GilbertChain FitGilbertElliott(const Trace& trace);

/// @return "random", "gilbert" or "gilbert-elliott": the simplest that describes @p chain
std::string GetLossKind(const GilbertChain& chain);

/// @return a chain on the packet clock as a value of --loss
std::string FormatLoss(const GilbertChain& chain);

/// @return the same as parameters of netem: "loss gemodel ..."
std::string FormatNetem(const GilbertChain& chain);

} // namespace ns3::voip

#endif // VOIP_GILBERT_FIT_H
