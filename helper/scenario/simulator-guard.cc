// SPDX-License-Identifier: GPL-2.0-only

#include "simulator-guard.h"

#include "ns3/global-value.h"
#include "ns3/node-list.h"
#include "ns3/simulator-impl.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/voip-input-error.h"

#include <string>

namespace ns3::voip
{

namespace
{

bool
HasGlobalValue(const std::string& name, const std::string& text)
{
    StringValue value;
    GlobalValue::GetValueByName(name, value);
    return value.Get() == text;
}

} // namespace

SimulatorGuard::SimulatorGuard()
{
    const std::string choice = "SimulatorImplementationType";
    const std::string usual = "ns3::DefaultSimulatorImpl";
    if (HasGlobalValue(choice, usual) && HasGlobalValue("SchedulerType", "ns3::MapScheduler"))
    {
        // Not SetImplementation, which aborts if there is a simulator already. That one stays.
        GlobalValue::Bind(choice, StringValue("ns3::voip::FastSimulatorImpl"));
        Simulator::GetImplementation();
        GlobalValue::Bind(choice, StringValue(usual));
    }
    if (NodeList::GetNNodes() > 0)
    {
        Reject("another simulation has nodes in this process: call Simulator::Destroy first");
    }
}

SimulatorGuard::~SimulatorGuard()
{
    Simulator::Destroy();
}

} // namespace ns3::voip
