// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_ETHERNET_CAPTURE_H
#define VOIP_ETHERNET_CAPTURE_H

// Captures that ordinary tools accept, whatever the link was. Only the file's bytes are changed.

#include "ns3/packet.h"
#include "ns3/pcap-file-wrapper.h"

namespace ns3::voip
{

/// Writes a Wi-Fi MAC's @p packet, which starts with an LLC header, as an Ethernet frame.
void WriteLlcAsEthernet(Ptr<PcapFileWrapper> file, Ptr<const Packet> packet);

/// Writes a point-to-point link's @p frame as an Ethernet frame.
void WritePppAsEthernet(Ptr<PcapFileWrapper> file, Ptr<const Packet> frame);

/// Writes an IPv4 or IPv6 @p packet as an Ethernet frame.
void WriteIpAsEthernet(Ptr<PcapFileWrapper> file, Ptr<const Packet> packet);

} // namespace ns3::voip

#endif // VOIP_ETHERNET_CAPTURE_H
