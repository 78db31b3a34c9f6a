// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/control/load-estimator.h"
#include "../voip-test.h"
#include "voip-test-reports.h"

#include <algorithm>
#include <cmath>

namespace ns3::voip::tests::load_estimator_suite
{

Suite g_suite("voip-load-estimator");

template <typename Delay>
LinkLoad
Estimate(Reports& reports, Delay delayMs)
{
    LoadEstimator estimator;
    estimator.Add(reports.Next(200, delayMs), MilliSeconds(20));
    return estimator.GetLoad();
}

VOIP_TEST(TheLoadIsTheShareOfPacketsThatWait)
{
    for (const double load : {0.5, 0.9})
    {
        Reports reports;
        const LinkLoad found =
            Estimate(reports, [&](int) { return reports.Draw() < load ? reports.Draw(5) : 0; });
        NS_TEST_EXPECT_MSG_EQ_TOL(found.busy, load, 4 * std::sqrt(load * (1 - load) / 200), "");
        NS_TEST_EXPECT_MSG_EQ(found.inStep, false, load);
    }
}

VOIP_TEST(JitterIsNoLoadAlsoInWholeMilliseconds)
{
    for (const double mostMs : {2, 30})
    {
        for (const bool round : {false, true})
        {
            Reports reports;
            const LinkLoad found = Estimate(reports, [&](int) {
                const double delay = reports.Draw(mostMs);
                return round ? std::floor(delay) : delay;
            });
            NS_TEST_EXPECT_MSG_EQ(found.busy, 0, mostMs << " " << round);
            NS_TEST_EXPECT_MSG_EQ(found.inStep, false, mostMs << " " << round);
        }
    }
}

VOIP_TEST(ALinkThatIsNeverIdleIsFull)
{
    // Whenever a packet is sent, it arrives a whole number of others' packets after the last.
    constexpr double SERVICE_MS = 4.37;
    Reports reports;
    const LinkLoad found = Estimate(reports, [&](int) {
        return SERVICE_MS * std::ceil((reports.nowMs + 5 + reports.Draw(15)) / SERVICE_MS) -
               reports.nowMs;
    });
    NS_TEST_EXPECT_MSG_EQ(found.busy, 1, "");
}

VOIP_TEST(InStepTheLoadShowsInTheReportsMet)
{
    const auto meeting = [](int reportsEachSecond) {
        Reports reports;
        return Estimate(reports, [=](int i) { return i % 50 < reportsEachSecond ? 1.03 : 0; });
    };
    NS_TEST_EXPECT_MSG_EQ(meeting(1).inStep, false, "that is the call's own");
    NS_TEST_EXPECT_MSG_EQ(meeting(2).inStep, true, "");
    NS_TEST_EXPECT_MSG_EQ(meeting(2).busy, 0, "");
    NS_TEST_EXPECT_MSG_EQ_TOL(meeting(10).busy, 9 / 9.5, 1e-9, "");
}

VOIP_TEST(TheLoadInStepShowsInHowFastAQueueDrains)
{
    for (const double load : {0.7, 0.9})
    {
        // Once a second a report takes the link for 10.43 ms, which the idle time then makes up.
        const auto delayMs = [=](int i) { return std::max(10.43 - i % 50 * 20 * (1 - load), 0.0); };
        LoadEstimator estimator;
        estimator.Add(Reports().Next(200, delayMs), MilliSeconds(20));
        NS_TEST_EXPECT_MSG_EQ_TOL(estimator.GetLoadInStep(), load, 1e-6, "");
    }
}

VOIP_TEST(JitterStepsAndDriftAreNoLoadInStep)
{
    Reports reports;
    const auto estimate = [&](const auto& delayMs) {
        LoadEstimator estimator;
        estimator.Add(reports.Next(200, delayMs), MilliSeconds(20));
        return estimator.GetLoadInStep();
    };
    for (const double mostMs : {0.3, 2.0, 10.0})
    {
        for (int trial = 0; trial < 100; ++trial)
        {
            NS_TEST_EXPECT_MSG_EQ(estimate([&](int) { return reports.Draw(mostMs); }), 0, mostMs);
        }
    }
    NS_TEST_EXPECT_MSG_EQ(estimate([&](int) { return std::floor(reports.Draw(3)); }), 0, "");
    NS_TEST_EXPECT_MSG_EQ(estimate([](int i) { return i < 100 ? 0 : 7.77; }), 0, "");
    NS_TEST_EXPECT_MSG_EQ(estimate([](int i) { return 5 - 0.004 * i; }), 0, "");
}

VOIP_TEST(ARestartAlsoForgetsPacketsOnTheirWay)
{
    Reports reports;
    LoadEstimator estimator;
    estimator.Restart(Seconds(0.9));
    for (const bool ready : {false, true})
    {
        estimator.Add(reports.Next(50, [](int) { return 0.0; }), MilliSeconds(20));
        NS_TEST_EXPECT_MSG_EQ(estimator.IsReady(), ready, "");
    }
}

} // namespace ns3::voip::tests::load_estimator_suite
