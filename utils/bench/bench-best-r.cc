// SPDX-License-Identifier: GPL-2.0-only

// CPU time per packet of the best-r estimator, against that of exp-avg.

#include "measure.h"

#include "ns3/simulator.h"
#include "ns3/voip-playout-policy.h"
#include "ns3/voip-record.h"

#include <cstdint>
#include <iostream>
#include <random>
#include <string>
#include <vector>

using namespace ns3;
using namespace ns3::voip;

namespace
{

constexpr int64_t PACKETS = 500000;

void
Feed(const std::string& spec, const std::vector<Time>& transits)
{
    const auto policy = CreateComponent<PlayoutPolicy>(spec);
    policy->SetCodec(CreateComponent<Codec>("g711")->GetInfo());
    const Time packetTime = MilliSeconds(20);
    DelaySample sample{0, Time(0), transits[0], false, true, false, true};
    policy->Observe(sample);
    Time offset = policy->StartSpurt();
    sample.startsSpurt = false;
    while (++sample.sequence < PACKETS)
    {
        sample.mediaTime += packetTime;
        sample.transit = transits[sample.sequence];
        sample.late = sample.transit > offset;
        sample.offset = offset;
        policy->Observe(sample);
        offset = policy->Adjust(offset).value_or(offset);
    }
}

} // namespace

int
main()
{
    // Until a simulation has run, ns-3 keeps a list of every Time.
    Simulator::Run();
    std::vector<Record> rows;
    for (const uint32_t jitterMs : {0, 100})
    {
        std::mt19937 random(1);
        std::vector<Time> transits(PACKETS);
        for (Time& transit : transits)
        {
            transit = MicroSeconds(random() % (1000 * jitterMs + 1));
        }
        const auto times = bench::MeasureCpu(
            {[&] { Feed("best-r:wait=true", transits); }, [&] { Feed("exp-avg", transits); }},
            3);
        Record& row = rows.emplace_back();
        row.Add("jitter_ms", jitterMs);
        row.Add("best_r_ns", times[0] * 1e9 / PACKETS);
        row.Add("ratio_to_exp_avg", times[0] / times[1]);
    }
    std::cout << ToTable(rows);
    Simulator::Destroy();
}
