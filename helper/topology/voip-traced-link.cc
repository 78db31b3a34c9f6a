// SPDX-License-Identifier: GPL-2.0-only

#include "voip-traced-link.h"

#include "static-network.h"
#include "voip-wired-topology.h"

#include "ns3/point-to-point-net-device.h"
#include "ns3/simulator.h"
#include "ns3/voip-impairment-helper.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

/// Hands out the bytes of a trace's opportunities to packets in turn.
class DeliveryPacer
{
  public:
    DeliveryPacer(std::shared_ptr<const DeliveryTrace> trace, const Time& offset)
        : m_trace(std::move(trace)),
          m_offset(offset.GetNanoSeconds())
    {
        Enter(0, 0);
    }

    /// @return the time from now until a packet of @p bytes has been delivered whole
    Time Take(int64_t bytes);

  private:
    static constexpr int64_t MS = 1'000'000;

    void Enter(int64_t round, size_t index)
    {
        m_round = round + static_cast<int64_t>(index / m_trace->moments.size());
        m_index = index % m_trace->moments.size();
        const DeliveryTrace::Moment& moment = m_trace->moments[m_index];
        m_time = (m_round * m_trace->GetPeriodMs() + moment.ms) * MS;
        m_left = int64_t{moment.opportunities} * DeliveryTrace::OPPORTUNITY_BYTES;
    }

    std::shared_ptr<const DeliveryTrace> m_trace;
    int64_t m_offset;

    /// @name The earliest moment that has bytes left
    /// @{
    int64_t m_round{0}; ///< How often the trace has started again
    size_t m_index{0};
    int64_t m_time{0}; ///< In ns
    int64_t m_left{0};
    /// @}
};

Time
DeliveryPacer::Take(int64_t bytes)
{
    const int64_t now = Simulator::Now().GetNanoSeconds() + m_offset;
    if (m_time < now)
    {
        // A round's last moment is at the very end of its period.
        const int64_t period = m_trace->GetPeriodMs() * MS;
        const int64_t round = (now - 1) / period;
        const auto& moments = m_trace->moments;
        const auto next =
            std::partition_point(moments.begin(), moments.end(), [&](const auto& moment) {
                return round * period + moment.ms * MS < now;
            });
        Enter(round, next - moments.begin());
    }
    for (; bytes > m_left; Enter(m_round, m_index + 1))
    {
        bytes -= m_left;
    }
    m_left -= bytes;
    return NanoSeconds(m_time - now);
}

// The device tells of a packet just before it works out when that arrives, and when the next may
// go.
void
Pace(std::shared_ptr<DeliveryPacer> pacer,
     PointToPointNetDevice* device,
     ImpairmentChain* chain,
     Ptr<const Packet> frame)
{
    constexpr uint32_t PPP_BYTES = 2;
    const Time wait = pacer->Take(frame->GetSize() - PPP_BYTES + DeliveryTrace::HEADER_BYTES);
    device->SetInterframeGap(wait);
    chain->SetHold(wait);
}

} // namespace

void
FollowDeliveryTrace(Ptr<NetDevice> device,
                    std::shared_ptr<const DeliveryTrace> trace,
                    const Time& offset)
{
    const auto link = DynamicCast<PointToPointNetDevice>(device);
    if (!link)
    {
        Reject("only a point-to-point link can follow a trace of its rate");
    }
    const Ptr<ImpairmentChain> chain = ImpairmentHelper::GetChain(device);
    // At this rate a frame takes no time, so that several can share an opportunity.
    link->SetDataRate(DataRate(uint64_t{1} << 60));
    link->TraceConnectWithoutContext(
        "PhyTxBegin",
        MakeBoundCallback(&Pace,
                          std::make_shared<DeliveryPacer>(std::move(trace), offset),
                          PeekPointer(link),
                          PeekPointer(chain)));
}

std::map<Ptr<NetDevice>, DataRate>
WiredTopology::FollowRateTraces()
{
    std::map<Ptr<NetDevice>, DataRate> rates;
    if ((m_rateTrace + m_rateTraceBack).empty())
    {
        return rates;
    }
    // The first call that crosses a link says which way is forwards.
    std::map<size_t, Ptr<Node>> senders;
    size_t first = 0;
    for (const auto& [caller, callee] : GetEndpointPairs())
    {
        const auto route = m_network->GetRoute(caller, callee);
        first = senders.empty() && !route.empty() ? route[0].first : first;
        senders.insert(route.begin(), route.end());
    }
    const NetDeviceContainer chosen = InContext("rate-trace-links", [&] {
        return SelectLinks(m_rateTraceLinks.empty() ? Concat(senders.count(0) > 0 ? 0 : first)
                                                    : Join(Split(m_rateTraceLinks, ';'), ","));
    });
    const std::set<Ptr<NetDevice>> traced(chosen.Begin(), chosen.End());
    bool crossed = false;
    for (const bool back : {false, true})
    {
        const std::string& path = back ? m_rateTraceBack : m_rateTrace;
        if (path.empty())
        {
            continue;
        }
        const auto trace = std::make_shared<const DeliveryTrace>(ReadDeliveryTrace(path));
        const DataRate mean(std::max<uint64_t>(std::llround(trace->GetMeanRate()), 1));
        std::vector<std::string> ways;
        for (size_t i = 0; i < GetLinks().size(); ++i)
        {
            const Link& link = GetLinks()[i];
            const bool reversed =
                senders.count(i) > 0 && senders.at(i) != link.devices.Get(0)->GetNode();
            if (const Ptr<NetDevice> device = link.devices.Get(reversed == back ? 0 : 1);
                traced.count(device) > 0)
            {
                FollowDeliveryTrace(device, trace, m_rateTraceOffset);
                rates[device] = mean;
                crossed = crossed || senders.count(i) > 0;
                ways.push_back("link " + link.name + " from " + GetPlace(device->GetNode()).name);
            }
        }
        AddNote(Concat("The rate of ",
                       ways.size() == 1 ? ways[0] : Concat(ways.size(), " links"),
                       " follows ",
                       path,
                       ": ",
                       trace->Describe(),
                       m_rateTrace.empty() || m_rateTraceBack.empty()
                           ? " The other direction keeps its fixed rate."
                           : ""));
    }
    if (!crossed)
    {
        AddNote("No call's route has a link of rate-trace-links.");
    }
    return rates;
}

} // namespace ns3::voip
