// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_CAPTURE_STREAMS_H
#define VOIP_CAPTURE_STREAMS_H

// From a capture's datagrams to its RTP streams.

#include "ns3/voip-trace-stream.h"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @param mend as in SetTimes
/// @return the streams, of which there is at least one
/// @throws InputError
std::vector<TraceStream> ReadCaptureStreams(const std::string& path,
                                            std::optional<uint32_t> clock,
                                            bool mend);

} // namespace ns3::voip

#endif // VOIP_CAPTURE_STREAMS_H
