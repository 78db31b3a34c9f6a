// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/control/fade-tracker.h"
#include "../../model/control/loss-tracker.h"
#include "../voip-test.h"

#include <cmath>
#include <cstdint>
#include <random>
#include <utility>

namespace ns3::voip::tests::loss_tracker_suite
{

Suite g_suite("voip-loss-tracker");

/// Makes reports of 50 packets from a Gilbert chain.
struct Chain
{
    LossCount Next(double loss, double burstRatio = 1)
    {
        LossCount count{50, 0, 0};
        for (uint64_t i = 0; i < count.packets; ++i)
        {
            const double chance = lost ? 1 - (1 - loss) / burstRatio : loss / burstRatio;
            const bool before = std::exchange(lost, random() < chance * 4294967296.0);
            count.lost += lost ? 1 : 0;
            count.runs += lost && !before ? 1 : 0;
        }
        return count;
    }

    std::mt19937 random{1};
    bool lost{false};
};

VOIP_TEST(ASteadyChainIsEstimatedBetterThanByTheLastFiveReports)
{
    constexpr int REPORTS = 2000;
    for (const double burstRatio : {1, 3})
    {
        Chain chain;
        LossTracker tracker;
        double loss = 0;
        double ratio = 0;
        double squaredError = 0;
        for (int i = 0; i < REPORTS; ++i)
        {
            tracker.Add(chain.Next(0.1, burstRatio));
            loss += tracker.GetLoss() / REPORTS;
            ratio += tracker.GetBurstRatio() / REPORTS;
            squaredError += std::pow(tracker.GetLoss() - 0.1, 2) / REPORTS;
        }
        // The variance of a Markov chain's mean, times its packets.
        const double variance = 0.09 * (2 * burstRatio - 1);
        NS_TEST_EXPECT_MSG_LT(squaredError, variance / (5 * 50), burstRatio);
        NS_TEST_EXPECT_MSG_EQ_TOL(loss, 0.1, 4 * std::sqrt(variance / (50 * REPORTS)), burstRatio);
        // Half a step of the grid.
        NS_TEST_EXPECT_MSG_EQ_TOL(ratio, burstRatio, 0.17 * burstRatio, "");
    }
}

VOIP_TEST(AClearChangeOutweighsAllReportsBeforeIt)
{
    for (const uint64_t after : {0, 24})
    {
        LossTracker tracker;
        for (int i = 0; i < 100; ++i)
        {
            tracker.Add({50, 8, 7});
        }
        tracker.Add({100, 2 * after, after});
        NS_TEST_EXPECT_MSG_EQ_TOL(tracker.GetLoss(), static_cast<double>(after) / 50, 0.02, "");
    }
}

VOIP_TEST(AnExpectedChangeNeedsLessProof)
{
    LossTracker unwarned;
    unwarned.Add({2000, 200, 180});
    LossTracker warned = unwarned;
    warned.ExpectChange(0.5);
    unwarned.Add({25, 0, 0});
    warned.Add({25, 0, 0});
    NS_TEST_EXPECT_MSG_GT(unwarned.GetLoss(), 0.08, "");
    NS_TEST_EXPECT_MSG_LT(warned.GetLoss(), 0.03, "");
}

VOIP_TEST(ALongOutageLeavesAnEstimateThatRecovers)
{
    LossTracker tracker;
    tracker.Add({50000, 50000, 1});
    NS_TEST_EXPECT_MSG_GT(tracker.GetLoss(), 0.5, "");
    tracker.Add({1000, 0, 0});
    NS_TEST_EXPECT_MSG_LT(tracker.GetLoss(), 0.0005, "");
}

VOIP_TEST(FadingIsTheShortfallOfParityBehindALoss)
{
    // Half of the voice packets behind a lost one arrive.
    for (const uint64_t lostOfEight : {4, 6, 8})
    {
        ReceptionReport report;
        report.network = {50, 8, 4};
        report.repairsBehindLoss = {8, lostOfEight, 0};
        FadeTracker fades;
        fades.Add(report);
        NS_TEST_EXPECT_MSG_EQ(fades.GetFading(), 0, "one report proves nothing");
        for (int i = 0; i < 20; ++i)
        {
            fades.Add(report);
        }
        NS_TEST_EXPECT_MSG_EQ_TOL(fades.GetFading(),
                                  static_cast<double>(lostOfEight - 4) / 4,
                                  1e-9,
                                  "");
    }
}

} // namespace ns3::voip::tests::loss_tracker_suite
