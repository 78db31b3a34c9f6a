// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-hops

#ifndef VOIP_HOP_MONITOR_H
#define VOIP_HOP_MONITOR_H

#include "voip-hop-result.h"

#include "ns3/voip-monitor.h"
#include "ns3/voip-topology.h"

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace ns3::voip
{

class HopNetwork;

/// @ingroup voip-hops
/// Follows calls' packets through the network, and tells where they were delayed and dropped.
/// It changes nothing in the simulation. Copies share their state, and results can be read at
/// any time, also after Simulator::Destroy.
class HopMonitor : public ResultSection
{
  public:
    /// Watches the calls that are in @p calls now, on every node there is when the simulator
    /// next runs. @p topology gives names and places; without it, ns3::Names gives the names.
    /// @throws InputError if there is no call, or one has started
    explicit HopMonitor(const Monitor& calls, Ptr<Topology> topology = nullptr);

    /// @return the monitor that it was made from, with the hops as a further section
    Monitor GetMonitor() const;

    /// @return each call's hops, from the sender on
    std::vector<HopResult> GetResults() const;

    /// @return the same under the names that the program prints
    std::vector<Record> ToRecords() const;

    /// @return the drops of @p call by cause; no values if it is not watched
    Record GetTotals(const CallResult& call) const;

    /// @return each node's name and place, and the drops there that belong to no link
    std::vector<Record> GetNodes() const;

    /// @return each link's packets, over all calls and both ways. After the links with two ends
    ///         come the pairs of nodes that a shared medium has joined.
    std::vector<Record> GetLinks() const;

    /// @return the lists "hops", "nodes" and "links"
    Record ToRecord() const override;

    /// @return each call's hops for reading; if they are many, the worst hops over all calls
    std::string ToTable() const override;

    /// @return GetTotals
    Record GetColumns(const CallResult& call) const override;

    /// @return hops.csv
    std::map<std::string, std::vector<Record>> GetFiles() const override;

  private:
    Record Describe(const HopResult& hop) const;

    Monitor m_calls;
    std::shared_ptr<HopNetwork> m_network;
};

} // namespace ns3::voip

#endif // VOIP_HOP_MONITOR_H
