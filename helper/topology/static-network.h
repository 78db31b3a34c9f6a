// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_STATIC_NETWORK_H
#define VOIP_STATIC_NETWORK_H

#include "ns3/address.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

#include <cstdint>
#include <map>
#include <set>
#include <utility>
#include <vector>

namespace ns3::voip
{

/**
 * An IP stack and least-cost routes over point-to-point links, and the radio hops at their edge.
 *
 * A node has one address, on all its interfaces, so a reply to a packet's source needs no route
 * of its own. Routes exist only where AddRoutes asks, because ns-3 searches a table linearly for
 * every packet. (Its global routing has no IPv6, and fills every table with every link.)
 */
class StaticNetwork
{
  public:
    /// Installs the stack on @p nodes and numbers them from 10.0.0.1 or fd00::1.
    StaticNetwork(const NodeContainer& nodes, bool ipv6);

    /// Gives @p node the next number, and the stack unless it has one.
    void AddNode(Ptr<Node> node);

    /// Adds a host that has its own @p address, and its own routes to and from @p gateway.
    void AddTunnelledHost(Ptr<Node> host, const Address& address, Ptr<Node> gateway);

    /// Brings up the two @p devices of a link. A radio may be on several. @p cost must be above 0.
    void AddLink(const NetDeviceContainer& devices, uint64_t cost);

    /// Adds the routes from @p from to @p to. Add every link first.
    void AddRoutes(Ptr<Node> from, Ptr<Node> to);

    /// @return for each link on the way, by its number, the node that sends on it. After AddRoutes.
    std::vector<std::pair<size_t, Ptr<Node>>> GetRoute(Ptr<Node> from, Ptr<Node> to) const;

    /// What the loss of some links does to the routes added so far.
    struct Impact
    {
        bool moves{false}; ///< Some route crosses them, and has a way round
        bool cuts{false};  ///< Some route crosses them, and has none
    };

    /// @param links numbered in the order of AddLink
    Impact Assess(const std::set<size_t>& links) const;

    /// Moves all routes at once to the best paths without @p links. A node with no such path keeps
    /// its route: a socket without one would drop packets where no trace source sees them.
    void Avoid(const std::set<size_t>& links);

    Address GetAddress(Ptr<Node> node) const;

  private:
    struct Edge
    {
        uint32_t neighbour;
        uint32_t interface; ///< NO_EDGE in a tunnel, which needs no route from here
        uint64_t cost;
        size_t link;
    };

    /// For each node, which of its edges leads to one destination.
    using Tree = std::vector<uint32_t>;

    /// @return the new node's index
    uint32_t Enter(Ptr<Node> node, const Address& address);

    uint32_t GetIndex(Ptr<Node> node) const;
    uint32_t AddInterface(Ptr<NetDevice> device) const;
    void AddRoute(uint32_t node, uint32_t destination, const Edge& edge) const;

    Tree FindTree(uint32_t destination, const std::set<size_t>& avoided) const;

    NodeContainer m_nodes;
    bool m_ipv6;
    std::map<Ptr<Node>, uint32_t> m_indices;
    std::vector<Address> m_addresses;
    std::vector<std::vector<Edge>> m_edges;
    size_t m_links{0};
    std::map<uint32_t, Tree> m_trees;                   ///< By destination, with every link up
    std::vector<std::map<uint32_t, uint32_t>> m_routes; ///< The edge, by node and destination
};

} // namespace ns3::voip

#endif // VOIP_STATIC_NETWORK_H
