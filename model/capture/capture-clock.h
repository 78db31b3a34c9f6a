// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_CAPTURE_CLOCK_H
#define VOIP_CAPTURE_CLOCK_H

// Which packets of a stream carry media, in which codecs, and how fast their timestamps run.

#include "capture-rtp.h"
#include "capture-sdp.h"

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace ns3::voip
{

/// Those of one payload type, in the file's order.
using TypePackets = std::vector<CapturedRtp*>;

/// Gives what SDP says of the type of a packet, at that packet's time.
using FormatFinder = std::function<std::optional<PayloadFormat>(const CapturedRtp&)>;

/// Sets the payload type, clock, packet time and kind of @p stream, and gives it a part for each
/// codec, the commonest first. Sets `media`, `part` and `silent` in @p packets.
/// @param given the clock of the commonest
/// @return false if the timestamps follow no clock, as in other protocols that look like RTP
bool FindClock(std::vector<CapturedRtp>& packets,
               std::optional<uint32_t> given,
               const FormatFinder& findFormat,
               TraceStream& stream);

/// @return the ticks from one packet to the next, wherever the timestamp advances
std::vector<double> ListTicks(const TypePackets& packets);

/// For @p voice, it sets `silent` too, and notes its doubts in @p trace.
/// @param signalledMs the packet time in SDP, or 0
/// @return the packet time of speech, in nanoseconds
int64_t FindPacketTime(const TypePackets& packets,
                       double clock,
                       bool voice,
                       uint32_t signalledMs,
                       Trace& trace);

} // namespace ns3::voip

#endif // VOIP_CAPTURE_CLOCK_H
