// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test.h"

#include "ns3/voip-gilbert-fit.h"
#include "ns3/voip-gilbert-loss-model.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <random>
#include <string>

namespace ns3::voip::tests::fit_suite
{

Suite g_suite("voip-fit");

Trace
Generate(const GilbertChain& chain, size_t packets, uint32_t seed)
{
    std::mt19937 random(seed);
    const auto happens = [&](double chance) {
        return static_cast<double>(random()) / 0x1p32 < chance;
    };
    Trace trace;
    bool bad = happens(chain.GetBadShare());
    for (size_t i = 0; i < packets; ++i)
    {
        trace.samples.push_back({0, happens(bad ? chain.badLoss : chain.goodLoss) ? -1 : 0});
        bad = bad ? !happens(chain.r) : happens(chain.p);
    }
    return trace;
}

Trace
FromPattern(const std::string& pattern)
{
    Trace trace;
    for (const char lost : pattern)
    {
        trace.samples.push_back({0, lost == '1' ? -1 : 0});
    }
    return trace;
}

/// The textbook's forward algorithm, a packet at a time.
double
LogLikelihood(const GilbertChain& chain, const Trace& trace)
{
    double bad = chain.GetBadShare();
    double sum = 0;
    for (const Trace::Sample& sample : trace.samples)
    {
        const double inBad = bad * (sample.IsLost() ? chain.badLoss : 1 - chain.badLoss);
        const double all =
            inBad + (1 - bad) * (sample.IsLost() ? chain.goodLoss : 1 - chain.goodLoss);
        sum += std::log(all);
        bad = inBad / all * (1 - chain.r) + (1 - inBad / all) * chain.p;
    }
    return sum;
}

/// @return four standard errors of a proportion
double
Tolerance(double proportion, double trials)
{
    return 4 * std::sqrt(proportion * (1 - proportion) / trials);
}

VOIP_TEST(ChoosesTheSimplestModel)
{
    for (uint32_t seed = 1; seed <= 3; ++seed)
    {
        const GilbertChain random =
            FitGilbertElliott(Generate({PACKET_CLOCK, 0.05, 0.95}, 20000, seed));
        NS_TEST_EXPECT_MSG_EQ(GetLossKind(random), "random", "independent loss");
        NS_TEST_EXPECT_MSG_EQ_TOL(random.GetLoss(), 0.05, Tolerance(0.05, 20000), "loss");

        const GilbertChain bursty =
            FitGilbertElliott(Generate({PACKET_CLOCK, 0.02, 0.38}, 20000, seed));
        NS_TEST_EXPECT_MSG_EQ(GetLossKind(bursty), "gilbert", "bursts");
        NS_TEST_EXPECT_MSG_EQ_TOL(bursty.p, 0.02, Tolerance(0.02, 19000), "p");
        NS_TEST_EXPECT_MSG_EQ_TOL(bursty.r, 0.38, Tolerance(0.38, 1000), "r");
    }
}

VOIP_TEST(ChanceDoesNotBuyHiddenStates)
{
    // Two more parameters nearly always fit a little better. To be worth their price they must
    // gain ln(2000) in log-likelihood, which chance does about once in 2,000 traces.
    for (uint32_t seed = 1; seed <= 12; ++seed)
    {
        const Trace trace = Generate({PACKET_CLOCK, 0.05, 0.3}, 2000, seed);
        NS_TEST_EXPECT_MSG_EQ(GetLossKind(FitGilbertElliott(trace)), "gilbert", seed);
    }
}

VOIP_TEST(RecoversHiddenStates)
{
    constexpr size_t PACKETS = 100000;
    for (const GilbertChain& truth : {GilbertChain{PACKET_CLOCK, 0.01, 0.1, 0.6, 0.005},
                                      GilbertChain{PACKET_CLOCK, 0.03, 0.25, 0.8, 0.02},
                                      GilbertChain{PACKET_CLOCK, 0.002, 0.01, 0.2, 0.001}})
    {
        const Trace trace = Generate(truth, PACKETS, 7);
        const GilbertChain fit = FitGilbertElliott(trace);
        NS_TEST_EXPECT_MSG_GT(LogLikelihood(fit, trace), LogLikelihood(truth, trace), "a maximum");
        // Hidden states tell less than seen ones would: a packet is counted as a third of a trial.
        const double bad = PACKETS * truth.GetBadShare() / 3;
        const double good = PACKETS / 3.0 - bad;
        NS_TEST_EXPECT_MSG_EQ_TOL(fit.p, truth.p, Tolerance(truth.p, good), "p");
        NS_TEST_EXPECT_MSG_EQ_TOL(fit.r, truth.r, Tolerance(truth.r, bad), "r");
        NS_TEST_EXPECT_MSG_EQ_TOL(fit.badLoss, truth.badLoss, Tolerance(truth.badLoss, bad), "bad");
        NS_TEST_EXPECT_MSG_EQ_TOL(fit.goodLoss,
                                  truth.goodLoss,
                                  Tolerance(truth.goodLoss, good),
                                  "good");
    }
}

VOIP_TEST(KeepsTheLossOfOddTraces)
{
    std::string alternating;
    std::string worsening(3000, '0');
    for (int i = 0; i < 500; ++i)
    {
        alternating += "01";
        worsening += i * i % 7 < 2 ? "10" : "001";
    }
    for (const std::string& pattern : {std::string("0"),
                                       std::string("1"),
                                       std::string("01"),
                                       std::string(500, '1'),
                                       std::string(500, '1') + "0",
                                       std::string(900, '0') + std::string(100, '1'),
                                       "1" + std::string(9999, '0'),
                                       alternating,
                                       worsening})
    {
        const auto lost = static_cast<double>(std::count(pattern.begin(), pattern.end(), '1'));
        const double loss = lost / static_cast<double>(pattern.size());
        const std::string spec = FormatLoss(FitGilbertElliott(FromPattern(pattern)));
        const auto factory = ParseLoss(spec);
        const double fitted = factory ? factory->Create<LossModel>()->GetTheoreticalLoss() : 0;
        NS_TEST_EXPECT_MSG_EQ_TOL(fitted, loss, 1e-4 * loss, spec);
    }
    NS_TEST_EXPECT_MSG_EQ(FormatLoss(FitGilbertElliott({})), "none", "no packets");
}

VOIP_TEST(WritesTheChain)
{
    const GilbertChain hidden{PACKET_CLOCK, 0.01, 0.2, 0.7, 0.001};
    NS_TEST_EXPECT_MSG_EQ(FormatLoss(hidden),
                          "gilbert-elliott:p=1%,r=20%,bad-loss=70%,good-loss=0.1%",
                          "");
    NS_TEST_EXPECT_MSG_EQ(FormatNetem(hidden), "loss gemodel 1% 20% 70% 0.1%", "p, r, 1-h, 1-k");
    NS_TEST_EXPECT_MSG_EQ(FormatLoss({PACKET_CLOCK, 0.05, 0.2}), "gilbert:loss=20%,burst=5", "");
    NS_TEST_EXPECT_MSG_EQ(FormatNetem({PACKET_CLOCK, 0.05, 0.95}), "loss random 5%", "");
}

} // namespace ns3::voip::tests::fit_suite
