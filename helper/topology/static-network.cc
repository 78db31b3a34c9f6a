// SPDX-License-Identifier: GPL-2.0-only

#include "static-network.h"

#include "ns3/boolean.h"
#include "ns3/icmpv6-l4-protocol.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-routing-table-entry.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/ipv6-routing-table-entry.h"
#include "ns3/ipv6-static-routing-helper.h"
#include "ns3/log.h"
#include "ns3/uinteger.h"
#include "ns3/voip-bytes.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-neighbour-cache.h"

#include <algorithm>
#include <array>
#include <set>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipStaticNetwork");

namespace
{

constexpr uint64_t UNREACHABLE = UINT64_MAX;
constexpr uint32_t NO_EDGE = UINT32_MAX;

Ipv4Address
ToIpv4(uint32_t index)
{
    return Ipv4Address((10U << 24) + index + 1);
}

/// A unique local address: ns-3 does not forward the documentation prefix.
Ipv6Address
ToIpv6(uint32_t index)
{
    std::array<uint8_t, 16> bytes{0xfd};
    Write32(&bytes[12], index + 1);
    return {bytes.data()};
}

/// Leaves only the routes that ns-3 made for the node's own interfaces.
template <typename Routing, typename IpAddress>
void
RemoveGatewayRoutes(Ptr<Routing> routing, const IpAddress& none)
{
    for (uint32_t i = 0; i < routing->GetNRoutes();)
    {
        if (routing->GetRoute(i).GetGateway() == none)
        {
            ++i;
        }
        else
        {
            routing->RemoveRoute(i);
        }
    }
}

} // namespace

StaticNetwork::StaticNetwork(const NodeContainer& nodes, bool ipv6)
    : m_ipv6(ipv6)
{
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        AddNode(*node);
    }
}

uint32_t
StaticNetwork::Enter(Ptr<Node> node, const Address& address)
{
    const uint32_t index = m_nodes.GetN();
    m_nodes.Add(node);
    m_indices[node] = index;
    m_addresses.push_back(address);
    m_edges.emplace_back();
    m_routes.emplace_back();
    const UintegerValue ttl(UINT8_MAX);
    if (m_ipv6)
    {
        node->GetObject<Ipv6>()->SetAttribute("DefaultTtl", ttl);
        node->GetObject<Icmpv6L4Protocol>()->SetAttribute("DAD", BooleanValue(false));
        // Every interface has the node's address. From ns-3.39 on, only the first would accept it.
        node->GetObject<Ipv6>()->SetAttribute("StrongEndSystemModel", BooleanValue(false));
        // A packet may turn back when the routes change.
        node->GetObject<Ipv6>()->SetAttribute("SendIcmpv6Redirect", BooleanValue(false));
    }
    else
    {
        node->GetObject<Ipv4>()->SetAttribute("DefaultTtl", ttl);
    }
    return index;
}

void
StaticNetwork::AddNode(Ptr<Node> node)
{
    if (!node->GetObject<Ipv4>())
    {
        InternetStackHelper stack;
        stack.SetIpv4StackInstall(!m_ipv6);
        stack.SetIpv6StackInstall(m_ipv6);
        stack.SetRoutingHelper(Ipv4StaticRoutingHelper());
        stack.SetRoutingHelper(Ipv6StaticRoutingHelper());
        stack.Install(node);
    }
    const uint32_t index = m_nodes.GetN();
    Enter(node, m_ipv6 ? Address(ToIpv6(index)) : Address(ToIpv4(index)));
}

void
StaticNetwork::AddTunnelledHost(Ptr<Node> host, const Address& address, Ptr<Node> gateway)
{
    const uint32_t index = Enter(host, address);
    m_edges[index].push_back({GetIndex(gateway), NO_EDGE, 1, m_links});
    m_edges[GetIndex(gateway)].push_back({index, NO_EDGE, 1, m_links++});
}

