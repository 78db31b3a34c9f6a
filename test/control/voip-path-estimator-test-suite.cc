// SPDX-License-Identifier: GPL-2.0-only

// What a sender makes of reports that are written out here.

#include "../voip-test.h"

#include "ns3/voip-path-estimator.h"
#include "ns3/voip-units.h"

#include <cstdint>
#include <utility>

namespace ns3::voip::tests::path_estimator_suite
{

Suite g_suite("voip-path-estimator");

/// A sender that gets a report on 50 packets each second.
struct Reported
{
    /// @param jitter in ticks of the RTP clock
    void Add(uint32_t lost, int64_t roundTripMs = 100, uint32_t jitter = 0)
    {
        now += Seconds(1);
        totals.packets += 50;
        totals.lost += lost;
        RtcpPacket packet;
        packet.reception = RtcpPacket::Reception();
        packet.reception->jitter = jitter;
        packet.reception->lastReport =
            static_cast<uint32_t>(ToNtp(now - MilliSeconds(roundTripMs)) >> 16);
        packet.referenceTime = ToNtp(now);
        packet.path = totals;
        path.Add(packet, now, clockRate);
    }

    PathEstimator path;
    uint32_t clockRate{8000};
    Time now;
    RtcpPacket::PathMetrics totals;
};

VOIP_TEST(ThePoolHasJustTheNewestReports)
{
    Reported sender;
    for (const uint32_t lost : {8, 4, 2, 1})
    {
        sender.Add(lost);
    }
    NS_TEST_EXPECT_MSG_EQ(sender.path.Pool(1).lost, 1, "");
    NS_TEST_EXPECT_MSG_EQ(sender.path.Pool(3).lost, 7, "");
    NS_TEST_EXPECT_MSG_EQ(sender.path.Pool(3).packets, 150, "");
    NS_TEST_EXPECT_MSG_EQ(sender.path.Pool(9).lost, 15, "all that there are");
}

VOIP_TEST(JitterIsInTicksOfTheCodecsClock)
{
    for (const auto& [rate, ms] : {std::pair{8000, 30}, {16000, 15}, {48000, 5}})
    {
        Reported sender;
        sender.clockRate = rate;
        sender.Add(0, 100, 240);
        NS_TEST_EXPECT_MSG_EQ(sender.path.GetReports().back().jitter, MilliSeconds(ms), rate);
    }
}

VOIP_TEST(TheSafeRoundTripIsTheLongestOfFourPlusTwiceTheJitter)
{
    constexpr double RESOLUTION_MS = 1000.0 / 65536;
    Reported sender;
    NS_TEST_EXPECT_MSG_EQ(sender.path.GetSafeRoundTrip().has_value(), false, "");
    for (const int64_t ms : {900, 300, 100, 100, 200})
    {
        sender.Add(0, ms, 56);
    }
    NS_TEST_EXPECT_MSG_EQ_TOL(ToMs(sender.path.GetRoundTrip()), 200, RESOLUTION_MS, "");
    NS_TEST_EXPECT_MSG_EQ_TOL(ToMs(*sender.path.GetSafeRoundTrip()),
                              300 + 2 * 7,
                              RESOLUTION_MS,
                              "");
}

} // namespace ns3::voip::tests::path_estimator_suite
