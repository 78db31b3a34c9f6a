// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_TRACE_OPTIONS_H
#define VOIP_TRACE_OPTIONS_H

// The options of every command that reads a capture or a trace.

#include "command.h"

#include "ns3/nstime.h"
#include "ns3/voip-trace-file.h"

#include <vector>

namespace ns3::voip
{

/// Adds --stream, --clock, --timestamps, --base-delay and those that start with --trace-.
void AddTraceOptions(std::vector<Option>& options);

TraceOptions GetTraceOptions(const Arguments& arguments);

/// @return --base-delay, which is added to every delay of @p trace; a note in the trace says so
Time GetBaseDelay(const Arguments& arguments, Trace& trace);

/// For a command that was given no --trace. @throws InputError if it has any of those options
void RejectTraceOptions(const Arguments& arguments);

} // namespace ns3::voip

#endif // VOIP_TRACE_OPTIONS_H