void
StaticNetwork::AddLink(const NetDeviceContainer& devices, uint64_t cost)
{
    for (const uint32_t end : {0U, 1U})
    {
        const Ptr<NetDevice> device = devices.Get(end);
        const Ptr<NetDevice> peer = devices.Get(1 - end);
        m_edges[GetIndex(device->GetNode())].push_back(
            {GetIndex(peer->GetNode()), AddInterface(device), cost, m_links});
        AddNeighbour(device, GetAddress(peer->GetNode()), peer);
    }
    ++m_links;
}

void
StaticNetwork::AddRoutes(Ptr<Node> from, Ptr<Node> to)
{
    const uint32_t destination = GetIndex(to);
    Tree& tree = m_trees[destination];
    if (tree.size() != m_edges.size())
    {
        tree = FindTree(destination, {});
    }
    uint32_t hops = 0;
    for (uint32_t node = GetIndex(from); node != destination; ++hops)
    {
        if (tree[node] == NO_EDGE)
        {
            Reject("no links join node ", from->GetId(), " to node ", to->GetId());
        }
        if (hops == UINT8_MAX)
        {
            Reject("a route has more than 255 links, which is the largest TTL");
        }
        const Edge& next = m_edges[node][tree[node]];
        if (m_routes[node].emplace(destination, tree[node]).second)
        {
            AddRoute(node, destination, next);
        }
        node = next.neighbour;
    }
}

std::vector<std::pair<size_t, Ptr<Node>>>
StaticNetwork::GetRoute(Ptr<Node> from, Ptr<Node> to) const
{
    std::vector<std::pair<size_t, Ptr<Node>>> route;
    const uint32_t destination = GetIndex(to);
    for (uint32_t node = GetIndex(from); node != destination;)
    {
        const Edge& next = m_edges[node][m_routes[node].at(destination)];
        route.emplace_back(next.link, m_nodes.Get(node));
        node = next.neighbour;
    }
    return route;
}

StaticNetwork::Impact
StaticNetwork::Assess(const std::set<size_t>& links) const
{
    std::set<uint32_t> hit;
    for (uint32_t node = 0; node < m_routes.size(); ++node)
    {
        for (const auto& [destination, edge] : m_routes[node])
        {
            if (links.count(m_edges[node][edge].link) > 0)
            {
                hit.insert(destination);
            }
        }
    }
    Impact impact;
    for (const uint32_t destination : hit)
    {
        const Tree tree = FindTree(destination, links);
        for (uint32_t node = 0; node < m_routes.size(); ++node)
        {
            const auto route = m_routes[node].find(destination);
            if (route != m_routes[node].end())
            {
                impact.cuts = impact.cuts || tree[node] == NO_EDGE;
                impact.moves =
                    impact.moves || (tree[node] != NO_EDGE && tree[node] != route->second);
            }
        }
    }
    return impact;
}

void
StaticNetwork::Avoid(const std::set<size_t>& links)
{
    std::set<uint32_t> changed;
    for (const auto& [destination, whole] : m_trees)
    {
        // The tree of a backhaul's own traffic lacks the nodes that were added after it.
        const bool known = links.empty() && whole.size() == m_edges.size();
        const Tree tree = known ? whole : FindTree(destination, links);
        // From every node that has a route, not only the callers: packets are on their way.
        for (uint32_t first = 0; first < m_routes.size(); ++first)
        {
            if (m_routes[first].count(destination) == 0)
            {
                continue;
            }
            for (uint32_t node = first; tree[node] != NO_EDGE;)
            {
                uint32_t& edge = m_routes[node].emplace(destination, NO_EDGE).first->second;
                if (edge == tree[node])
                {
                    break;
                }
                edge = tree[node];
                changed.insert(node);
                node = m_edges[node][edge].neighbour;
            }
        }
    }
    NS_LOG_DEBUG(changed.size() << " nodes change their routes, with " << links.size()
                                << " links down");
    for (const uint32_t index : changed)
    {
        const Ptr<Node> node = m_nodes.Get(index);
        if (m_ipv6)
        {
            RemoveGatewayRoutes(Ipv6StaticRoutingHelper().GetStaticRouting(node->GetObject<Ipv6>()),
                                Ipv6Address::GetZero());
        }
        else
        {
            RemoveGatewayRoutes(Ipv4StaticRoutingHelper().GetStaticRouting(node->GetObject<Ipv4>()),
                                Ipv4Address::GetZero());
        }
        for (const auto& [destination, edge] : m_routes[index])
        {
            AddRoute(index, destination, m_edges[index][edge]);
        }
    }
}

