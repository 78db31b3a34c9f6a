// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_SIMULATOR_GUARD_H
#define VOIP_SIMULATOR_GUARD_H

#include "ns3/node-list.h"
#include "ns3/simulator.h"
#include "ns3/voip-input-error.h"

namespace ns3::voip
{

/// Takes the simulator for one simulation, and destroys it afterwards, also on an exception.
struct SimulatorGuard
{
    SimulatorGuard()
    {
        if (NodeList::GetNNodes() > 0)
        {
            Reject("another simulation has nodes in this process: call Simulator::Destroy first");
        }
    }

    ~SimulatorGuard()
    {
        Simulator::Destroy();
    }
};

} // namespace ns3::voip

#endif // VOIP_SIMULATOR_GUARD_H
