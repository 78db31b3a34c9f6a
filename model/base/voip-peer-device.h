// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-base

#ifndef VOIP_PEER_DEVICE_H
#define VOIP_PEER_DEVICE_H

#include "ns3/channel.h"
#include "ns3/net-device.h"

namespace ns3::voip
{

/// @return the other end of the link of @p device, whose channel must have two devices
inline Ptr<NetDevice>
GetPeerDevice(Ptr<NetDevice> device)
{
    const Ptr<Channel> channel = device->GetChannel();
    return channel->GetDevice(channel->GetDevice(0) == device ? 1 : 0);
}

} // namespace ns3::voip

#endif // VOIP_PEER_DEVICE_H
