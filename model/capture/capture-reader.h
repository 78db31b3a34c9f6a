// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_CAPTURE_READER_H
#define VOIP_CAPTURE_READER_H

// From a capture file, gzipped or not, to its frames.

#include "capture-frame.h"

#include "ns3/voip-input-file.h"

#include <functional>
#include <string>

namespace ns3::voip
{

/// @return whether @p path is a regular file that starts as pcap or pcapng does
bool IsCapture(const std::string& path);

/// Passes each frame to @p visit, in the file's order.
/// @return a warning if the file could not be read to its end, or else nothing
/// @throws InputError
std::string ReadFrames(InputFile& file, const std::function<void(const CapturedFrame&)>& visit);

} // namespace ns3::voip

#endif // VOIP_CAPTURE_READER_H
