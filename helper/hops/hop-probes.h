// SPDX-License-Identifier: GPL-2.0-only
// The sinks on devices, queues and IP layers that tell a HopLedger where its packets are.

#ifndef VOIP_HOP_PROBES_H
#define VOIP_HOP_PROBES_H

#include "hop-network.h"

#include <memory>

namespace ns3::voip
{

/// Fills in the places and links of @p network, and connects it to every node's trace sources.
void WatchNodes(const std::shared_ptr<HopNetwork>& network, Ptr<Topology> topology);

} // namespace ns3::voip

#endif // VOIP_HOP_PROBES_H
