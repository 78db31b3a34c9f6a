// SPDX-License-Identifier: GPL-2.0-only

#ifdef VOIP_HAVE_WIFI

#include "wifi-topology-network.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/pointer.h"
#include "ns3/position-allocator.h"
#include "ns3/random-waypoint-mobility-model.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/voip-call-helper.h"
#include "ns3/voip-compat.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"
#include "ns3/voip-topology.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

/// Wi-Fi nodes that forward for each other. A radio has no one peer, so each is a Link of its own.
class WifiTopology : public Topology
{
  public:
    enum Layout
    {
        CHAIN,
        GRID,
        WAYPOINT,
    };

    static TypeId GetTypeId();

    void Validate() const override;
    Address GetAddress(Ptr<Node> node) const override;
    Call InstallCall(CallHelper& helper,
                     Ptr<Node> from,
                     Ptr<Node> to,
                     const Time& start,
                     const Time& duration) override;
    Time GetWarmUp() const override;

    std::optional<Time> GetDrainTime() const override
    {
        return Seconds(1); // Twice the age at which Wi-Fi drops a frame
    }

    bool IsHoldingPackets() const override
    {
        return m_network && m_network->IsAwaitingRoutes();
    }

    int64_t AssignStreams(int64_t stream) override;

  private:
    /// Build draws the places before AssignStreams can be called, so their stream is fixed.
    static constexpr int64_t PLACE_STREAM = 3900000;

    void DoDispose() override;
    void DoBuild(uint32_t calls, bool ipv6) override;

    /// Refuses a value other than the default for any of @p names, which @p layouts use.
    void RejectUnused(const std::vector<std::string>& names, const std::string& layouts) const;

    uint32_t CountNodes() const;
    void PlaceNodes(const NodeContainer& nodes);
    Ptr<MobilityModel> MakeWalk() const;

    Layout m_layout{CHAIN};
    AdhocNetwork::Routing m_routing{AdhocNetwork::OLSR};
    DataRate m_rate;
    double m_range{0};
    Time m_warmUp;
    uint32_t m_hops{0};
    uint32_t m_rows{0};
    uint32_t m_columns{0};
    double m_spacing{0};
    uint32_t m_count{0};
    double m_side{0};
    double m_speed{0};
    Time m_pause;
    std::unique_ptr<AdhocNetwork> m_network;
};

VOIP_REGISTER_COMPONENT(WifiTopology, "wifi", "multi-hop ad hoc Wi-Fi, static or moving");

