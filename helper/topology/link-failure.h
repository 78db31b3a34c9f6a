// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_LINK_FAILURE_H
#define VOIP_LINK_FAILURE_H

#include "voip-topology.h"

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

class StaticNetwork;

/// Links that go down together. What is sent meanwhile shows in the sender's PhyTxDrop.
struct LinkFailure
{
    struct Outcome
    {
        bool reroutes;
        std::string note;
    };

    /// @param links all those of @p network, whose routes are in place
    Outcome Schedule(const std::vector<Topology::Link>& links,
                     const std::shared_ptr<StaticNetwork>& network) const;

    NetDeviceContainer devices;
    Time start;
    Time detection;
    std::optional<Time> end;
};

} // namespace ns3::voip

#endif // VOIP_LINK_FAILURE_H
