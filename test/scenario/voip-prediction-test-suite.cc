// SPDX-License-Identifier: GPL-2.0-only

// Prediction against simulation, and the planner.

#include "../voip-test.h"

#include "ns3/voip-prediction-helper.h"
#include "ns3/voip-residual-estimate.h"
#include "ns3/voip-scenario.h"
#include "ns3/voip-text.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

namespace ns3::voip::tests::prediction_suite
{

Suite g_suite("voip-prediction");

PredictionHelper
On(const std::string& losses)
{
    PredictionHelper helper;
    helper.losses = Split(losses, ';');
    helper.packets = 16000;
    return helper;
}

VOIP_TEST(ExactValuesAreThoseSimulated)
{
    const char* bursty = "gilbert:loss=20%,burst=2";
    const char* fading = "gilbert-elliott:p=15%,r=40%,bad-loss=80%,good-loss=3%,clock=time";
    const std::pair<const char*, const char*> table[] = {
        {"none", "gilbert:loss=10%,burst=3;gilbert:loss=5%,fade=30ms;4%"},
        {"rs:data=4,parity=2", fading},
        {"rs:data=4,parity=2,placement=spread", fading},
        {"rs:data=2,parity=1,placement=inside", bursty},
        {"rs:data=2,parity=3,placement=inside,interleave=2", fading},
        {"rs:data=3,parity=2,interleave=3", "gilbert:loss=12%,burst=2;gilbert:loss=12%,burst=4"},
        {"xor:mode=2", bursty},
        {"xor:data=3,placement=spread", bursty},
        {"red:depth=2", bursty},
        {"red:depth=1,interleave=3", fading},
        {"star:p=5", bursty},
    };
    for (const auto& [fec, losses] : table)
    {
        const Prediction exact = On(losses).Predict("g729a", fec);
        const Prediction simulated = On(losses).Simulate("g729a", fec);
        NS_TEST_ASSERT_MSG_EQ(exact.exact && !simulated.exact, true, fec);
        // Twice the 95 % interval is 4.2 standard errors.
        NS_TEST_EXPECT_MSG_EQ_TOL(simulated.residual.loss,
                                  exact.residual.loss,
                                  simulated.lossInterval.second - simulated.lossInterval.first,
                                  fec);
        NS_TEST_EXPECT_MSG_EQ_TOL(simulated.residual.burstRatio,
                                  exact.residual.burstRatio,
                                  simulated.burstRatioInterval.second -
                                      simulated.burstRatioInterval.first,
                                  fec);
        NS_TEST_EXPECT_MSG_LT(simulated.lossInterval.second,
                              1.4 * exact.residual.loss,
                              "a narrow interval");
        NS_TEST_EXPECT_MSG_LT(simulated.burstRatioInterval.second -
                                  simulated.burstRatioInterval.first,
                              0.2 * exact.residual.burstRatio,
                              fec << ": a narrow interval of the burst ratio");
    }
}

VOIP_TEST(RateAndDelayAreThoseOfACall)
{
    for (const char* fec : {"none",
                            "rs:data=5,parity=2",
                            "xor:mode=2",
                            "rs:data=2,parity=3,placement=inside",
                            "red:depth=2",
                            "rlc:data=3,parity=1",
                            "star:p=3,layout=array,t=1"})
    {
        Scenario scenario;
        scenario.topology = "direct:delay=70ms";
        scenario.fec = fec;
        scenario.playout = "fixed:margin=10ms";
        scenario.duration = Seconds(24);
        scenario.ipv6 = true;
        const CallResult call = scenario.Run().GetResults()[0];
        PredictionHelper helper = On("none");
        helper.packets = 1000;
        helper.delay = MilliSeconds(70);
        helper.margin = MilliSeconds(10);
        helper.ipv6 = true;
        const Prediction predicted = helper.Predict("g711", fec);
        NS_TEST_EXPECT_MSG_EQ(predicted.mouthToEar, call.mouthToEar, fec);
        NS_TEST_EXPECT_MSG_EQ_TOL(predicted.score.r, call.score.r, 1e-9, fec);
        // The ends of the call differ from its middle by less than three packets.
        NS_TEST_EXPECT_MSG_EQ_TOL(predicted.wireRate, call.wireRate, 3 * 250 * 8 / 24.0, fec);
    }
}

VOIP_TEST(LinksLoseInTurnAndTheCodecLooksAhead)
{
    PredictionHelper helper = On("20%;gilbert:loss=25%,burst=2");
    helper.delay = MilliSeconds(70);
    helper.margin = MilliSeconds(10);
    const Prediction predicted = helper.Predict("g729a", "red:depth=2");
    NS_TEST_EXPECT_MSG_EQ_TOL(predicted.networkLoss, 1 - 0.8 * 0.75, 1e-12, "");
    NS_TEST_EXPECT_MSG_EQ(predicted.mouthToEar, MilliSeconds(20 + 5 + 70 + 40 + 10), "");
}

VOIP_TEST(ParityOnASlowLinkOutlastsShortFades)
{
    // At 200 kbit/s a repair packet takes 9 ms, longer than a fade. With no gap it shares one.
    PredictionHelper helper = On("gilbert:loss=25%,fade=5ms");
    const double together = helper.Predict("g711", "xor:data=1").residual.loss;
    helper.linkRate = 200e3;
    const double spaced = helper.Predict("g711", "xor:data=1").residual.loss;
    NS_TEST_EXPECT_MSG_EQ_TOL(together, 0.25, 1e-12, "the copy meets the same state");
    const double gap = (28 + 12 + 14 + 160) * 8 / 200e3;
    NS_TEST_EXPECT_MSG_EQ_TOL(spaced,
                              0.25 * (0.25 + 0.75 * std::exp(-gap / 0.005 / 0.75)),
                              1e-9,
                              "spaced");
    VOIP_EXPECT_ERROR(helper.Predict("g711", "rs:data=1,parity=2"), "more than the link rate");
}

VOIP_TEST(WhatHasNoExactFormIsSimulatedAndSaysSo)
{
    for (const auto& [fec, loss] : {std::pair{"rlc", "20%"}, {"rs", "four-state:p13=10%,p31=50%"}})
    {
        const Prediction prediction = On(loss).Predict("g729a", fec);
        NS_TEST_EXPECT_MSG_EQ(prediction.ToRecord().Get("method").text, "simulated", fec);
        NS_TEST_EXPECT_MSG_LT(prediction.lossInterval.first, prediction.residual.loss, fec);
        NS_TEST_EXPECT_MSG_LT(prediction.rInterval.first, prediction.score.r, fec);
        NS_TEST_EXPECT_MSG_LT(prediction.residual.loss, prediction.networkLoss, fec);
    }
    NS_TEST_EXPECT_MSG_GT(On("0.01%").Predict("g729a", "rlc").lossInterval.second,
                          0,
                          "none seen is not none");
}

VOIP_TEST(DavidsTableTwo)
{
    NS_TEST_EXPECT_MSG_EQ_TOL(On("10%").PredictAsDavid("g729a", "rs").Get("david_delay_ms").number,
                              200,
                              1e-9,
                              "2Nd");
    NS_TEST_EXPECT_MSG_EQ_TOL(On("10%").PredictAsDavid("g729a", "rs").Get("david_mos").number,
                              3.594,
                              5e-4,
                              "G.729A");
    NS_TEST_EXPECT_MSG_EQ_TOL(On("10%").PredictAsDavid("g723.1", "rs").Get("david_mos").number,
                              2.693,
                              5e-4,
                              "G.723.1");
    NS_TEST_EXPECT_MSG_EQ(
        On("gilbert:loss=10%,burst=2").PredictAsDavid("g711", "rs").Get("david_mos").type,
        Record::Field::EMPTY,
        "beyond the paper");
}

VOIP_TEST(PlanRanksWithinTheCap)
{
    const PredictionHelper helper = On("gilbert:loss=10%,fade=30ms");
    const Plan plan = helper.MakePlan({"g711", "g729a"}, Planner::GetSchemes(), 100e3, 100000);
    NS_TEST_ASSERT_MSG_EQ(plan.ranking.size(), plan.candidates, "all");
    NS_TEST_EXPECT_MSG_GT(plan.ranking[0].score.r, plan.baseline->score.r + 5, "FEC helps");
    for (size_t i = 0; i < plan.ranking.size(); ++i)
    {
        const Prediction& row = plan.ranking[i];
        NS_TEST_ASSERT_MSG_LT_OR_EQ(row.wireRate, 100e3 + 1e-6, row.fec);
        NS_TEST_ASSERT_MSG_LT_OR_EQ(row.score.r,
                                    plan.ranking[i > 0 ? i - 1 : 0].score.r + 1e-9,
                                    "order");
        const bool covered =
            std::any_of(plan.frontier.begin(), plan.frontier.end(), [&](const Prediction& best) {
                return best.wireRate <= row.wireRate + 1e-6 && best.score.r >= row.score.r - 1e-9;
            });
        NS_TEST_ASSERT_MSG_EQ(covered, true, "the frontier is as good at that rate");
        if (i % 37 == 0)
        {
            NS_TEST_ASSERT_MSG_EQ(helper.Predict(row.codec, row.fec).score.r, row.score.r, row.fec);
        }
    }
    NS_TEST_EXPECT_MSG_EQ(On("none").MakePlan({"g711"}, {"rs", "red"}, 1e6, 1).ranking[0].fec,
                          "none",
                          "a clean path");
    VOIP_EXPECT_ERROR(helper.MakePlan({"g711"}, {"rs"}, 1e3, 1), "the least is");
    VOIP_EXPECT_ERROR(helper.MakePlan({"g711", "g722"}, {"rs"}, 1e6, 1), "do not compare");
}

} // namespace ns3::voip::tests::prediction_suite
