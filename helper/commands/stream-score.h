// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_STREAM_SCORE_H
#define VOIP_STREAM_SCORE_H

// The score that inspect gives a stream of voice.

#include "command.h"

#include "ns3/voip-scorer.h"
#include "ns3/voip-trace-stream.h"

#include <vector>

namespace ns3::voip
{

struct StreamScore
{
    Record inputs; ///< The codec, the buffer, and the loss and delay that were scored
    Score score;
    std::vector<Record> parts; ///< If the codec changes; the two above are then those of one part
};

/// Notes in the trace of @p stream what the score takes for granted.
StreamScore ScoreStream(const Arguments& arguments, TraceStream& stream);

} // namespace ns3::voip

#endif // VOIP_STREAM_SCORE_H
