// SPDX-License-Identifier: GPL-2.0-only

#include "voip-test.h"

#include "ns3/voip-david.h"
#include "ns3/voip-exact-loss.h"

#include <cmath>

using namespace ns3;
using namespace ns3::voip;
using namespace ns3::voip::tests;

namespace
{

Suite g_suite("voip-exact");

GilbertChain
Independent(double loss)
{
    return {PACKET_CLOCK, 0, 1, 1, loss};
}

ResidualLoss
After(uint32_t data, uint32_t parity, const std::vector<GilbertChain>& links)
{
    const Layout layout{data, parity, 1, false, std::vector<uint32_t>(parity, data - 1)};
    return ComputeResidualLoss(layout, PathChain(links), MilliSeconds(20), Time(), Time());
}

VOIP_TEST(DavidTable1)
{
    struct Row
    {
        uint32_t data;
        uint32_t parity;
        double p;
        double percent;
        double longRun;
        double theorem;
    };

    for (const Row& row : {Row{10, 3, 0.05, 0.098, 1.305, 1.404},
                           Row{10, 3, 0.10, 1.109, 1.313, 1.409},
                           Row{10, 3, 0.15, 3.963, 1.304, 1.391},
                           Row{5, 2, 0.05, 0.164, 1.380, 1.505},
                           Row{5, 2, 0.10, 1.143, 1.390, 1.516},
                           Row{5, 2, 0.15, 3.353, 1.391, 1.514}})
    {
        const ResidualLoss exact = After(row.data, row.parity, {Independent(row.p)});
        const DavidResult david = ComputeDavid(row.data, row.parity, row.p);
        NS_TEST_EXPECT_MSG_EQ_TOL(100 * exact.loss, row.percent, 5e-4, "loss");
        NS_TEST_EXPECT_MSG_EQ_TOL(exact.burstRatio, row.longRun, 5e-4, "long run");
        NS_TEST_EXPECT_MSG_EQ_TOL(david.loss, exact.loss, 1e-14, "Corollary 1");
        NS_TEST_EXPECT_MSG_EQ_TOL(david.burstRatio, row.theorem, 5e-4, "Theorem 3");
    }
}

VOIP_TEST(GilbertValues)
{
    const GilbertChain link{PACKET_CLOCK, 0.5 / 9, 0.5};
    NS_TEST_EXPECT_MSG_EQ_TOL(After(5, 2, {link}).loss, 0.049744, 5e-7, "(5, 2)");
    NS_TEST_EXPECT_MSG_EQ_TOL(After(5, 2, {link}).burstRatio, 2.4908, 5e-5, "(5, 2)");
    NS_TEST_EXPECT_MSG_EQ_TOL(After(10, 3, {link}).loss, 0.043302, 5e-7, "(10, 3)");
    NS_TEST_EXPECT_MSG_EQ_TOL(After(10, 3, {link}).burstRatio, 2.7088, 5e-5, "(10, 3)");
}

} // namespace
