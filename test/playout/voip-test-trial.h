// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_TEST_TRIAL_H
#define VOIP_TEST_TRIAL_H

#include "../voip-test-wire.h"

#include "ns3/boolean.h"

#include <cmath>
#include <cstdint>
#include <functional>
#include <random>
#include <string>
#include <vector>

namespace ns3::voip::tests
{

/// A one-minute call whose delay in ms is a function of the time in s.
struct Trial
{
    CallResult Run(const std::string& playout) const
    {
        CallHelper helper;
        helper.SetCodec(codec);
        helper.SetPlayout(playout);
        helper.SetTalk(talk);
        helper.SetFec(fec);
        helper.SetMeterAttribute("KeepPackets", BooleanValue(true));
        std::mt19937 random(1);
        const Wire wire(helper, Seconds(60), [&](uint64_t, const CallTag& tag) {
            return std::vector<Time>(
                static_cast<double>(random() % 1000) < lossPct * 10 ? 0 : 1,
                MicroSeconds(std::llround(1000 * delay(tag.sendTime.GetSeconds()))));
        });
        helper.AssignStreams(0);
        Simulator::Run();
        CallResult result = wire.call.GetResult();
        Simulator::Destroy();
        return result;
    }

    std::function<double(double)> delay;
    std::string talk{"continuous"};
    std::string fec{"none"};
    double lossPct{0};
    std::string codec{"g711"};
};

inline double
Steady(double)
{
    return 50;
}

/// @return 50 ms, but for @p ms more from @p start s to @p end s
inline std::function<double(double)>
Raised(double start, double end, double ms)
{
    return [=](double t) { return t >= start && t < end ? 50 + ms : 50; };
}

/// @return 50 ms, but the path holds all packets from @p start s to @p end s
inline std::function<double(double)>
Stalled(double start, double end)
{
    return [=](double t) { return t >= start && t < end ? 50 + 1000 * (end - t) : 50; };
}

} // namespace ns3::voip::tests

#endif // VOIP_TEST_TRIAL_H
