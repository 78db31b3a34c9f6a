// SPDX-License-Identifier: GPL-2.0-only

#include "static-network.h"

#include "ns3/boolean.h"
#include "ns3/icmpv6-l4-protocol.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/ipv6-static-routing-helper.h"
#include "ns3/uinteger.h"
#include "ns3/voip-bytes.h"
#include "ns3/voip-input-error.h"

#include <algorithm>
#include <array>
#include <set>

namespace ns3::voip
{

namespace
{

constexpr uint64_t UNREACHABLE = UINT64_MAX;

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

} // namespace

StaticNetwork::StaticNetwork(const NodeContainer& nodes, bool ipv6)
    : m_nodes(nodes),
      m_ipv6(ipv6),
      m_edges(nodes.GetN()),
      m_routed(nodes.GetN(), std::vector<bool>(nodes.GetN()))
{
    InternetStackHelper stack;
    stack.SetIpv4StackInstall(!ipv6);
    stack.SetIpv6StackInstall(ipv6);
    stack.SetRoutingHelper(Ipv4StaticRoutingHelper());
    stack.SetRoutingHelper(Ipv6StaticRoutingHelper());
    stack.Install(nodes);
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const Ptr<Node> node = nodes.Get(i);
        m_indices[node] = i;
        const UintegerValue ttl(UINT8_MAX);
        if (ipv6)
        {
            node->GetObject<Ipv6>()->SetAttribute("DefaultTtl", ttl);
            node->GetObject<Icmpv6L4Protocol>()->SetAttribute("DAD", BooleanValue(false));
        }
        else
        {
            node->GetObject<Ipv4>()->SetAttribute("DefaultTtl", ttl);
        }
    }
}

void
StaticNetwork::AddLink(const NetDeviceContainer& devices, uint64_t cost)
{
    for (const uint32_t end : {0U, 1U})
    {
        const Ptr<NetDevice> device = devices.Get(end);
        m_edges[GetIndex(device->GetNode())].push_back(
            {GetIndex(devices.Get(1 - end)->GetNode()), AddInterface(device), cost});
    }
}

void
StaticNetwork::AddRoutes(Ptr<Node> from, Ptr<Node> to)
{
    const uint32_t destination = GetIndex(to);
    const std::vector<uint64_t> costs = GetCosts(destination);
    uint32_t node = GetIndex(from);
    if (costs[node] == UNREACHABLE)
    {
        Reject("no links join node ", from->GetId(), " to node ", to->GetId());
    }
    while (node != destination && !m_routed[node][destination])
    {
        const Edge& next =
            *std::find_if(m_edges[node].begin(), m_edges[node].end(), [&](const Edge& edge) {
                return costs[edge.neighbour] + edge.cost == costs[node];
            });
        AddRoute(node, destination, next);
        m_routed[node][destination] = true;
        node = next.neighbour;
    }
}

Address
StaticNetwork::GetAddress(Ptr<Node> node) const
{
    const uint32_t index = GetIndex(node);
    return m_ipv6 ? Address(ToIpv6(index)) : Address(ToIpv4(index));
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
    if (m_ipv6)
    {
        Ipv6StaticRoutingHelper()
            .GetStaticRouting(m_nodes.Get(node)->GetObject<Ipv6>())
            ->AddHostRouteTo(ToIpv6(destination), ToIpv6(edge.neighbour), edge.interface);
    }
    else
    {
        Ipv4StaticRoutingHelper()
            .GetStaticRouting(m_nodes.Get(node)->GetObject<Ipv4>())
            ->AddHostRouteTo(ToIpv4(destination), ToIpv4(edge.neighbour), edge.interface);
    }
}

// Dijkstra's algorithm.
std::vector<uint64_t>
StaticNetwork::GetCosts(uint32_t destination) const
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
            if (cost + edge.cost < best)
            {
                open.erase({best, edge.neighbour});
                best = cost + edge.cost;
                open.emplace(best, edge.neighbour);
            }
        }
    }
    return costs;
}

} // namespace ns3::voip
