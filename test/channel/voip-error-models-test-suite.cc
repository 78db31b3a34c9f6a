// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test.h"

#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/simple-channel.h"
#include "ns3/simple-net-device.h"
#include "ns3/string.h"
#include "ns3/voip-attributes.h"
#include "ns3/voip-gilbert-loss-model.h"

#include <cmath>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip::tests::error_models_suite
{

Suite g_suite("voip-error-models");

using Losses = std::vector<bool>;

constexpr size_t PACKETS = 100000;

template <typename Model = LossModel>
Ptr<Model>
Make(const std::string& spec, int64_t stream = 0)
{
    auto model = ParseLoss(spec)->Create<Model>();
    model->AssignStreams(stream);
    return model;
}

void
RunFor(const Time& time)
{
    Simulator::Stop(time);
    Simulator::Run();
}

/// Passes @p count packets, each followed by a wait of @p gap.
Losses
Sample(Ptr<ErrorModel> model, size_t count, const Time& gap = Time())
{
    const auto packet = Create<Packet>(10);
    Losses losses;
    while (losses.size() < count)
    {
        losses.push_back(model->IsCorrupt(packet));
        if (!gap.IsZero())
        {
            RunFor(gap);
        }
    }
    return losses;
}

/// @return the length of each run of losses
std::vector<double>
Runs(const Losses& losses)
{
    std::vector<double> runs;
    for (size_t i = 0; i < losses.size(); ++i)
    {
        if (losses[i])
        {
            if (i == 0 || !losses[i - 1])
            {
                runs.push_back(0);
            }
            ++runs.back();
        }
    }
    return runs;
}

/// @return how many standard errors the mean of value(0 ... count - 1) is from @p expected. The
///         error comes from the means of 50 batches, so neighbours may be correlated.
double
Deviation(size_t count, const std::function<double(size_t)>& value, double expected)
{
    constexpr size_t BATCHES = 50;
    const size_t size = count / BATCHES;
    double sum = 0;
    double squares = 0;
    for (size_t batch = 0; batch < BATCHES; ++batch)
    {
        double mean = 0;
        for (size_t i = 0; i < size; ++i)
        {
            mean += value(batch * size + i) / static_cast<double>(size);
        }
        sum += mean;
        squares += mean * mean;
    }
    const double mean = sum / BATCHES;
    return std::abs(mean - expected) / std::sqrt((squares / BATCHES - mean * mean) / (BATCHES - 1));
}

/// Expects the mean of @p value, an expression in i, within four standard errors of @p expected.
#define EXPECT_MEAN(count, value, expected, what)                                                  \
    do                                                                                             \
    {                                                                                              \
        const auto sample = [&](size_t i) -> double { return value; };                             \
        const double deviation = Deviation(count, sample, expected);                               \
        NS_TEST_EXPECT_MSG_LT(deviation, 4, what);                                                 \
    } while (false)

VOIP_TEST(GilbertRunsAreGeometric)
{
    struct Case
    {
        const char* spec;
        double loss;
        double burst;
        int gapMs;
    };

    for (const Case& c :
         std::vector<Case>{{"10%", 0.1, 1 / 0.9, 0},
                           {"gilbert:loss=10%,burst=2", 0.1, 2, 0},
                           {"gilbert:loss=20%,burst-ratio=3", 0.2, 3.75, 0},
                           {"gilbert:loss=40%,burst-ratio=0.8", 0.4, 4.0 / 3, 0},
                           {"gilbert-elliott:p=5%,r=20%", 0.2, 5, 0},
                           {"gilbert-elliott:p=30%", 0.3, 1 / 0.7, 0},
                           {"four-state:p13=5%,p31=20%", 0.2, 5, 0},
                           {"gilbert:loss=10%,burst=2,clock=time", 0.1, 2, 20},
                           {"gilbert-elliott:p=5%,r=20%,clock=time,step=30ms", 0.2, 5, 30}})
    {
        const auto model = Make(c.spec);
        NS_TEST_EXPECT_MSG_EQ_TOL(model->GetTheoreticalLoss(), c.loss, 1e-12, c.spec);
        const Losses losses = Sample(model, PACKETS, MilliSeconds(c.gapMs));
        EXPECT_MEAN(PACKETS, losses[i], c.loss, c.spec << ": loss");
        const auto runs = Runs(losses);
        EXPECT_MEAN(runs.size(), runs[i], c.burst, c.spec << ": mean run");
        for (int length = 1; length <= 3; ++length)
        {
            const double share = std::pow(1 - 1 / c.burst, length - 1) / c.burst;
            EXPECT_MEAN(runs.size(), runs[i] == length, share, c.spec << ": runs of " << length);
        }
    }
}

VOIP_TEST(GilbertElliottLosesInBothStates)
{
    const auto model = Make("gilbert-elliott:p=5%,r=20%,bad-loss=70%,good-loss=5%");
    NS_TEST_EXPECT_MSG_EQ_TOL(model->GetTheoreticalLoss(), 0.18, 1e-12, "theory");
    const Losses losses = Sample(model, PACKETS + 1);
    EXPECT_MEAN(PACKETS, losses[i], 0.18, "loss");
    const double covariance = 0.2 * 0.8 * 0.65 * 0.65 * (1 - 0.05 - 0.2);
    EXPECT_MEAN(PACKETS, losses[i] && losses[i + 1], 0.18 * 0.18 + covariance, "pairs");
}

VOIP_TEST(FourStateMatchesItsBalanceEquations)
{
    // The weights of states 1 to 4 are 1, 1/30, 1/10 and 1/50.
    const double loss = 0.12 / (1.12 + 1.0 / 30);
    const auto model = Make("four-state:p13=3%,p31=30%,p32=20%,p23=60%,p14=2%");
    NS_TEST_EXPECT_MSG_EQ_TOL(model->GetTheoreticalLoss(), loss, 1e-12, "theory");
    const Losses losses = Sample(model, PACKETS);
    EXPECT_MEAN(PACKETS, losses[i], loss, "loss");
    // Runs start in state 3 with weight 0.05, and last 2 packets; in state 4 with weight 0.02.
    const auto runs = Runs(losses);
    EXPECT_MEAN(runs.size(), runs[i], 12.0 / 7, "mean run");
    EXPECT_MEAN(runs.size(), runs[i] == 1, 4.5 / 7, "single losses");
}

VOIP_TEST(ChainsAtTheLimits)
{
    for (const auto& [spec, loss] :
         std::map<std::string, double>{{"0%", 0},
                                       {"100%", 1},
                                       {"gilbert:loss=0%,burst=2", 0},
                                       {"gilbert:loss=0%,fade=40ms", 0},
                                       {"gilbert:loss=50%,burst=1", 0.5},
                                       {"gilbert-elliott:p=0%,r=0%,clock=time", 0},
                                       {"gilbert-elliott:p=1%,r=0%,clock=time", 1},
                                       {"four-state:p13=0%,p31=0%,p32=50%,p23=0%", 0},
                                       {"four-state:p13=1%,p31=0%,p23=0%", 1},
                                       {"four-state:p13=1%,p31=10%,p32=10%,p23=0%", 0}})
    {
        const auto model = Make(spec);
        NS_TEST_EXPECT_MSG_EQ_TOL(model->GetTheoreticalLoss(), loss, 1e-12, spec);

        Sample(model, 100, Seconds(1));
        NS_TEST_EXPECT_MSG_EQ(model->GetDrops(), static_cast<uint64_t>(100 * loss), spec);
    }
    NS_TEST_EXPECT_MSG_EQ(Make<TwoStateLossModel>("gilbert:loss=80%,burst=4")->GetChain().p,
                          1,
                          "rounding at the limit");
}

VOIP_TEST(ChainsStartStationary)
{
    for (const char* spec :
         {"gilbert:loss=25%,burst=100", "gilbert:loss=25%,fade=1s", "four-state:p13=1%,p31=3%"})
    {
        const auto model = Make(spec);
        EXPECT_MEAN(5000, (model->Reset(), Sample(model, 1)[0]), 0.25, spec);
    }
}

VOIP_TEST(TimeClockForgetsExponentially)
{
    const auto model = Make<TwoStateLossModel>("gilbert:loss=20%,fade=40ms");
    const Losses losses = Sample(model, PACKETS + 20, MilliSeconds(5));
    for (const int lag : {0, 1, 4, 8, 20})
    {
        // The rates are 25 and 6.25 a second.
        const double stillBad = 0.2 + 0.8 * std::exp(-31.25 * 0.005 * lag);
        EXPECT_MEAN(PACKETS, losses[i] && losses[i + lag], 0.2 * stillBad, "lag " << lag);
        const auto transitions = model->GetChain().GetTransitions(MilliSeconds(5 * lag));
        NS_TEST_EXPECT_MSG_EQ_TOL(transitions[1][1], stillBad, 1e-12, "matrix at lag " << lag);
    }
    for (const char* spec : {"gilbert-elliott:p=5%,r=20%", "gilbert-elliott:p=5%,r=20%,clock=time"})
    {
        const auto step =
            Make<TwoStateLossModel>(spec)->GetChain().GetTransitions(MilliSeconds(20));
        NS_TEST_EXPECT_MSG_EQ_TOL(step[0][1], 0.05, 1e-12, spec);
        NS_TEST_EXPECT_MSG_EQ_TOL(step[1][0], 0.2, 1e-12, spec);
    }
}

using Path = std::vector<std::pair<Time, bool>>;

void
AddState(Path* path, Time when, bool bad)
{
    path->emplace_back(when, bad);
}

VOIP_TEST(TimeClockIgnoresTheTraffic)
{
    std::vector<Path> paths;
    for (const int packets : {0, 7, 5000})
    {
        const auto model = Make("gilbert-elliott:p=5%,r=20%,bad-loss=50%,clock=time");
        model->TraceConnectWithoutContext("State",
                                          MakeBoundCallback(&AddState, &paths.emplace_back()));
        for (const char* p : {"10%", "2%"})
        {
            Sample(model, packets, MilliSeconds(2));
            RunFor(Seconds(10) - MilliSeconds(2 * packets));
            model->SetAttribute("P", StringValue(p));
        }
        RunFor(Seconds(10));
        Sample(model, 1);
        Simulator::Destroy();
    }
    NS_TEST_EXPECT_MSG_GT(paths[0].size(), 50, "changes of state");
    NS_TEST_EXPECT_MSG_EQ((paths[0] == paths[1] && paths[0] == paths[2]), true, "the same path");
}

VOIP_TEST(StateTraceGivesTheFades)
{
    const auto model = Make("gilbert:loss=10%,fade=40ms");
    Path path;
    model->TraceConnectWithoutContext("State", MakeBoundCallback(&AddState, &path));
    Sample(model, 2, Hours(1));
    const size_t first = path[0].second ? 0 : 1;
    const auto stay = [&](size_t i) { return (path[i + 1].first - path[i].first).GetSeconds(); };
    EXPECT_MEAN(path.size() / 2 - 2, stay(first + 2 * i), 0.04, "fade");
    EXPECT_MEAN(path.size() / 2 - 2, stay(first + 2 * i + 1), 0.36, "time between fades");
}

VOIP_TEST(AttributesChangeMidRun)
{
    const auto model = CreateObject<GilbertLossModel>();
    model->AssignStreams(0);
    VOIP_EXPECT_ERROR(Sample(model, 1), "needs loss");
    RunFor(Seconds(1));
    model->SetAttribute("Loss", DoubleValue(0.1));
    model->SetAttribute("Burst", DoubleValue(2));
    Losses losses = Sample(model, PACKETS);
    EXPECT_MEAN(PACKETS, losses[i], 0.1, "at first");
    // Between these calls the attributes describe no chain.
    model->SetAttribute("Loss", DoubleValue(0.8));
    model->SetAttribute("Fade", TimeValue(MilliSeconds(40)));
    model->SetAttribute("Burst", DoubleValue(UNSET));
    losses = Sample(model, 10000, MilliSeconds(20));
    EXPECT_MEAN(10000, losses[i], 0.8, "after the change");
}

VOIP_TEST(StreamsDecideTheLosses)
{
    for (const char* spec : {"30%",
                             "gilbert-elliott:p=5%,r=20%,bad-loss=50%",
                             "four-state:p13=30%",
                             "burst:count=20,length=3"})
    {
        const Losses losses = Sample(Make(spec, 8), 1000);
        NS_TEST_EXPECT_MSG_EQ((losses == Sample(Make(spec, 8), 1000)), true, spec);
        NS_TEST_EXPECT_MSG_EQ((losses == Sample(Make(spec, 12), 1000)), false, spec);
        NS_TEST_EXPECT_MSG_LT(Make(spec)->AssignStreams(0), 5, spec);
    }
}

VOIP_TEST(BurstsAtGivenPlaces)
{
    const auto model = Make("burst:count=2,length=2,time=1/6,window=8");
    const Losses losses = Sample(model, 16);
    std::string pattern;
    for (const bool lost : losses)
    {
        pattern += lost ? 'x' : '.';
    }
    NS_TEST_EXPECT_MSG_EQ(pattern, ".xx...xx.xx...xx", "two windows");
    NS_TEST_EXPECT_MSG_EQ(model->GetTheoreticalLoss(), 0.5, "theory");
}

VOIP_TEST(BurstsAtRandom)
{
    const auto model = Make("burst:count=4,length=2,max-length=5,window=25");
    NS_TEST_EXPECT_MSG_EQ_TOL(model->GetTheoreticalLoss(), 0.56, 1e-12, "theory");
    const auto runs = Runs(Sample(model, PACKETS));
    NS_TEST_EXPECT_MSG_EQ(runs.size(), PACKETS / 25 * 4, "bursts never merge");
    for (int length = 2; length <= 5; ++length)
    {
        EXPECT_MEAN(runs.size(), runs[i] == length, 0.25, "bursts of " << length);
    }
    const Losses single = Sample(Make("burst:count=1,length=1,window=5"), PACKETS);
    for (size_t place = 0; place < 4; ++place)
    {
        EXPECT_MEAN(PACKETS / 5, single[5 * i + place], 0.25, "place " << place);
    }
}

void
CountDrop(uint64_t* count, Ptr<const Packet>)
{
    ++*count;
}

bool
CountReceived(uint64_t* count, Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&)
{
    ++*count;
    return true;
}

VOIP_TEST(DropsOnANetDevice)
{
    const auto channel = CreateObject<SimpleChannel>();
    const auto attach = [&] {
        auto device = CreateObject<SimpleNetDevice>();
        device->SetAddress(Mac48Address::Allocate());
        device->SetChannel(channel);
        CreateObject<Node>()->AddDevice(device);
        return device;
    };
    const auto sender = attach();
    const auto receiver = attach();
    const auto model = Make("gilbert:loss=10%,burst=2");
    uint64_t traced = 0;
    uint64_t received = 0;
    model->TraceConnectWithoutContext("Drop", MakeBoundCallback(&CountDrop, &traced));
    receiver->SetAttribute("ReceiveErrorModel", PointerValue(model));
    receiver->SetReceiveCallback(MakeBoundCallback(&CountReceived, &received));
    const auto isLost = [&] {
        const uint64_t before = received;
        sender->Send(Create<Packet>(100), receiver->GetAddress(), 0);
        RunFor(MilliSeconds(20));
        return received == before;
    };
    EXPECT_MEAN(10000, isLost(), 0.1, "loss");
    model->Disable();
    for (int i = 0; i < 100; ++i)
    {
        NS_TEST_ASSERT_MSG_EQ(isLost(), false, "disabled");
    }
    NS_TEST_EXPECT_MSG_EQ(model->GetPackets(), 10000, "packets");
    NS_TEST_EXPECT_MSG_EQ(model->GetDrops(), 10100 - received, "drops");
    NS_TEST_EXPECT_MSG_EQ(traced, model->GetDrops(), "trace");
}

VOIP_TEST(BadSpecsSayWhatIsPossible)
{
    NS_TEST_EXPECT_MSG_EQ(ParseLoss(" None ").has_value(), false, "none");
    for (const auto& bad : std::map<std::string, std::string>{
             {"0.1", "has no unit"},
             {"10", "has no unit"},
             {"120%", "0% to 100%"},
             {"-1%", "0% to 100%"},
             {"", "unknown kind"},
             {"gilbret:loss=1%", "gilbert-elliott"},
             {"random", "needs loss"},
             {"gilbert:burst=2", "needs loss"},
             {"gilbert:loss=10%", "exactly one of"},
             {"gilbert:loss=10%,burst=2,fade=40ms", "exactly one of"},
             {"gilbert:loss=10%,burst=0.5", "from 1 to"},
             {"gilbert:loss=80%,burst=2", "burst must be at least 4"},
             {"gilbert:loss=10%,burst-ratio=0.8", "at least 0.9"},
             {"gilbert:loss=100%,burst=2", "random:loss=100%"},
             {"gilbert:loss=10%,burst=1.1,clock=time", "above 1.1112"},
             {"gilbert:loss=10%,burst-ratio=1,clock=time", "above 1"},
             {"gilbert:loss=10%,burst=2,step=10ms", "add clock=time"},
             {"gilbert:loss=10%,burst=2,clock=time,step=0ms", "above 0ms"},
             {"gilbert:loss=10%,burst=2,clock=time,step=1us", "at least 0.1ms"},
             {"gilbert:loss=10%,fade=0ms", "at least 0.1ms"},
             {"gilbert:loss=10%,fade=40", "has no unit"},
             {"gilbert:loss=10%,fade=2h", "to 3600s"},
             {"gilbert:loss=10%,fade=40ms,clock=packet", "needs the time clock"},
             {"gilbert:loss=10%,fade=40ms,step=20ms", "no meaning"},
             {"gilbert-elliott:r=10%", "needs p"},
             {"gilbert-elliott:p=10%,clock=time", "below 100%"},
             {"four-state", "needs p13"},
             {"four-state:p13=60%,p14=50%", "at most 100%"},
             {"four-state:p13=10%,p32=50%", "p31=90%"},
             {"burst:count=3", "needs a count and a length"},
             {"burst:count=3,length=4,max-length=2", "at least length=4"},
             {"burst:count=3,length=4,window=14", "at least 15"},
             {"burst:count=2,length=4,time=5", "one start for each"},
             {"burst:count=2,length=4,time=5/9", "merge"},
             {"burst:count=2,length=4,time=0/996", "merge"},
             {"burst:count=1,length=4,time=997", "from 0 to 996"},
             {"burst:count=1,length=4,time=2s", "packet of the window"}})
    {
        VOIP_EXPECT_ERROR(ParseLoss(bad.first), bad.second);
    }
}

} // namespace ns3::voip::tests::error_models_suite
