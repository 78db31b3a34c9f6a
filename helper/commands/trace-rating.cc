// SPDX-License-Identifier: GPL-2.0-only

#include "trace-rating.h"

#include "ns3/voip-loss-statistics.h"
#include "ns3/voip-trace-file.h"

#include <algorithm>
#include <set>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

constexpr int64_t MS = 1000000;

LossRuns
Play(const Trace& trace, int64_t deadline)
{
    LossRuns runs;
    for (size_t i = 0; i < trace.samples.size(); ++i)
    {
        if (!trace.IsSilent(i))
        {
            runs.Add(trace.samples[i].IsLost() || trace.samples[i].delay > deadline);
        }
    }
    return runs;
}

/// As Play, with the pauses and the outages.
HeardSpeech
Hear(const Trace& trace, int64_t deadline, const Time& packetTime)
{
    HeardSpeech heard(packetTime);
    const int64_t step = packetTime.GetNanoSeconds();
    int64_t last = 0;
    for (size_t i = 0; i < trace.samples.size(); ++i)
    {
        if (trace.IsSilent(i))
        {
            continue;
        }
        const Trace::Sample& sample = trace.samples[i];
        const int64_t steps = (sample.sent - std::exchange(last, sample.sent) + step / 2) / step;
        heard.AddPause(std::max<int64_t>(steps - 1, 0));
        heard.Add(sample.IsLost() || sample.delay > deadline);
    }
    return heard;
}

/// The E-model's loss term levels off, so without a limit a buffer that drops half of a congested
/// call could score best.
/// @return buffers that leave ever more packets late: none, 1, 2 and so on, up to a twentieth
std::set<int64_t>
ListBuffers(const std::vector<int64_t>& delays)
{
    if (delays.empty())
    {
        return {0};
    }
    std::set<int64_t> buffers;
    for (size_t late = 0; late <= delays.size() / 20; late += 1 + late / 4)
    {
        const int64_t wait = delays[delays.size() - 1 - late] - delays[0];
        buffers.insert(std::min((wait + MS - 1) / MS, int64_t{5000}) * MS);
    }
    return buffers;
}

} // namespace

TraceRating
RateTrace(const Trace& trace,
          const CodecInfo& codec,
          const Scorer& scorer,
          const Time& otherDelay,
          const std::optional<Time>& buffer)
{
    const std::vector<int64_t> delays = GetSortedDelays(trace);
    const int64_t least = delays.empty() ? 0 : delays[0];
    const uint64_t lost = Play(trace, INT64_MAX).GetLost();
    std::optional<TraceRating> best;
    for (const int64_t wait : buffer ? std::set{buffer->GetNanoSeconds()} : ListBuffers(delays))
    {
        const LossRuns runs = Play(trace, least + wait);
        const Score score = scorer.Rate(codec,
                                        runs.GetLoss(),
                                        runs.GetBurstRatio(),
                                        otherDelay + NanoSeconds(least + wait));
        if (!best || score.r > best->score.r)
        {
            best = {NanoSeconds(least), NanoSeconds(wait), runs.GetLost() - lost, score};
        }
    }
    const HeardSpeech heard =
        Hear(trace, least + best->buffer.GetNanoSeconds(), codec.GetPacketTime());
    best->score = scorer.RateHeard(codec, heard, otherDelay + best->leastDelay + best->buffer);
    best->outage = heard.GetOutage();
    return *best;
}

} // namespace ns3::voip
