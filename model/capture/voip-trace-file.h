// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-capture

#ifndef VOIP_TRACE_FILE_H
#define VOIP_TRACE_FILE_H

#include "ns3/voip-text-trace.h"
#include "ns3/voip-trace-stream.h"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-capture
struct TraceOptions
{
    static constexpr uint32_t MIN_CLOCK = TraceStream::Rtp::MIN_CLOCK;
    static constexpr uint32_t MAX_CLOCK = TraceStream::Rtp::MAX_CLOCK;

    std::optional<uint32_t> clock; ///< Of RTP timestamps, in Hz
    std::string stream; ///< An index from 0, or an SSRC such as 0x1a2b3c4d; empty for any
    TextTraceOptions text;

    /// Whether drift and small steps of RTP timestamps stay in the delays
    bool trustTimestamps{false};
};

/// Reads a pcap or pcapng capture or a text trace, gzipped or not, told apart by content.
/// @return the streams in order of first packet, or just the one that options.stream names; never
/// none
/// @throws InputError
std::vector<TraceStream> ReadTraces(const std::string& path, const TraceOptions& options = {});

/// @return the stream that options.stream names, or else the longest voice stream, with a note if
/// there were others
/// @throws InputError
TraceStream ReadTrace(const std::string& path, const TraceOptions& options = {});

/// @return the delays of the packets that arrived, in rising order
std::vector<int64_t> GetSortedDelays(const Trace& trace);

} // namespace ns3::voip

#endif // VOIP_TRACE_FILE_H
