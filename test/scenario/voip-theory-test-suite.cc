// SPDX-License-Identifier: GPL-2.0-only

// Simulated calls against exact values for Reed-Solomon blocks.

#include "../voip-test-wire.h"
#include "../voip-test.h"

#include "ns3/voip-loss-model.h"
#include "ns3/voip-residual-estimate.h"
#include "ns3/voip-scenario.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <list>
#include <string>
#include <vector>

namespace ns3::voip::tests::theory_suite
{

Suite g_suite("voip-theory");

/// Student's t with 19 degrees of freedom exceeds this once in 1,300 times.
constexpr double SIGMAS = 4;
constexpr int CALLS = 20;

/// The calls' spread gives the sampling error, but a fault could widen that too.
/// @return SIGMAS times @p error, or @p cap if that is less
double
Tolerance(double error, double cap)
{
    return std::min(SIGMAS * error, cap);
}

struct Exact
{
    const char* fec;
    const char* loss;
    double residualPct;
    double burstRatio;
    int seconds;
};

/// @return about four standard errors of a count of @p lost packets. A block that fails loses
///         about four of them, so a quarter of the losses are independent events.
double
GetLossCap(double lost)
{
    return SIGMAS * 4 * std::sqrt(lost / 4);
}

/// About four standard errors in the case with the fewest losses, as a share of the burst ratio.
constexpr double RATIO_CAP = 0.1;

VOIP_TEST(ResidualLossAndBurstRatioAreTheExactOnes)
{
    const Exact table[] = {
        {"rs:data=10,parity=3", "5%", 0.098, 1.305, 400},
        {"rs:data=10,parity=3", "10%", 1.109, 1.313, 150},
        {"rs:data=10,parity=3", "15%", 3.963, 1.304, 80},
        {"rs:data=5,parity=2", "5%", 0.164, 1.380, 250},
        {"rs:data=5,parity=2", "10%", 1.143, 1.390, 150},
        {"rs:data=5,parity=2", "15%", 3.353, 1.391, 80},
        {"rs:data=5,parity=2", "gilbert:loss=10%,burst=2", 4.9744, 2.4908, 80},
        {"rs:data=10,parity=3", "gilbert:loss=10%,burst=2", 4.3302, 2.7088, 80},
    };
    int64_t stream = 0;
    double allLost = 0;
    double allExpected = 0;
    for (const Exact& exact : table)
    {
        CallHelper helper;
        helper.SetCodec("g729a");
        helper.SetFec(exact.fec);
        std::list<Wire> wires;
        for (int i = 0; i < CALLS; ++i)
        {
            const auto model = ParseLoss(exact.loss)->Create<LossModel>();
            stream += model->AssignStreams(stream);
            wires.emplace_back(
                helper,
                Seconds(exact.seconds),
                Wire::Losing([model, any = Create<Packet>()](uint64_t, const CallTag&) {
                    return model->IsCorrupt(any);
                }));
        }
        Simulator::Run();
        const ResidualEstimate measured(helper.GetMonitor().GetResults());
        const std::string name = Concat(exact.fec, " on ", exact.loss);
        const double loss = exact.residualPct / 100;
        const double packets = CALLS * 50.0 * exact.seconds;
        const double cap = GetLossCap(loss * packets) / packets;
        allLost += measured.loss * packets;
        allExpected += loss * packets;
        NS_TEST_EXPECT_MSG_EQ_TOL(measured.loss, loss, Tolerance(measured.lossError, cap), name);
        NS_TEST_EXPECT_MSG_EQ_TOL(measured.burstRatio,
                                  exact.burstRatio,
                                  Tolerance(measured.burstRatioError, RATIO_CAP * exact.burstRatio),
                                  name);
        Simulator::Destroy();
    }
    NS_TEST_EXPECT_MSG_EQ_TOL(allLost, allExpected, GetLossCap(allExpected), "a bias in all cases");
}

VOIP_TEST(RoutedCallsMeetTheExactValuesToo)
{
    // Independent loss on two of three links, which together lose 15 %.
    Scenario scenario;
    scenario.calls = CALLS;
    scenario.duration = Seconds(30);
    scenario.fec = "rs:data=5,parity=2";
    scenario.loss = Concat(100 * (1 - std::sqrt(0.85)), "%");
    scenario.lossyLinks = "0,2";
    const ResidualEstimate measured(scenario.Run().GetResults());
    const double packets = CALLS * 50.0 * 30;
    const double cap = GetLossCap(0.03353 * packets) / packets;
    NS_TEST_EXPECT_MSG_EQ_TOL(measured.loss,
                              0.03353,
                              Tolerance(measured.lossError, cap),
                              "residual loss");
    NS_TEST_EXPECT_MSG_EQ_TOL(measured.burstRatio,
                              1.391,
                              Tolerance(measured.burstRatioError, RATIO_CAP * 1.391),
                              "burst ratio");
}

VOIP_TEST(TheSamplingErrorIsTheTextbookOne)
{
    // Calls of one length that lose 1, 2, 3 and 6 %, each in five runs.
    std::vector<CallResult> calls;
    for (const uint64_t lost : {10, 20, 30, 60})
    {
        CallResult& call = calls.emplace_back();
        call.voiceSent = 1000;
        call.voiceLate = 4;
        call.voiceLost = lost - call.voiceLate;
        call.residualLoss = static_cast<double>(lost) / 1000;
        call.burstRatio = static_cast<double>(lost) / 5 * (1 - call.residualLoss);
    }
    const double error = std::sqrt((4 + 1 + 0 + 9) / 3.0 / 4);
    const ResidualEstimate estimate(calls);
    NS_TEST_EXPECT_MSG_EQ_TOL(estimate.loss, 0.03, 1e-12, "");
    NS_TEST_EXPECT_MSG_EQ_TOL(estimate.lossError, error / 100, 1e-12, "");
    NS_TEST_EXPECT_MSG_EQ_TOL(estimate.burstRatio, 6 * 0.97, 1e-12, "");
    NS_TEST_EXPECT_MSG_EQ_TOL(estimate.burstRatioError, 2 * error * 0.97, 1e-12, "");
}

} // namespace ns3::voip::tests::theory_suite
