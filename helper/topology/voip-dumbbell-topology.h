// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-topology

#ifndef VOIP_DUMBBELL_TOPOLOGY_H
#define VOIP_DUMBBELL_TOPOLOGY_H

#include "voip-wired-topology.h"

#include "ns3/random-variable-stream.h"

#include <cstdint>
#include <vector>

namespace ns3::voip
{

/**
 * @ingroup voip-topology
 * Hosts on either side of one shared link, with cross traffic in the direction of the calls.
 *
 * Rate, Delay, Queue and Aqm describe link 0, "bottleneck". The access links are "left0",
 * "right0", "left1", ..., and "cross-left" and "cross-right" for the cross traffic's own hosts.
 */
class DumbbellTopology : public WiredTopology
{
  public:
    enum Cross
    {
        NO_CROSS,
        TCP,
        UDP,
    };

    static TypeId GetTypeId();

    void Validate() const override;
    void StartTraffic(Time start, Time stop) override;
    int64_t AssignStreams(int64_t stream) override;
    bool IsIdle() const override;

  protected:
    void DoDispose() override;

  private:
    void LayOut(uint32_t calls) override;

    uint32_t m_hosts{0};
    DataRate m_accessRate;
    Time m_accessDelay;
    Cross m_cross{NO_CROSS};
    uint32_t m_flows{0};
    DataRate m_crossRate;

    NodeContainer m_crossHosts;
    std::vector<Ptr<RandomVariableStream>> m_variables;
};

} // namespace ns3::voip

#endif // VOIP_DUMBBELL_TOPOLOGY_H
