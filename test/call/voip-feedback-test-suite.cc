// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test-wire.h"
#include "../voip-test.h"

#include "ns3/boolean.h"
#include "ns3/integer.h"
#include "ns3/voip-receiver-feedback.h"
#include "ns3/voip-sender-feedback.h"

#include <cmath>
#include <cstdint>
#include <memory>
#include <random>
#include <string>
#include <vector>

namespace ns3::voip::tests::feedback_suite
{

Suite g_suite("voip-feedback");

template <typename Item>
struct Log
{
    void Connect(ObjectBase& source, const std::string& name)
    {
        source.TraceConnectWithoutContext(name, MakeCallback(&Log::Add, this));
    }

    void Add(const Item& item)
    {
        items.push_back(item);
    }

    std::vector<Item> items;
};

/// Takes the next scheme and mode with every report.
class Restless : public Controller
{
  public:
    void OnReport(CallControl& call, const ReceptionReport& report) override
    {
        const std::vector<std::string> schemes{"rs:data=5,parity=2",
                                               "red:depth=2",
                                               "star:p=3",
                                               "none",
                                               "xor:data=3,placement=inside",
                                               "rlc",
                                               "rs:data=3,parity=2,interleave=2"};
        ++m_count;
        call.Decide(schemes[m_count % schemes.size()], 3 * m_count % 8, "restless");
    }

