// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-topology

#ifndef VOIP_GRID_TOPOLOGY_H
#define VOIP_GRID_TOPOLOGY_H

#include "voip-wired-topology.h"

#include <cstdint>

namespace ns3::voip
{

/**
 * @ingroup voip-topology
 * Rows and columns of nodes, numbered row by row and joined by equal links such as "r0c0-r0c1".
 *
 * Call i goes from node i to the node opposite it through the centre, so call 0 joins two
 * corners. It runs along the caller's row and then down the callee's column, and replies come back
 * the same way. Once the first half of the nodes have a call each, the pairs repeat.
 */
class GridTopology : public WiredTopology
{
  public:
    static TypeId GetTypeId();

    void Validate() const override;

  private:
    void LayOut(uint32_t calls) override;

    uint32_t m_rows{0};
    uint32_t m_columns{0};
};

} // namespace ns3::voip

#endif // VOIP_GRID_TOPOLOGY_H
