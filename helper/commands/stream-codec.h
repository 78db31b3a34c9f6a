// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_STREAM_CODEC_H
#define VOIP_STREAM_CODEC_H

// Which codec a captured stream carries.

#include "ns3/voip-codec.h"
#include "ns3/voip-trace-stream.h"

#include <string>

namespace ns3::voip
{

/// @return the codec that SDP or the payload type names, or else that fits the packets best. A
///         note in the trace says why, and is a guess unless they leave no choice.
std::string IdentifyCodec(TraceStream& stream);

/// @return the codec @p spec, in packets as long as those of @p stream if it can make them
/// @throws InputError if @p spec is no codec
CodecInfo DescribeStreamCodec(const std::string& spec, const TraceStream& stream);

} // namespace ns3::voip

#endif // VOIP_STREAM_CODEC_H
