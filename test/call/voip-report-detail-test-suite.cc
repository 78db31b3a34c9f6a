// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test-wire.h"
#include "../voip-test.h"

#include "ns3/integer.h"
#include "ns3/voip-controller.h"
#include "ns3/voip-rtcp.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

namespace ns3::voip::tests::report_detail_suite
{

Suite g_suite("voip-report-detail");

/// Asks for detail, and keeps the reports.
struct Listener : Controller
{
    void OnReport(CallControl& call, const ReceptionReport& report) override
    {
        reports.push_back(report);
    }

    bool NeedsDetail() const override
    {
        return detail;
    }

    bool FindsLinkFull() const override
    {
        return full;
    }

    size_t CountBetween(double from, double to) const
    {
        return std::count_if(reports.begin(), reports.end(), [=](const ReceptionReport& report) {
            return report.time >= Seconds(from) && report.time < Seconds(to);
        });
    }

    std::vector<ReceptionReport> reports;
    bool detail{true};
    bool full{false};
};

void
Listen(Ptr<Listener> listener, CallHelper helper, double seconds, const Wire::Path& path)
{
    helper.SetRtcp(true);
    helper.SetSenderAttribute("FirstSequence", IntegerValue(65500));
    Wire wire(helper, Seconds(seconds), path);
    wire.call.SetController(listener);
    Simulator::Run();
    Simulator::Destroy();
}

CallHelper
Sending(const std::string& fec)
{
    CallHelper helper;
    helper.SetFec(fec);
    return helper;
}

/// @return a path whose delay rises by a tenth of the time since 3.8 s, up to 100 ms more
Wire::Path
Filling()
{
    return [](uint64_t, const CallTag&) {
        const Time rise = Max(Simulator::Now() - Seconds(3.8), Time()) / 10;
        return std::vector{MilliSeconds(30) + Min(rise, MilliSeconds(100))};
    };
}

Wire::Path
Varying()
{
    return
        [](uint64_t number, const CallTag&) { return std::vector{MilliSeconds(30 + number % 2)}; };
}

RtcpPacket
DrawPacketWithLists(std::mt19937& random)
{
    using Arrivals = RtcpPacket::Arrivals;
    RtcpPacket packet;
    Arrivals& arrivals = *(packet.arrivals = Arrivals());
    arrivals.lastVoice = static_cast<uint16_t>(random());
    arrivals.lastRepair = static_cast<uint16_t>(random());
    // Short lists have every length of padding.
    const size_t most = random() % 2 == 0 ? 20 : Arrivals::MAX_PACKETS;
    for (size_t count = random() % (most + 1); count > 0; --count)
    {
        arrivals.transits.push_back(random() % 4 == 0 ? Arrivals::MISSING
                                                      : static_cast<uint16_t>(random()));
    }
    for (size_t count = random() % (most + 1); count > 0; --count)
    {
        arrivals.repairs.push_back(random() % 2 == 0);
    }
    return packet;
}

VOIP_TEST(AnyListsReadBack)
{
    std::mt19937 random(1);
    for (int i = 0; i < 2000; ++i)
    {
        RtcpPacket packet = DrawPacketWithLists(random);
        packet.repairWait = i; // It comes behind the lists.
        const Bytes bytes = packet.Write();
        NS_TEST_ASSERT_MSG_EQ(bytes.size() % 4, 0U, i);
        const RtcpPacket read = RtcpPacket::Parse(bytes).value();
        const auto& [lastVoice, transits, lastRepair, repairs] = read.arrivals.value();
        NS_TEST_ASSERT_MSG_EQ(lastVoice, packet.arrivals->lastVoice, i);
        NS_TEST_ASSERT_MSG_EQ(lastRepair, packet.arrivals->lastRepair, i);
        NS_TEST_ASSERT_MSG_EQ((transits == packet.arrivals->transits), true, i);
        NS_TEST_ASSERT_MSG_EQ((repairs == packet.arrivals->repairs), true, i);
        NS_TEST_ASSERT_MSG_EQ((read.repairWait == packet.repairWait), true, i);
    }
}

VOIP_TEST(ListsAreReadOnlyIfThePacketHoldsThem)
{
    const size_t body = RtcpPacket().Write().size() + 12; // Behind the APP packet's header
    std::mt19937 random(2);
    for (int i = 0; i < 5000; ++i)
    {
        Bytes bytes = DrawPacketWithLists(random).Write();
        const size_t count = body + (i % 2 == 0 ? 2 : 6);
        const uint32_t off = i % 3 == 0 ? random() : random() % 33 - 16;
        Write16(&bytes[count], static_cast<uint16_t>(Read16(&bytes[count]) + off));
        const size_t voice = Read16(&bytes[body + 2]);
        const size_t repairs = Read16(&bytes[body + 6]);
        const auto read = RtcpPacket::Parse(bytes);
        NS_TEST_ASSERT_MSG_EQ(read.has_value(),
                              (body + 8 + 2 * voice + (repairs + 7) / 8 <= bytes.size()),
                              i);
        if (read)
        {
            NS_TEST_ASSERT_MSG_EQ(read->arrivals->transits.size(), voice, i);
            NS_TEST_ASSERT_MSG_EQ(read->arrivals->repairs.size(), repairs, i);
        }
    }
}

VOIP_TEST(AYoungCallIsReportedMoreOften)
{
    const auto listener = CreateObject<Listener>();
    Listen(listener, {}, 3, Wire::Losing([](uint64_t, const CallTag&) { return false; }));
    const Time first = listener->reports.at(0).time;
    size_t number = 0;
    for (const int64_t ms : {0, 200, 600, 1400, 2400})
    {
        NS_TEST_EXPECT_MSG_EQ(listener->reports.at(number++).time - first, MilliSeconds(ms), "");
    }
}

VOIP_TEST(DelaysAreTheNetworksWithoutTheSendersJitter)
{
    CallHelper helper;
    helper.SetSendJitter(MilliSeconds(20));
    const auto listener = CreateObject<Listener>();
    // Every tenth packet is lost, and every other takes 50 µs longer.
    Listen(listener, helper, 5, [](uint64_t number, const CallTag&) {
        return std::vector<Time>(number % 10 == 9 ? 0 : 1, MicroSeconds(30000 + number % 2 * 50));
    });
    const Time first = listener->reports.at(0).packets.at(0).delay.value();
    uint64_t number = 0;
    for (const ReceptionReport& report : listener->reports)
    {
        for (const ReportedPacket& packet : report.packets)
        {
            NS_TEST_ASSERT_MSG_EQ(packet.delay.has_value(), (number % 10 != 9), number);
            const Time expected = first + MicroSeconds(number++ % 2 * 50);
            NS_TEST_ASSERT_MSG_EQ_TOL(packet.delay.value_or(expected),
                                      expected,
                                      MicroSeconds(3),
                                      number);
        }
    }
    NS_TEST_EXPECT_MSG_GT(number, 200U, "");
}

VOIP_TEST(ParityBehindALossIsCounted)
{
    for (const bool together : {false, true})
    {
        const auto listener = CreateObject<Listener>();
        Listen(listener,
               Sending("xor:data=1"),
               5,
               Wire::Losing([=](uint64_t number, const CallTag&) {
                   return number % 20 == 10 || (together && number % 20 == 11);
               }));
        LossCount voice;
        LossCount repairs;
        for (const ReceptionReport& report : listener->reports)
        {
            voice += report.network;
            repairs += report.repairsBehindLoss;
        }
        NS_TEST_EXPECT_MSG_GT(voice.lost, 20U, "");
        NS_TEST_EXPECT_MSG_EQ(repairs.packets, voice.lost, "");
        NS_TEST_EXPECT_MSG_EQ(repairs.lost, (together ? voice.lost : 0), "");
    }
}

VOIP_TEST(AFirstLossIsReportedAtOnceAndTheUsualLossIsNot)
{
    for (const bool detail : {false, true})
    {
        const auto listener = CreateObject<Listener>();
        listener->detail = detail;
        Listen(listener, {}, 20, Wire::Losing([](uint64_t number, const CallTag&) {
                   return number >= 190 && number % 10 == 0;
               }));
        NS_TEST_EXPECT_MSG_EQ(listener->CountBetween(3.8, 3.9), (detail ? 1U : 0U), "");
        NS_TEST_EXPECT_MSG_EQ(listener->CountBetween(10, 20), 10U, detail);
        NS_TEST_EXPECT_MSG_EQ(listener->reports.back().packets.empty(), !detail, "");
    }
}

VOIP_TEST(ARisingDelayIsReportedEarlyOnlyUnderParity)
{
    for (const std::string fec : {"none", "red", "xor"})
    {
        const auto listener = CreateObject<Listener>();
        Listen(listener, Sending(fec), 6, Filling());
        NS_TEST_EXPECT_MSG_EQ(listener->CountBetween(3.8, 4), (fec == "none" ? 0U : 1U), fec);
        NS_TEST_EXPECT_MSG_LT_OR_EQ(listener->CountBetween(3.7, 4.6), 4U, fec);
    }
}

VOIP_TEST(BothEndsReportSeldomOnAFullLink)
{
    for (const bool queue : {false, true})
    {
        for (const bool full : {false, true})
        {
            const auto listener = CreateObject<Listener>();
            listener->full = full;
            Listen(listener, {}, 40, queue ? Filling() : Varying());
            NS_TEST_EXPECT_MSG_EQ(listener->CountBetween(9, 39),
                                  (!full ? 30U : (queue ? 1U : 3U)),
                                  queue);
            NS_TEST_EXPECT_MSG_EQ(listener->reports.back().packets.size(),
                                  (full ? 16U : 50U),
                                  queue);
        }
    }
}

VOIP_TEST(AVaryingDelayPutsOffTheFirstReportUnlessParityComes)
{
    for (const std::string fec : {"none", "red"})
    {
        const auto listener = CreateObject<Listener>();
        Listen(listener, Sending(fec), 3, Varying());
        NS_TEST_EXPECT_MSG_EQ(listener->CountBetween(0, 0.7), (fec == "none" ? 0U : 2U), fec);
        NS_TEST_EXPECT_MSG_EQ(listener->CountBetween(0.7, 1), 1U, fec);
    }
}

} // namespace ns3::voip::tests::report_detail_suite
