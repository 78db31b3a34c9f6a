// SPDX-License-Identifier: GPL-2.0-only

#include "voip-access-topology.h"

#include "cross-traffic.h"
#include "static-network.h"

#include "ns3/internet-stack-helper.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/voip-compat.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::voip
{

NS_OBJECT_ENSURE_REGISTERED(AccessTopology);

namespace
{

constexpr uint32_t CELL_FLOWS = 1;
constexpr uint64_t CELL_CROSS_RATE = 2'000'000;

/// The backhaul has this many streams to itself, so that its size leaves the radios' luck alone.
constexpr int64_t BACKHAUL_STREAMS = 500'000;

Ptr<const AttributeChecker>
MakeDirectionChecker()
{
    return MakeEnumChecker(AccessTopology::UP, "up", AccessTopology::DOWN, "down");
}

} // namespace

TypeId
AccessTopology::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::AccessTopology")
            .SetParent<Topology>()
            .SetGroupName("VoipFec")
            .AddAttribute("Backhaul",
                          "The wired network, as any wired topology in square brackets.",
                          StringValue("[chain:hops=1,rate=1Gbps]"),
                          MakeStringAccessor(&AccessTopology::m_backhaulSpec),
                          MakeStringChecker())
            .AddAttribute("Direction",
                          "Whether a one-way call goes from a station (up) or to it (down).",
                          EnumValue(UP),
                          MakeChoiceAccessor(&AccessTopology::m_direction),
                          MakeDirectionChecker())
            .AddAttribute("Cross",
                          "The kind of traffic that competes for the air.",
                          EnumValue(NO_CROSS),
                          MakeChoiceAccessor(&AccessTopology::m_cross),
                          MakeEnumChecker(NO_CROSS, "none", TCP, "tcp", UDP, "udp"))
            .AddAttribute("Flows",
                          "The number of competing flows.",
                          UintegerValue(CELL_FLOWS),
                          MakeUintegerAccessor(&AccessTopology::m_flows),
                          MakeUintegerChecker<uint32_t>(1, 250))
            .AddAttribute("CrossRate",
                          "The mean rate of all UDP flows together, headers included.",
                          DataRateValue(DataRate(CELL_CROSS_RATE)),
                          MakeDataRateAccessor(&AccessTopology::m_crossRate),
                          MakeDataRateChecker())
            .AddAttribute("CrossDirection",
                          "Whether the flows are uploads or downloads.",
                          EnumValue(DOWN),
                          MakeChoiceAccessor(&AccessTopology::m_crossDirection),
                          MakeDirectionChecker())
            .AddAttribute("CrossOn",
                          "Whether each flow has a station of its own, or shares a call's.",
                          EnumValue(OTHERS),
                          MakeChoiceAccessor(&AccessTopology::m_crossHosts),
                          MakeEnumChecker(OTHERS, "others", CALLERS, "callers"));
    return tid;
}

