// SPDX-License-Identifier: GPL-2.0-only

// What makes a run faster must change nothing. Each case compares it with the plain way.

#include "../voip-test.h"

#include "ns3/global-value.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/pointer.h"
#include "ns3/string.h"
#include "ns3/udp-header.h"
#include "ns3/voip-call-helper.h"
#include "ns3/voip-chain-topology.h"
#include "ns3/voip-loss-helper.h"
#include "ns3/voip-loss-model.h"
#include "ns3/voip-reused-event.h"
#include "ns3/voip-scenario.h"

#include <array>
#include <cstdint>
#include <optional>
#include <random>
#include <set>
#include <string>
#include <vector>

namespace ns3::voip::tests::speed_suite
{

Suite g_suite("voip-speed");

/// Events that schedule, cancel and remove others at random, and write down all that they see.
struct RandomEvents
{
    void Fire(size_t number)
    {
        const std::array<int64_t, 5> usual{0, 20, 20, 50, 500};
        seen.insert(seen.end(),
                    {static_cast<int64_t>(number),
                     Simulator::Now().GetTimeStep(),
                     Simulator::GetContext(),
                     static_cast<int64_t>(Simulator::GetEventCount())});
        for (uint32_t more = 1 + dice() % 2; more > 0 && ids.size() < 3000; --more)
        {
            const Time delay = TimeStep(dice() % 3 == 0 ? dice() % 2000 : usual.at(dice() % 5));
            if (dice() % 5 == 0)
            {
                Simulator::ScheduleWithContext(dice() % 4, delay, &RandomEvents::Fire, this, 0);
            }
            else
            {
                ids.push_back(Simulator::Schedule(delay, &RandomEvents::Fire, this, ids.size()));
            }
        }
        const EventId other = ids.size() < 50 ? EventId() : ids[ids.size() - 1 - dice() % 50];
        seen.insert(seen.end(), {other.IsExpired(), Simulator::GetDelayLeft(other).GetTimeStep()});
        if (dice() % 10 == 0)
        {
            dice() % 2 == 0 ? Simulator::Cancel(other) : Simulator::Remove(other);
        }
    }

    void Mark(int64_t mark)
    {
        seen.push_back(mark);
    }

    std::mt19937 dice;
    std::vector<EventId> ids{};
    std::vector<int64_t> seen{};
};

std::vector<int64_t>
RunRandomEvents(const std::string& simulator, uint32_t seed)
{
    Simulator::Destroy();
    GlobalValue::Bind("SimulatorImplementationType", StringValue(simulator));
    RandomEvents events{std::mt19937(seed)};
    Simulator::ScheduleNow(&RandomEvents::Fire, &events, 0);
    GlobalValue::Bind("SimulatorImplementationType", StringValue("ns3::DefaultSimulatorImpl"));
    Simulator::ScheduleDestroy(&RandomEvents::Mark, &events, -1);
    Simulator::Remove(Simulator::ScheduleDestroy(&RandomEvents::Mark, &events, -2));
    Simulator::Stop(TimeStep(700));
    for (int part = 0; part < 2; ++part)
    {
        Simulator::Run();
        events.seen.push_back(Simulator::Now().GetTimeStep());
    }
    Simulator::Destroy();
    return events.seen;
}

VOIP_TEST(TheFastSimulatorDoesWhatTheDefaultDoes)
{
    for (uint32_t seed = 1; seed <= 10; ++seed)
    {
        const std::vector<int64_t> usual = RunRandomEvents("ns3::DefaultSimulatorImpl", seed);
        const bool same = RunRandomEvents("ns3::voip::FastSimulatorImpl", seed) == usual;
        NS_TEST_EXPECT_MSG_GT(usual.size(), 10000, "");
        NS_TEST_EXPECT_MSG_EQ(same, true, "seed " << seed);
    }
}

struct Alarm
{
    void Ring()
    {
        rung += Concat(Simulator::Now().GetTimeStep(), " ");
        if (Simulator::Now() < TimeStep(12))
        {
            event.Schedule<&Alarm::Ring>(TimeStep(5), this);
        }
    }