Address
StaticNetwork::GetAddress(Ptr<Node> node) const
{
    return m_addresses[GetIndex(node)];
}

uint32_t
StaticNetwork::GetIndex(Ptr<Node> node) const
{
    const auto found = m_indices.find(node);
    if (found == m_indices.end())
    {
        Reject("the node is not part of this topology");
    }
    return found->second;
}

// ns-3's address helpers would add a queue disc, and abort on an address that is used twice.
uint32_t
StaticNetwork::AddInterface(Ptr<NetDevice> device) const
{
    const Ptr<Node> node = device->GetNode();
    const auto bringUp = [&](auto ip, const auto& address) {
        if (device->NeedsArp() && ip->GetInterfaceForDevice(device) >= 0)
        {
            return static_cast<uint32_t>(ip->GetInterfaceForDevice(device));
        }
        const uint32_t interface = ip->AddInterface(device);
        // On hosts too: an IPv6 interface that does not forward sends router solicitations.
        ip->SetForwarding(interface, true);
        ip->SetUp(interface);
        ip->AddAddress(interface, address);
        return interface;
    };
    const uint32_t index = GetIndex(node);
    return m_ipv6 ? bringUp(node->GetObject<Ipv6>(),
                            Ipv6InterfaceAddress(ToIpv6(index), Ipv6Prefix(128)))
                  : bringUp(node->GetObject<Ipv4>(),
                            Ipv4InterfaceAddress(ToIpv4(index), Ipv4Mask::GetOnes()));
}

void
StaticNetwork::AddRoute(uint32_t node, uint32_t destination, const Edge& edge) const
{
    if (edge.interface == NO_EDGE)
    {
        return;
    }
    if (m_ipv6)
    {
        Ipv6StaticRoutingHelper()
            .GetStaticRouting(m_nodes.Get(node)->GetObject<Ipv6>())
            ->AddHostRouteTo(Ipv6Address::ConvertFrom(m_addresses[destination]),
                             ToIpv6(edge.neighbour),
                             edge.interface);
    }
    else
    {
        Ipv4StaticRoutingHelper()
            .GetStaticRouting(m_nodes.Get(node)->GetObject<Ipv4>())
            ->AddHostRouteTo(Ipv4Address::ConvertFrom(m_addresses[destination]),
                             ToIpv4(edge.neighbour),
                             edge.interface);
    }
}

// Dijkstra's algorithm.
StaticNetwork::Tree
StaticNetwork::FindTree(uint32_t destination, const std::set<size_t>& avoided) const
{
    std::vector<uint64_t> costs(m_edges.size(), UNREACHABLE);
    costs[destination] = 0;
    std::set<std::pair<uint64_t, uint32_t>> open{{0, destination}};
    while (!open.empty())
    {
        const auto [cost, node] = *open.begin();
        open.erase(open.begin());
        for (const Edge& edge : m_edges[node])
        {
            uint64_t& best = costs[edge.neighbour];
            if (cost + edge.cost < best && avoided.count(edge.link) == 0)
            {
                open.erase({best, edge.neighbour});
                best = cost + edge.cost;
                open.emplace(best, edge.neighbour);
            }
        }
    }
    Tree tree(m_edges.size(), NO_EDGE);
    for (uint32_t node = 0; node < tree.size(); ++node)
    {
        const auto& edges = m_edges[node];
        const auto next = std::find_if(edges.begin(), edges.end(), [&](const Edge& edge) {
            return costs[edge.neighbour] != UNREACHABLE && avoided.count(edge.link) == 0 &&
                   costs[edge.neighbour] + edge.cost == costs[node];
        });
        if (next != edges.end())
        {
            tree[node] = static_cast<uint32_t>(next - edges.begin());
        }
    }
    return tree;
}

} // namespace ns3::voip
