// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-topology

#ifndef VOIP_CHAIN_TOPOLOGY_H
#define VOIP_CHAIN_TOPOLOGY_H

#include "voip-wired-topology.h"

#include <cstdint>

namespace ns3::voip
{

/// @ingroup voip-topology
/// Nodes in a line, joined by equal links "n0-n1", "n1-n2", ... Calls go from end to end.
class ChainTopology : public WiredTopology
{
  public:
    static TypeId GetTypeId();

  private:
    void LayOut(uint32_t calls) override;

    uint32_t m_hops{0};
};

} // namespace ns3::voip

#endif // VOIP_CHAIN_TOPOLOGY_H
