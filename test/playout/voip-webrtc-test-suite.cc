// SPDX-License-Identifier: GPL-2.0-only

// The model of NetEq: its parts by hand, and its decisions in whole calls. `make figure-neteq`
// compares it with the real one.

#include "../../model/playout/webrtc-estimators.h"
#include "../voip-test.h"
#include "voip-test-trial.h"

#include "ns3/voip-units.h"

#include <cmath>
#include <cstdint>
#include <tuple>
#include <utility>

namespace ns3::voip::tests::webrtc_suite
{

Suite g_suite("voip-webrtc");

constexpr int64_t MS = 1'000'000;

VOIP_TEST(DelayIsFromTheFastestPacketOfTwoSeconds)
{
    RelativeDelay relative;
    relative.Add(0, 500 * MS);
    for (int64_t ms = 20; ms <= 2100; ms += 20)
    {
        const int64_t delay = relative.Add(ms * MS, 570 * MS);
        NS_TEST_EXPECT_MSG_EQ(delay, (ms <= 2000 ? 70 * MS : 0), ms);
    }
}

VOIP_TEST(UnderrunTargetCoversThePeaks)
{
    for (const auto& [every, target] : {std::pair{10, 140}, {100, 20}})
    {
        UnderrunEstimator estimator(0.95, 0.983);
        NS_TEST_EXPECT_MSG_EQ(estimator.GetTarget(), 80 * MS, "at first");
        for (int64_t i = 1; i < 26'000; ++i)
        {
            estimator.Add(20 * i * MS, i % (26L * every) == 3 ? 125 * MS : 5 * MS);
        }
        NS_TEST_EXPECT_MSG_EQ(estimator.GetTarget(), target * MS, "one peak in " << every);
    }
}

VOIP_TEST(ReorderedPacketsMustBeWorthTheirDelay)
{
    // Waiting from `base` to 100 ms costs 1 % of all packets for each 20 ms.
    for (const auto& [every, base, target] : {std::tuple{20, 20, 120}, {50, 20, 20}, {50, 80, 120}})
    {
        ReorderEstimator estimator;
        for (int i = 1; i <= 5000; ++i)
        {
            estimator.Add(i % every == 0 ? 110 * MS : 0);
        }
        NS_TEST_EXPECT_MSG_EQ(estimator.GetTarget(base * MS), target * MS, every << " " << base);
    }
}

VOIP_TEST(LevelFilterIsSlowerForAHigherTarget)
{
    for (const auto& [target, kept] : {std::pair{20, 251}, {60, 252}, {140, 253}, {160, 254}})
    {
        BufferLevelFilter filter;
        for (int tick = 0; tick < 50; ++tick)
        {
            filter.Add(100 * MS, target * MS);
        }
        NS_TEST_EXPECT_MSG_EQ_TOL(static_cast<double>(filter.GetLevel()) / MS,
                                  100 * (1 - std::pow(kept / 256.0, 50)),
                                  0.001,
                                  target);
        filter.Shift(-100 * MS);
        NS_TEST_EXPECT_MSG_EQ(filter.GetLevel(), 0, "never below empty");
    }
}

VOIP_TEST(CleanPathIsPlayedWhole)
{
    for (const char* talk : {"continuous", "p59"})
    {
        for (const char* codec : {"g711", "g711:ptime=10ms", "g711:ptime=60ms", "g723.1"})
        {
            const CallResult result = Trial{Steady, talk, "none", 0, codec}.Run("webrtc");
            NS_TEST_EXPECT_MSG_EQ(result.voiceOnTime, result.voiceSent, talk << " " << codec);
            NS_TEST_EXPECT_MSG_EQ(result.playoutGaps, 0, talk << " " << codec);
        }
    }
}

VOIP_TEST(StallIsConcealedAndThenAcceleratedAway)
{
    const CallResult result = Trial{Stalled(30, 30.6)}.Run("webrtc");
    NS_TEST_EXPECT_MSG_EQ(result.voiceLate, 0, "every packet is played");
    NS_TEST_EXPECT_MSG_EQ_TOL(60 * result.concealed, 0.6, 0.05, "the stall, less what waited");
    NS_TEST_EXPECT_MSG_EQ_TOL(60 * result.stretched, 0.6, 0.1, "and as much is taken out");
    NS_TEST_EXPECT_MSG_LT(result.windows.back().mouthToEar, MilliSeconds(110), "back");
}

VOIP_TEST(FullBufferIsFlushed)
{
    const Trial trial{Stalled(30, 35)};
    NS_TEST_EXPECT_MSG_EQ(trial.Run("webrtc").playoutSkips, 200, "of the 250 that come at once");
    NS_TEST_EXPECT_MSG_EQ(trial.Run("webrtc:max-packets=300").playoutSkips, 0, "with room");
}

VOIP_TEST(ShortTalkSpurtsDoNotRaiseTheDelay)
{
    const CallResult result = Trial{Steady, "p59"}.Run("webrtc:min-delay=500ms");
    NS_TEST_EXPECT_MSG_EQ_TOL(ToMs(result.mouthToEar), 70 + 500, 75, "near the target");
    const CallResult slow = Trial{Steady, "p59"}.Run("webrtc:min-delay=10s,max-packets=1000");
    NS_TEST_EXPECT_MSG_EQ(slow.voiceOnTime, slow.voiceSent, "none is held until it counts as lost");
}

VOIP_TEST(ItSlowsDownToItsLeastDelay)
{
    const Trial trial{Steady, "continuous", "rs:data=5,parity=2", 5};
    NS_TEST_EXPECT_MSG_GT(trial.Run("webrtc").voiceLate, 10, "it does not know of the scheme");
    const CallResult result = trial.Run("webrtc:min-delay=200ms");
    const WindowResult& last = result.windows.back();
    NS_TEST_EXPECT_MSG_EQ(last.voiceLate, 0, "every repair is in time");
    // It rests while the level is from three quarters of the target to the target.
    NS_TEST_EXPECT_MSG_EQ_TOL(ToMs(last.mouthToEar), 70 + 175, 25, "delay");
}

} // namespace ns3::voip::tests::webrtc_suite
