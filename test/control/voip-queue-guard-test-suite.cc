// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/control/queue-guard.h"
#include "../voip-test.h"
#include "voip-test-reports.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>

namespace ns3::voip::tests::queue_guard_suite
{

Suite g_suite("voip-queue-guard");

/// Gives a guard one report a second, from a path with jitter that loses 4 %.
struct Path : Reports
{
    explicit Path(int64_t stream = 0)
    {
        guard.Start(MilliSeconds(20));
        guard.AssignStreams(stream);
    }

    void Report(double rate, const DelayVerdict& verdict = {}, uint64_t lost = 2)
    {
        ReceptionReport report = Next(50, delayMs);
        report.network.lost = report.network.runs = lost;
        guard.Add(report, verdict, rate, {0.04, 1, 0});
    }

    /// @return the seconds at @p rate until the ceiling rises; 1000 if it does not
    int AwaitStep(double rate = 1, uint64_t lost = 2)
    {
        int seconds = 0;
        for (const double before = guard.GetCeiling();
             guard.GetCeiling() <= before && seconds < 1000;
             ++seconds)
        {
            Report(rate, {}, lost);
        }
        return seconds;
    }

    std::function<double(int)> delayMs{[this](int) { return Draw(10); }};
    QueueGuard guard;
};

DelayVerdict
With(DelayVerdict::Queue queue)
{
    return {queue, false, std::nullopt};
}

const DelayVerdict STEADY{DelayVerdict::NONE, true, std::nullopt};

VOIP_TEST(ASteadyPathHasNoCeilingOnceOtherCallsHaveHadTimeToStart)
{
    for (const bool othersCome : {false, true})
    {
        Path path;
        path.Report(1, STEADY, 0);
        NS_TEST_EXPECT_MSG_EQ(path.guard.GetCeiling(), 2.6, "room for a duplicate");
        path.Report(2.2, othersCome ? DelayVerdict() : STEADY, 0);
        NS_TEST_EXPECT_MSG_EQ(path.guard.GetCeiling(), (othersCome ? 1 : HUGE_VAL), othersCome);
    }
}

VOIP_TEST(WhereTheDelayVariesLossRaisesTheCeilingInGrowingSteps)
{
    Path path;
    NS_TEST_EXPECT_MSG_EQ(path.AwaitStep(1, 0), 1000, "nothing is lost");
    for (const double ceiling : {1.45, 2.35, 4.15})
    {
        NS_TEST_EXPECT_MSG_LT_OR_EQ(path.AwaitStep(path.guard.GetCeiling()), 2, ceiling);
        NS_TEST_EXPECT_MSG_EQ_TOL(path.guard.GetCeiling(), ceiling, 1e-12, "");
    }
    NS_TEST_EXPECT_MSG_EQ(path.AwaitStep(1.4), 1000, "the call does not use what it has");
}

VOIP_TEST(TheCeilingLeavesRoomForEveryFlowToTakeAsMuch)
{
    for (const int busyOfFifty : {30, 45})
    {
        Path path;
        path.delayMs = [&](int i) { return i < busyOfFifty ? 0.1 + path.Draw(5) : 0; };
        path.AwaitStep();
        NS_TEST_EXPECT_MSG_EQ_TOL(path.guard.GetCeiling(),
                                  (busyOfFifty == 30 ? 0.8 / 0.6 : 1),
                                  1e-9,
                                  "");
    }
}

VOIP_TEST(CallsInStepRiseFarApartByTheirStreamsAlone)
{
    constexpr int CALLS = 200;
    double mean = 0;
    for (int stream = 0; stream < CALLS; ++stream)
    {
        Path first(stream);
        Path later(stream);
        later.nowMs = 77000;
        first.delayMs = later.delayMs = [](int i) { return i < 3 ? 1.03 : 0; };
        const int waited = first.AwaitStep();
        NS_TEST_EXPECT_MSG_EQ(later.AwaitStep(), waited, stream);
        mean += static_cast<double>(waited) / CALLS;
    }
    // Two reports to the usual step, and then up to 15 s and 1 s more, rounded up.
    NS_TEST_EXPECT_MSG_EQ_TOL(mean, 2 + 8.5, 4 * std::sqrt((15 * 15 + 2) / 12.0 / CALLS), "");
}

VOIP_TEST(AStandingQueueStopsParityForLongerEachTime)
{
    Path path;
    path.AwaitStep();
    for (const int backOffs : {1, 2})
    {
        path.Report(1.4, With(DelayVerdict::STANDING));
        NS_TEST_EXPECT_MSG_EQ(path.guard.IsCongested() && path.guard.IsLinkFull(), true, "");
        NS_TEST_EXPECT_MSG_EQ(path.guard.GetCeiling(), 1, "");
        const int waited = path.AwaitStep();
        NS_TEST_EXPECT_MSG_GT_OR_EQ(waited, 10 * backOffs, "");
        NS_TEST_EXPECT_MSG_LT_OR_EQ(waited, 20 * backOffs + 1, "");
    }
}

VOIP_TEST(ARiseIsTakenBackIfAQueueOrLossFollowsAtOnce)
{
    for (const bool byLoss : {false, true})
    {
        for (const int secondsLater : {0, 10})
        {
            Path path;
            path.AwaitStep();
            for (int i = 0; i < secondsLater; ++i)
            {
                path.Report(1.4, {}, 0);
            }
            path.Report(1.4,
                        byLoss ? DelayVerdict() : With(DelayVerdict::GROWING),
                        byLoss ? 15 : 2);
            NS_TEST_EXPECT_MSG_EQ((path.guard.GetCeiling() == 1), (secondsLater == 0), byLoss);
        }
    }
}

VOIP_TEST(ABackOffForANewRouteIsUndone)
{
    Path path;
    path.AwaitStep();
    const Time rose = Seconds(path.nowMs / 1000);
    path.Report(1.4, With(DelayVerdict::STANDING));
    path.Report(1, {DelayVerdict::NONE, false, rose});
    NS_TEST_EXPECT_MSG_GT(path.guard.GetCeiling(), 1.4, "");
}

VOIP_TEST(ABackOffForLostReportsIsUndoneUnlessAQueueShows)
{
    for (const auto queue : {DelayVerdict::NONE, DelayVerdict::PASSING})
    {
        Path path;
        path.AwaitStep();
        path.Report(1.4);
        NS_TEST_EXPECT_MSG_EQ(path.guard.SuspectsQueue(), true, "the rise is on trial");
        path.guard.BackOffUnheard();
        NS_TEST_EXPECT_MSG_EQ(path.guard.GetCeiling(), 1, "");
        path.Report(1, With(queue));
        NS_TEST_EXPECT_MSG_EQ((path.guard.GetCeiling() > 1.4), (queue == DelayVerdict::NONE), "");
    }
}

VOIP_TEST(ARateThatHasPassedItsTrialIsNotSuspected)
{
    Path path;
    path.AwaitStep();
    for (int second = 0; second < 5; ++second)
    {
        path.Report(1.4);
    }
    NS_TEST_EXPECT_MSG_EQ(path.guard.SuspectsQueue(), false, "");
}

VOIP_TEST(ALinkIsNotFreeForBeingSteadyWhileReportsAreHeldBack)
{
    Path path;
    path.Report(1, With(DelayVerdict::PASSING), 0);
    NS_TEST_EXPECT_MSG_EQ(path.guard.IsLinkFull(), true, "");
    for (int second = 1; second <= 25; ++second)
    {
        path.Report(1, STEADY, 0);
        NS_TEST_EXPECT_MSG_EQ(path.guard.IsFree(), (second > 20), second);
    }
}

VOIP_TEST(ALoadInStepIsRememberedWhileNothingDisturbsTheLink)
{
    Path path;
    path.delayMs = [](int i) { return std::max(10.43 - 2 * i, 0.0); };
    path.Report(1);
    path.delayMs = [](int) { return 0.0; };
    for (int second = 1; second <= 70; ++second)
    {
        path.Report(1, STEADY);
        NS_TEST_EXPECT_MSG_EQ(path.guard.GetCeiling(), 1, second);
        NS_TEST_EXPECT_MSG_EQ(path.guard.IsLinkFull(), true, second);
    }
    NS_TEST_EXPECT_MSG_LT(path.AwaitStep(), 20, "it has not been confirmed");
}

} // namespace ns3::voip::tests::queue_guard_suite
