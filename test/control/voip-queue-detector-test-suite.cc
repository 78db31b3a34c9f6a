// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/control/queue-detector.h"
#include "../voip-test.h"
#include "voip-test-reports.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace ns3::voip::tests::queue_detector_suite
{

Suite g_suite("voip-queue-detector");

/// A path that has had five seconds with a delay of 50 ms, and up to @p jitterMs more.
struct Path : Reports
{
    explicit Path(double jitterMs = 0)
        : jitter(jitterMs)
    {
        for (int i = 0; i < 5; ++i)
        {
            Level(50, 0);
        }
    }

    template <typename Delay>
    DelayVerdict Report(int packets, Delay extraMs)
    {
        return detector.Add(Next(packets, [&](int i) { return 50 + extraMs(i) + Draw(jitter); }));
    }

    DelayVerdict Level(int packets, double extraMs)
    {
        return Report(packets, [extraMs](int) { return extraMs; });
    }

    double jitter;
    QueueDetector detector{MilliSeconds(20)};
};

VOIP_TEST(JitterIsNeitherSteadyNorAQueue)
{
    for (const double jitterMs : {0, 2, 20})
    {
        Path path(jitterMs);
        for (int i = 0; i < 200; ++i)
        {
            const DelayVerdict verdict = path.Level(50, 0);
            NS_TEST_ASSERT_MSG_EQ(verdict.queue, DelayVerdict::NONE, jitterMs);
            NS_TEST_ASSERT_MSG_EQ(verdict.steady, (jitterMs == 0), jitterMs);
        }
    }
}

VOIP_TEST(AQueueGrowsAndThenStands)
{
    Path path(2);
    const auto filling = [](int from) { return [from](int i) { return 2.0 * (from + i); }; };
    NS_TEST_EXPECT_MSG_EQ(path.Report(10, filling(0)).queue, DelayVerdict::GROWING, "");
    NS_TEST_EXPECT_MSG_EQ(path.Report(30, filling(10)).queue, DelayVerdict::STANDING, "");
    // Also if the way back is as full.
    path.returnMs = 80;
    for (int i = 0; i < 100; ++i)
    {
        NS_TEST_ASSERT_MSG_EQ(path.Level(50, 80).queue, DelayVerdict::STANDING, i);
    }
    path.Report(50, [](int i) { return std::max(80.0 - 2 * i, 0.0); });
    NS_TEST_EXPECT_MSG_EQ(path.Level(50, 0).queue, DelayVerdict::NONE, "");
}

VOIP_TEST(ASlowDrainShowsLittleRoomAndAStallDoesNot)
{
    for (const double fallMs : {1, 18})
    {
        const auto hump = [fallMs](int i) { return fallMs * std::max(15 - i, 0); };
        NS_TEST_EXPECT_MSG_EQ(Path().Report(50, hump).queue,
                              (fallMs == 1 ? DelayVerdict::PASSING : DelayVerdict::NONE),
                              fallMs);
    }
}

VOIP_TEST(ALevelStepOfASteadyPathIsANewRoute)
{
    for (const double stepMs : {-30, 8, 300})
    {
        Path path;
        const DelayVerdict verdict = path.Report(23, [=](int i) { return i < 20 ? 0 : stepMs; });
        NS_TEST_EXPECT_MSG_EQ(verdict.queue, DelayVerdict::NONE, stepMs);
        NS_TEST_EXPECT_MSG_EQ(verdict.steady, true, stepMs);
        NS_TEST_EXPECT_MSG_EQ_TOL(verdict.newRoute.value_or(Time()).GetSeconds(),
                                  5.42,
                                  0.021,
                                  stepMs);
        NS_TEST_EXPECT_MSG_EQ(path.Level(50, stepMs).queue, DelayVerdict::NONE, stepMs);
    }
}

VOIP_TEST(UnderJitterANewRouteIsLongerBothWays)
{
    for (const double returnMs : {0, 80})
    {
        Path path(10);
        path.returnMs = returnMs;
        const DelayVerdict verdict = path.Level(30, 80);
        NS_TEST_EXPECT_MSG_EQ(verdict.newRoute.has_value(), (returnMs > 0), returnMs);
        NS_TEST_EXPECT_MSG_EQ((verdict.queue == DelayVerdict::STANDING), (returnMs == 0), returnMs);
    }
}

VOIP_TEST(ASlowPacketJustBeforeANewRouteDoesNotHideIt)
{
    Path path(10);
    path.returnMs = 200;
    const DelayVerdict verdict = path.Report(30, [](int i) { return i == 0 ? 30 : 200; });
    NS_TEST_EXPECT_MSG_EQ(verdict.newRoute.has_value(), true, "");
    NS_TEST_EXPECT_MSG_EQ(verdict.queue, DelayVerdict::NONE, "");
}

VOIP_TEST(AQueueThatFilledUnreportedIsNoNewRoute)
{
    Path path(10);
    path.Report(50, [](int i) { return i; });
    path.nowMs += 30000;
    path.returnMs = 400;
    const DelayVerdict verdict = path.Level(16, 400);
    NS_TEST_EXPECT_MSG_EQ(verdict.newRoute.has_value(), false, "");
    NS_TEST_EXPECT_MSG_EQ(verdict.queue, DelayVerdict::STANDING, "");
}

VOIP_TEST(ALostFirstReportDoesNotMakeAPathSteady)
{
    for (const double transitMs : {0, -8})
    {
        ReceptionReport report = Reports().Next(10, [=](int) { return transitMs; });
        report.network.packets = 20;
        report.mostTransit = Time() - Seconds(-transitMs / 1000);
        NS_TEST_EXPECT_MSG_EQ(QueueDetector(MilliSeconds(20)).Add(report).steady,
                              (transitMs == 0),
                              transitMs);
    }
}

VOIP_TEST(ClockDriftIsNoQueue)
{
    Path path;
    for (int second = 0; second < 300; ++second)
    {
        const auto drift = [second](int i) { return 0.2 * (second + i / 50.0); };
        NS_TEST_ASSERT_MSG_EQ(path.Report(50, drift).queue, DelayVerdict::NONE, second);
    }
}

VOIP_TEST(APauseDoesNotMakeAPathSteady)
{
    Path path(2);
    path.nowMs += 10000;
    NS_TEST_EXPECT_MSG_EQ(path.Level(1, 0).steady, false, "");
    path.jitter = 0;
    NS_TEST_EXPECT_MSG_EQ(path.Level(100, 0).steady, false, "");
    NS_TEST_EXPECT_MSG_EQ(path.Level(50, 0).steady, true, "");
}

VOIP_TEST(ReportsWithoutDetailStillShowAQueue)
{
    QueueDetector detector(MilliSeconds(20));
    ReceptionReport report;
    report.time = Seconds(1);
    NS_TEST_EXPECT_MSG_EQ(detector.Add(report).steady, true, "");
    DelayVerdict verdict;
    for (int second = 2; second < 5; ++second)
    {
        report.time = Seconds(second);
        report.leastTransit = MilliSeconds(30 * int64_t{second});
        report.meanTransit = report.leastTransit + MilliSeconds(15);
        verdict = detector.Add(report);
    }
    NS_TEST_EXPECT_MSG_EQ(verdict.queue, DelayVerdict::STANDING, "");
}

} // namespace ns3::voip::tests::queue_detector_suite
