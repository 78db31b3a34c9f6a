// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_TRACE_RATING_H
#define VOIP_TRACE_RATING_H

// A trace as it sounds through a fixed playout buffer, without repair.

#include "ns3/voip-scorer.h"
#include "ns3/voip-trace.h"

#include <cstdint>
#include <optional>

namespace ns3::voip
{

struct TraceRating
{
    Time leastDelay; ///< In the trace
    Time buffer;     ///< How long a packet with the least delay waits
    uint64_t late{0};
    Score score;
    Time outage{};
};

/// @param otherDelay what the mouth-to-ear delay has besides the trace's delay and the buffer
/// @param buffer if there is none, the best of those that leave at most 5% late, up to 5 s
TraceRating RateTrace(const Trace& trace,
                      const CodecInfo& codec,
                      const Scorer& scorer,
                      const Time& otherDelay,
                      const std::optional<Time>& buffer);

} // namespace ns3::voip

#endif // VOIP_TRACE_RATING_H
