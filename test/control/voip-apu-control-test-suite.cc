// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test.h"
#include "voip-test-call.h"

#include <string>
#include <utility>
#include <vector>

namespace ns3::voip::tests::apu_control_suite
{

Suite g_suite("voip-apu-control");

// Worked out on paper. For G.711, Ie,eff = 95 P / (P / B + 25.1), and Table I makes the MOS
// acceptable below 29.7 and poor below 51.6. With r = (1 - loss) / B, depth d leaves
// loss (1 - r)^d in runs of 1 / r, and adds 20 (d + 1) ms. Ie,eff is then:
//
//   loss, B    no code   depth 1   depth 2   depth 3   RS(2,1)   RS(3,2)
//   15 %, 1.5  40.6 P    21.3 A    A         A
//   30 %, 2    71.1 U    55.2 U    39.9 P    27.7 A
//   15 %, 1    35.5 P                                  2.3 % A   4.2 % A
//   40 %, 1    58.4 U                                  37.0 P    P at best
VOIP_TEST(FollowsFigureSix)
{
    struct Case
    {
        const char* control;
        double loss;
        double burstRatio;
        int delayMs;
        double maxKbps;
        const char* fec;
        const char* because;
    };

    for (const Case& c : std::vector<Case>{
             {"apu", 0.02, 1, 50, 999, "none", "AA (9) without a code; nothing to do"},
             {"apu", 0.02, 1, 500, 999, "none", "UA (5) without a code; nothing to do"},
             {"apu", 0.15, 1.5, 50, 999, "red:depth=1", "red:depth=3 AA"},  // A tie of three
             {"apu", 0.15, 1.5, 110, 999, "red:depth=1", "red:depth=1 AA"}, // 150 ms
             {"apu", 0.15, 1.5, 111, 999, "red:depth=1", "red:depth=1 PA"},
             {"apu", 0.15, 1.5, 360, 999, "red:depth=1", "red:depth=2 UA (5), no valid move"},
             {"apu", 0.15, 1.5, 361, 999, "none", "red:depth=1 UA (5), no valid move"},
             {"apu", 0.15, 1.5, 500, 999, "red:depth=1", "UP (4) without"},
             {"apu", 0.3, 2, 50, 999, "red:depth=3", "red:depth=3 AA"},
             {"apu", 0.3, 2, 80, 999, "red:depth=3", "red:depth=2 AP (7); red:depth=3 PA (8)"},
             {"apu", 0.3, 2, 330, 999, "red:depth=2", "red:depth=2 PP (6); red:depth=3 UA (5)"},
             {"apu", 0.3, 2, 370, 999, "red:depth=3", "red:depth=1 UU (1), no valid move"},
             {"apu", 0.3, 2, 50, 220, "red:depth=2", "red:depth=3 is over max-rate"},
             {"apu", 0.3, 2, 50, 150, "none", "red:depth=1 AU (3)"}, // A tie with no code
             {"apu", 1, 1, 50, 999, "none", "AU (3) without"},
             {"apu:codes=rs", 0.15, 1, 50, 999, "rs:data=1,parity=1", "data=2,parity=1 AA"},
             {"apu:codes=rs", 0.15, 1, 50, 130, "rs:data=2,parity=1", "is over max-rate"},
             {"apu:codes=rs", 0.4, 1, 50, 999, "rs:data=1,parity=1", "data=1,parity=1 AP"}})
    {
        MockCall call(c.control, 1000 * c.maxKbps);
        call.Report(5, c.loss, c.burstRatio, c.delayMs);
        NS_TEST_EXPECT_MSG_EQ(call.GetFec(), c.fec, call.reason);
        NS_TEST_EXPECT_MSG_NE(call.reason.find(c.because), std::string::npos, call.reason);
    }
}

VOIP_TEST(AveragesEachFiveReports)
{
    MockCall call("apu");
    call.Report(4, 0.1875, 1.5, 100);
    NS_TEST_EXPECT_MSG_EQ(call.reason, "", "four are too few");
    call.Report(1, 0, 1, 200);
    NS_TEST_EXPECT_MSG_EQ(call.reason.find("loss 15%"), 0, call.reason);
    NS_TEST_EXPECT_MSG_NE(call.reason.find("delay 120ms"), std::string::npos, call.reason);
    call.Report(4, 0.3, 2, 50);
    call.controller->OnTimeout(call);
    call.Report(4, 0.3, 2, 50);
    NS_TEST_EXPECT_MSG_EQ(call.GetFec(),
                          "red:depth=1",
                          "a silence keeps it, and starts a new five");
    call.Report(1, 0.3, 2, 50);
    NS_TEST_EXPECT_MSG_EQ(call.GetFec(), "red:depth=3", call.reason);
}

VOIP_TEST(KeepsTheCodeUnlessToldToRelease)
{
    for (const auto& [control, fec] :
         {std::pair{"apu", "red:depth=1"}, {"apu:release=true", "none"}})
    {
        MockCall call(control);
        call.Report(5, 0.15, 1.5, 50);
        call.Report(5, 0, 1, 50);
        NS_TEST_EXPECT_MSG_EQ(call.GetFec(), fec, control);
    }
}

} // namespace ns3::voip::tests::apu_control_suite
