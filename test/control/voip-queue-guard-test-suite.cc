// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/control/queue-guard.h"
#include "../voip-test.h"

#include <cmath>
#include <cstdint>

namespace ns3::voip::tests::queue_guard_suite
{

Suite g_suite("voip-queue-guard");

/// Gives a guard one report a second, from a path with a round trip of 100 ms.
struct Path
{
    explicit Path(int64_t stream = 0)
    {
        guard.AssignStreams(stream);
    }

    /// @param queueMs by how much even the fastest packet is delayed
    /// @param spreadMs from the fastest packet to the slowest
    void Report(int count, int queueMs, int spreadMs, double rate = 1, bool lossRose = false)
    {
        for (int i = 0; i < count; ++i)
        {
            ReceptionReport report;
            report.time = Seconds(++seconds);
            report.leastTransit = MilliSeconds(queueMs);
            report.meanTransit = report.leastTransit + MicroSeconds(int64_t{500} * spreadMs);
            report.mostTransit = report.leastTransit + MilliSeconds(spreadMs);
            report.roundTrip = MilliSeconds(100 + queueMs + queueBackMs);
            guard.Add(report, rate, lossRose);
        }
    }

    /// Reports a shared link without a queue, until the ceiling exceeds @p rate.
    /// @return the seconds that took
    int AwaitStep(double rate = 1)
    {
        const int start = seconds;
        do
        {
            Report(1, 0, 2, rate);
        } while (guard.GetCeiling() <= rate && seconds < start + 1000);
        return seconds - start;
    }

    QueueGuard guard;
    int seconds{0};
    int queueBackMs{0};
};

VOIP_TEST(ASteadyPathHasNoCeilingAlsoOnALongerRoute)
{
    Path path;
    for (const int delayMs : {0, 80})
    {
        path.Report(5, delayMs, 0, 3);
        NS_TEST_EXPECT_MSG_EQ(path.guard.IsShared() || path.guard.IsCongested(), false, delayMs);
        NS_TEST_EXPECT_MSG_EQ(std::isinf(path.guard.GetCeiling()), true, delayMs);
    }
}

VOIP_TEST(OnASharedLinkTheRateRisesInGrowingSteps)
{
    Path path;
    NS_TEST_EXPECT_MSG_LT_OR_EQ(path.AwaitStep(), 21, "");
    NS_TEST_EXPECT_MSG_EQ(path.guard.IsShared(), true, "");
    NS_TEST_EXPECT_MSG_EQ_TOL(path.guard.GetCeiling(), 1.32, 1e-12, "");
    NS_TEST_EXPECT_MSG_GT(path.AwaitStep(1.32), 2, "a step is watched before the next");
    NS_TEST_EXPECT_MSG_EQ_TOL(path.guard.GetCeiling(), 1.32 + 2 * 0.32, 1e-12, "");
}

VOIP_TEST(TheStreamAloneSpreadsTheStepsOfCalls)
{
    constexpr int CALLS = 400;
    double mean = 0;
    for (int stream = 0; stream < CALLS; ++stream)
    {
        Path later(stream);
        later.seconds = 77;
        const int waited = Path(stream).AwaitStep();
        NS_TEST_EXPECT_MSG_EQ(later.AwaitStep(), waited, stream);
        mean += static_cast<double>(waited) / CALLS;
    }
    // The first report, and then 1 to 20 more, each number as likely as another.
    NS_TEST_EXPECT_MSG_EQ_TOL(mean, 11.5, 4 * std::sqrt((20 * 20 - 1) / 12.0 / CALLS), "");
}

VOIP_TEST(AStandingQueueStopsParityForLongerEachTime)
{
    Path path;
    path.AwaitStep();
    for (const int backOffs : {1, 2})
    {
        path.Report(1, 30, 4, 1.3);
        NS_TEST_EXPECT_MSG_EQ(path.guard.IsCongested(), true, "");
        NS_TEST_EXPECT_MSG_EQ(path.guard.GetCeiling(), 1, "");
        path.Report(1, 0, 2);
        NS_TEST_EXPECT_MSG_EQ(path.guard.IsCongested(), false, "");
        if (backOffs == 1)
        {
            path.Report(22, 0, 2);
            NS_TEST_EXPECT_MSG_EQ(path.guard.GetCeiling(), 1, "");
        }
    }
    // 20 s for each back-off, and four times a wait of 2 to 22 s.
    const int waited = 1 + path.AwaitStep();
    NS_TEST_EXPECT_MSG_GT_OR_EQ(waited, 48, "");
    NS_TEST_EXPECT_MSG_LT_OR_EQ(waited, 128, "");
}

VOIP_TEST(LossIsBlamedOnParityOnlyJustAfterAStep)
{
    for (const int since : {0, 10})
    {
        Path path;
        path.AwaitStep();
        path.Report(since, 0, 2, 1.3);
        path.Report(1, 0, 2, 1.3, true);
        NS_TEST_EXPECT_MSG_EQ(path.guard.IsCongested(), (since == 0), since);
    }
}

VOIP_TEST(ARiseInBothDirectionsOfAJitteryPathIsARoute)
{
    for (const int backMs : {0, 80})
    {
        Path path;
        path.Report(10, 0, 20);
        path.queueBackMs = backMs;
        path.Report(1, 80, 20);
        NS_TEST_EXPECT_MSG_EQ(path.guard.IsCongested(), (backMs == 0), backMs);
    }
}

VOIP_TEST(AQueueThatSwingsAndStandsWithoutParityIsOtherTraffics)
{
    for (const int swingMs : {4, 60})
    {
        Path path;
        path.Report(5, 0, 2);
        path.Report(10, 50, swingMs);
        NS_TEST_EXPECT_MSG_EQ(path.guard.IsCongested(), true, swingMs);
        path.Report(1, 50, swingMs);
        NS_TEST_EXPECT_MSG_EQ(path.guard.IsCongested(), (swingMs == 4), swingMs);
    }
}

} // namespace ns3::voip::tests::queue_guard_suite
