// SPDX-License-Identifier: GPL-2.0-only

#include "voip-direct-topology.h"

#include "direct-path.h"

#include "ns3/error-model.h"
#include "ns3/pointer.h"
#include "ns3/simple-net-device.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"
#include "ns3/voip-call-helper.h"
#include "ns3/voip-impairment.h"
#include "ns3/voip-input-error.h"

#include <memory>
#include <utility>
#include <vector>

namespace ns3::voip
{

VOIP_REGISTER_COMPONENT(DirectTopology,
                        "direct",
                        "no IP stack, so much faster; delay is that of the whole path");

TypeId
DirectTopology::GetTypeId()
{
    static TypeId tid = AddPairKeys(TypeId("ns3::voip::DirectTopology").SetParent<Topology>())
                            .SetGroupName("VoipFec")
                            .AddConstructor<DirectTopology>()
                            .AddAttribute("Delay",
                                          "One way, over all the links.",
                                          TimeValue(MilliSeconds(50)),
                                          MakeTimeAccessor(&DirectTopology::m_delay),
                                          MakeTimeChecker(Seconds(0), Seconds(10)))
                            .AddAttribute("Links",
                                          "Links in series, each of which can have loss.",
                                          UintegerValue(1),
                                          MakeUintegerAccessor(&DirectTopology::m_linkCount),
                                          MakeUintegerChecker<uint32_t>(1, UINT8_MAX));
    return tid;
}

DirectTopology::DirectTopology() = default;

DirectTopology::~DirectTopology() = default;

std::optional<Time>
DirectTopology::GetDrainTime() const
{
    return Max(Seconds(1), 2 * m_delay);
}

void
DirectTopology::DoBuild(uint32_t calls, bool ipv6)
{
    m_ipv6 = ipv6;
    const NodeContainer nodes = AddNodes(2);
    for (uint32_t i = 0; i < m_linkCount; ++i)
    {
        NetDeviceContainer devices;
        for (uint32_t end = 0; end < 2; ++end)
        {
            devices.Add(CreateObject<SimpleNetDevice>());
            nodes.Get(end)->AddDevice(devices.Get(end));
        }
        AddLink(Concat("link", i), devices);
    }
    SetPlace(nodes.Get(0), {"n0", {}});
    SetPlace(nodes.Get(1), {"n1", {}});
    AddEndpoints(nodes.Get(0), nodes.Get(1));
    ApplyPairKeys(calls, nodes);
}

Address
DirectTopology::GetAddress(Ptr<Node> node) const
{
    return m_ipv6 ? Address(Ipv6Address::GetAny()) : Address(Ipv4Address::GetAny());
}

Call
DirectTopology::InstallCall(CallHelper& helper,
                            Ptr<Node> from,
                            Ptr<Node> to,
                            const Time& start,
                            const Time& duration)
{
    const bool back = to == GetNodes().Get(0);
    Call call = Topology::InstallCall(helper, from, to, start, duration);
    call.receiver->SetAttribute("Port", UintegerValue(0));
    call.sender->SetTransport(DirectPath(GetLinks(), back, m_delay, PeekPointer(call.receiver)));
    call.receiver->SetTransport(DirectPath(GetLinks(), !back, m_delay, PeekPointer(call.sender)));
    if (!m_line || m_line->GetDelay() != m_delay)
    {
        m_line = Create<DirectLine>(m_delay);
    }
    call.sender->SetShortcut(
        std::make_unique<DirectShortcut>(GetLinks(), back, m_line, PeekPointer(call.receiver)));
    return call;
}

void
DirectTopology::DoEnablePcap(const std::string& path, Ptr<NetDevice> device)
{
    Reject("the direct topology has no IP packets to capture: use chain:hops=1");
}

} // namespace ns3::voip
