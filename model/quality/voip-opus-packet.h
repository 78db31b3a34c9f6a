// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-quality

#ifndef VOIP_OPUS_PACKET_H
#define VOIP_OPUS_PACKET_H

// The first bytes of an Opus packet (RFC 6716, sections 3.1 and 4.2.3).

#include "voip-codec.h"

#include "ns3/voip-bytes.h"

#include <cstdint>

namespace ns3::voip
{

/// @return whether an Opus @p payload holds an in-band copy of the packet before it
bool HasOpusCopy(ByteView payload);

/// @return whether a packet of this length is one frame of the kind that can hold a copy
bool CanHoldOpusCopy(const Time& packetTime);

/// Overwrites the first two bytes of @p payload with those of a packet of @p codec.
void WriteOpusHeader(const CodecInfo& codec, bool hasCopy, uint8_t* payload);

/// @return the bit/s that libopus is given: a constant rate is rounded to whole bytes
double GetOpusEncoderRate(const CodecInfo& codec);

/// @return the whole percent that libopus takes for an expected @p loss; 0 only for none
uint32_t ToOpusPercent(double loss);

} // namespace ns3::voip

#endif // VOIP_OPUS_PACKET_H
