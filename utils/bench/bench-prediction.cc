// SPDX-License-Identifier: GPL-2.0-only

// The time that predictions and plans take, beside a simulation of the same question.

#include "measure.h"

#include "ns3/voip-prediction-helper.h"

#include <cstdio>

using namespace ns3::voip;

int
main()
{
    PredictionHelper helper;
    helper.losses = {"gilbert-elliott:p=5%,r=40%,bad-loss=80%,good-loss=1%,clock=time"};
    const double simulated = bench::MeasureCpu({[&] { helper.Simulate("g729a", "rs"); }}, 2)[0];
    std::printf("A simulation of 200,000 packets: %.0f ms\n", 1e3 * simulated);

    for (const char* fec : {"rs:data=5,parity=2",
                            "rs:data=24,parity=8",
                            "rs:data=16,parity=16",
                            "rs:data=16,parity=16,placement=spread",
                            "rs:data=16,parity=16,placement=inside",
                            "rs:data=223,parity=32",
                            "rs:data=128,parity=127",
                            "rs:data=128,parity=127,placement=spread"})
    {
        const double spent = bench::MeasureCpu({[&] { helper.Predict("g729a", fec); }}, 10)[0];
        std::printf("%-42s %8.3f ms, %.5f of that\n", fec, 1e3 * spent, spent / simulated);
    }

    size_t candidates = 0;
    const double planned = bench::MeasureCpu(
        {[&] {
            candidates = helper.MakePlan(Planner::GetCodecs(false), Planner::GetSchemes(), 1e9, 10)
                             .candidates;
        }},
        3)[0];
    std::printf("A plan of %zu candidates: %.0f ms, %.2f of that\n",
                candidates,
                1e3 * planned,
                planned / simulated);
    return 0;
}
