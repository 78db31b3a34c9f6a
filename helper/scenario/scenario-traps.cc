// SPDX-License-Identifier: GPL-2.0-only

#include "scenario-traps.h"

#include "ns3/string.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-loss-model.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <set>
#include <string>

namespace ns3::voip
{

namespace
{

void
WarnCalls(const Scenario& scenario,
          const std::vector<Call>& calls,
          const std::set<uint32_t>& concerned,
          const std::string& text)
{
    for (const uint32_t call : concerned)
    {
        calls.at(call).meter->AddWarning(text);
    }
    if (!concerned.empty() && scenario.warn)
    {
        scenario.warn(text);
    }
}

void
WarnOfPhases(const Scenario& scenario,
             const std::vector<Call>& calls,
             const PhaseWatch::Finding& queue)
{
    constexpr double LEAST_GAP = 0.005; // Less costs about a point of R.
    const Time packetTime = calls.front().sender->GetCodecInfo().GetPacketTime();
    std::set<uint32_t> concerned;
    double least = 1;
    double most = 0;
    for (const auto& [call, drops] : queue.drops)
    {
        const CallResult result = calls.at(call).GetResult();
        const double loss = static_cast<double>(drops) /
                            static_cast<double>(result.voiceSent + result.voiceInFlight);
        least = std::min(least, loss);
        most = std::max(most, loss);
        concerned.insert(call);
    }
    // Senders whose jitter covers a packet time have no phase.
    if (most - least >= LEAST_GAP && scenario.sendJitter < packetTime)
    {
        const auto percent = [](double loss) { return Concat(std::round(1000 * loss) / 10, "%"); };
        WarnCalls(scenario,
                  calls,
                  concerned,
                  Concat("calls that share the queue of link ",
                         queue.link,
                         " lose from ",
                         percent(least),
                         " to ",
                         percent(most),
                         " there, because periodic senders lock to it (the phase effect): put them "
                         "out of step with --send-jitter=",
                         FormatTime(packetTime)));
    }
}

void
WarnOfLinkParity(const Scenario& scenario, const std::vector<Call>& calls)
{
    const auto factory = ParseLoss(scenario.loss);
    if (StringValue scope;
        factory && factory->Create()->GetAttributeFailSafe("Per", scope) && scope.Get() == "flow")
    {
        std::set<uint32_t> all;
        for (uint32_t call = 0; call < calls.size(); ++call)
        {
            all.insert(call);
        }
        WarnCalls(scenario,
                  calls,
                  all,
                  "with per=flow the parity of --link-fec has a chain of its own, and escapes any "
                  "burst that hits a call, which flatters it: leave out per=flow");
    }
}

} // namespace

void
WarnOfTraps(const Scenario& scenario,
            const std::vector<Call>& calls,
            const LossHelper& loss,
            const ImpairmentHelper& jitter,
            const std::vector<PhaseWatch::Finding>& unequalQueues)
{
    for (const PhaseWatch::Finding& queue : unequalQueues)
    {
        WarnOfPhases(scenario, calls, queue);
    }
    // FEC on a link protects all its flows together, so there they are meant to share one chain.
    if (Lower(scenario.linkFec) != "none")
    {
        WarnOfLinkParity(scenario, calls);
        return;
    }
    WarnCalls(scenario,
              calls,
              loss.GetCoupledCalls(),
              "all packets on a link step one shared loss chain, so each call sees shorter bursts "
              "than it would alone: for independent calls, add per=flow to --loss");
    WarnCalls(
        scenario,
        calls,
        jitter.GetCoupledCalls(),
        "packets on a link with shared jitter wait behind those of other flows, so each call has "
        "more delay than it would alone: for independent calls, add per=flow to --jitter");
}

} // namespace ns3::voip
