// SPDX-License-Identifier: GPL-2.0-only

// The best-r estimator: its parts against the scorer and a count by hand, and whole calls.

#include "../../model/playout/call-forecast.h"
#include "../voip-test-wire.h"
#include "../voip-test.h"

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

/// A one-minute call whose delay in ms is a function of the time in s.
struct Trial
{
    CallResult Run(const std::string& playout) const
    {
        CallHelper helper;
        helper.SetCodec(codec);
        helper.SetPlayout(playout);
        helper.SetTalk(talk);
        helper.SetFec(fec);
        std::mt19937 random(1);
        const Wire wire(helper, Seconds(60), [&](uint64_t, const CallTag& tag) {
            return std::vector<Time>(
                random() % 100 < lossPct ? 0 : 1,
                MicroSeconds(std::llround(1000 * delay(tag.sendTime.GetSeconds()))));
        });
        helper.AssignStreams(0);
        Simulator::Run();
        CallResult result = wire.call.GetResult();
        Simulator::Destroy();
        return result;
    }

    std::function<double(double)> delay;
    std::string talk{"continuous"};
    std::string fec{"none"};
    uint32_t lossPct{0};
    std::string codec{"g711"};
};

double
Steady(double)
{
    return 50;
}

VOIP_TEST(SteadyPathIsLeftAlone)
{
    for (const char* playout : {"best-r", "best-r:wait=true"})
    {
        for (const char* talk : {"continuous", "p59"})
        {
            for (const auto& [fec, wait] : {std::pair{"none", 0}, {"rs:data=10,parity=2", 180}})
            {
                const CallResult result = Trial{Steady, talk, fec, 3}.Run(playout);
                const std::string what = Concat(playout, " ", talk, " ", fec);
                NS_TEST_EXPECT_MSG_EQ(result.voiceLate + result.playoutGaps, 0, what);
                NS_TEST_EXPECT_MSG_EQ(result.mouthToEar, MilliSeconds(20 + 50 + wait + 20), what);
            }
        }
    }
}

VOIP_TEST(UnusedRepairWaitIsDroppedOnceUnlessAskedFor)
{
    const Trial trial{Steady, "continuous", "rs:data=10,parity=2"};
    const CallResult shrunk = trial.Run("best-r");
    NS_TEST_EXPECT_MSG_EQ(shrunk.playoutSkips, 9, "180 ms");
    NS_TEST_EXPECT_MSG_EQ(shrunk.voiceLate + shrunk.playoutGaps, 9, "and nothing else");
    NS_TEST_EXPECT_MSG_EQ(trial.Run("best-r:wait=true").mouthToEar, MilliSeconds(270), "kept");
}

VOIP_TEST(WaitFollowsTheSchemeInMidCall)
{
    const auto policy = CreateComponent<PlayoutPolicy>("best-r:wait=true");
    policy->SetCodec(CreateComponent<Codec>("g711")->GetInfo());
    policy->Observe({0, Time(0), Seconds(1), false, true, false, true});
    const Time offset = policy->StartSpurt();
    NS_TEST_EXPECT_MSG_EQ(offset, MilliSeconds(1020), "the margin");
    policy->SetRepairWait(MilliSeconds(80));
    policy->Observe({1, MilliSeconds(20), Seconds(1), false, true, false, false});
    NS_TEST_EXPECT_MSG_EQ(policy->Adjust(offset).value_or(offset), MilliSeconds(1100), "at once");
}

VOIP_TEST(StandsStillInARareStall)
{
    const CallResult result = Trial{[](double t) {
                                  return 50 + (t >= 30 && t < 30.5 ? 1000 * (30.5 - t) : 0);
                              }}.Run("best-r");
    NS_TEST_EXPECT_MSG_EQ(result.playoutGaps + result.playoutSkips, 0, "no move");
    NS_TEST_EXPECT_MSG_EQ(result.voiceLate, 24, "those held for more than the margin");
}

VOIP_TEST(WaitsForAFrequentStall)
{
    const auto delay = [](double t) {
        return 50 + std::max(0.0, 120 - 1000 * std::fmod(t + 1, 2));
    };
    const CallResult result = Trial{delay}.Run("best-r");
    NS_TEST_EXPECT_MSG_LT(result.voiceLate + result.playoutGaps, 12, "it learns from two of 30");
    NS_TEST_EXPECT_MSG_LT(result.mouthToEar, MilliSeconds(20 + 170 + 21), "and waits no longer");
}

VOIP_TEST(FollowsAStepUpAndDown)
{
    const CallResult result =
        Trial{[](double t) { return t >= 10 && t < 30 ? 350 : 50; }}.Run("best-r");
    NS_TEST_EXPECT_MSG_EQ(result.playoutGaps, 14, "300 ms less the margin");
    NS_TEST_EXPECT_MSG_LT(result.voiceLate - result.playoutSkips,
                          6,
                          "a quarter of that to be sure");
    NS_TEST_EXPECT_MSG_EQ(result.windows.back().mouthToEar, MilliSeconds(90), "and back");
}

VOIP_TEST(FollowsSecondsOfQueueingOnlyIfRSaysSo)
{
    Trial trial{[](double t) { return t < 20 ? 50 : 3000; }};
    NS_TEST_EXPECT_MSG_LT(trial.Run("best-r").residualLoss, 0.02, "narrowband");
    trial.codec = "g722";
    NS_TEST_EXPECT_MSG_EQ(trial.Run("best-r").playoutGaps, 0, "wideband");
}

/// One call can favour any estimator by luck, so this takes the mean of several.
VOIP_TEST(BestOnAverageOverSpikyPaths)
{
    std::mt19937 random(2);
    std::map<std::string, double> sums;
    for (const int height : {100, 250, 500})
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
                 {"best-r", "fixed", "exp-avg", "spike", "previous-optimal", "quantile"})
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
