// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_SIMULATOR_GUARD_H
#define VOIP_SIMULATOR_GUARD_H

namespace ns3::voip
{

/// Takes the simulator for one simulation, and destroys it afterwards, also on an exception. It is
/// the FastSimulatorImpl, unless the user has chosen a simulator or a scheduler.
struct SimulatorGuard
{
    SimulatorGuard();
    ~SimulatorGuard();
};

} // namespace ns3::voip

#endif // VOIP_SIMULATOR_GUARD_H
