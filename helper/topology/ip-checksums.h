// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_IP_CHECKSUMS_H
#define VOIP_IP_CHECKSUMS_H

#include <cstddef>
#include <cstdint>

namespace ns3::voip
{

/// Sets the checksums that ns-3 leaves at zero in an IPv4 or IPv6 @p packet of @p size bytes: that
/// of the IPv4 header, and that of UDP, TCP or ICMP. A fragment, or a packet that is cut short,
/// gets only the first, since the others cover bytes that it lacks. Anything else stays as it is.
void FillChecksums(uint8_t* packet, size_t size);

} // namespace ns3::voip

#endif // VOIP_IP_CHECKSUMS_H