  private:
    uint32_t m_count{0};
};

Wire::Path
AtRandom(double loss, uint32_t seed, const Time& delay)
{
    const auto random = std::make_shared<std::mt19937>(seed);
    return Wire::Losing([=](uint64_t, const CallTag&) { return (*random)() < loss * 4294967296.0; },
                        delay);
}

RtcpPacket
MakeFullPacket()
{
    RtcpPacket packet;
    packet.ssrc = 7;
    packet.peer = 9;
    packet.sender = {1, 2, 3, 4};
    packet.reception = {25, -3, 70000, 5, 6, 7};
    packet.echo = {8, 9};
    packet.referenceTime = 10;
    packet.voip = RtcpPacket::VoipMetrics();
    packet.path = {1, 2, 3, 4, 5, 6, -7, -8, 9, 10, true};
    packet.repairWait = 11;
    packet.playing = 12;
    packet.arrivals = {13, {0, RtcpPacket::Arrivals::MISSING, 14}, 15, {true, false, true}};
    packet.requests = {65530, 65535, 10, 11, 100};
    packet.bye = true;
    return packet;
}

VOIP_TEST(PacketsReadBackAndDamagedOnesAreRefused)
{
    const Bytes bytes = MakeFullPacket().Write();
    const auto read = RtcpPacket::Parse(bytes);
    NS_TEST_ASSERT_MSG_EQ(read.has_value(), true, "");
    NS_TEST_EXPECT_MSG_EQ((read->Write() == bytes), true, "");
    NS_TEST_EXPECT_MSG_EQ((read->requests == MakeFullPacket().requests), true, "");
    NS_TEST_EXPECT_MSG_EQ(read->reception->cumulativeLost, -3, "");
    NS_TEST_EXPECT_MSG_EQ(read->path->leastTransit, -8, "");
    NS_TEST_EXPECT_MSG_EQ(read->arrivals->transits.back(), 14, "");
    NS_TEST_EXPECT_MSG_EQ((read->arrivals->repairs == std::vector{true, false, true}), true, "");
    NS_TEST_EXPECT_MSG_EQ(RtcpPacket::Parse({bytes.data(), bytes.size() - 1}).has_value(),
                          false,
                          "");

    std::mt19937 random(1);
    for (int i = 0; i < 5000; ++i)
    {
        Bytes damaged(bytes.begin(), bytes.end() - (i % 2 == 0 ? 0 : random() % bytes.size()));
        damaged[random() % damaged.size()] = static_cast<uint8_t>(random());
        if (const auto packet = RtcpPacket::Parse(damaged))
        {
            NS_TEST_ASSERT_MSG_EQ(RtcpPacket::Parse(packet->Write()).has_value(), true, i);
        }
    }
}

VOIP_TEST(VoipMetricsAreInTheOrderOfRfc3611)
{
    RtcpPacket packet;
    packet.peer = 9;
    auto& metrics = *(packet.voip = RtcpPacket::VoipMetrics());
    uint8_t next = 0;
    for (uint8_t* field : {&metrics.lossRate,
                           &metrics.discardRate,
                           &metrics.burstDensity,
                           &metrics.gapDensity,
                           &metrics.gmin,
                           &metrics.r,
                           &metrics.mosListening,
                           &metrics.mosConversation,
                           &metrics.configuration})
    {
        *field = ++next;
    }
    for (uint16_t* field : {&metrics.burstDuration,
                            &metrics.gapDuration,
                            &metrics.roundTrip,
                            &metrics.endSystemDelay,
                            &metrics.bufferNominal,
                            &metrics.bufferMaximum,
                            &metrics.bufferLimit})
    {
        *field = ++next;
    }
    const Bytes expected{7, 0,  0,   8,   0,   0, 0, 9,   1, 2, 3, 4, 0, 10, 0, 11, 0, 12,
                         0, 13, 127, 127, 127, 5, 6, 127, 7, 8, 9, 0, 0, 14, 0, 15, 0, 16};
    const Bytes bytes = packet.Write();
    NS_TEST_EXPECT_MSG_EQ((Bytes(bytes.end() - 36, bytes.end()) == expected), true, "section 4.7");
}

VOIP_TEST(TheRoundTripIsThatOfRfc3550sExample)
{
    // 0xB710:8000 in the middle 32 bits of NTP, whose 1970 has 0x7E80 in the seconds' low half.
    const Time now = Seconds(0xB710 - 0x7E80) + MilliSeconds(500);
    NS_TEST_EXPECT_MSG_EQ(*GetRoundTrip(now, 0xB7052000, 0x00054000), MilliSeconds(6125), "");
    NS_TEST_EXPECT_MSG_EQ(ToRtcpDelay(MilliSeconds(5250)), 0x00054000U, "");
}

VOIP_TEST(ReportsCarryLossBeforeAndAfterRepair)
{
    CallHelper helper;
    helper.SetFec("red:depth=1");
    helper.SetRtcp(true);
    // Three in a row of every fifty, of which the copy restores the last.
    Wire wire(helper, Seconds(20), Wire::Losing([](uint64_t n, const CallTag&) {
                  return n % 50 >= 20 && n % 50 < 23;
              }));
    wire.back =
        Wire::Losing([](uint64_t n, const CallTag&) { return n % 3 == 1; }, MilliSeconds(50));
    Log<RtcpPacket> sent;
    sent.Connect(*wire.call.receiver->GetFeedback(), "RtcpSent");
    Simulator::Run();

    const PathEstimator& path = wire.call.sender->GetFeedback()->GetPath();
    const LossCount all = path.Pool(100);
    NS_TEST_EXPECT_MSG_EQ(all.lost, 3 * all.runs, "lost reports lose no counts");
    NS_TEST_EXPECT_MSG_EQ(all.runs, (all.packets + 26) / 50, "");
    NS_TEST_EXPECT_MSG_GT(all.packets, 900U, "");
    NS_TEST_EXPECT_MSG_EQ_TOL(all.GetChain().r, 1.0 / 3, 1e-12, "");
    NS_TEST_EXPECT_MSG_EQ_TOL(all.GetChain().GetLoss(), all.GetLoss(), 1e-12, "");
    NS_TEST_EXPECT_MSG_EQ_TOL(path.GetRoundTrip().GetSeconds(), 0.08, 2.0 / 65536, "");
    NS_TEST_EXPECT_MSG_EQ(path.GetReports().back().slack, MilliSeconds(40), "");

    const RtcpPacket& report = sent.items.at(18);
    NS_TEST_EXPECT_MSG_EQ(int{report.reception->fractionLost}, 256 * 3 / 50, "");
    NS_TEST_EXPECT_MSG_EQ(int{report.voip->lossRate}, 256 * 2 / 50, "");
    NS_TEST_EXPECT_MSG_EQ(int{report.voip->discardRate}, 0, "");
    NS_TEST_EXPECT_MSG_EQ(report.voip->burstDuration, 40, "");
    NS_TEST_EXPECT_MSG_EQ(report.voip->roundTrip, 80, "");
    NS_TEST_EXPECT_MSG_EQ(report.voip->endSystemDelay, 60, "");
    NS_TEST_EXPECT_MSG_EQ(wire.call.GetResult().packetsSent, 1000U, "RTCP is not counted");
    NS_TEST_EXPECT_MSG_EQ(wire.call.GetResult().packetsDiscarded, 0U, "");
}

VOIP_TEST(TheEstimatorFindsAGilbertChain)
{
    constexpr double P = 0.04;
    constexpr double R = 0.4;
    CallHelper helper;
    helper.SetRtcp(true);
    std::mt19937 random(2);
    bool bad = false;
    Wire wire(helper, Seconds(120), Wire::Losing([&](uint64_t, const CallTag&) {
                  return bad = random() / 4294967296.0 < (bad ? 1 - R : P);
              }));
    Simulator::Run();
    const LossCount all = wire.call.sender->GetFeedback()->GetPath().Pool(128);
    const auto error = [](double chance, uint64_t trials) {
        return 4 * std::sqrt(chance * (1 - chance) / static_cast<double>(trials));
    };
    NS_TEST_EXPECT_MSG_EQ_TOL(all.GetChain().p, P, error(P, all.packets - all.lost), "");
    NS_TEST_EXPECT_MSG_EQ_TOL(all.GetChain().r, R, error(R, all.lost), "");
}

VOIP_TEST(ChangesOfSchemeAndModeLoseNothing)
{
    for (const double loss : {0.0, 0.1})
    {
        CallHelper helper;
        helper.SetCodec("amr");
        helper.SetPlayout("fixed:buffer=400ms");
        helper.SetReportInterval(MilliSeconds(270));
        Wire wire(helper, Seconds(20), AtRandom(loss, 3, MilliSeconds(30)));
        wire.call.SetController(CreateObject<Restless>());
        wire.rtcp = Wire::Losing([](uint64_t, const CallTag&) { return true; });
        Simulator::Run();
        const CallResult result = wire.call.GetResult();
        NS_TEST_EXPECT_MSG_GT(result.settingChanges, 70U, "");
        NS_TEST_EXPECT_MSG_EQ(wire.wrong + result.packetsDiscarded + result.voiceLate, 0U, "");
        NS_TEST_EXPECT_MSG_EQ((result.voiceOnTime == 1000), (loss == 0), "");
        NS_TEST_EXPECT_MSG_EQ((result.voiceRecovered > result.voiceLost),
                              (loss > 0),
                              "the receiver follows without the sender's RTCP");
        Simulator::Destroy();
    }
}

VOIP_TEST(OnlyWhatCanStillBePlayedIsResent)
{
    struct Case
    {
        const char* playout;
        uint64_t oneWayMs;
        bool repairs;
    };

    // A loss shows a packet time later, and then takes a round trip.
    for (const Case& each : {Case{"fixed:buffer=300ms", 50, true},
                             Case{"fixed:buffer=300ms", 130, true},
                             Case{"fixed:buffer=300ms", 141, false},
                             Case{DEFAULT_PLAYOUT, 30, true},
                             Case{DEFAULT_PLAYOUT, 200, false}})
    {
        const Time delay = MilliSeconds(each.oneWayMs);
        CallHelper helper;
        helper.SetPlayout(each.playout);
        helper.SetRetransmit(true);
        helper.SetSenderAttribute("FirstSequence", IntegerValue(65000));
        Wire wire(helper, Seconds(30), AtRandom(0.1, 4, delay));
        wire.rtcp = Wire::Clean(delay);
        wire.back = AtRandom(0.1, 5, delay);
        Simulator::Run();
        const CallResult result = wire.call.GetResult();
        NS_TEST_EXPECT_MSG_EQ(wire.wrong + result.voiceLate, 0U, each.oneWayMs);
        NS_TEST_EXPECT_MSG_EQ((result.packetsResent > 0), each.repairs, each.oneWayMs);
        NS_TEST_EXPECT_MSG_EQ((result.voiceRecovered > result.voiceLost),
                              each.repairs,
                              each.oneWayMs);
        NS_TEST_EXPECT_MSG_EQ(result.packetsSent, 1500 + result.packetsResent, "");
        Simulator::Destroy();
    }
}

VOIP_TEST(RetransmissionsStayWithinTheLimit)
{
    CallHelper helper;
    helper.SetPlayout("fixed:buffer=300ms");
    helper.SetRetransmit(true);
    helper.SetMaxRate("90kbps");
    helper.SetMeterAttribute("Window", TimeValue(Seconds(1)));
    Wire wire(helper, Seconds(20), AtRandom(0.3, 6, MilliSeconds(30)));
    Simulator::Run();
    const CallResult result = wire.call.GetResult();
    for (const WindowResult& window : result.windows)
    {
        NS_TEST_EXPECT_MSG_LT_OR_EQ(window.wireRate, 90000, window.start);
    }
    NS_TEST_EXPECT_MSG_GT(result.wireRate, 88000, "the spare rate is used");
    helper.SetFec("red");
    VOIP_EXPECT_ERROR(Wire(helper, Seconds(1), Wire::Clean()), "max-rate is 90kbps");
}

VOIP_TEST(WithoutReportsTheSettingIsKept)
{
    CallHelper helper;
    helper.SetFec("red");
    helper.SetRtcp(true);
    helper.SetMeterAttribute("KeepDecisions", BooleanValue(true));
    Wire wire(helper, Seconds(30), Wire::Clean());
    wire.back = Wire::Losing([](uint64_t n, const CallTag&) { return n >= 3; });
    Simulator::Run();
    const auto decisions = wire.call.GetResult().decisions;
    NS_TEST_ASSERT_MSG_EQ(decisions.size(), 1U, "");
    NS_TEST_EXPECT_MSG_EQ(decisions[0].time, Seconds(8), "");
    NS_TEST_EXPECT_MSG_EQ(decisions[0].fec, "red", "");
    VOIP_EXPECT_ERROR(wire.call.SetController(CreateObject<Restless>()), "before it starts");
}

} // namespace ns3::voip::tests::feedback_suite
