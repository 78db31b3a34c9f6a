// SPDX-License-Identifier: GPL-2.0-only

#ifdef VOIP_HAVE_WIFI

#include "wifi-topology-network.h"

#include "wifi-modes.h"

#include "ns3/double.h"
#include "ns3/inet-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-neighbour-cache.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-helper.h"

#include <algorithm>
#include <iterator>
#include <set>
#include <utility>
#include <vector>

#ifdef VOIP_HAVE_AODV
#include "ns3/aodv-helper.h"
#endif
#ifdef VOIP_HAVE_OLSR
#include "ns3/olsr-helper.h"
#endif

#include <memory>

namespace ns3::voip
{

namespace
{

constexpr uint16_t PROBE_PORT = 9; // Discard
constexpr int64_t PROBE_COUNT = 10;
constexpr int64_t PROBE_INTERVAL_MS = 500; // Well within AODV's route lifetime of 3 s

/// @return the standard, 802.11b or 802.11a, that has @p rate, and its mode
std::pair<WifiGeneration, WifiMode>
FindRadioMode(const DataRate& rate)
{
    std::set<uint64_t> rates;
    for (const WifiGeneration generation : {GENERATION_B, GENERATION_A})
    {
        for (const WifiMode& mode : ListModes(generation, NARROW_WIDTH))
        {
            if (mode.GetDataRate(NARROW_WIDTH) == rate.GetBitRate())
            {
                return {generation, mode};
            }
            rates.insert(mode.GetDataRate(NARROW_WIDTH));
        }
    }
    std::vector<std::string> known;
    std::transform(rates.begin(), rates.end(), std::back_inserter(known), FormatRate);
    Reject("rate: '",
           FormatRate(rate.GetBitRate()),
           "' is not a rate of 802.11a or 802.11b: use one of ",
           Join(known));
}

std::unique_ptr<Ipv4RoutingHelper>
MakeAdhocRouting(AdhocNetwork::Routing routing)
{
#ifdef VOIP_HAVE_OLSR
    if (routing == AdhocNetwork::OLSR)
    {
        return std::make_unique<OlsrHelper>();
    }
#endif
#ifdef VOIP_HAVE_AODV
    if (routing == AdhocNetwork::AODV)
    {
        return std::make_unique<AodvHelper>();
    }
#endif
    Reject("routing: this build lacks ns-3's ",
           routing == AdhocNetwork::OLSR ? "olsr" : "aodv",
           " module: enable it, and build again");
}

Ipv4Address
GetRadioAddress(uint32_t index)
{
    return Ipv4Address((10U << 24) + index + 1);
}

void
SendRouteProbe(Ptr<Node> from, Ipv4Address to)
{
    const auto socket = Socket::CreateSocket(from, UdpSocketFactory::GetTypeId());
    socket->SendTo(Create<Packet>(1), 0, InetSocketAddress(to, PROBE_PORT));
    socket->Close();
}

void
DiscardRouteProbe(Ptr<Socket> socket)
{
    socket->Recv();
}

using AwaitingRoutes = std::shared_ptr<std::set<uint64_t>>;

// AODV sends a packet that has no route through the loopback interface, and into its queue.
void
NoteSearch(AwaitingRoutes uids, Ptr<const Packet> packet, Ptr<Ipv4> ip, uint32_t interface)
{
    if (interface == 0)
    {
        uids->insert(packet->GetUid());
    }
}

template <typename... Others>
void
NoteEndOfSearch(AwaitingRoutes uids, const Ipv4Header& header, Ptr<const Packet> packet, Others...)
{
    uids->erase(packet->GetUid());
}

} // namespace

void
AdhocNetwork::Check(const DataRate& rate, Routing routing)
{
    FindRadioMode(rate);
    MakeAdhocRouting(routing);
}

AdhocNetwork::AdhocNetwork(const NodeContainer& nodes,
                           const DataRate& rate,
                           double range,
                           Routing routing)
    : m_nodes(nodes),
      m_routing(routing)
{
    InstallRadios(rate, range);
    InstallStack();
    FillArpCaches();
    WatchSearches();
}

Ptr<NetDevice>
AdhocNetwork::GetDevice(uint32_t index) const
{
    return m_devices.Get(index);
}

Ipv4Address
AdhocNetwork::GetAddress(Ptr<Node> node) const
{
    for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
    {
        if (m_nodes.Get(i) == node)
        {
            return GetRadioAddress(i);
        }
    }
    Reject("this node is not part of the topology");
}

// AODV holds the first packet back while it searches, and a playout buffer that counts from that
// packet would keep the wait for the whole call.
void
AdhocNetwork::PrepareRoute(Ptr<Node> from, Ptr<Node> to, const Time& start) const
{
    for (int64_t i = 1; m_routing == AODV && i <= PROBE_COUNT; ++i)
    {
        const Time when = start - MilliSeconds(i * PROBE_INTERVAL_MS);
        if (when.IsStrictlyPositive())
        {
            Simulator::ScheduleWithContext(from->GetId(),
                                           when,
                                           &SendRouteProbe,
                                           from,
                                           GetAddress(to));
        }
    }
}

int64_t
AdhocNetwork::AssignStreams(int64_t stream) const
{
    WifiHelper wifi;
    int64_t used = wifi.AssignStreams(m_devices, stream);
    used += InternetStackHelper().AssignStreams(m_nodes, stream + used);
#ifdef VOIP_HAVE_OLSR
    used += m_routing == OLSR ? OlsrHelper().AssignStreams(m_nodes, stream + used) : 0;
#endif
#ifdef VOIP_HAVE_AODV
    used += m_routing == AODV ? AodvHelper().AssignStreams(m_nodes, stream + used) : 0;
#endif
    return used;
}

void
AdhocNetwork::InstallRadios(const DataRate& rate, double range)
{
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(range));
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());

    const auto [generation, mode] = FindRadioMode(rate);
    WifiHelper wifi;
    wifi.SetStandard(GetStandard(generation));
    FixRate(wifi, generation, mode);
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    m_devices = wifi.Install(phy, mac, m_nodes);
}

