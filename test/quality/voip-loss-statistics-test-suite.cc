// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test.h"

#include "ns3/voip-loss-statistics.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <random>
#include <string>

namespace ns3::voip::tests::loss_statistics_suite
{

Suite g_suite("voip-loss-statistics");

/// @return @p counter after @p pattern, in which x is a bad packet
template <typename Counter>
Counter
Feed(Counter counter, const std::string& pattern)
{
    for (const char packet : pattern)
    {
        counter.Add(packet == 'x');
    }
    return counter;
}

/// RFC 3611's definitions, applied to the whole pattern at once.
BurstGapMetrics
Define(const std::string& pattern, size_t gmin, int64_t packetNs)
{
    struct Periods
    {
        double count{0};
        double packets{0};
        double bad{0};
    } burst, gap;

    const Periods* previous = nullptr;
    for (size_t i = 0; i < pattern.size(); ++i)
    {
        // In a burst: between two bad packets, or one of them, with under gmin good ones between.
        const auto linked = [&](size_t before, size_t after) {
            return before != std::string::npos && after != std::string::npos &&
                   after - before <= gmin;
        };
        const bool inBurst = linked(pattern.rfind('x', i), pattern.find('x', i + 1)) ||
                             (i > 0 && linked(pattern.rfind('x', i - 1), pattern.find('x', i)));
        Periods& periods = inBurst ? burst : gap;
        periods.count += previous == &periods ? 0 : 1;
        periods.packets += 1;
        periods.bad += pattern[i] == 'x' ? 1 : 0;
        previous = &periods;
    }
    const auto duration = [&](const Periods& periods) {
        return NanoSeconds(std::llround(packetNs * periods.packets / std::max(periods.count, 1.0)));
    };
    return {burst.bad / std::max(burst.packets, 1.0),
            gap.bad / std::max(gap.packets, 1.0),
            duration(burst),
            duration(gap)};
}

VOIP_TEST(CountsRuns)
{
    const LossRuns runs = Feed(LossRuns(), "x..xxx..xx");
    NS_TEST_EXPECT_MSG_EQ(runs.GetTotal(), 10, "total");
    NS_TEST_EXPECT_MSG_EQ(runs.GetLost(), 6, "lost");
    NS_TEST_EXPECT_MSG_EQ(runs.GetRuns(), 3, "runs");
    NS_TEST_EXPECT_MSG_EQ(runs.GetMeanRun(), 2, "mean run");
    NS_TEST_EXPECT_MSG_EQ_TOL(runs.GetBurstRatio(), 0.8, 1e-12, "2 x (1 - 0.6)");
    for (const char* pattern : {"", "...", "xxx"})
    {
        NS_TEST_EXPECT_MSG_EQ(Feed(LossRuns(), pattern).GetBurstRatio(), 1, pattern);
    }
    NS_TEST_EXPECT_MSG_EQ(LossRuns().GetLoss(), 0, "no packets");
}

VOIP_TEST(OnePacketInAnOutageDoesNotHalveTheBurstRatio)
{
    const LossRuns runs = Feed(LossRuns(), std::string(100, 'x') + "." + std::string(149, 'x'));
    NS_TEST_EXPECT_MSG_EQ_TOL(runs.GetBurstRatio(), 0.996, 1e-12, "as if the outage were one run");
}

VOIP_TEST(BurstRatioOfAGilbertChain)
{
    const double p = 0.05;
    const double q = 0.35;
    std::mt19937 random(1);
    LossRuns runs;
    bool lost = false;
    for (int i = 0; i < 400000; ++i)
    {
        lost = std::bernoulli_distribution(lost ? 1 - q : p)(random);
        runs.Add(lost);
    }
    // The ratio estimates 1 / (p + q). p is seen on 350,000 packets and q on 50,000.
    const double error =
        std::sqrt(p * (1 - p) / 350000 + q * (1 - q) / 50000) / ((p + q) * (p + q));
    NS_TEST_EXPECT_MSG_EQ_TOL(runs.GetBurstRatio(), 1 / (p + q), 4 * error, "four standard errors");
}

VOIP_TEST(ExampleOfRfc3611)
{
    std::string pattern(64, '.');
    for (const size_t bad : {4, 23, 27, 29, 34, 53})
    {
        pattern[bad] = 'x';
    }
    BurstGapMetrics metrics = Feed(BurstGapCounter(), pattern).Get(MilliSeconds(10));
    NS_TEST_EXPECT_MSG_EQ(std::floor(256 * metrics.burstDensity), 85, "erratum 4597");
    NS_TEST_EXPECT_MSG_EQ(std::floor(256 * metrics.gapDensity), 9, "2 of 52");
    NS_TEST_EXPECT_MSG_EQ(metrics.burstDuration, MilliSeconds(120), "packets 23 to 34");
    NS_TEST_EXPECT_MSG_EQ(metrics.gapDuration,
                          MilliSeconds(260),
                          "the mean; the RFC prints the sum");

    pattern.pop_back();
    metrics = Feed(BurstGapCounter(), pattern).Get(MilliSeconds(10));
    NS_TEST_EXPECT_MSG_EQ(std::floor(256 * metrics.gapDensity), 10, "the 63 packets as printed");
    NS_TEST_EXPECT_MSG_EQ(metrics.gapDuration, MilliSeconds(255), "the 63 packets as printed");
    VOIP_EXPECT_ERROR(BurstGapCounter{0}, "Gmin");
}

VOIP_TEST(BurstsAndGapsFollowTheDefinitions)
{
    const size_t longest = 11;
    for (const uint32_t gmin : {1, 2, 4})
    {
        // Every pattern up to that length: the bits of `code` below its highest.
        for (uint32_t code = 1; code < 2U << longest; ++code)
        {
            std::string pattern;
            for (uint32_t bits = code; bits > 1; bits /= 2)
            {
                pattern += bits % 2 == 1 ? 'x' : '.';
            }
            const BurstGapMetrics actual =
                Feed(BurstGapCounter(gmin), pattern).Get(MilliSeconds(20));
            const BurstGapMetrics expected = Define(pattern, gmin, 20'000'000);
            NS_TEST_ASSERT_MSG_EQ(actual.burstDensity, expected.burstDensity, pattern);
            NS_TEST_ASSERT_MSG_EQ(actual.gapDensity, expected.gapDensity, pattern);
            NS_TEST_ASSERT_MSG_EQ(actual.burstDuration, expected.burstDuration, pattern);
            NS_TEST_ASSERT_MSG_EQ(actual.gapDuration, expected.gapDuration, pattern);
        }
    }
}

VOIP_TEST(JitterFollowsItsClosedForm)
{
    JitterEstimator jitter;
    NS_TEST_EXPECT_MSG_EQ(jitter.GetMean(), Time(), "no packets");
    jitter.Add(Seconds(-100));
    NS_TEST_EXPECT_MSG_EQ(jitter.Get(), Time(), "one packet has no jitter, whatever its offset");

    // Transit alternates by 8 ms, so after n differences J = 8 (1 - (15/16)^n).
    const int n = 40;
    for (int i = 1; i <= n; ++i)
    {
        jitter.Add(Seconds(-100) + MilliSeconds(i % 2 == 1 ? 8 : 0));
    }
    const double peak = 8 * (1 - std::pow(15.0 / 16, n));
    NS_TEST_EXPECT_MSG_EQ_TOL(ToMs(jitter.Get()), peak, 1e-6, "estimate");
    NS_TEST_EXPECT_MSG_EQ_TOL(ToMs(jitter.GetMean()), 8 - 15 * peak / n, 1e-6, "mean");
    jitter.Add(Seconds(-100));
    NS_TEST_EXPECT_MSG_EQ_TOL(ToMs(jitter.Get()), peak * 15 / 16, 1e-6, "decay");
    NS_TEST_EXPECT_MSG_EQ_TOL(ToMs(jitter.GetMax()), peak, 1e-6, "maximum");
}

} // namespace ns3::voip::tests::loss_statistics_suite
