// SPDX-License-Identifier: GPL-2.0-only

// The sender, the receiver and the meter, over a network that the test scripts.

#include "../voip-test-wire.h"
#include "../voip-test.h"

#include "ns3/integer.h"
#include "ns3/pointer.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <random>
#include <set>
#include <string>
#include <vector>

namespace ns3::voip::tests::call_suite
{

Suite g_suite("voip-call");

CallHelper
Using(const std::string& fec, const std::string& playout = "fixed")
{
    CallHelper helper;
    helper.SetFec(fec);
    helper.SetPlayout(playout);
    return helper;
}

Wire::Path
LosingNumbers(const std::set<uint64_t>& lost)
{
    return Wire::Losing([lost](uint64_t number, const CallTag&) { return lost.count(number) > 0; });
}

Wire::Path
Outage(double from, double to)
{
    return Wire::Losing([=](uint64_t, const CallTag& tag) {
        return tag.sendTime >= Seconds(from) && tag.sendTime < Seconds(to);
    });
}

/// "on time/recovered/late/lost"
std::string
Fates(const Measures& result)
{
    return Concat(result.voiceOnTime,
                  "/",
                  result.voiceRecovered,
                  "/",
                  result.voiceLate,
                  "/",
                  result.voiceLost);
}

CallResult
Finish(const Wire& wire)
{
    Simulator::Run();
    CallResult result = wire.call.GetResult();
    Simulator::Destroy();
    return result;
}

VOIP_TEST(CleanCallHasTheTextbookFigures)
{
    CallHelper helper = Using("none", "fixed:buffer=50ms");
    const Wire wire(helper, Seconds(12), Wire::Clean());
    const CallResult result = Finish(wire);
    NS_TEST_EXPECT_MSG_EQ(Fates(result), "600/0/0/0", "fates");
    NS_TEST_EXPECT_MSG_EQ(result.mouthToEar, MilliSeconds(20 + 30 + 50), "packet, network, buffer");
    NS_TEST_EXPECT_MSG_EQ_TOL(result.score.r, 90.6637, 1e-4, "G.107 at 100 ms");
    NS_TEST_EXPECT_MSG_EQ_TOL(result.rWindowMean, 90.6637, 1e-4, "in each window too");
    NS_TEST_EXPECT_MSG_EQ_TOL(result.wireRate, 80000, 1e-6, "200 bytes, 50 times a second");
    NS_TEST_ASSERT_MSG_EQ(result.windows.size(), 3, "windows");
    NS_TEST_EXPECT_MSG_EQ(result.windows[2].voiceSent, 100, "the last is short");
    NS_TEST_EXPECT_MSG_EQ_TOL(result.windows[2].wireRate, 80000, 1e-6, "and has its own length");
    NS_TEST_EXPECT_MSG_EQ(wire.call.GetResult().ToRecord().ToJson(),
                          result.ToRecord().ToJson(),
                          "the same after Destroy");
}

VOIP_TEST(BufferOfOneBlockLessAPacketIsJustEnough)
{
    // The second block loses its first two packets; the parity follows them by 80 and 60 ms.
    for (const auto& [buffer, fates] : std::map<std::string, std::string>{{"80ms", "48/2/0/0"},
                                                                          {"79ms", "48/1/1/0"},
                                                                          {"59ms", "48/0/2/0"}})
    {
        CallHelper helper = Using("rs:data=5,parity=2", "fixed:buffer=" + buffer);
        NS_TEST_EXPECT_MSG_EQ(Fates(Finish(Wire(helper, Seconds(1), LosingNumbers({7, 8})))),
                              fates,
                              buffer);
    }
}

VOIP_TEST(FirstAndLastPacketsAreCounted)
{
    CallHelper plain;
    const CallResult result = Finish(Wire(plain, Seconds(1), LosingNumbers({0, 1, 48, 49})));
    NS_TEST_EXPECT_MSG_EQ(Fates(result), "46/0/0/4", "unknown to the receiver, known to the meter");
    NS_TEST_EXPECT_MSG_EQ_TOL(result.burstRatio, 2 * 0.92, 1e-12, "two runs of two");

    CallHelper coded = Using("rs:data=2,parity=2");
    const CallResult restored = Finish(Wire(coded, Seconds(1), LosingNumbers({0, 1})));
    NS_TEST_EXPECT_MSG_EQ(Fates(restored), "48/2/0/0", "a first block from parity alone");
    NS_TEST_EXPECT_MSG_EQ(restored.mouthToEar, MilliSeconds(20 + 30 + 20 + 40), "adds no delay");
}

VOIP_TEST(ReorderedPacketInTimeIsNoRepair)
{
    CallHelper helper = Using("rs:data=2,parity=1", "fixed:buffer=100ms");
    const CallResult result = Finish(Wire(helper, Seconds(1), [](uint64_t number, const CallTag&) {
        return std::vector<Time>{MilliSeconds(number == 3 ? 100 : number == 9 ? 200 : 30)};
    }));
    NS_TEST_EXPECT_MSG_EQ(Fates(result), "49/1/0/0", "only the later one needed its repair");
    NS_TEST_EXPECT_MSG_EQ(result.packetsReceived, 75, "the network lost nothing");
}

VOIP_TEST(FatesAddUpUnderLossDuplicationAndReordering)
{
    std::mt19937 random(3);
    uint64_t seen[4] = {};
    for (int trial = 0; trial < 40; ++trial)
    {
        CallHelper helper = Using(Concat("rs:data=",
                                         1 + random() % 12,
                                         ",parity=",
                                         random() % 5,
                                         ",blocks=",
                                         1 + random() % 4),
                                  Concat("fixed:buffer=", random() % 300, "ms"));
        helper.SetTalk(trial % 2 ? "p59:talk=300ms,pause=200ms" : "continuous");
        const uint32_t loss = random() % 50;
        const uint32_t jitter = 1 + random() % 400;
        uint64_t voice = 0;
        uint64_t arrived = 0;
        const Wire wire(helper, Seconds(10), [&](uint64_t, const CallTag& tag) {
            std::vector<Time> delays(random() % 100 < loss ? 0 : 1 + random() % 10 / 8);
            std::generate(delays.begin(), delays.end(), [&] {
                return MilliSeconds(random() % jitter);
            });
            voice += tag.kind == PacketKind::VOICE ? 1 : 0;
            arrived += delays.empty() ? 0 : 1;
            return delays;
        });
        helper.AssignStreams(trial);
        uint64_t late = 0;
        wire.call.TraceConnect("Late",
                               MakeBoundCallback(
                                   +[](uint64_t* count, const VoiceFrame&) { ++*count; },
                                   &late));
        const CallResult r = Finish(wire);
        NS_TEST_ASSERT_MSG_EQ(r.voiceOnTime + r.voiceRecovered + r.voiceLate + r.voiceLost,
                              voice,
                              trial);
        NS_TEST_ASSERT_MSG_EQ(r.voiceOnTime + r.voiceRecovered, wire.played, trial);
        NS_TEST_ASSERT_MSG_EQ(r.voiceLate, late, trial);
        NS_TEST_ASSERT_MSG_EQ(r.packetsReceived, arrived, trial);
        NS_TEST_ASSERT_MSG_EQ(wire.wrong + r.packetsDiscarded, 0, trial);
        seen[0] += r.voiceOnTime;
        seen[1] += r.voiceRecovered;
        seen[2] += r.voiceLate;
        seen[3] += r.voiceLost;
    }
    NS_TEST_EXPECT_MSG_GT(*std::min_element(seen, seen + 4), 100, "the trials met every fate");
}

VOIP_TEST(SequenceAndTimestampWrap)
{
    CallHelper helper = Using("rs:data=5,parity=2");
    helper.SetSenderAttribute("FirstSequence", IntegerValue(65533));
    helper.SetSenderAttribute("FirstTimestamp", IntegerValue(UINT32_MAX - 300));
    const Wire wire(helper, Seconds(1), LosingNumbers({2, 3}));
    NS_TEST_EXPECT_MSG_EQ(Fates(Finish(wire)),
                          "48/2/0/0",
                          "the block across both wraps is repaired");
    NS_TEST_EXPECT_MSG_EQ(wire.wrong, 0, "bytes");
}

VOIP_TEST(CallSurvivesOutages)
{
    CallHelper helper = Using("rs:data=5,parity=2");
    const CallResult minute = Finish(Wire(helper, Seconds(70), Outage(5, 65)));
    NS_TEST_EXPECT_MSG_EQ(Fates(minute), "500/0/0/3000", "a minute");
    NS_TEST_EXPECT_MSG_EQ_TOL(minute.rWindowMean,
                              minute.windows[0].score.r * 2 / 14,
                              1e-9,
                              "two good windows");

    // More than half of the sequence numbers, and then exactly all of them.
    helper.SetCodec("custom:size=4,interval=2.5ms,ie=0,bpl=10");
    for (const int lost : {40000, 65535})
    {
        const Wire wire(helper,
                        MicroSeconds(2500 * (lost + 800)),
                        Outage(1, 1 + lost * 0.0025 - 0.001));
        NS_TEST_EXPECT_MSG_EQ(Fates(Finish(wire)), Concat("800/0/0/", lost), "outage");
        NS_TEST_EXPECT_MSG_EQ(wire.wrong, 0, "bytes");
    }
}

VOIP_TEST(SilentCallScoresOne)
{
    CallHelper helper = Using("rs");
    const CallResult result = Finish(Wire(helper, Seconds(10), Outage(0, 99)));
    NS_TEST_EXPECT_MSG_EQ(Fates(result), "0/0/0/500", "fates");
    NS_TEST_EXPECT_MSG_EQ(result.score.mos, 1, "MOS");
    NS_TEST_EXPECT_MSG_EQ(result.score.apuState, "UU", "state");
    NS_TEST_EXPECT_MSG_EQ(result.ToRecord().ToJson().find("null"),
                          std::string::npos,
                          "every figure is finite");
}

VOIP_TEST(NearlyDeadCallRanksNoLowerThanADeadOne)
{
    CallHelper helper;
    const CallResult result = Finish(Wire(helper, Seconds(5), Outage(1, 4)));
    NS_TEST_EXPECT_MSG_LT(result.score.terms.r, -50, "the formula");
    NS_TEST_EXPECT_MSG_EQ(result.score.r, 0, "the result");
}

VOIP_TEST(CodecSetAfterInstallIsTheOneScored)
{
    CallHelper helper;
    const Wire wire(helper, Seconds(1), Wire::Clean());
    wire.call.sender->SetAttribute("Codec", PointerValue(CreateComponent<Codec>("g729a")));
    wire.call.receiver->SetAttribute("Codec", PointerValue(CreateComponent<Codec>("g729a")));
    NS_TEST_EXPECT_MSG_EQ(Finish(wire).score.ie, 11, "Ie");
}

VOIP_TEST(StoppingLosesNothingInFlight)
{
    CallHelper helper = Using("rs:data=5,parity=2");
    const Wire stopped(helper, Seconds(2), Wire::Clean(MilliSeconds(700)));
    stopped.call.receiver->SetStopTime(Seconds(2));
    NS_TEST_EXPECT_MSG_EQ(Fates(Finish(stopped)), "100/0/0/0", "both applications stop together");

    const Wire cut(helper, Seconds(5), Wire::Clean(MilliSeconds(700)));
    for (int step = 0; step < 80; ++step)
    {
        Simulator::Stop(MilliSeconds(77));
        Simulator::Run();
        const CallResult result = cut.call.GetResult();
        NS_TEST_ASSERT_MSG_EQ(result.voiceLost,
                              0,
                              "simulator stopped at " << Simulator::Now().As(Time::MS));
        NS_TEST_ASSERT_MSG_EQ(result.packetsReceived, result.packetsSent, "network loss");
        NS_TEST_ASSERT_MSG_EQ(result.voiceSent + result.voiceInFlight,
                              std::min<uint64_t>(250, (77 * (step + 1) + 19) / 20),
                              step);
    }
}

VOIP_TEST(VeryLatePacketIsLateAndOverdueOneIsFlagged)
{
    CallHelper helper;
    const CallResult result = Finish(Wire(helper, Seconds(60), [](uint64_t number, const CallTag&) {
        return std::vector<Time>{number == 2999 ? Seconds(25)
                                 : number == 9  ? Seconds(45)
                                                : MilliSeconds(30)};
    }));
    NS_TEST_EXPECT_MSG_EQ(Fates(result), "2998/0/1/1", "fates");
    NS_TEST_EXPECT_MSG_EQ(result.packetsDiscarded, 1, "the overdue one");
}

VOIP_TEST(DefaultPlayoutLeavesTimeToRepair)
{
    for (const char* fec :
         {"none", "rs:data=10,parity=3", "rs:data=3,parity=2,placement=spread", "red:depth=3"})
    {
        CallHelper helper;
        helper.SetFec(fec);
        const CallResult result =
            Finish(Wire(helper, Seconds(60), Wire::Losing([](uint64_t number, const CallTag&) {
                            return number % 97 > 94;
                        })));
        NS_TEST_EXPECT_MSG_EQ(result.voiceLate + result.playoutGaps, 0, fec);
    }
}

VOIP_TEST(TalkSpurtsAreMarkedAndProtected)
{
    CallHelper helper = Using("rs:data=7,parity=1");
    helper.SetTalk("p59");
    const Wire wire(helper, Seconds(600), Wire::Losing([](uint64_t, const CallTag& tag) {
                        return tag.position.index == 0;
                    }));
    helper.AssignStreams(0);
    std::vector<RtpFields> played;
    wire.call.TraceConnect("Played",
                           MakeBoundCallback(
                               +[](std::vector<RtpFields>* all, const VoiceFrame& frame) {
                                   all->push_back(frame.header);
                               },
                               &played));
    const CallResult result = Finish(wire);
    NS_TEST_EXPECT_MSG_EQ(result.voiceLate + result.voiceLost,
                          0,
                          "short blocks are repaired in time");
    NS_TEST_EXPECT_MSG_EQ(played.at(0).marker, true, "the first spurt");
    for (size_t i = 1; i < played.size(); ++i)
    {
        NS_TEST_ASSERT_MSG_EQ(played[i].marker,
                              (played[i].timestamp - played[i - 1].timestamp > 160),
                              i);
        NS_TEST_ASSERT_MSG_EQ(static_cast<uint16_t>(played[i].sequence - played[i - 1].sequence),
                              1,
                              i);
    }
    // An on-off process with means a and b talks a / (a + b) of a long time T, with a variance
    // of 2 a^2 b^2 / ((a + b)^3 T).
    const double error = std::sqrt(2 * std::pow(1.004 * 1.587, 2) / std::pow(2.591, 3) / 600);
    NS_TEST_EXPECT_MSG_EQ_TOL(static_cast<double>(result.voiceSent) / 30000,
                              1.004 / 2.591,
                              4 * error,
                              "activity");
}

VOIP_TEST(JitterFollowsRfc3550)
{
    CallHelper helper;
    const CallResult result =
        Finish(Wire(helper, MilliSeconds(60), [](uint64_t number, const CallTag&) {
            return std::vector<Time>{MilliSeconds(number == 1 ? 46 : 30)};
        }));
    NS_TEST_EXPECT_MSG_EQ_TOL(ToMs(result.maxJitter), 1 + 15.0 / 16, 1e-6, "two steps of 16 ms");
    NS_TEST_EXPECT_MSG_EQ_TOL(ToMs(result.jitter), (1 + 1 + 15.0 / 16) / 2, 1e-6, "their mean");
}

VOIP_TEST(SchemeChangesInMidCall)
{
    CallHelper helper = Using("none", "fixed:buffer=200ms");
    const Wire wire(helper, Seconds(3), Wire::Losing([](uint64_t, const CallTag& tag) {
                        return tag.position.index == 1 && tag.kind == PacketKind::VOICE;
                    }));
    Simulator::Schedule(MilliSeconds(990),
                        &Sender::SetFec,
                        wire.call.sender,
                        CreateComponent<FecScheme>("rs:data=8,parity=1"));
    Simulator::Schedule(MilliSeconds(1990),
                        &Sender::SetFec,
                        wire.call.sender,
                        CreateComponent<FecScheme>("rs:data=2,parity=2"));
    NS_TEST_EXPECT_MSG_EQ(Fates(Finish(wire)), "118/32/0/0", "7 blocks of up to 8, then 25 of 2");
}

VOIP_TEST(ModeChangesInMidCall)
{
    CallHelper helper = Using("rs:data=5,parity=2");
    helper.SetCodec("amr");
    const Wire wire(helper, Seconds(10), LosingNumbers({175, 177}));
    const auto lowest = CreateComponent<Codec>("amr:mode=4.75");
    Simulator::Schedule(MilliSeconds(2530), &Sender::SetCodec, wire.call.sender, lowest);
    Simulator::Stop(Seconds(3));
    Simulator::Run();
    VOIP_EXPECT_ERROR(wire.call.sender->SetCodec(CreateComponent<Codec>("g711")),
                      "only AMR's mode");
    const CallResult result = Finish(wire);
    NS_TEST_EXPECT_MSG_EQ(Fates(result), "498/2/0/0", "one block holds both sizes");
    NS_TEST_EXPECT_MSG_EQ(wire.wrong, 0, "bytes");
    const double first = CreateComponent<Codec>("amr")->GetInfo().ie;
    NS_TEST_EXPECT_MSG_EQ_TOL(result.score.ie,
                              (127 * first + 373 * lowest->GetInfo().ie) / 500,
                              1e-9,
                              "the mean Ie");
    NS_TEST_EXPECT_MSG_EQ_TOL(result.windows[1].score.ie,
                              lowest->GetInfo().ie,
                              1e-9,
                              "the second window");
}

VOIP_TEST(LostAndWindowScoreFireSoonAfter)
{
    CallHelper helper;
    const Wire wire(helper, Seconds(12), LosingNumbers({0, 300, 301, 599}));
    uint64_t lost = 0;
    std::vector<WindowResult> windows;
    const auto count = +[](uint64_t* total, uint16_t, Time) { ++*total; };
    wire.call.TraceConnect("Lost", MakeBoundCallback(count, &lost));
    wire.call.TraceConnect("WindowScore",
                           MakeBoundCallback(
                               +[](std::vector<WindowResult>* all, const WindowResult& window) {
                                   all->push_back(window);
                               },
                               &windows));
    Simulator::Stop(Seconds(14));
    const CallResult result = Finish(wire);
    NS_TEST_EXPECT_MSG_EQ(lost, 4, "Lost");
    NS_TEST_ASSERT_MSG_EQ(windows.size(), 3, "WindowScore");
    for (size_t i = 0; i < windows.size(); ++i)
    {
        NS_TEST_EXPECT_MSG_EQ(windows[i].ToRecord().ToJson(),
                              result.windows.at(i).ToRecord().ToJson(),
                              i);
    }

    const Wire slow(helper, Seconds(1), Wire::Clean(Seconds(5)));
    slow.call.TraceConnect("Lost", MakeBoundCallback(count, &lost));
    Finish(slow);
    NS_TEST_EXPECT_MSG_EQ(lost, 4, "a path longer than the call loses nothing");
    VOIP_EXPECT_ERROR(wire.call.TraceConnect("Mislaid", MakeNullCallback<void>()), "Mislaid");
}

} // namespace ns3::voip::tests::call_suite
