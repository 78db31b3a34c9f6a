// SPDX-License-Identifier: GPL-2.0-only

// Each estimator against a sequence worked out from its definition, and the buffer's bookkeeping.

#include "../voip-test-wire.h"
#include "../voip-test.h"

#include "ns3/boolean.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <random>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip::tests::playout_suite
{

Suite g_suite("voip-playout");

/// ns-3's macros evaluate their arguments more than once.
#define EXPECT_OFFSET(actual, expected, message)                                                   \
    do                                                                                             \
    {                                                                                              \
        const double offset = (actual);                                                            \
        NS_TEST_EXPECT_MSG_EQ_TOL(offset, (expected), 1e-6, message);                              \
    } while (false)

/// Feeds a policy 20 ms packets whose transit is 1 s plus a delay.
struct Feeder
{
    explicit Feeder(const std::string& spec)
        : policy(CreateComponent<PlayoutPolicy>(spec))
    {
        policy->SetCodec(CreateComponent<Codec>("g711")->GetInfo());
    }

    /// @return the offset, less 1 s, that a talk-spurt would get after these delays, in ms
    double After(const std::vector<double>& delays, bool startsSpurt = false, bool repaired = false)
    {
        for (const double delay : delays)
        {
            policy->Observe({sequence,
                             MilliSeconds(20 * sequence),
                             MicroSeconds(1000000 + std::llround(1000 * delay)),
                             repaired,
                             true,
                             false,
                             startsSpurt || sequence == 0});
            ++sequence;
        }
        return ToMs(policy->StartSpurt()) - 1000;
    }

    Ptr<PlayoutPolicy> policy;
    int64_t sequence{0};
};

VOIP_TEST(ExpAvg)
{
    Feeder half("exp-avg:alpha=0.5,initial=8ms");
    EXPECT_OFFSET(half.After({0}), 8, "d = 0, v = 2");
    EXPECT_OFFSET(half.After({20}), 10 + 4 * 6, "d = 10, v = 1 + 5");
    EXPECT_OFFSET(half.After({-10}), 0 + 4 * 8, "d = 0, v = 3 + 5");
    EXPECT_OFFSET(Feeder("exp-avg:initial=0").After({0, 100}),
                  0.1998 + 4 * 0.001998 * 99.8002,
                  "Ramjee's alpha");
}

VOIP_TEST(RepairsAreFedOrIgnored)
{
    for (const auto& [feed, expected] : {std::pair{"usable", 40.0 + 4 * 20}, {"arrival", 0.0}})
    {
        Feeder feeder(Concat("exp-avg:alpha=0.5,initial=0,feed=", feed));
        feeder.After({0});
        EXPECT_OFFSET(feeder.After({80}, false, true), expected, feed);
    }
}

VOIP_TEST(Spike)
{
    Feeder spike("spike:initial=0");
    EXPECT_OFFSET(spike.After({0, 8}), 1 + 4 * 0.875, "normal: d = 1, v = 7/8");
    EXPECT_OFFSET(spike.After({208}), 201 + 4 * 1.640625, "a step of 200 starts a spike");
    EXPECT_OFFSET(spike.After({188}), 181 + 4 * 2.310546875, "slope 20: d follows");
    EXPECT_OFFSET(spike.After({188}), 181 + 4 * 2.896728515625, "slope 12.5");
    EXPECT_OFFSET(spike.After({189}),
                  181 + 4 * 2.896728515625,
                  "slope 6.5 ends it, with no update");
    EXPECT_OFFSET(spike.After({189}), 182 + 4 * 3.409637451171875, "normal again");
}

VOIP_TEST(ASpikeMustStandOutFromTheVariation)
{
    // The variation starts at 20, so a spike takes a step of more than 2 * 20 + 100.
    EXPECT_OFFSET(Feeder("spike:initial=80ms").After({0, 136}),
                  17 + 4 * (17.5 + 119 / 8.0),
                  "none");
    EXPECT_OFFSET(Feeder("spike:initial=80ms").After({0, 144}), 144 + 4 * 17.5, "a spike");
}

VOIP_TEST(PreviousOptimal)
{
    Feeder optimal("previous-optimal:initial=0");
    EXPECT_OFFSET(optimal.After({0, 40, 10}), 0, "nothing until the talk-spurt ends");
    EXPECT_OFFSET(optimal.After({70}, true), 30 + 4 * 7.5, "its greatest was 40");
    EXPECT_OFFSET(optimal.After({0}, true), 60 + 4 * (1.875 + 7.5), "and the next one's 70");
}

VOIP_TEST(Quantile)
{
    // Half a second is 25 packets. The second interval replaces the first, the third has a weight
    // of 2/3, and the nth one of 2/n: so the second keeps 2 / (n (n - 1)) of the mass.
    Feeder quantile("quantile");
    const std::vector<double> calm(25, 0);
    std::vector<double> peak = calm;
    peak[3] = 130;
    EXPECT_OFFSET(quantile.After(calm), 80, "at first");
    EXPECT_OFFSET(quantile.After(peak), 20, "one calm interval");
    for (int n = 2; n <= 7; ++n)
    {
        EXPECT_OFFSET(quantile.After(calm), (2.0 / (n * (n - 1)) > 0.05 ? 140 : 20), n);
    }
}

VOIP_TEST(QuantileForgetsAtItsRate)
{
    // Once settled, a peak gets 1 - 0.9 of the mass, and keeps more than 5 % for six intervals.
    Feeder quantile("quantile:forget=0.9");
    const std::vector<double> calm(25, 0);
    std::vector<double> peak = calm;
    peak[3] = 130;
    quantile.After(std::vector<double>(100 * calm.size(), 0));
    quantile.After(peak);
    for (int n = 0; n <= 8; ++n)
    {
        EXPECT_OFFSET(quantile.After(calm), (0.1 * std::pow(0.9, n) > 0.05 ? 140 : 20), n);
    }
}

VOIP_TEST(QuantileStartsFromTheFastestPacketOfTwoSeconds)
{
    // Until the step is forgotten its peaks are few, and the median stays in the first bucket.
    Feeder quantile("quantile:quantile=50%");
    quantile.After(std::vector<double>(2500, 0));
    EXPECT_OFFSET(quantile.After(std::vector<double>(95, 100)), 20, "2 s after the last fast one");
    EXPECT_OFFSET(quantile.After({100}), 120, "and a packet later");
}

CallResult
Simulate(const std::string& playout,
         const std::string& talk,
         const Wire::Path& path,
         const std::string& fec = "none")
{
    CallHelper helper;
    helper.SetPlayout(playout);
    helper.SetTalk(talk);
    helper.SetFec(fec);
    helper.SetMeterAttribute("KeepSpurts", BooleanValue(true));
    helper.SetMeterAttribute("KeepPackets", BooleanValue(true));
    const Wire wire(helper, Seconds(40), path);
    helper.AssignStreams(0);
    Simulator::Run();
    CallResult result = wire.call.GetResult();
    result.packetsDiscarded += wire.wrong;
    Simulator::Destroy();
    return result;
}

Wire::Path
Step(double when, int before, int after)
{
    return [=](uint64_t, const CallTag& tag) {
        return std::vector<Time>{MilliSeconds(tag.sendTime < Seconds(when) ? before : after)};
    };
}

VOIP_TEST(TheFirstTalkSpurtWaitsForRepairIfRepairsAreFed)
{
    for (const auto& [feed, wait] : {std::pair{"usable", 80}, {"arrival", 0}})
    {
        const CallResult result = Simulate(Concat("exp-avg:initial=10ms,feed=", feed),
                                           "p59",
                                           Wire::Clean(),
                                           "rs:data=5,parity=2");
        NS_TEST_EXPECT_MSG_EQ(*result.spurts.front().playoutDelay,
                              MilliSeconds(30 + 10 + wait),
                              feed);
    }
}

VOIP_TEST(MidSpurtRiseLeavesAGapThatCounts)
{
    const std::string still = "exp-avg:alpha=1,max-spurt=1h";
    NS_TEST_EXPECT_MSG_EQ(Simulate(still, "continuous", Step(10, 30, 160)).voiceLate,
                          1500,
                          "without it");

    // The second late packet raises the wait from 70 ms to 160: four and a half packet times.
    const CallResult result = Simulate(still + ",mid-spurt=true", "continuous", Step(10, 30, 160));
    NS_TEST_EXPECT_MSG_EQ(result.voiceLate, 1, "late");
    NS_TEST_EXPECT_MSG_EQ(result.playoutGaps, 5, "gaps");
    NS_TEST_EXPECT_MSG_EQ_TOL(result.residualLoss, 1 / 2000.0, 1e-12, "of packets");
    NS_TEST_EXPECT_MSG_EQ_TOL(result.score.loss, 6 / 2005.0, 1e-12, "of what was heard");
    NS_TEST_EXPECT_MSG_EQ_TOL(result.burstRatio, 6 * (1 - 6 / 2005.0), 1e-12, "in one run");
}

VOIP_TEST(FallWithoutAPauseSkipsPacketsThatCount)
{
    const CallResult result =
        Simulate("exp-avg:alpha=0,initial=100ms", "continuous", Wire::Clean());
    NS_TEST_EXPECT_MSG_EQ(result.playoutSkips, 5, "100 ms go after 5 s");
    NS_TEST_EXPECT_MSG_EQ(result.voiceLate, 5, "they are late");
    NS_TEST_EXPECT_MSG_EQ(result.windows.back().mouthToEar,
                          MilliSeconds(50),
                          "and then nothing waits");
}

VOIP_TEST(ChangesInAPauseAreFree)
{
    const CallResult result =
        Simulate("exp-avg:alpha=0,initial=10ms,max-spurt=1h", "p59", Wire::Clean());
    NS_TEST_EXPECT_MSG_EQ(result.voiceOnTime, result.voiceSent, "all played");
    NS_TEST_EXPECT_MSG_EQ(result.playoutGaps, 0, "gaps");
    NS_TEST_EXPECT_MSG_EQ(*result.spurts.front().playoutDelay,
                          MilliSeconds(40),
                          "the first talk-spurt");
    NS_TEST_EXPECT_MSG_EQ(*result.spurts.back().playoutDelay, MilliSeconds(30), "the last");
}

VOIP_TEST(AFallLongerThanAPauseIsSpreadOverSeveral)
{
    const CallResult result = Simulate("exp-avg:alpha=0,initial=900ms,max-spurt=1h",
                                       "p59:talk=400ms,pause=60ms",
                                       Wire::Clean());
    NS_TEST_EXPECT_MSG_EQ(result.voiceOnTime, result.voiceSent, "none is skipped");
    NS_TEST_EXPECT_MSG_GT(*result.spurts.at(1).playoutDelay, MilliSeconds(30), "not at once");
    NS_TEST_EXPECT_MSG_EQ(*result.spurts.back().playoutDelay, MilliSeconds(30), "in the end");
}

Wire::Path
Rough(uint32_t seed)
{
    return [random = std::mt19937(seed), queue = 0](uint64_t, const CallTag&) mutable {
        queue = random() % 200 == 0 ? static_cast<int>(random() % 900) : std::max(queue - 15, 0);
        return std::vector<Time>(random() % 10 == 0 ? 0 : 1 + random() % 10 / 9,
                                 MilliSeconds(20 + queue + random() % 60));
    };
}

VOIP_TEST(MaxDelayHasNoLatePacket)
{
    for (const char* talk : {"continuous", "p59", "p59:talk=200ms,pause=40ms"})
    {
        for (const char* fec : {"none", "rs"})
        {
            const CallResult result = Simulate("max-delay", talk, Rough(1), fec);
            NS_TEST_EXPECT_MSG_EQ(result.voiceLate + result.voiceInFlight, 0, talk << ", " << fec);
            NS_TEST_EXPECT_MSG_NE(result.ToRecord().Get("warnings").text.find("bound"),
                                  std::string::npos,
                                  "labelled");
        }
    }
    const CallResult step = Simulate("max-delay", "continuous", Step(10, 30, 160));
    NS_TEST_EXPECT_MSG_EQ(step.mouthToEar, MilliSeconds(180), "the greatest delay, from the start");
}

VOIP_TEST(EveryPolicyKeepsTheBooks)
{
    uint32_t seed = 0;
    for (const char* playout : {"exp-avg",
                                "exp-avg:mid-spurt=true,feed=arrival",
                                "spike",
                                "spike:mid-spurt=true",
                                "previous-optimal:mid-spurt=true",
                                "quantile",
                                "max-delay",
                                "best-r",
                                "best-r:stretch=0",
                                "quantile:stretch=50%",
                                "spike:mid-spurt=true,stretch=10%",
                                "webrtc",
                                "webrtc:max-packets=10"})
    {
        for (const char* talk : {"continuous", "p59:talk=400ms,pause=100ms"})
        {
            ++seed;
            const CallResult result =
                Simulate(playout, talk, Rough(seed), seed % 3 ? "rs:data=3,parity=1" : "red");
            NS_TEST_ASSERT_MSG_EQ(result.packetsDiscarded + result.voiceInFlight, 0, playout);

            // From the log alone: packets play in order, after they arrive, and never overlap.
            // Whatever time a talk-spurt takes beyond its own length is stretching or gaps.
            const Time length = MilliSeconds(20);
            std::optional<Time> wait;
            Time free;
            Time previous;
            Time uncounted;
            // The gaps of these add up, so a packet time that is counted may cover several.
            const bool carries = result.stretched > 0;
            for (const PacketResult& packet : result.packets)
            {
                if (packet.packet.kind != PacketKind::VOICE)
                {
                    continue;
                }
                if (packet.sent - std::exchange(previous, packet.sent) > length)
                {
                    wait.reset();
                }
                if (packet.playoutDelay)
                {
                    NS_TEST_ASSERT_MSG_GT_OR_EQ(packet.sent + *packet.playoutDelay,
                                                free + Min(packet.stretch, Time()),
                                                playout);
                    NS_TEST_ASSERT_MSG_EQ((packet.fate == "recovered" ||
                                           *packet.networkDelay <= *packet.playoutDelay),
                                          true,
                                          playout);
                    uncounted = (carries ? uncounted : Time()) + *packet.playoutDelay -
                                wait.value_or(*packet.playoutDelay - packet.stretch) -
                                packet.stretch - length * int64_t{packet.gaps};
                    NS_TEST_ASSERT_MSG_LT_OR_EQ(uncounted, Time(), playout);
                    free = packet.sent + *packet.playoutDelay + length;
                    wait = packet.playoutDelay;
                }
            }
            SpurtResult sum;
            for (const SpurtResult& spurt : result.spurts)
            {
                sum.voiceSent += spurt.voiceSent;
                sum.voiceLate += spurt.voiceLate;
                sum.voiceLost += spurt.voiceLost;
                sum.voiceRecovered += spurt.voiceRecovered;
            }
            NS_TEST_EXPECT_MSG_EQ(Concat(sum.voiceSent,
                                         " ",
                                         sum.voiceLate,
                                         " ",
                                         sum.voiceLost,
                                         " ",
                                         sum.voiceRecovered),
                                  Concat(result.voiceSent,
                                         " ",
                                         result.voiceLate,
                                         " ",
                                         result.voiceLost,
                                         " ",
                                         result.voiceRecovered),
                                  playout);
        }
    }
}

} // namespace ns3::voip::tests::playout_suite
