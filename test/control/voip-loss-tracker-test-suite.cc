// SPDX-License-Identifier: GPL-2.0-only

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

VOIP_TEST(ReportsThatAgreeArePooledUpToForty)
{
    LossTracker tracker;
    for (uint64_t i = 0; i < 60; ++i)
    {
        const uint64_t lost = i < 20 ? 4 : 5;
        NS_TEST_EXPECT_MSG_EQ(tracker.Add({50, lost, lost}), false, i);
        if (i == 39)
        {
            NS_TEST_EXPECT_MSG_EQ_TOL(tracker.GetLoss(), 0.09, 1e-12, "");
        }
    }
    NS_TEST_EXPECT_MSG_EQ_TOL(tracker.GetLoss(), 0.1, 1e-12, "");
}

VOIP_TEST(AChangeDropsTheReportsBeforeIt)
{
    for (const uint64_t after : {0, 30})
    {
        LossTracker tracker;
        for (int i = 0; i < 40; ++i)
        {
            tracker.Add({50, 10, 8});
        }
        NS_TEST_EXPECT_MSG_EQ(tracker.Add({50, after, after * 2 / 5}),
                              (after > 10),
                              "only a rise is told");
        NS_TEST_EXPECT_MSG_EQ_TOL(tracker.GetLoss(), static_cast<double>(after) / 50, 1e-12, "");
    }
}

VOIP_TEST(ASteadyChainIsEstimatedAndSeldomTakenForAChange)
{
    constexpr int REPORTS = 4000;
    for (const double burstRatio : {1, 3})
    {
        Chain chain;
        LossTracker tracker;
        int rises = 0;
        double loss = 0;
        double ratio = 0;
        for (int i = 0; i < REPORTS; ++i)
        {
            rises += tracker.Add(chain.Next(0.1, burstRatio)) ? 1 : 0;
            loss += tracker.GetLoss() / REPORTS;
            ratio += tracker.GetBurstRatio() / REPORTS;
        }
        // Four standard errors of a Markov chain's mean, and of a mean of geometric runs.
        const double packets = 50 * REPORTS;
        const double ends = 0.9 / burstRatio;
        NS_TEST_EXPECT_MSG_EQ_TOL(loss,
                                  0.1,
                                  4 * std::sqrt(0.09 * (2 * burstRatio - 1) / packets),
                                  burstRatio);
        // No estimate is below 1, so their mean is unbiased only well above that.
        if (burstRatio > 1)
        {
            NS_TEST_EXPECT_MSG_EQ_TOL(ratio,
                                      burstRatio,
                                      4 * burstRatio *
                                          std::sqrt((1 - ends) / (0.1 * packets * ends)),
                                      burstRatio);
        }
        // Six one-sided tests at three standard deviations give at most 0.8 %.
        NS_TEST_EXPECT_MSG_LT(rises, 0.008 * REPORTS, burstRatio);
    }
}

VOIP_TEST(ARestartForgetsTheLossButNotTheBursts)
{
    LossTracker tracker;
    for (int i = 0; i < 500; ++i)
    {
        tracker.Add({50, 10, 2}); // Independent loss would make 8 runs.
    }
    tracker.Restart();
    NS_TEST_EXPECT_MSG_EQ(tracker.GetLoss(), 0, "");
    NS_TEST_EXPECT_MSG_EQ_TOL(tracker.GetBurstRatio(), 4, 0.03, "");
}

} // namespace ns3::voip::tests::loss_tracker_suite