TypeId
WifiTopology::GetTypeId()
{
    static TypeId tid =
        AddPairKeys(TypeId("ns3::voip::WifiTopology").SetParent<Topology>())
            .SetGroupName("VoipFec")
            .AddConstructor<WifiTopology>()
            .AddAttribute("Layout",
                          "Where the nodes are. With waypoint, they move.",
                          EnumValue(CHAIN),
                          MakeChoiceAccessor(&WifiTopology::m_layout),
                          MakeEnumChecker(CHAIN, "chain", GRID, "grid", WAYPOINT, "waypoint"))
            .AddAttribute("Routing",
                          "The routing protocol.",
                          EnumValue(AdhocNetwork::OLSR),
                          MakeChoiceAccessor(&WifiTopology::m_routing),
                          MakeEnumChecker(AdhocNetwork::OLSR, "olsr", AdhocNetwork::AODV, "aodv"))
            .AddAttribute("Rate",
                          "The rate of data frames, which also chooses 802.11a or 802.11b.",
                          DataRateValue(DataRate("6Mbps")),
                          MakeDataRateAccessor(&WifiTopology::m_rate),
                          MakeDataRateChecker())
            .AddAttribute("Range",
                          "How far a radio is heard, in metres.",
                          DoubleValue(120),
                          MakeDoubleAccessor(&WifiTopology::m_range),
                          MakeDoubleChecker<double>(1, 1000))
            .AddAttribute("WarmUp",
                          "The time for routes to form before the calls start.",
                          TimeValue(Seconds(30)),
                          MakeTimeAccessor(&WifiTopology::m_warmUp),
                          MakeTimeChecker(Seconds(0), Hours(1)))
            .AddAttribute("Hops",
                          "The length of a chain.",
                          UintegerValue(3),
                          MakeUintegerAccessor(&WifiTopology::m_hops),
                          MakeUintegerChecker<uint32_t>(1, 16))
            .AddAttribute("Rows",
                          "The number of rows of a grid.",
                          UintegerValue(3),
                          MakeUintegerAccessor(&WifiTopology::m_rows),
                          MakeUintegerChecker<uint32_t>(1, 10))
            .AddAttribute("Columns",
                          "The number of columns of a grid.",
                          UintegerValue(3),
                          MakeUintegerAccessor(&WifiTopology::m_columns),
                          MakeUintegerChecker<uint32_t>(1, 10))
            .AddAttribute("Spacing",
                          "The distance between neighbours in a chain or grid, in metres.",
                          DoubleValue(100),
                          MakeDoubleAccessor(&WifiTopology::m_spacing),
                          MakeDoubleChecker<double>(1, 1000))
            .AddAttribute("Nodes",
                          "The number of moving nodes.",
                          UintegerValue(20),
                          MakeUintegerAccessor(&WifiTopology::m_count),
                          MakeUintegerChecker<uint32_t>(2, 100))
            .AddAttribute("Side",
                          "The side of the square in which they move, in metres.",
                          DoubleValue(300),
                          MakeDoubleAccessor(&WifiTopology::m_side),
                          MakeDoubleChecker<double>(10, 10000))
            .AddAttribute("Speed",
                          "Their speed, in metres a second.",
                          DoubleValue(1.5),
                          MakeDoubleAccessor(&WifiTopology::m_speed),
                          MakeDoubleChecker<double>(0.01, 100))
            .AddAttribute("Pause",
                          "Their rest at each waypoint.",
                          TimeValue(Seconds(0)),
                          MakeTimeAccessor(&WifiTopology::m_pause),
                          MakeTimeChecker(Seconds(0), Hours(48)));
    return tid;
}

void
WifiTopology::Validate() const
{
    AdhocNetwork::Check(m_rate, m_routing);
    if (m_layout != CHAIN)
    {
        RejectUnused({"Hops"}, "chain");
    }
    if (m_layout != GRID)
    {
        RejectUnused({"Rows", "Columns"}, "grid");
    }
    if (m_layout == WAYPOINT)
    {
        RejectUnused({"Spacing"}, "chain or layout=grid");
    }
    else
    {
        RejectUnused({"Nodes", "Side", "Speed", "Pause"}, "waypoint");
    }
    if (CountNodes() < 2)
    {
        Reject("rows=1,columns=1 is a single node: a call needs at least 2 rows or 2 columns");
    }
    // Not at the very edge, where rounding would decide which neighbours hear each other.
    if (m_layout != WAYPOINT && m_range <= m_spacing)
    {
        Reject("range=", m_range, " reaches no neighbour: it must exceed spacing=", m_spacing);
    }
    if (m_layout == CHAIN && m_hops > 1 && m_range >= 2 * m_spacing)
    {
        Reject("range=",
               m_range,
               " lets routes skip nodes, and take fewer than ",
               m_hops,
               " hops: keep it below twice spacing=",
               m_spacing);
    }
    CheckPairKeys();
}

Address
WifiTopology::GetAddress(Ptr<Node> node) const
{
    if (!m_network)
    {
        Reject("the topology has no addresses yet: call Build first");
    }
    return m_network->GetAddress(node);
}

Call
WifiTopology::InstallCall(CallHelper& helper,
                          Ptr<Node> from,
                          Ptr<Node> to,
                          const Time& start,
                          const Time& duration)
{
    Call call = Topology::InstallCall(helper, from, to, start, duration);
    m_network->PrepareRoute(from, to, start);
    return call;
}

Time
WifiTopology::GetWarmUp() const
{
    return m_warmUp;
}

