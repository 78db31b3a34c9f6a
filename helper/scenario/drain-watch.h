// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_DRAIN_WATCH_H
#define VOIP_DRAIN_WATCH_H

#include "ns3/voip-call-helper.h"
#include "ns3/voip-topology.h"

#include <vector>

namespace ns3::voip
{

/// Stops the simulator as soon as nothing more can happen to the calls: the network is empty, every
/// voice packet has its fate and RTCP has ended. An idle radio costs nearly as much as a busy one.
/// It does nothing for a topology that has no Topology::GetDrainTime.
/// @param lastPacket by when every call has sent its last
/// @param end the earliest stop
void StopWhenDrained(Ptr<Topology> topology,
                     const std::vector<Call>& calls,
                     const Time& lastPacket,
                     const Time& end);

} // namespace ns3::voip

#endif // VOIP_DRAIN_WATCH_H
