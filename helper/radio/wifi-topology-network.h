// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_WIFI_TOPOLOGY_NETWORK_H
#define VOIP_WIFI_TOPOLOGY_NETWORK_H

#include "ns3/data-rate.h"
#include "ns3/ipv4-address.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/nstime.h"

#include <cstdint>
#include <memory>
#include <set>
#include <string>

namespace ns3::voip
{

/// The radios, addresses and routing of the wifi topology. Needs VOIP_HAVE_WIFI.
class AdhocNetwork
{
  public:
    enum Routing
    {
        OLSR,
        AODV,
    };

    /// @throws InputError if no 802.11a or 802.11b mode has @p rate, or ns-3 lacks @p routing
    static void Check(const DataRate& rate, Routing routing);

    /// Gives each of @p nodes, which have positions, a radio that reaches @p range metres.
    AdhocNetwork(const NodeContainer& nodes, const DataRate& rate, double range, Routing routing);

    Ptr<NetDevice> GetDevice(uint32_t index) const;

    /// @throws InputError if @p node is not one of the network's
    Ipv4Address GetAddress(Ptr<Node> node) const;

    /// Has a route ready for a call that starts @p start from now, as its signalling would.
    void PrepareRoute(Ptr<Node> from, Ptr<Node> to, const Time& start) const;

    int64_t AssignStreams(int64_t stream) const;

    /// @return whether AODV holds a packet back while it searches
    bool IsAwaitingRoutes() const
    {
        return !m_awaiting->empty();
    }

  private:
    void InstallRadios(const DataRate& rate, double range);
    void InstallStack() const;
    void FillArpCaches() const;
    void WatchSearches() const;

    NodeContainer m_nodes;
    NetDeviceContainer m_devices;
    Routing m_routing;
    /// The uids of those packets. The nodes' trace sources share it.
    std::shared_ptr<std::set<uint64_t>> m_awaiting{std::make_shared<std::set<uint64_t>>()};
};

} // namespace ns3::voip

#endif // VOIP_WIFI_TOPOLOGY_NETWORK_H
