// SPDX-License-Identifier: GPL-2.0-only

// Simulated calls against exact values for Reed-Solomon blocks.

#include "../voip-test-wire.h"
#include "../voip-test.h"

#include "ns3/voip-loss-model.h"
#include "ns3/voip-residual-estimate.h"
#include "ns3/voip-scenario.h"

#include <cmath>
#include <cstdint>
#include <list>
#include <string>

namespace ns3::voip::tests::theory_suite
{

Suite g_suite("voip-theory");

/// Student's t with 19 degrees of freedom exceeds this once in 1,300 times.
constexpr double SIGMAS = 4;
constexpr int CALLS = 20;

struct Exact
{
    const char* fec;
    const char* loss;
    double residualPct;
    double burstRatio;
    int seconds;
};

VOIP_TEST(ResidualLossAndBurstRatioAreTheExactOnes)
{
    const Exact table[] = {
        {"rs:data=10,parity=3", "5%", 0.098, 1.305, 150},
        {"rs:data=10,parity=3", "10%", 1.109, 1.313, 50},
        {"rs:data=10,parity=3", "15%", 3.963, 1.304, 30},
        {"rs:data=5,parity=2", "5%", 0.164, 1.380, 100},
        {"rs:data=5,parity=2", "10%", 1.143, 1.390, 50},
        {"rs:data=5,parity=2", "15%", 3.353, 1.391, 30},
        {"rs:data=5,parity=2", "gilbert:loss=10%,burst=2", 4.9744, 2.4908, 50},
        {"rs:data=10,parity=3", "gilbert:loss=10%,burst=2", 4.3302, 2.7088, 50},
    };
    int64_t stream = 0;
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
        NS_TEST_EXPECT_MSG_EQ_TOL(100 * measured.loss,
                                  exact.residualPct,
                                  SIGMAS * 100 * measured.lossError,
                                  name);
        NS_TEST_EXPECT_MSG_EQ_TOL(measured.burstRatio,
                                  exact.burstRatio,
                                  SIGMAS * measured.burstRatioError,
                                  name);
        NS_TEST_EXPECT_MSG_LT(measured.lossError,
                              0.2 * measured.loss,
                              "too few packets to show much");
        Simulator::Destroy();
    }
}

VOIP_TEST(RoutedCallsMeetTheExactValuesToo)
{
    // Independent loss on two of three links, which together lose 10 %.
    Scenario scenario;
    scenario.calls = CALLS;
    scenario.duration = Seconds(30);
    scenario.fec = "rs:data=5,parity=2";
    scenario.loss = Concat(100 * (1 - std::sqrt(0.9)), "%");
    scenario.lossyLinks = "0,2";
    const ResidualEstimate measured(scenario.Run().GetResults());
    NS_TEST_EXPECT_MSG_EQ_TOL(measured.loss, 0.01143, SIGMAS * measured.lossError, "residual loss");
    NS_TEST_EXPECT_MSG_EQ_TOL(measured.burstRatio,
                              1.390,
                              SIGMAS * measured.burstRatioError,
                              "burst ratio");
}

} // namespace ns3::voip::tests::theory_suite