int64_t
WifiTopology::AssignStreams(int64_t stream)
{
    // The walks first, so that they are the same under either routing protocol.
    int64_t used = 0;
    const NodeContainer nodes = GetNodes();
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        used += (*node)->GetObject<MobilityModel>()->AssignStreams(stream + used);
    }
    return m_network ? used + m_network->AssignStreams(stream + used) : used;
}

void
WifiTopology::DoDispose()
{
    m_network.reset();
    Topology::DoDispose();
}

void
WifiTopology::DoBuild(uint32_t calls, bool ipv6)
{
    if (ipv6)
    {
        Reject("ns-3's OLSR and AODV route only IPv4: leave out --ipv6");
    }
    const NodeContainer nodes = AddNodes(CountNodes());
    PlaceNodes(nodes);
    m_network = std::make_unique<AdhocNetwork>(nodes, m_rate, m_range, m_routing);
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        AddLink(Concat("n", i), m_network->GetDevice(i));
    }
    AddEndpoints(nodes.Get(0), nodes.Get(nodes.GetN() - 1));
    ApplyPairKeys(calls, nodes);
    AddNote("Calls start after " + FormatTime(m_warmUp) +
            ", for routes to form; a packet that then has no route is lost.");
    AddNote(
        "On Wi-Fi, --loss strikes the frames that a radio hears, and the MAC sends them again.");
}

void
WifiTopology::RejectUnused(const std::vector<std::string>& names, const std::string& layouts) const
{
    for (const std::string& name : names)
    {
        TypeId::AttributeInformation key;
        GetTypeId().LookupAttributeByName(name, &key);
        const Ptr<AttributeValue> value = key.checker->Create();
        GetAttribute(name, *value);
        if (value->SerializeToString(key.checker) !=
            key.initialValue->SerializeToString(key.checker))
        {
            Reject(Lower(name), " needs layout=", layouts);
        }
    }
}

uint32_t
WifiTopology::CountNodes() const
{
    if (m_layout == WAYPOINT)
    {
        return m_count;
    }
    return m_layout == GRID ? m_rows * m_columns : m_hops + 1;
}

void
WifiTopology::PlaceNodes(const NodeContainer& nodes)
{
    const auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(PLACE_STREAM);
    const uint32_t columns = m_layout == GRID ? m_columns : nodes.GetN();
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        Ptr<MobilityModel> mobility;
        Vector position;
        if (m_layout == WAYPOINT)
        {
            mobility = MakeWalk();
            position.x = random->GetValue(0, m_side);
            position.y = random->GetValue(0, m_side);
        }
        else
        {
            mobility = CreateObject<ConstantPositionMobilityModel>();
            const uint32_t row = i / columns;
            position.x = m_spacing * (i % columns);
            position.y -= m_spacing * row;
        }
        nodes.Get(i)->AggregateObject(mobility);
        mobility->SetPosition(position);
        SetPlace(nodes.Get(i), {Concat("n", i), std::pair(position.x, position.y)});
    }
}

Ptr<MobilityModel>
WifiTopology::MakeWalk() const
{
    const auto uniform = [&] {
        const auto variable = CreateObject<UniformRandomVariable>();
        variable->SetAttribute("Min", DoubleValue(0));
        variable->SetAttribute("Max", DoubleValue(m_side));
        return variable;
    };
    const auto constant = [](double value) {
        const auto variable = CreateObject<ConstantRandomVariable>();
        variable->SetAttribute("Constant", DoubleValue(value));
        return PointerValue(variable);
    };
    const auto waypoints = CreateObject<RandomRectanglePositionAllocator>();
    waypoints->SetX(uniform());
    waypoints->SetY(uniform());
    const auto walk = CreateObject<RandomWaypointMobilityModel>();
    walk->SetAttribute("PositionAllocator", PointerValue(waypoints));
    walk->SetAttribute("Speed", constant(m_speed));
    walk->SetAttribute("Pause", constant(m_pause.GetSeconds()));
    return walk;
}

} // namespace ns3::voip

#endif // VOIP_HAVE_WIFI
