// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test-wire.h"
#include "../voip-test.h"

#include <string>
#include <vector>

namespace ns3::voip::tests::meter_suite
{

Suite g_suite("voip-meter");

struct Times
{
    void Add(Time time)
    {
        values.push_back(time.GetSeconds());
        firedAt.push_back(Simulator::Now().GetSeconds());
    }

    std::vector<double> values;
    std::vector<double> firedAt;
};

VOIP_TEST(WindowsRetireHalfAMinuteAfterTheirEnd)
{
    CallHelper helper;
    Wire wire(helper, Seconds(10), Wire::Clean());
    Times retired;
    wire.call.TraceConnect("Retired", MakeCallback(&Times::Add, &retired));
    Simulator::Run();
    NS_TEST_EXPECT_MSG_EQ((retired.values == std::vector<double>{5, 10}), true, "");
    NS_TEST_EXPECT_MSG_EQ((retired.firedAt == std::vector<double>{35, 40}), true, "");
}

VOIP_TEST(ADisposedMeterLeavesNoEventAndCountsNoMore)
{
    CallHelper helper;
    Wire wire(helper, Seconds(10), Wire::Clean());
    Simulator::Stop(MilliSeconds(2010));
    Simulator::Run();
    const std::string before = wire.call.GetResult().ToRecord().ToJson();
    wire.call.meter->Dispose();
    Simulator::Run();
    NS_TEST_EXPECT_MSG_LT(Simulator::Now(), Seconds(11), "only the sender has gone on");
    NS_TEST_EXPECT_MSG_EQ(wire.call.GetResult().ToRecord().ToJson(), before, "");
}

} // namespace ns3::voip::tests::meter_suite
