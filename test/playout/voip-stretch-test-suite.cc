// SPDX-License-Identifier: GPL-2.0-only

// Moving the delay by stretching speech: its limit, its count and its cost, worked out by hand.

#include "../voip-test.h"
#include "voip-test-trial.h"

#include "ns3/voip-scorer.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

namespace ns3::voip::tests::stretch_suite
{

Suite g_suite("voip-stretch");

VOIP_TEST(AFallCostsNoPacketAndKeepsToTheLimit)
{
    // After 5 s the estimate is taken up, and 100 ms go at 2 ms a packet.
    const CallResult result = Trial{Steady}.Run("exp-avg:alpha=0,initial=100ms,stretch=10%");
    NS_TEST_EXPECT_MSG_EQ(result.voiceOnTime, result.voiceSent, "all are played");
    NS_TEST_EXPECT_MSG_EQ(result.playoutGaps, 0, "gaps");
    NS_TEST_EXPECT_MSG_EQ(result.concealed, 0, "concealed");
    NS_TEST_EXPECT_MSG_EQ_TOL(result.stretched, 0.1 / 60, 1e-12, "100 ms of a minute");
    NS_TEST_EXPECT_MSG_EQ(result.windows.back().mouthToEar, MilliSeconds(70), "nothing waits");
    uint32_t shortened = 0;
    for (const PacketResult& packet : result.packets)
    {
        shortened += packet.stretch + MilliSeconds(2) == Time() ? 1 : 0;
    }
    NS_TEST_EXPECT_MSG_EQ(shortened, 50, "packets of 18 ms");
}

VOIP_TEST(OnlyBestRAndWebRtcStretchUnasked)
{
    const Trial trial{[](double t) { return 50 + 150 * std::abs(std::sin(t / 3)); }};
    for (const std::string kind : {"exp-avg", "spike", "previous-optimal", "quantile"})
    {
        NS_TEST_EXPECT_MSG_EQ(CreateComponent<PlayoutPolicy>(kind)->GetStretchLimit(), 0, kind);
        NS_TEST_EXPECT_MSG_EQ(trial.Run(kind).stretched, 0, kind);
    }
    for (const char* kind : {"best-r", "webrtc", "quantile:stretch=10%", "spike:stretch=10%"})
    {
        NS_TEST_EXPECT_MSG_GT(trial.Run(kind).stretched, 0, kind);
    }
    VOIP_EXPECT_ERROR(CreateComponent<PlayoutPolicy>("quantile:stretch=51%"), "stretch");
}

VOIP_TEST(NoPolicyPassesItsLimit)
{
    std::mt19937 random(3);
    std::vector<double> delays(3100);
    double queue = 0;
    for (double& delay : delays)
    {
        queue =
            random() % 150 == 0 ? static_cast<double>(random() % 600) : std::fmax(queue - 20, 0);
        delay = 50 + queue;
    }
    const Trial trial{[&](double t) { return delays.at(std::lround(t * 50)); }};
    for (const char* kind : {"best-r", "quantile", "spike", "webrtc"})
    {
        for (const int percent : {1, 5})
        {
            const CallResult result = trial.Run(Concat(kind, ":stretch=", percent, "%"));
            // webrtc stretches by whole pitch periods, so one of 15 ms may come early.
            for (const WindowResult& window : result.windows)
            {
                NS_TEST_EXPECT_MSG_LT_OR_EQ(window.stretched, percent / 100.0 + 0.015 / 5, kind);
            }
        }
    }
}

VOIP_TEST(AGapIsConcealedAndNotStretched)
{
    const CallResult result = Trial{Raised(10, 60, 105)}.Run("best-r");
    // The step is 85 ms more than the margin, and is waited for in steps of 10 ms.
    NS_TEST_EXPECT_MSG_EQ(result.playoutGaps, 5, "90 ms, in packet times");
    const Time rise =
        result.packets.back().playoutDelay.value() - result.packets.front().playoutDelay.value();
    NS_TEST_EXPECT_MSG_GT_OR_EQ(rise, MilliSeconds(105), "it stretches to have its margin again");
    NS_TEST_EXPECT_MSG_EQ_TOL(result.concealed,
                              0.09 / (60 + rise.GetSeconds()),
                              1e-12,
                              "of all the sound");
}

VOIP_TEST(SkippedSpeechIsConcealedInNoWindow)
{
    for (const char* playout : {"best-r", "webrtc", "quantile"})
    {
        for (const double end : {17.5, 20.0})
        {
            // The path takes 8 s until its queue is let go at once.
            const auto delay = [end](double t) {
                return std::clamp(1000 * (end - t), 50.0, 8000.0);
            };
            const CallResult result = Trial{delay}.Run(playout);
            NS_TEST_EXPECT_MSG_GT(result.playoutSkips, 100, playout);
            for (const WindowResult& window : result.windows)
            {
                // A window may have only a few packets that are played.
                const double packets = static_cast<double>(window.voiceOnTime + 1) *
                                       window.concealed / (1 - window.concealed);
                NS_TEST_EXPECT_MSG_LT(packets, 2, playout << " " << end);
            }
        }
    }
}

VOIP_TEST(TheScoreChargesAnEstimate)
{
    HeardSpeech heard(MilliSeconds(20));
    for (int i = 0; i < 500; ++i)
    {
        heard.Add(false);
    }
    const auto rate = [&heard](const Scorer& scorer, const char* codec) {
        return scorer.RateHeard(CreateComponent<Codec>(codec)->GetInfo(), heard, MilliSeconds(100));
    };
    Scorer scorer;
    const Score plain = rate(scorer, "g711");
    const Score wide = rate(scorer, "g722");
    NS_TEST_EXPECT_MSG_EQ(plain.estimated, false, "without stretching");

    heard.AddStretch(MilliSeconds(300));
    heard.AddStretch(Time() - MilliSeconds(200));
    const Score stretched = rate(scorer, "g711");
    NS_TEST_EXPECT_MSG_EQ_TOL(stretched.stretchCost, 5 * 0.5, 1e-9, "both ways count");
    NS_TEST_EXPECT_MSG_EQ_TOL(stretched.r, plain.r - 2.5, 1e-9, "R");
    NS_TEST_EXPECT_MSG_LT(stretched.mosListening, plain.mosListening, "it is heard");
    NS_TEST_EXPECT_MSG_EQ(stretched.estimated, true, "marked");
    NS_TEST_EXPECT_MSG_EQ(stretched.warnings.size(), 1, "and warned of");
    NS_TEST_EXPECT_MSG_EQ_TOL(rate(scorer, "g722").r, wide.r - 2.5 * 1.29, 1e-9, "wideband");

    scorer.Set("stretch-cost", "0");
    NS_TEST_EXPECT_MSG_EQ(rate(scorer, "g711").r, plain.r, "G.107 alone");
    NS_TEST_EXPECT_MSG_EQ(rate(scorer, "g711").estimated, false, "G.107 alone");
    VOIP_EXPECT_ERROR(scorer.Set("stretch-cost", "-1"), "from 0 to 10");
}

} // namespace ns3::voip::tests::stretch_suite
