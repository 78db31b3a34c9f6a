// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test-wire.h"
#include "../voip-test.h"

#include "ns3/boolean.h"
#include "ns3/string.h"
#include "ns3/voip-sender-feedback.h"

#include <cstdint>
#include <string>

namespace ns3::voip::tests::setting_suite
{

Suite g_suite("voip-setting");

Ptr<FecScheme>
Scheme(const std::string& spec)
{
    return CreateComponent<FecScheme>(spec);
}

void
RunUntil(double seconds)
{
    Simulator::Stop(Seconds(seconds) - Simulator::Now());
    Simulator::Run();
}

CallHelper
WithFeedback()
{
    CallHelper helper;
    helper.SetRtcp(true);
    helper.SetMeterAttribute("KeepDecisions", BooleanValue(true));
    return helper;
}

VOIP_TEST(AScriptsChangeIsHeldToTheRateLimit)
{
    for (const bool rtcp : {false, true})
    {
        CallHelper helper;
        helper.SetCodec("amr:mode=4.75");
        helper.SetMaxRate("25kbps");
        helper.SetRtcp(rtcp);
        Wire wire(helper, Seconds(2), Wire::Clean());
        RunUntil(1);
        Sender& sender = *wire.call.sender;
        VOIP_EXPECT_ERROR(sender.SetFec(Scheme("red:depth=2")), "max-rate is 25kbps");
        VOIP_EXPECT_ERROR(sender.SetCodec(CreateComponent<Codec>("amr")), "max-rate is 25kbps");
        Simulator::Run();
        // 14 bytes of AMR and 40 of headers, 50 times a second: nothing has changed.
        NS_TEST_EXPECT_MSG_EQ_TOL(wire.call.GetResult().wireRate, 21600, 1e-6, rtcp);
        Simulator::Destroy();
    }
}

VOIP_TEST(TheReceiverIsToldToWaitForAScriptsScheme)
{
    CallHelper helper = WithFeedback();
    // From 3 s on, the first packet of each block, whose repair takes 140 ms.
    Wire wire(helper, Seconds(10), Wire::Losing([](uint64_t, const CallTag& tag) {
                  return tag.sendTime > Seconds(3) && tag.kind == PacketKind::VOICE &&
                         tag.position.index == 0;
              }));
    RunUntil(1.01);
    wire.call.sender->SetFec(Scheme("rs:data=8,parity=1"));
    Simulator::Run();
    const CallResult result = wire.call.GetResult();
    NS_TEST_EXPECT_MSG_EQ(result.voiceRecovered, 44U, "");
    NS_TEST_EXPECT_MSG_EQ(result.voiceLate + result.voiceLost, 0U, "");
    NS_TEST_EXPECT_MSG_EQ(result.settingChanges, 1U, "");
    NS_TEST_EXPECT_MSG_EQ(result.decisions.at(0).fec, "custom-1", "");
    NS_TEST_EXPECT_MSG_EQ(result.decisions.at(0).time, Seconds(1.01), "");
}

/// Notes the setting that it sees at each report.
class Watcher : public Controller
{
  public:
    void OnReport(CallControl& call, const ReceptionReport& report) override
    {
        seen = Concat(call.GetFec(),
                      " in mode ",
                      call.GetMode(),
                      " waits ",
                      call.Describe(call.GetFec(), call.GetMode()).repairWait.GetMilliSeconds());
    }

