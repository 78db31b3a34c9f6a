// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-trace

#ifndef VOIP_TEXT_TRACE_H
#define VOIP_TEXT_TRACE_H

#include "voip-trace.h"

#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-trace
/// What a file can leave open, as the user wrote it. Empty means not given.
struct TextTraceOptions
{
    std::string format;      ///< table, ping, fping, irtt, pattern, g192, g192-byte or g192-bit
    std::string columns;     ///< Names for a table's columns, such as "seq,sent_s,-,delay_ms"
    std::string unit;        ///< Of times that have none: s, ms, us or ns
    std::string interval;    ///< Between packets that have no send time, such as "20ms"
    std::string direction{}; ///< Of irtt's probes: send (also if empty), receive or both
};

/// Reads a table of packets, the output of ping, fping or irtt, or a 0/1 or G.192 loss pattern,
/// telling them apart by content. The trace has at least one sample. Throws InputError, also if
/// the log has several hosts.
Trace ReadTextTrace(const std::string& path, const TextTraceOptions& options = {});

/// As ReadTextTrace, with a trace for each host.
std::vector<NamedTrace> ReadTextTraces(const std::string& path,
                                       const TextTraceOptions& options = {});

} // namespace ns3::voip

#endif // VOIP_TEXT_TRACE_H
