// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_PATH_PLACEMENT_H
#define VOIP_PATH_PLACEMENT_H

#include "ns3/voip-path-conditions.h"
#include "ns3/voip-topology.h"

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

/// Puts a schedule or a trace on a built topology so that each call meets it once: on the first
/// of the chosen links that the call crosses.
class PathPlacement
{
  public:
    /// @param chosen the devices of the links that may carry the conditions
    /// @param create makes the conditions for one direction of a link
    PathPlacement(Ptr<Topology> topology,
                  const NetDeviceContainer& chosen,
                  std::function<Ptr<PathConditions>()> create);

    /// @throws InputError if the call crosses none of the chosen links
    void AddCall(const Call& call);

    int64_t AssignStreams(int64_t stream);

    /// @return where the conditions are, and whether the other links' delay exceeds @p leastDelay
    std::vector<std::string> Describe(const std::optional<Time>& leastDelay) const;

  private:
    struct Place
    {
        size_t link;
        Time otherDelay;
    };

    Place FindPlace(Ptr<Node> from, Ptr<Node> to) const;

    Ptr<Topology> m_topology;
    std::function<Ptr<PathConditions>()> m_create;
    std::map<Ptr<NetDevice>, size_t> m_chosen;                       ///< The link of each device
    std::map<size_t, std::vector<Ptr<PathConditions>>> m_conditions; ///< By link
    Time m_mostOtherDelay;
};

} // namespace ns3::voip

#endif // VOIP_PATH_PLACEMENT_H