    void Restart()
    {
        event.Schedule<&Alarm::Ring>(Time(), this);
    }

    ReusedEvent event;
    std::string rung;
};

VOIP_TEST(AReusedEventHasOneCallPending)
{
    Alarm alarm;
    alarm.event.Schedule<&Alarm::Ring>(TimeStep(1), &alarm);
    alarm.event.Schedule<&Alarm::Ring>(TimeStep(3), &alarm);
    Simulator::Schedule(TimeStep(10), &ReusedEvent::Cancel, &alarm.event);
    Simulator::Schedule(TimeStep(20), &Alarm::Restart, &alarm);
    Simulator::Run();
    NS_TEST_EXPECT_MSG_EQ(alarm.rung, "3 8 20 ", "");
}

void
CountTagged(uint64_t* count, Ptr<const Packet> packet)
{
    CallTag tag;
    *count += packet->GetSize() > RtpFields::SIZE && packet->PeekPacketTag(tag) ? 1 : 0;
}

struct DirectRun
{
    /// @param source the trace source that is listened to, if any
    DirectRun(const std::string& loss, const std::string& source)
    {
        const auto topology = CreateComponent<Topology>("direct");
        topology->Build(3);
        CallHelper helper;
        helper.SetFec("rs:data=5,parity=2");
        const auto [from, to] = topology->GetEndpoints(0);
        for (int i = 0; i < 3; ++i)
        {
            const Call call = topology->InstallCall(helper, from, to, MilliSeconds(i), Seconds(4));
            if (source == "Tx" || source == "Rx")
            {
                call.TraceConnect(source, MakeBoundCallback(&CountTagged, &traced));
            }
        }
        helper.AssignStreams(100);
        const auto model = CreateComponent<LossModel>(loss);
        model->AssignStreams(1);
        topology->GetLinks()[0].devices.Get(1)->SetAttribute("ReceiveErrorModel",
                                                             PointerValue(model));
        if (source == "Drop")
        {
            model->TraceConnectWithoutContext(source, MakeBoundCallback(&CountTagged, &traced));
        }
        const uint64_t before = Create<Packet>()->GetUid();
        Simulator::Run();
        made = Create<Packet>()->GetUid() - before - 1;
        json = helper.GetMonitor().ToJson();
        drops = model->GetDrops();
        Simulator::Destroy();
    }

