// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-topology

#ifndef VOIP_TRACED_LINK_H
#define VOIP_TRACED_LINK_H

#include "ns3/net-device.h"
#include "ns3/nstime.h"
#include "ns3/voip-delivery-trace.h"

#include <memory>

namespace ns3::voip
{

/// @ingroup voip-topology
/// Makes a point-to-point @p device send only at the opportunities of @p trace, in place of its
/// rate. Packets wait in the device's own queue, or in its queue disc, and then take the link's
/// delay. The link gets a new channel, as with ImpairmentHelper.
/// @param offset the time in the trace at which the simulation starts
/// @throws InputError for any other kind of device
void FollowDeliveryTrace(Ptr<NetDevice> device,
                         std::shared_ptr<const DeliveryTrace> trace,
                         const Time& offset);

} // namespace ns3::voip

#endif // VOIP_TRACED_LINK_H
