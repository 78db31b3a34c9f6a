// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test.h"

#include "ns3/data-rate.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/voip-commands.h"
#include "ns3/voip-impairment-helper.h"
#include "ns3/voip-scenario.h"
#include "ns3/voip-scheduled-path.h"
#include "ns3/voip-text.h"
#include "ns3/voip-traced-path.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <fstream>
#include <memory>
#include <numeric>
#include <random>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip::tests::paths_suite
{

Suite g_suite("voip-paths");

constexpr int64_t MS = 1000000;
constexpr double LOST = -1;

/// Delays in ms, or LOST.
struct Fates
{
    std::vector<double> voice;
    std::vector<double> repair;
};

/// Sends voice over a link of no delay, with @p repairs packets straight after each.
Fates
Send(Ptr<Impairment> impairment, int count, int repairs = 0, int64_t spacingMs = 20)
{
    impairment->AssignStreams(1);
    Transit transit(Create<Packet>(), Time(0), Time(0));
    transit.tag.emplace();
    Fates fates;
    for (int i = 0; i < count; ++i)
    {
        for (int k = 0; k <= repairs; ++k)
        {
            transit.start = transit.tag->sendTime = MilliSeconds(i * spacingMs);
            transit.tag->kind = k == 0 ? PacketKind::VOICE : PacketKind::REPAIR;
            transit.delay = Time(0);
            const bool arrived = impairment->Apply(transit);
            (k == 0 ? fates.voice : fates.repair).push_back(arrived ? ToMs(transit.delay) : LOST);
        }
    }
    return fates;
}

Fates
Send(const std::string& spec, int count, int repairs = 0)
{
    return Send(CreateComponent<Impairment>(spec), count, repairs);
}

double
Mean(const std::vector<double>& values)
{
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double
Share(const std::vector<double>& values, double value = LOST)
{
    return static_cast<double>(std::count(values.begin(), values.end(), value)) /
           static_cast<double>(values.size());
}

/// @return the share of @p then that is lost where @p given is, @p lag places before
double
LossAfterLoss(const std::vector<double>& given, const std::vector<double>& then, size_t lag = 0)
{
    std::vector<double> after;
    for (size_t i = 0; i + lag < then.size(); ++i)
    {
        if (given[i] == LOST)
        {
            after.push_back(then[i + lag]);
        }
    }
    return Share(after);
}

bool
IsInOrder(const std::vector<double>& delays)
{
    return std::adjacent_find(delays.begin(), delays.end(), [](double a, double b) {
               return b + 20 < a - 1e-9;
           }) == delays.end();
}

Trace
MakeTrace(const std::vector<double>& delays, int64_t spacingMs = 20)
{
    Trace trace;
    for (const double delay : delays)
    {
        trace.samples.push_back({static_cast<int64_t>(trace.samples.size()) * spacingMs * MS,
                                 std::llround(delay * MS)});
    }
    return trace;
}

std::shared_ptr<TraceReplay>
Prepare(const Trace& trace)
{
    return std::make_shared<TraceReplay>(trace, MilliSeconds(20));
}

Fates
Replay(const Trace& trace, int count, int repairs = 0, int64_t spacingMs = 20)
{
    return Send(CreateObject<TracedPath>(Prepare(trace)), count, repairs, spacingMs);
}

/// @return 50 ms delays, lost with @p afterGood or @p afterLoss
std::vector<double>
MakeLosses(int count, double afterGood, double afterLoss)
{
    const auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(99);
    std::vector<double> delays{50};
    while (static_cast<int>(delays.size()) < count)
    {
        delays.push_back(random->GetValue() < (delays.back() == LOST ? afterLoss : afterGood) ? LOST
                                                                                              : 50);
    }
    return delays;
}

std::shared_ptr<Schedule>
MakeSchedule(std::vector<Schedule::Phase> phases)
{
    return std::make_shared<Schedule>(Schedule{std::move(phases)});
}

VOIP_TEST(JitterHasItsMean)
{
    // Each has a standard deviation of at most 10 ms, so 0.4 ms is four standard errors.
    for (const std::string spec :
         {"uniform:min=5ms,max=15ms",
          "normal:sd=2.5ms",
          "exponential:mean=10ms",
          "pareto:mean=10ms,shape=3",
          "pareto:mean=10ms,shape=6",
          "random:variable=ns3::GammaRandomVariable[Alpha=2|Beta=5],unit=ms",
          "random:variable=ns3::ConstantRandomVariable[Constant=0.01],unit=s"})
    {
        NS_TEST_EXPECT_MSG_EQ_TOL(Mean(Send(spec + ",reorder=true", 10000).voice), 10, 0.4, spec);
    }
    const auto capped = Send("normal:mean=0,sd=10ms,limit=10ms,reorder=true", 10000).voice;
    NS_TEST_EXPECT_MSG_EQ_TOL(Share(capped, 0), 0.5, 0.02, "negative draws add nothing");
    NS_TEST_EXPECT_MSG_EQ_TOL(Share(capped, 10), 0.1587, 0.015, "the tail beyond one sd");
}

VOIP_TEST(ReordersOnlyIfAsked)
{
    NS_TEST_EXPECT_MSG_EQ(IsInOrder(Send("uniform:max=100ms", 500).voice), true, "by default");
    NS_TEST_EXPECT_MSG_EQ(IsInOrder(Send("uniform:max=100ms,reorder=true", 500).voice),
                          false,
                          "asked");
    OrderKeeper keeper;
    Transit slow(Create<Packet>(), Time(0), MilliSeconds(100));
    Transit fast(Create<Packet>(), MilliSeconds(20), Time(0));
    keeper.SetDelay(slow, slow.delay);
    keeper.SetDelay(fast, fast.delay);
    NS_TEST_EXPECT_MSG_EQ(fast.delay, Time(0), "a later impairment undoes no reordering");
}

VOIP_TEST(SchemesMeetTheSameLuck)
{
    for (const std::string spec : {"exponential:reorder=true", "spikes:rate=1/s,spread=50%"})
    {
        NS_TEST_EXPECT_MSG_EQ((Send(spec, 1000).voice == Send(spec, 1000, 2).voice), true, spec);
    }
}

VOIP_TEST(SpikesAreAQueue)
{
    // Pollaczek-Khinchine with service 0.2 s / 0.5 and load 0.2: the mean work is 50 ms, and the
    // wait is half of it. 2000 stalls give standard errors near 0.005 and 1 ms.
    const auto delays =
        Send(CreateComponent<Impairment>("spikes:rate=30/min,height=200ms,drain=2"), 40000, 0, 100)
            .voice;
    NS_TEST_EXPECT_MSG_EQ_TOL(Share(delays, 0), 0.8, 0.02, "idle");
    NS_TEST_EXPECT_MSG_EQ_TOL(Mean(delays), 25, 4, "mean wait");
    const auto top = std::max_element(delays.begin(), delays.end() - 1);
    NS_TEST_EXPECT_MSG_EQ_TOL(top[0] - top[1], 50, 1e-3, "it drains at twice the speed");
    NS_TEST_EXPECT_MSG_EQ(Mean(Send("spikes:rate=0", 100).voice), 0, "no stalls");
}

VOIP_TEST(StallsSpreadEitherSideOfTheirHeight)
{
    const auto spikes = CreateComponent<Impairment>("spikes:rate=6/min,height=200ms,spread=50%");
    const auto delays = Send(spikes, 250000).voice;
    std::vector<double> heights;
    for (size_t i = 1; i < delays.size(); ++i)
    {
        if (delays[i - 1] == 0 && delays[i] > 0)
        {
            heights.push_back(delays[i] + 9); // It has drained for half a packet time, at 90 %.
        }
    }
    // 500 stalls, uniform from 100 to 300 ms, have a standard error of 2.6 ms.
    NS_TEST_EXPECT_MSG_EQ_TOL(Mean(heights), 200, 4 * 2.6, "mean");
    NS_TEST_EXPECT_MSG_EQ_TOL(*std::min_element(heights.begin(), heights.end()), 100, 10, "least");
}

VOIP_TEST(BadJitterIsRefused)
{
    const auto random = [](const std::string& text) { return "random:unit=ms,variable=" + text; };
    for (const auto& bad : std::vector<std::pair<std::string, std::string>>{
             {"uniform;", "unknown kind"},
             {"uniform:min=30ms", "above max"},
             {"spikes:rate=0.1", "6/min"},
             {"spikes:rate=5/s", "never empties"},
             {"random:variable=ns3::UniformRandomVariable", "its unit"},
             {"random:variable=ns3::UniformRandomVariable,unit=5", "unit"},
             {random("ns3::Node"), "not an ns-3 random variable"},
             {random("ns3::UniformRandomVariable[Max=3"), "Name=value"},
             {random("ns3::UniformRandomVariable[Top=3]"), "unknown key"},
             {random("ns3::UniformRandomVariable[Max=x]"), "not a number"},
             {random("ns3::NormalRandomVariable[Bound=0]"), "use limit"},
             {random("ns3::NormalRandomVariable[Variance=-1]"), "negative"},
             {random("ns3::ZetaRandomVariable[Alpha=1]"), "above 1"},
             {random("ns3::EmpiricalRandomVariable"), "its values"}})
    {
        VOIP_EXPECT_ERROR(ParseImpairments(bad.first), bad.second);
    }
}

VOIP_TEST(ScheduleGivesItsLossAndBurstRatio)
{
    for (const double ratio : {0.9, 1.0, 2.0})
    {
        const auto schedule = MakeSchedule({{Time(0), 0.2, ratio, {}}});
        const Fates fates = Send(CreateObject<ScheduledPath>(schedule), 200000, 1);
        // Four standard errors, at the highest ratio.
        const double stay = 1 - 0.8 / ratio;
        NS_TEST_EXPECT_MSG_EQ_TOL(Share(fates.voice), 0.2, 0.0062, ratio);
        NS_TEST_EXPECT_MSG_EQ_TOL(Share(fates.repair), 0.2, 0.0062, ratio);
        NS_TEST_EXPECT_MSG_EQ_TOL(LossAfterLoss(fates.voice, fates.voice, 1), stay, 0.01, ratio);
        NS_TEST_EXPECT_MSG_EQ_TOL(LossAfterLoss(fates.voice, fates.repair), stay, 0.01, ratio);
        const auto plain = Send(CreateObject<ScheduledPath>(schedule), 500).voice;
        NS_TEST_EXPECT_MSG_EQ(std::equal(plain.begin(), plain.end(), fates.voice.begin()),
                              true,
                              "the same luck");
    }
    VOIP_EXPECT_ERROR(CreateObject<ScheduledPath>(MakeSchedule({{Time(0), 0.1, 0.5, {}}})),
                      "no chain");
}

VOIP_TEST(ScheduleChangesOnTimeAndKeepsOrder)
{
    const auto schedule = MakeSchedule({{MilliSeconds(20), 1, 1, {}},
                                        {MilliSeconds(40), 0, 1, MilliSeconds(60)},
                                        {MilliSeconds(60), 0, 1, MilliSeconds(10)}});
    const std::vector<double> expected{0, LOST, 60, 40, 20, 10};
    NS_TEST_EXPECT_MSG_EQ((Send(CreateObject<ScheduledPath>(schedule), 6).voice == expected),
                          true,
                          "delays");
}

VOIP_TEST(VoiceMeetsTheTraceExactly)
{
    std::vector<double> delays = MakeLosses(500, 0.1, 0.4);
    std::mt19937 random(1); // NOLINT(cert-msc32-c,cert-msc51-cpp)
    for (double& delay : delays)
    {
        delay = delay == LOST ? LOST : static_cast<double>(random() % 200);
    }
    Trace trace = MakeTrace(delays);
    for (size_t i = 1; i < delays.size(); ++i)
    {
        trace.samples[i].sent += (static_cast<int64_t>(random() % 13) - 6) * MS;
    }
    NS_TEST_EXPECT_MSG_EQ(Prepare(trace)->GetDuration(), Seconds(10), "despite the sender's clock");
    std::vector<double> twice = delays;
    twice.insert(twice.end(), delays.begin(), delays.end());
    NS_TEST_EXPECT_MSG_EQ((Replay(trace, 1000).voice == twice), true, "and then it repeats");
    NS_TEST_EXPECT_MSG_EQ((Replay(trace, 1000, 2).voice == twice), true, "among repair packets");
}

VOIP_TEST(TraceIsMatchedByTime)
{
    const Trace trace = MakeTrace({10, 20, 30, 40, 50, 60});
    NS_TEST_EXPECT_MSG_EQ((Replay(trace, 3, 0, 40).voice == std::vector<double>{10, 30, 50}),
                          true,
                          "longer packets");
    Trace paused = MakeTrace({10, 10, 40, 40});
    paused.samples[2].sent += 40 * MS;
    paused.samples[3].sent += 40 * MS;
    const std::vector<double> bridged{10, 10, 20, 30, 40, 40};
    const Fates fates = Replay(paused, 6, 1);
    NS_TEST_EXPECT_MSG_EQ((fates.voice == bridged), true, "a pause in the trace");
    NS_TEST_EXPECT_MSG_EQ((fates.repair == bridged), true, "repair follows its voice");
    const auto sparse = MakeLosses(4000, 0.2, 0.2);
    NS_TEST_EXPECT_MSG_EQ_TOL(Share(Replay(MakeTrace(sparse, 100), 20000).voice),
                              Share(sparse),
                              0.02,
                              "shorter packets");
    VOIP_EXPECT_ERROR(Prepare({}), "no packet");
    VOIP_EXPECT_ERROR(Prepare(MakeTrace(sparse, 0)), "check the unit");
}

VOIP_TEST(RepairIsAsBurstyAsTheTrace)
{
    for (const double stay : {0.1, 0.6})
    {
        const Fates fates = Replay(MakeTrace(MakeLosses(20000, 0.1, stay)), 20000, 1);
        // Four standard errors of the trace and the draws together.
        NS_TEST_EXPECT_MSG_EQ_TOL(Share(fates.repair), Share(fates.voice), 0.01, stay);
        NS_TEST_EXPECT_MSG_EQ_TOL(LossAfterLoss(fates.voice, fates.repair), stay, 0.044, stay);
    }
    const Fates fates = Replay(MakeTrace(MakeLosses(20000, 0.1, 0.1)), 20000, 1);
    NS_TEST_EXPECT_MSG_EQ_TOL(LossAfterLoss(fates.repair, fates.voice, 1),
                              0.1,
                              0.03,
                              "nor is it tied to the next voice packet");

    std::vector<double> outage(1000, 50);
    std::fill_n(outage.begin() + 500, 20, LOST);
    const auto repair = Replay(MakeTrace(outage), 1000, 1).repair;
    NS_TEST_EXPECT_MSG_EQ(std::count(repair.begin() + 500, repair.begin() + 519, LOST),
                          19,
                          "nothing passes in an outage");
}

VOIP_TEST(EachCallMeetsThePathOnce)
{
    const std::vector<double> delays{80, LOST, 90, 100, LOST, LOST, 70, 60, 80, 80};
    for (const std::string topology : {"direct:links=3,delay=500ms",
                                       "chain:rate=1Gbps",
                                       "dumbbell:rate=1Gbps",
                                       "grid:rate=1Gbps"})
    {
        Scenario scenario;
        scenario.topology = topology;
        scenario.calls = 3;
        scenario.duplex = true;
        scenario.ipv6 = topology[0] == 'c';
        scenario.trace = Prepare(MakeTrace(delays));
        scenario.duration = scenario.trace->GetDuration();
        for (const CallResult& call : scenario.Run().GetResults())
        {
            NS_TEST_EXPECT_MSG_EQ(call.packetsSent, 10, topology);
            NS_TEST_EXPECT_MSG_EQ(call.packetsReceived, 7, topology);
            NS_TEST_EXPECT_MSG_EQ_TOL(ToMs(call.networkDelay), 80, 0.1, topology);
        }
    }
}

VOIP_TEST(ScheduleOnARoutedPath)
{
    Scenario scenario;
    scenario.topology = "chain:rate=1Gbps";
    scenario.lossyLinks = "1";
    scenario.duration = Seconds(200);
    scenario.duplex = true;
    scenario.jitter = "uniform:min=3ms,max=3ms;uniform:min=4ms,max=4ms";
    scenario.schedule = MakeSchedule({{Time(0), 0.3, 1, MilliSeconds(5)}});
    std::vector<std::string> notes;
    scenario.note = [&](const std::string& text) { notes.push_back(text); };
    const auto calls = scenario.Run().GetResults();
    for (const CallResult& call : calls)
    {
        NS_TEST_EXPECT_MSG_EQ_TOL(call.networkLoss,
                                  0.3,
                                  4 * std::sqrt(0.3 * 0.7 / 10000),
                                  "four standard errors");
        NS_TEST_EXPECT_MSG_EQ_TOL(ToMs(call.networkDelay),
                                  27,
                                  0.1,
                                  "the other links and the jitter");
    }
    NS_TEST_EXPECT_MSG_NE(calls[0].networkBurstRatio, calls[1].networkBurstRatio, "its own luck");
    NS_TEST_EXPECT_MSG_NE(Join(notes).find("alone take 20ms"), std::string::npos, Join(notes));
    scenario.topology = "dumbbell:cross=tcp";
    scenario.lossyLinks = "cross-left";
    VOIP_EXPECT_ERROR(scenario.Check(), "crosses none");
    scenario.trace = Prepare(MakeTrace({1}));
    VOIP_EXPECT_ERROR(scenario.Check(), "give one of them");
}

VOIP_TEST(RunTakesItsDefaultsFromTheTrace)
{
    const std::string path = CreateTempDirFilename("paths-trace.csv");
    std::ofstream(path) << "seq,sent_ms,delay_ms\n0,0,30\n1,20,-1\n2,40,50\n";
    const std::string json = RunCommand("run", {"--trace=" + path, "--base-delay=5ms"}).json;
    for (const std::string part : {R"("topology": "direct")",
                                   R"("duration": "60ms")",
                                   R"("packets_received": 2,)",
                                   R"("network_delay_ms": 45.0,)",
                                   "5ms is added"})
    {
        NS_TEST_EXPECT_MSG_NE(json.find(part), std::string::npos, part << " in " << json);
    }
    VOIP_EXPECT_ERROR(RunCommand("run", {"--base-delay=5ms"}), "give --trace too");
}

void
Stamp(std::vector<int64_t>* times, Ptr<const Packet>)
{
    times->push_back(Simulator::Now().GetMilliSeconds());
}

VOIP_TEST(WorksOnAUsersLink)
{
    NodeContainer nodes;
    nodes.Create(2);
    PointToPointHelper link;
    link.SetDeviceAttribute("DataRate", DataRateValue(DataRate("1Gbps")));
    link.SetChannelAttribute("Delay", TimeValue(MilliSeconds(7)));
    const NetDeviceContainer devices = link.Install(nodes);
    Trace pattern = MakeTrace({0, LOST, 0}, 0);
    pattern.timed = false;
    pattern.delays = Trace::UNKNOWN;
    ImpairmentHelper helper;
    helper.Add([replay = Prepare(pattern)] { return CreateObject<TracedPath>(replay); });
    helper.Add("uniform:min=2ms,max=2ms");
    helper.Install(devices);
    std::vector<int64_t> drops;
    std::vector<int64_t> arrivals;
    devices.Get(0)->TraceConnectWithoutContext("PhyTxDrop", MakeBoundCallback(&Stamp, &drops));
    devices.Get(1)->TraceConnectWithoutContext("MacRx", MakeBoundCallback(&Stamp, &arrivals));
    for (int64_t i = 0; i < 3; ++i)
    {
        Simulator::ScheduleWithContext(nodes.Get(0)->GetId(),
                                       MilliSeconds(20 * i),
                                       &NetDevice::Send,
                                       devices.Get(0),
                                       Create<Packet>(100),
                                       devices.Get(1)->GetAddress(),
                                       0x0800);
    }
    Simulator::Run();
    NS_TEST_EXPECT_MSG_EQ((drops == std::vector<int64_t>{20}), true, "the device sees the drop");
    NS_TEST_EXPECT_MSG_EQ((arrivals == std::vector<int64_t>{9, 49}),
                          true,
                          "the link keeps its delay");
}

} // namespace ns3::voip::tests::paths_suite