    std::string seen;
};

VOIP_TEST(TheControllerSeesWhatAScriptHasSet)
{
    CallHelper helper;
    helper.SetCodec("amr");
    Wire wire(helper, Seconds(10), Wire::Clean());
    const auto watcher = CreateObject<Watcher>();
    wire.call.SetController(watcher);
    wire.call.sender->SetFec(Scheme("red:depth=1"));
    RunUntil(2);
    NS_TEST_EXPECT_MSG_EQ(watcher->seen, "custom-1 in mode 7 waits 20", "");
    wire.call.sender->SetFec(Scheme("red:depth=3"));
    wire.call.sender->SetCodec(CreateComponent<Codec>("amr:mode=5.9"));
    RunUntil(4);
    NS_TEST_EXPECT_MSG_EQ(watcher->seen, "custom-2 in mode 2 waits 60", "");
    wire.call.sender->SetFec(nullptr);
    RunUntil(6);
    NS_TEST_EXPECT_MSG_EQ(watcher->seen, "none in mode 2 waits 0", "");
}

VOIP_TEST(AScriptMayNameItsSchemeAndAnswerDecisions)
{
    struct Answer
    {
        void Notify(const Decision& decision)
        {
            names += decision.fec + " ";
            sender->SetFec(Scheme("red"));
        }

        Sender* sender;
        std::string names;
    };

    CallHelper helper = WithFeedback();
    helper.SetControl("apu");
    Wire wire(helper, Seconds(1), Wire::Clean());
    wire.call.sender->SetFec(Scheme("xor"));
    wire.call.sender->GetFeedback()->SetAttribute("FecName", StringValue("mine"));
    Answer answer{PeekPointer(wire.call.sender), ""};
    wire.call.TraceConnect("Decision", MakeCallback(&Answer::Notify, &answer));
    Simulator::Run();
    NS_TEST_EXPECT_MSG_EQ(answer.names, "mine custom-2 ", "");
}

VOIP_TEST(ThePlannerTakesOverFromAScript)
{
    CallHelper helper = WithFeedback();
    helper.SetControl("planner");
    Wire wire(helper, Seconds(10), Wire::Clean());
    RunUntil(4);
    wire.call.sender->SetFec(Scheme("red:depth=3"));
    Simulator::Run();
    NS_TEST_EXPECT_MSG_EQ(wire.call.sender->GetFec()->IsNone(), true, "the path is clean");
    NS_TEST_EXPECT_MSG_EQ(wire.call.GetResult().settingChanges, 4U, "two are the precaution's");
}

VOIP_TEST(TheControllerGetsTheLastOfItsCallsStreams)
{
    struct Drawing : Controller
    {
        int64_t AssignStreams(int64_t given) override
        {
            stream = given;
            return 1;
        }

        int64_t stream{-1};
    };

    CallHelper helper;
    const Wire wire(helper, Seconds(1), Wire::Clean());
    const auto controller = CreateObject<Drawing>();
    wire.call.SetController(controller);
    NS_TEST_EXPECT_MSG_EQ(helper.AssignStreams(100), 4, "");
    NS_TEST_EXPECT_MSG_EQ(controller->stream, 103, "");
}

VOIP_TEST(OpusChangesItsRateAndTurnsToInBandFec)
{
    CallHelper helper;
    helper.SetCodec("opus");
    helper.SetPlayout("fixed:buffer=100ms");
    Wire wire(helper, Seconds(20), Wire::Losing([](uint64_t number, const CallTag&) {
                  return number % 10 == 5;
              }));
    RunUntil(9.99);
    Sender& sender = *wire.call.sender;
    VOIP_EXPECT_ERROR(sender.SetCodec(CreateComponent<Codec>("opus:rate=8kbps")), "band");
    sender.SetCodec(CreateComponent<Codec>("opus:rate=32kbps"));
    sender.SetFec(Scheme("opus"));
    Simulator::Run();
    const CallResult result = wire.call.GetResult();
    // 38 bytes and then 80, with 40 of headers, 50 times a second
    NS_TEST_EXPECT_MSG_EQ_TOL(result.wireRate, (31200 + 48000) / 2.0, 1e-6, "");
    NS_TEST_EXPECT_MSG_EQ(result.voiceInBand, result.voiceRecovered, "");
    // Of the later 50 losses, those in a quiet moment have no copy.
    NS_TEST_EXPECT_MSG_EQ((result.voiceInBand > 25 && result.voiceInBand <= 50), true, "");
    NS_TEST_EXPECT_MSG_GT(result.score.copyCost, 0, "");
}

} // namespace ns3::voip::tests::setting_suite
