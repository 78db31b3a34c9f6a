// SPDX-License-Identifier: GPL-2.0-only

// The best-r estimator: its parts against the scorer and a count by hand, and whole calls.

#include "../../model/playout/call-forecast.h"
#include "../voip-test.h"
#include "voip-test-trial.h"

#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <map>
#include <random>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip::tests::best_r_suite
{

Suite g_suite("voip-best-r");

constexpr int64_t MS = 1'000'000;

VOIP_TEST(GridRoundsUp)
{
    for (size_t step = 0; step + 1 < DelayGrid::SIZE; ++step)
    {
        const int64_t ns = DelayGrid::GetNs(step);
        NS_TEST_EXPECT_MSG_EQ(DelayGrid::GetStep(ns), step, ns);
        NS_TEST_EXPECT_MSG_EQ(DelayGrid::GetStep(ns + 1), step + 1, ns);
    }
    NS_TEST_EXPECT_MSG_EQ(DelayGrid::GetStep(-1000 * MS), 0, "below");
    NS_TEST_EXPECT_MSG_EQ(DelayGrid::GetStep(3'600'000 * MS), DelayGrid::SIZE - 1, "above");
}

VOIP_TEST(ForecastAgreesWithTheScorer)
{
    for (const char* name : {"g711", "g729a", "g722"})
    {
        const CodecInfo codec = CreateComponent<Codec>(name)->GetInfo();
        for (const int64_t delay : {70, 185, 333, 2500})
        {
            // 2000 slots past and 2000 to come: 40 + 50 + 10 are missed, in 10 + 20 + 1 runs.
            const CallForecast forecast(codec, {2000, 40, 10}, 100 * MS);
            const Time mean = NanoSeconds((1960 * 100 + 1940 * delay) * MS / 3900);
            NS_TEST_EXPECT_MSG_EQ_TOL(forecast.GetR({200, 5, 2}, delay * MS, 10),
                                      Scorer().GetR(codec, 0.025, 100 / 31.0 * 0.975, mean),
                                      0.02,
                                      name << " at " << delay);
        }
    }
}

VOIP_TEST(HistoryCountsSpikesAndLossButNotSteps)
{
    DelayHistory history;
    for (int64_t i = 0; i <= 2 * DelayHistory::BLOCK; ++i)
    {
        const int64_t spike = i >= 10 && i < 13 ? 60 - 20 * (i - 10) : 0;
        if (i != 20 && i != 21)
        {
            history.Add(1000 + i, (spike + (i < 40 ? -500 : 300)) * MS, spike < 60);
        }
    }
    NS_TEST_EXPECT_MSG_EQ(history.GetFloor(), 300 * MS, "after the step");
    NS_TEST_EXPECT_MSG_EQ(DelayGrid::GetNs(history.GetTop()), 60 * MS, "the spike");
    const SlotCount outcome = history.GetOutcome(DelayGrid::GetStep(20 * MS));
    NS_TEST_EXPECT_MSG_EQ(outcome.slots, 64, "one block");
    NS_TEST_EXPECT_MSG_EQ(outcome.missed, 4, "two late and two lost");
    NS_TEST_EXPECT_MSG_EQ(outcome.runs, 2, "runs");
    NS_TEST_EXPECT_MSG_EQ(history.GetPast().missed, 3, "one was late and two were lost");
}

VOIP_TEST(HistoryPlaysAStallThroughAStretchingBuffer)
{
    DelayHistory history;
    history.SetStretching(20 * MS, 5 * MS);
    for (int64_t i = 0; i <= 2 * DelayHistory::BLOCK; ++i)
    {
        history.Add(i, i >= 10 && i < 13 ? (60 - 20 * (i - 10)) * MS : 0, true);
    }
    const size_t step = DelayGrid::GetStep(20 * MS);
    NS_TEST_EXPECT_MSG_EQ(history.GetOutcome(step).missed, 2, "a gap of 40 ms");
    NS_TEST_EXPECT_MSG_EQ(history.GetOutcome(step).runs, 1, "in one piece");
    NS_TEST_EXPECT_MSG_EQ_TOL(history.GetStretched(step), 40.0 / (64 * 20), 1e-6, "caught up");
    NS_TEST_EXPECT_MSG_EQ_TOL(history.GetLag(step),
                              (40 + 40 + 35 + 30 + 25 + 20 + 15 + 10 + 5) * MS / 64,
                              10,
                              "by 5 ms a packet");
    NS_TEST_EXPECT_MSG_EQ(history.GetOutcome(DelayGrid::GetStep(60 * MS)).missed, 0, "above it");
}

VOIP_TEST(SteadyPathIsLeftAlone)
{
    for (const char* playout : {"best-r", "best-r:wait=true"})
    {
        for (const char* talk : {"continuous", "p59"})
        {
            for (const auto& [fec, wait] : {std::pair{"none", 0}, {"rs:data=4,parity=2", 60}})
            {
                const CallResult result = Trial{Steady, talk, fec, 5}.Run(playout);
                const std::string what = Concat(playout, " ", talk, " ", fec);
                NS_TEST_EXPECT_MSG_EQ(result.voiceLate + result.playoutGaps, 0, what);
                NS_TEST_EXPECT_MSG_LT_OR_EQ(result.mouthToEar, MilliSeconds(90 + wait), what);
                NS_TEST_EXPECT_MSG_GT_OR_EQ(result.mouthToEar, MilliSeconds(70 + wait), what);
                NS_TEST_EXPECT_MSG_LT(result.stretched, 0.001, what);
            }
        }
    }
}

VOIP_TEST(UnusedRepairWaitIsDroppedOnceUnlessAskedFor)
{
    const Trial trial{Steady, "continuous", "rs:data=10,parity=2"};
    const CallResult skipped = trial.Run("best-r:stretch=0");
    NS_TEST_EXPECT_MSG_EQ(skipped.playoutSkips, 9, "180 ms");
    NS_TEST_EXPECT_MSG_EQ(skipped.voiceLate + skipped.playoutGaps, 9, "and nothing else");
    const CallResult stretched = trial.Run("best-r");
    NS_TEST_EXPECT_MSG_EQ(stretched.voiceLate + stretched.playoutGaps, 0, "no packet");
    NS_TEST_EXPECT_MSG_EQ_TOL(stretched.stretched, 0.18 / 60, 1e-9, "the same 180 ms");
    NS_TEST_EXPECT_MSG_EQ(trial.Run("best-r:wait=true").mouthToEar, MilliSeconds(270), "kept");
}

VOIP_TEST(RepairsThatAreNotWorthTheirDelayAreNotAwaited)
{
    Trial trial{[](double) { return 120; }, "continuous", "rs:data=8,parity=2", 0.3};
    const CallResult steady = trial.Run("best-r:base-delay=120ms");
    NS_TEST_EXPECT_MSG_EQ(steady.windows.back().mouthToEar, MilliSeconds(160), "the margin");
    trial.delay = [](double t) { return 120 + std::fmod(t * 4567, 15); };
    NS_TEST_EXPECT_MSG_GT(steady.score.r,
                          trial.Run("best-r:base-delay=120ms").score.r,
                          "jitter does not raise R");
}

VOIP_TEST(WaitFollowsTheSchemeInMidCall)
{
    const auto policy = CreateComponent<PlayoutPolicy>("best-r:wait=true");
    policy->SetCodec(CreateComponent<Codec>("g711")->GetInfo());
    policy->Observe({0, Time(0), Seconds(1), false, true, false, true});
    const Time offset = policy->StartSpurt();
    NS_TEST_EXPECT_MSG_EQ(offset, MilliSeconds(1020), "the margin");
    policy->SetRepairWait(MilliSeconds(80));
    policy->Observe({1, MilliSeconds(20), Seconds(1), false, true, false, false, offset});
    NS_TEST_EXPECT_MSG_EQ(policy->Adjust(offset).value_or(offset), MilliSeconds(1100), "at once");
}

VOIP_TEST(WithoutStretchingItStandsStillInARareStall)
{
    const CallResult result = Trial{Stalled(30, 30.5)}.Run("best-r:stretch=0");
    NS_TEST_EXPECT_MSG_EQ(result.playoutGaps + result.playoutSkips, 0, "no move");
    NS_TEST_EXPECT_MSG_EQ(result.voiceLate, 24, "those held for more than the margin");
}

VOIP_TEST(WaitsOutTheLast100MsOfARareStall)
{
    for (const auto& [ms, dropped] : {std::pair{120, 0U}, {500, 19U}})
    {
        const CallResult result = Trial{Stalled(30, 30 + ms / 1000.0)}.Run("best-r");
        NS_TEST_EXPECT_MSG_EQ(result.playoutGaps, 5, ms);
        NS_TEST_EXPECT_MSG_EQ(result.voiceLate, dropped, "the rest, less the margin: " << ms);
        NS_TEST_EXPECT_MSG_LT(result.windows.back().mouthToEar, MilliSeconds(200), ms);
    }
}

VOIP_TEST(WaitsForAFrequentStall)
{
    const auto delay = [](double t) {
        return 50 + std::max(0.0, 120 - 1000 * std::fmod(t + 1, 2));
    };
    for (const char* playout : {"best-r", "best-r:stretch=0"})
    {
        const CallResult result = Trial{delay}.Run(playout);
        NS_TEST_EXPECT_MSG_LT(result.voiceLate + result.playoutGaps,
                              12,
                              "it learns from two of 30");
        NS_TEST_EXPECT_MSG_LT(result.mouthToEar,
                              MilliSeconds(20 + 170 + 21),
                              "and waits no longer");
    }
}

VOIP_TEST(FollowsAStepUpAndDown)
{
    for (const auto& [playout, late] : {std::pair{"best-r", 1U}, {"best-r:stretch=0", 5U}})
    {
        const CallResult result = Trial{Raised(10, 30, 300)}.Run(playout);
        NS_TEST_EXPECT_MSG_EQ(result.playoutGaps, 14, "300 ms less the margin: " << playout);
        NS_TEST_EXPECT_MSG_LT_OR_EQ(result.voiceLate - result.playoutSkips, late, playout);
        NS_TEST_EXPECT_MSG_EQ(result.windows.back().mouthToEar, MilliSeconds(90), playout);
    }
}

VOIP_TEST(NoCallFallsSilentOnASlowPath)
{
    for (const char* playout : {"best-r", "best-r:wait=true", "best-r:stretch=0"})
    {
        for (const char* codec : {"g711", "g722"})
        {
            for (const double step : {1150, 2950, 8000})
            {
                Trial trial{Raised(20, 60, step)};
                trial.codec = codec;
                // Without stretching, it takes a quarter of the step to be sure of it.
                NS_TEST_EXPECT_MSG_LT(static_cast<double>(trial.Run(playout).voiceLate),
                                      step / 20 / 4 + 3,
                                      playout << " " << codec << " " << step);
            }
        }
    }
}

VOIP_TEST(SlowFirstPacketIsSoonForgotten)
{
    // The packets behind it either wait for it or overtake it.
    for (const auto& delay : {Stalled(0, 1.2), Raised(0, 0.01, 1200)})
    {
        const CallResult result = Trial{delay}.Run("best-r:wait=true");
        NS_TEST_EXPECT_MSG_EQ(result.windows.at(2).mouthToEar, MilliSeconds(90), "after 10 s");
        NS_TEST_EXPECT_MSG_GT(result.score.r, 88, "R");
    }
}

VOIP_TEST(SlowFirstPacketIsSkippedWhereStretchingWouldTakeTooLong)
{
    for (const char* playout : {"best-r:stretch=0", "best-r:stretch=1%", "best-r:stretch=5%"})
    {
        const CallResult result = Trial{Stalled(0, 1.2)}.Run(playout);
        NS_TEST_EXPECT_MSG_LT(result.windows.at(1).mouthToEar, MilliSeconds(300), playout);
    }
}

VOIP_TEST(RepairsOfAnEarlierSchemeAreForgotten)
{
    DelayHistory history;
    history.SetStretching(20 * MS, 5 * MS);
    for (int64_t i = 0; i <= 3 * DelayHistory::BLOCK; ++i)
    {
        const bool repaired = i % 8 == 4;
        history.Add(i,
                    repaired ? 80 * MS : 0,
                    true,
                    repaired ? DelayHistory::IfLate::DROP : DelayHistory::IfLate::WAIT);
    }
    const size_t step = DelayGrid::GetStep(20 * MS);
    NS_TEST_EXPECT_MSG_GT(history.GetOutcome(step).missed, 15, "16, a little faded");
    history.ForgetRepairsAbove(20 * MS);
    NS_TEST_EXPECT_MSG_EQ(history.GetOutcome(step).missed, 0, "the new scheme's would be in time");
    NS_TEST_EXPECT_MSG_GT(history.GetOutcome(step - 1).missed, 15, "but not with less");
}

VOIP_TEST(SecondsOfBufferAreNotChosenWhereRIsFlat)
{
    // Every 20 s the path stalls for 3 s, which a buffer of 3 s would hide.
    Trial trial{[](double t) { return 50 + std::max(0.0, 3000 - 1000 * std::fmod(t + 5, 20)); }};
    for (const char* codec : {"g711", "g722"})
    {
        trial.codec = codec;
        const CallResult result = trial.Run("best-r");
        NS_TEST_EXPECT_MSG_LT(result.packets.at(2700).playoutDelay.value(), Seconds(1), codec);
    }
}

/// By luck, a lead varies by over 2 points from call to call, so this takes the mean of 18.
VOIP_TEST(BestOnAverageOverSpikyPaths)
{
    std::mt19937 random(2);
    std::map<std::string, double> sums;
    for (const int height : {100, 250, 500, 100, 250, 500, 100, 250, 500})
    {
        std::vector<double> delays(3100);
        double spike = 0;
        for (double& delay : delays)
        {
            spike = random() % 300 == 0 ? height : std::max(spike - 20, 0.0);
            delay = 50 + spike + static_cast<double>(random() % 30);
        }
        for (const char* talk : {"continuous", "p59"})
        {
            const Trial trial{[&](double t) { return delays.at(std::lround(t * 50)); }, talk};
            for (const char* kind :
                 {"best-r", "fixed", "exp-avg", "spike", "previous-optimal", "quantile", "webrtc"})
            {
                sums[kind] += trial.Run(kind).score.r;
            }
        }
    }
    for (const auto& [kind, sum] : sums)
    {
        NS_TEST_EXPECT_MSG_GT_OR_EQ(sums["best-r"], sum, kind);
    }
}

} // namespace ns3::voip::tests::best_r_suite