void
AccessTopology::Validate() const
{
    CreateBackhaul();
    CheckPairKeys();
    if (m_cross == NO_CROSS &&
        (m_flows != CELL_FLOWS || m_crossDirection != DOWN || m_crossHosts != OTHERS))
    {
        Reject("flows, cross-direction and cross-on need cross=tcp or cross=udp");
    }
    const uint64_t rate = m_crossRate.GetBitRate();
    if (m_cross != UDP && rate != CELL_CROSS_RATE)
    {
        Reject("cross-rate=", FormatRate(rate), " needs cross=udp");
    }
    if (rate < uint64_t{1000} * m_flows || rate > 1'000'000'000)
    {
        Reject("cross-rate: '",
               FormatRate(rate),
               "' must be at least 1kbps for each flow, and at most 1Gbps");
    }
}

Ptr<WiredTopology>
AccessTopology::CreateBackhaul() const
{
    return InContext("backhaul", [this] {
        const std::string& spec = m_backhaulSpec;
        const bool bracketed = spec.size() > 1 && spec.front() == '[' && spec.back() == ']';
        return CreateComponent<WiredTopology>(bracketed ? spec.substr(1, spec.size() - 2) : spec);
    });
}

Address
AccessTopology::GetAddress(Ptr<Node> node) const
{
    if (!m_backhaul)
    {
        Reject("the topology has no addresses yet: call Build first");
    }
    return m_backhaul->GetAddress(node);
}

Ptr<Node>
AccessTopology::GetWiredEnd(Ptr<Node> node) const
{
    const auto hub = m_hubOf.find(node->GetId());
    return hub == m_hubOf.end() ? node : hub->second;
}

Time
AccessTopology::GetWarmUp() const
{
    // A second lets TCP fill the queues, so that the first call meets what the last does.
    return GetJoinTime() + Seconds(m_cross == NO_CROSS ? 0 : 1);
}

std::optional<Time>
AccessTopology::GetDrainTime() const
{
    const Time radio = Seconds(1); // Twice the age at which Wi-Fi drops a frame
    return m_backhaul ? Max(radio, *m_backhaul->GetDrainTime()) : radio;
}

bool
AccessTopology::Reroutes() const
{
    return m_backhaul && m_backhaul->Reroutes();
}

void
AccessTopology::StartTraffic(Time start, Time stop)
{
    if (!m_backhaul || !m_variables.empty())
    {
        Reject("cross traffic starts once, after Build");
    }
    InContext("backhaul", [&] { m_backhaul->StartTraffic(start, stop); });
    if (stop.IsStrictlyPositive())
    {
        Simulator::Schedule(stop, &AccessTopology::CopyBackhaulNotes, Ptr<AccessTopology>(this));
    }
    start = Max(start, GetJoinTime());
    for (uint32_t flow = 0; start < stop && flow < m_competitors.size(); ++flow)
    {
        // The flows end at the near node: they compete for the air, and not for the backhaul.
        Ptr<Node> source = m_stationNodes.Get(m_competitors[flow]);
        Ptr<Node> sink = m_backhaul->GetEndpoints(m_stations[m_competitors[flow]].cell).first;
        if (m_crossDirection == DOWN)
        {
            std::swap(source, sink);
        }
        CrossTraffic traffic{source, sink, GetAddress(sink), 1, start, stop};
        traffic.port = static_cast<uint16_t>(10'000 + flow);
        constexpr double QUEUE_BYTES = 500 * 1500; // Wi-Fi's, the larger
        const auto variables = m_cross == UDP
                                   ? traffic.InstallUdp(m_crossRate.GetBitRate() / m_flows)
                                   : traffic.InstallTcp(QUEUE_BYTES / m_flows);
        m_variables.insert(m_variables.end(), variables.begin(), variables.end());
    }
}

int64_t
AccessTopology::AssignStreams(int64_t stream)
{
    if (!m_backhaul)
    {
        return 0;
    }
    int64_t used = std::max(m_backhaul->AssignStreams(stream), BACKHAUL_STREAMS);
    for (const auto& variable : m_variables)
    {
        variable->SetStream(stream + used++);
    }
    return used + InternetStackHelper().AssignStreams(NodeContainer(m_hubs, m_stationNodes),
                                                      stream + used);
}

void
AccessTopology::DoDispose()
{
    m_backhaul = nullptr;
    m_stationNodes = m_hubs = NodeContainer();
    m_hubOf.clear();
    m_variables.clear();
    Topology::DoDispose();
}

const std::vector<AccessTopology::Station>&
AccessTopology::GetStations() const
{
    return m_stations;
}

uint32_t
AccessTopology::PlanStations(uint32_t calls)
{
    const Shape shape = GetShape();
    const uint32_t callers = shape.callers > 0 ? shape.callers : calls;
    const uint32_t others = m_cross != NO_CROSS && m_crossHosts == OTHERS ? m_flows : 0;
    if (callers + others > shape.cells * shape.mostInCell)
    {
        Reject(callers + others,
               " ",
               shape.callersKey,
               others > 0 ? ", with those of the competing flows," : "",
               " are more than the ",
               shape.cells * shape.mostInCell,
               shape.cells > 1 ? " that the cells take" : " that a cell takes",
               ": have fewer calls, or let them share, as with ",
               shape.callersKey,
               "=",
               shape.mostInCell / 2);
    }
    const uint32_t total = callers + others;
    for (uint32_t i = 0; i < total; ++i)
    {
        const uint32_t cell = i % shape.cells;
        const uint32_t inCell = (total - cell + shape.cells - 1) / shape.cells;
        const uint32_t place = i / shape.cells;
        m_stations.push_back(
            {i < callers ? Concat(shape.stationName, i) : Concat("cross", i - callers),
             cell,
             2 * M_PI * place / inCell,
             i < callers});
    }
    for (uint32_t flow = 0; m_cross != NO_CROSS && flow < m_flows; ++flow)
    {
        m_competitors.push_back(others > 0 ? callers + flow : flow % callers);
    }
    return callers;
}

void
AccessTopology::DoBuild(uint32_t calls, bool ipv6)
{
    const uint32_t callers = PlanStations(calls);
    m_backhaul = CreateBackhaul();
    InContext("backhaul", [&] { m_backhaul->Build(GetShape().cells, ipv6); });
    const NodeContainer wired = m_backhaul->GetNodes();
    for (auto node = wired.Begin(); node != wired.End(); ++node)
    {
        AdoptNode(*node, m_backhaul->GetPlace(*node));
    }
    for (const Link& link : m_backhaul->GetLinks())
    {
        AddLink(link.name, link.devices);
    }
    CopyBackhaulNotes();
    BuildCells(ipv6);

    NodeContainer calling;
    for (uint32_t i = 0; i < callers; ++i)
    {
        const Ptr<Node> station = m_stationNodes.Get(i);
        const Ptr<Node> far = m_backhaul->GetEndpoints(m_stations[i].cell).second;
        AddEndpoints(m_direction == UP ? station : far, m_direction == UP ? far : station);
        calling.Add(station);
    }
    ApplyPairKeys(calls, calling);
    auto pairs = GetEndpointPairs();
    for (const uint32_t i : m_competitors)
    {
        pairs.emplace_back(m_stationNodes.Get(i),
                           m_backhaul->GetEndpoints(m_stations[i].cell).first);
    }
    for (const auto& [a, b] : pairs)
    {
        m_backhaul->m_network->AddRoutes(a, b);
        m_backhaul->m_network->AddRoutes(b, a);
    }
    AddNote("Calls start after " + FormatTime(GetWarmUp()) + ", once the " + GetShape().callersKey +
            " have joined.");
}

void
AccessTopology::CopyBackhaulNotes()
{
    for (; m_backhaul && m_backhaulNotes < m_backhaul->GetNotes().size(); ++m_backhaulNotes)
    {
        AddNote(m_backhaul->GetNotes()[m_backhaulNotes]);
    }
}

void
AccessTopology::PlaceBehind(Ptr<Node> node,
                            const std::string& name,
                            uint32_t cell,
                            double back,
                            double side)
{
    const auto [near, far] = m_backhaul->GetEndpoints(cell);
    const auto from = GetPlace(near).position;
    const auto to = GetPlace(far).position;
    Place place{name, std::nullopt};
    if (from && to)
    {
        const double east = to->first - from->first;
        const double north = to->second - from->second;
        side += (GetShape().cells - 1) / 2.0 - cell;
        place.position = {from->first - back * east - side * north,
                          from->second - back * north + side * east};
    }
    SetPlace(node, place);
}

void
AccessTopology::AddHub(Ptr<Node> node, const std::string& name)
{
    const uint32_t cell = m_hubs.GetN();
    m_hubs.Add(node);
    AdoptNode(node, {});
    PlaceBehind(node, name, cell, 0.5, 0);
    const Ptr<Node> near = m_backhaul->GetEndpoints(cell).first;
    const std::string link = name + "-wire";
    m_backhaul->Connect(
        link,
        node,
        near,
        {DataRate("100Gbps"), Time(), QueueSize("100000p"), WiredTopology::DROP_TAIL});
    const NetDeviceContainer devices = m_backhaul->GetLinks().back().devices;
    AddLinkToGroup(link, devices, "");
    m_backhaul->m_network->AddNode(node);
    m_backhaul->m_network->AddLink(devices, 1);
}

void
AccessTopology::AddInnerNode(Ptr<Node> node, const std::string& name)
{
    PlaceBehind(node, name, m_hubs.GetN() - 1, 0.4, 0.15 * ++m_innerNodes);
}

void
AccessTopology::EnterStation(Ptr<NetDevice> device)
{
    const Station& station = m_stations.at(m_stationNodes.GetN());
    const Ptr<Node> node = device->GetNode();
    m_stationNodes.Add(node);
    m_hubOf[node->GetId()] = m_hubs.Get(station.cell);
    AdoptNode(node, {});
    const double drawn = station.angle / 2 - 1.2; // On the half that is away from the wire
    PlaceBehind(node,
                station.name,
                station.cell,
                0.5 + 0.45 * std::cos(drawn),
                0.45 * std::sin(drawn));
    AddLinkToGroup(station.name, device, "radios");
}

void
AccessTopology::AddStation(Ptr<NetDevice> device, Ptr<NetDevice> hubDevice)
{
    EnterStation(device);
    m_backhaul->m_network->AddNode(device->GetNode());
    m_backhaul->m_network->AddLink(NetDeviceContainer(device, hubDevice), 1);
}

void
AccessTopology::AddTunnelledStation(Ptr<NetDevice> device, const Address& address)
{
    EnterStation(device);
    const Ptr<Node> node = device->GetNode();
    m_backhaul->m_network->AddTunnelledHost(node, address, GetWiredEnd(node));
}

} // namespace ns3::voip
