// SPDX-License-Identifier: GPL-2.0-only

#include "drain-watch.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv6.h"
#include "ns3/point-to-point-net-device.h"
#include "ns3/queue-disc.h"
#include "ns3/queue.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/voip-impairment.h"
#include "ns3/voip-link-fec.h"
#include "ns3/voip-receiver-feedback.h"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace ns3::voip
{

namespace
{

bool
HasBacklog(const Ptr<NetDevice>& device)
{
    const auto control = device->GetNode()->GetObject<TrafficControlLayer>();
    const Ptr<QueueDisc> disc = control ? control->GetRootQueueDiscOnDevice(device) : nullptr;
    const auto wire = DynamicCast<PointToPointNetDevice>(device);
    return (disc && disc->GetNPackets() > 0) || (wire && !wire->GetQueue()->IsEmpty());
}

class DrainWatch : public SimpleRefCount<DrainWatch>
{
  public:
    DrainWatch(Ptr<Topology> topology, std::vector<Call> calls, const Time& drainTime, Time end);

    /// The traces are connected only now, so that the run itself pays nothing.
    void Start();

  private:
    void NoteIpv4(Ptr<const Packet> packet, Ptr<Ipv4> ip, uint32_t interface);

    void NoteIpv6(Ptr<const Packet> packet, Ptr<Ipv6> ip, uint32_t interface)
    {
        m_lastBusy = Max(m_lastBusy, Simulator::Now());
    }

    void Check();

    Ptr<Topology> m_topology;
    std::vector<Call> m_calls;
    std::vector<Ptr<NetDevice>> m_devices;
    Time m_quietTime; ///< For how long nothing must have happened
    Time m_end;
    Time m_lastBusy;
};

DrainWatch::DrainWatch(Ptr<Topology> topology,
                       std::vector<Call> calls,
                       const Time& drainTime,
                       Time end)
    : m_topology(topology),
      m_calls(std::move(calls)),
      m_quietTime(drainTime),
      m_end(std::move(end))
{
    for (const Topology::Link& link : topology->GetLinks())
    {
        m_devices.insert(m_devices.end(), link.devices.Begin(), link.devices.End());
    }
    for (const Ptr<NetDevice>& device : m_devices)
    {
        if (const auto encoder = device->GetObject<LinkFecSender>())
        {
            TimeValue timeout; // It holds its parity for that long.
            encoder->GetAttribute("Timeout", timeout);
            m_quietTime = Max(m_quietTime, drainTime + timeout.Get());
        }
    }
}

void
DrainWatch::Start()
{
    m_lastBusy = Simulator::Now();
    const NodeContainer nodes = m_topology->GetNodes();
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        if (const auto ip = (*node)->GetObject<Ipv4>())
        {
            ip->TraceConnectWithoutContext("Rx", MakeCallback(&DrainWatch::NoteIpv4, this));
        }
        if (const auto ip = (*node)->GetObject<Ipv6>())
        {
            ip->TraceConnectWithoutContext("Rx", MakeCallback(&DrainWatch::NoteIpv6, this));
        }
    }
    Check();
}

void
DrainWatch::NoteIpv4(Ptr<const Packet> packet, Ptr<Ipv4> ip, uint32_t interface)
{
    // Routing protocols broadcast for ever.
    Ipv4Header header;
    packet->PeekHeader(header);
    const Ipv4Address to = header.GetDestination();
    if (!to.IsBroadcast() &&
        (ip->GetNAddresses(interface) == 0 || to != ip->GetAddress(interface, 0).GetBroadcast()))
    {
        m_lastBusy = Max(m_lastBusy, Simulator::Now());
    }
}

void
DrainWatch::Check()
{
    const Time now = Simulator::Now();
    for (const Ptr<NetDevice>& device : m_devices)
    {
        const auto chain = device->GetObject<ImpairmentChain>();
        m_lastBusy = Max(m_lastBusy, chain ? chain->GetLastArrival() : Time());
        m_lastBusy = Max(m_lastBusy, HasBacklog(device) ? now : Time());
    }
    const auto isOver = [](const Call& call) {
        const Ptr<ReceiverFeedback> feedback = call.receiver->GetFeedback();
        return !(feedback && feedback->IsReporting()) && call.meter->IsSettled();
    };
    if (now >= Max(m_end, m_lastBusy + m_quietTime) && !m_topology->IsHoldingPackets() &&
        std::all_of(m_calls.begin(), m_calls.end(), isOver))
    {
        Simulator::Stop();
        return;
    }
    Simulator::Schedule(MilliSeconds(100), &DrainWatch::Check, Ptr<DrainWatch>(this));
}

} // namespace

void
StopWhenDrained(Ptr<Topology> topology,
                const std::vector<Call>& calls,
                const Time& lastPacket,
                const Time& end)
{
    if (const auto drainTime = topology->GetDrainTime())
    {
        Simulator::Schedule(lastPacket,
                            &DrainWatch::Start,
                            Create<DrainWatch>(topology, calls, *drainTime, end));
    }
}

} // namespace ns3::voip