// Without Ipv4AddressHelper, which adds FQ-CoDel and aborts on an address that is in use elsewhere.
void
AdhocNetwork::InstallStack() const
{
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(*MakeAdhocRouting(m_routing));
    stack.Install(m_nodes);
    for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
    {
        const auto ip = m_nodes.Get(i)->GetObject<Ipv4>();
        const uint32_t interface = ip->AddInterface(m_devices.Get(i));
        ip->AddAddress(interface, Ipv4InterfaceAddress(GetRadioAddress(i), "255.255.255.0"));
        ip->SetUp(interface);
        if (m_routing == AODV)
        {
            // Takes the route probes, which would otherwise each cause an ICMP error.
            const auto sink = Socket::CreateSocket(m_nodes.Get(i), UdpSocketFactory::GetTypeId());
            sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), PROBE_PORT));
            sink->SetRecvCallback(MakeCallback(&DiscardRouteProbe));
        }
    }
}

void
AdhocNetwork::WatchSearches() const
{
    for (uint32_t i = 0; m_routing == AODV && i < m_nodes.GetN(); ++i)
    {
        const auto ip = m_nodes.Get(i)->GetObject<Ipv4>();
        const auto dropped = &NoteEndOfSearch<Ipv4L3Protocol::DropReason, Ptr<Ipv4>, uint32_t>;
        ip->TraceConnectWithoutContext("Rx", MakeBoundCallback(&NoteSearch, m_awaiting));
        ip->TraceConnectWithoutContext("Drop", MakeBoundCallback(dropped, m_awaiting));
        ip->TraceConnectWithoutContext("UnicastForward",
                                       MakeBoundCallback(&NoteEndOfSearch<uint32_t>, m_awaiting));
    }
}

void
AdhocNetwork::FillArpCaches() const
{
    for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
    {
        for (uint32_t other = 0; other < m_nodes.GetN(); ++other)
        {
            AddNeighbour(m_devices.Get(i), GetRadioAddress(other), m_devices.Get(other));
        }
    }
}

} // namespace ns3::voip

#endif // VOIP_HAVE_WIFI