    std::string json;
    uint64_t made{0}; ///< Packet objects
    uint64_t traced{0};
    uint64_t drops{0};
};

VOIP_TEST(TheDirectPathMakesPacketsOnlyForThoseWhoLook)
{
    constexpr uint64_t SENT = uint64_t{3} * 4 * 70;
    for (const char* loss : {"random:loss=20%", "gilbert:loss=20%,burst=3,per=flow"})
    {
        const DirectRun unseen(loss, "");
        NS_TEST_EXPECT_MSG_EQ(unseen.made, 3, "a stand-in for each call");
        NS_TEST_EXPECT_MSG_GT(unseen.drops, 0, "");
        for (const std::string source : {"Tx", "Rx", "Drop"})
        {
            const DirectRun seen(loss, source);
            const uint64_t due = source == "Tx"   ? SENT
                                 : source == "Rx" ? SENT - seen.drops
                                                  : seen.drops;
            NS_TEST_EXPECT_MSG_EQ(seen.json, unseen.json, source);
            NS_TEST_EXPECT_MSG_EQ(seen.traced, due, source);
        }
    }
}

void
NotePort(std::set<uint16_t>* ports, const Ipv4Header& ip, Ptr<const Packet> packet, uint32_t)
{
    UdpHeader udp;
    packet->PeekHeader(udp);
    ports->insert(ip.GetTos() == 184 ? udp.GetSourcePort() : 0);
}

VOIP_TEST(EachOfManySendersKeepsItsPort)
{
    constexpr uint32_t CALLS = 40;
    for (const bool ipv6 : {false, true})
    {
        const auto topology = CreateComponent<Topology>("chain:hops=1");
        topology->Build(CALLS, ipv6);
        CallHelper helper;
        helper.SetSenderAttribute("Tos", StringValue("184"));
        const auto [a, b] = topology->GetEndpoints(0);
        for (uint32_t i = 0; i < CALLS; ++i)
        {
            topology->InstallCall(helper, a, b, MicroSeconds(400) * int64_t{i}, MilliSeconds(100));
            topology->InstallCall(helper, b, a, MicroSeconds(400) * int64_t{i}, MilliSeconds(100));
        }
        std::set<uint16_t> ports;
        if (!ipv6)
        {
            b->GetObject<Ipv4>()->TraceConnectWithoutContext("LocalDeliver",
                                                             MakeBoundCallback(&NotePort, &ports));
        }
        Simulator::Run();
        for (const CallResult& call : helper.GetMonitor().GetResults())
        {
            NS_TEST_EXPECT_MSG_EQ(call.voiceOnTime, 5, "call " << call.call);
        }
        if (!ipv6)
        {
            NS_TEST_ASSERT_MSG_EQ(ports.size(), CALLS, "");
            NS_TEST_EXPECT_MSG_EQ(*ports.rbegin() - *ports.begin(), int{CALLS} - 1, "in a row");
        }
        Simulator::Destroy();
    }
}

/// A chain that cannot tell when it is empty, so that its runs go on to the limit.
class PatientChain : public ChainTopology
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::voip::tests::PatientChain")
                                .SetParent<ChainTopology>()
                                .AddConstructor<PatientChain>();
        return tid;
    }

    std::optional<Time> GetDrainTime() const override
    {
        return std::nullopt;
    }
};

void
NoteTime(Time* time)
{
    *time = Simulator::Now();
}

/// @return the calls as JSON, and sets @p end to when the simulator stopped
std::string
RunToEnd(Scenario scenario, const std::string& kind, Time& end)
{
    scenario.topology = kind + scenario.topology;
    scenario.progress = [&end](double done) {
        if (done == 0)
        {
            Simulator::ScheduleDestroy(&NoteTime, &end);
        }
    };
    return scenario.Run().ToJson();
}

VOIP_TEST(ARunEndsWhenNothingMoreCanHappen)
{
    std::vector<Scenario> cases(6);
    for (Scenario& scenario : cases)
    {
        scenario.topology = ":hops=1";
        scenario.duration = Seconds(2);
        scenario.loss = "5%";
    }
    // A backlog of many seconds, in which the link loses everything for more than one at a time.
    cases[1].topology = ":hops=1,rate=16kbps";
    cases[1].loss = "gilbert:loss=50%,burst=15";
    cases[2].playout = "fixed:buffer=4s";
    cases[3].rtcp = true; // The receiver reports on when the sender's goodbye is lost.
    cases[3].loss = "70%";
    cases[4].linkFec = "rs:data=30,parity=10,timeout=3s";
    cases[5].jitter = "exponential:mean=2s";
    for (size_t i = 0; i < cases.size(); ++i)
    {
        Time early;
        Time late;
        const std::string whole = RunToEnd(cases[i], PatientChain::GetTypeId().GetName(), late);
        const std::string json = RunToEnd(cases[i], "chain", early);
        NS_TEST_EXPECT_MSG_EQ(json, whole, "case " << i);
        NS_TEST_EXPECT_MSG_EQ(late, Seconds(34), "");
        NS_TEST_EXPECT_MSG_LT(early, (i == 0 ? Seconds(3.2) : late), "case " << i);
    }
}

} // namespace ns3::voip::tests::speed_suite
