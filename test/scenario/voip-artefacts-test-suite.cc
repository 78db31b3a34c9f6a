// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test.h"

#include "ns3/double.h"
#include "ns3/voip-loss-model.h"
#include "ns3/voip-scenario.h"
#include "ns3/voip-tag.h"

#include <cstdint>
#include <string>
#include <vector>

namespace ns3::voip::tests::artefacts_suite
{

Suite g_suite("voip-artefacts");

/// @return how many of 1,000 packets of @p call the model loses
int
CountLost(Ptr<LossModel> model, uint32_t call)
{
    CallTag tag;
    tag.call = call;
    const auto packet = Create<Packet>(10);
    packet->AddPacketTag(tag);
    int lost = 0;
    for (int i = 0; i < 1000; ++i)
    {
        lost += model->IsCorrupt(packet) ? 1 : 0;
    }
    return lost;
}

VOIP_TEST(AChangeOfTheModelReachesEveryFlow)
{
    const auto model = CreateComponent<LossModel>("random:loss=100%,per=flow");
    model->AssignStreams(1);
    NS_TEST_EXPECT_MSG_EQ(CountLost(model, 0) + CountLost(model, 7), 2000, "");
    NS_TEST_EXPECT_MSG_EQ(model->GetDrops(), 2000, "the counts cover every flow");
    model->SetAttribute("Loss", DoubleValue(0));
    NS_TEST_EXPECT_MSG_EQ(CountLost(model, 0) + CountLost(model, 7) + CountLost(model, 8), 0, "");
}

VOIP_TEST(AFlowsLuckDoesNotDependOnWhichCameFirst)
{
    std::vector<int> lost;
    for (const bool others : {false, true})
    {
        const auto model = CreateComponent<LossModel>("gilbert:loss=30%,burst=3,per=flow");
        model->AssignStreams(1);
        if (others)
        {
            lost.push_back(CountLost(model, 4));
        }
        lost.push_back(CountLost(model, 5));
    }
    NS_TEST_EXPECT_MSG_EQ(lost[0], lost[2], "");
    NS_TEST_EXPECT_MSG_NE(lost[1], lost[2], "");
}

VOIP_TEST(OnlySendersInStepAreWarnedOf)
{
    for (const int64_t jitter : {0, 20})
    {
        Scenario scenario;
        scenario.topology = "chain:hops=1,rate=120kbps,queue=3p";
        scenario.calls = 2;
        scenario.duration = Seconds(10);
        scenario.sendJitter = MilliSeconds(jitter);
        scenario.clockDrift = 1;
        std::string warned;
        scenario.warn = [&warned](const std::string& text) { warned += text; };
        scenario.Run();
        NS_TEST_EXPECT_MSG_EQ((warned.find("phase effect") != std::string::npos),
                              (jitter == 0),
                              warned);
    }
}

VOIP_TEST(PacketsHeldAtTheEndOfACallStillLeave)
{
    Scenario scenario;
    scenario.duration = MilliSeconds(100);
    scenario.fec = "rs:data=3,parity=1";
    scenario.sendJitter = Seconds(1);
    scenario.playout = "fixed:buffer=2s";
    const CallResult call = scenario.Run().GetResults()[0];
    NS_TEST_EXPECT_MSG_EQ(call.packetsReceived, 7, "");
    NS_TEST_EXPECT_MSG_EQ(call.voiceOnTime, 5, "");
    NS_TEST_EXPECT_MSG_EQ(call.windows.size(), 1, "");
}

} // namespace ns3::voip::tests::artefacts_suite
