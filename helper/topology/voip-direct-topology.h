// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-topology

#ifndef VOIP_DIRECT_TOPOLOGY_H
#define VOIP_DIRECT_TOPOLOGY_H

#include "voip-topology.h"

#include <cstdint>
#include <optional>
#include <string>

namespace ns3::voip
{

class DirectLine;

/// @ingroup voip-topology
/// Joins senders and receivers with no IP stack, no queue and no limit on rate, for fast studies.
/// Its links only hold the loss and impairments, which each packet meets as it is sent.
class DirectTopology : public Topology
{
  public:
    static TypeId GetTypeId();

    DirectTopology();
    ~DirectTopology() override;

    /// @return the wildcard address of the IP version, which decides the headers counted
    Address GetAddress(Ptr<Node> node) const override;

    Call InstallCall(CallHelper& helper,
                     Ptr<Node> from,
                     Ptr<Node> to,
                     const Time& start,
                     const Time& duration) override;

    bool IsRouted() const override
    {
        return false;
    }

    bool IsIdle() const override
    {
        return true;
    }

    std::optional<Time> GetDrainTime() const override;

  private:
    void DoBuild(uint32_t calls, bool ipv6) override;
    void DoEnablePcap(const std::string& path, Ptr<NetDevice> device) override;

    Time m_delay;
    uint32_t m_linkCount{0};
    bool m_ipv6{false};
    Ptr<DirectLine> m_line;
};

} // namespace ns3::voip

#endif // VOIP_DIRECT_TOPOLOGY_H
