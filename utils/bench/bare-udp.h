// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_BARE_UDP_H
#define VOIP_BARE_UDP_H

#include "ns3/simulator-impl.h"
#include "ns3/simulator.h"
#include "ns3/udp-client-server-helper.h"
#include "ns3/uinteger.h"
#include "ns3/voip-impairment-helper.h"
#include "ns3/voip-scenario.h"
#include "ns3/voip-topology.h"

#include <cstdint>

namespace ns3::voip::bench
{

/// Stands in for the calls of @p like with UdpClient and UdpServer: the same network and pairs of
/// nodes, for as long, with @p perSecond packets of @p bytes each.
inline void
RunBareUdp(const Scenario& like, int64_t perSecond, uint32_t bytes)
{
    // The simulator that a Scenario takes.
    Simulator::SetImplementation(
        ObjectFactory("ns3::voip::FastSimulatorImpl").Create<SimulatorImpl>());
    const auto network = CreateComponent<Topology>(like.topology);
    network->Build(like.calls);
    ImpairmentHelper jitter;
    jitter.Add(like.jitter);
    jitter.Install(network->SelectLinks(like.lossyLinks));
    for (uint32_t i = 0; i < like.calls; ++i)
    {
        const auto [from, to] = network->GetEndpoints(i);
        const auto port = static_cast<uint16_t>(5000 + i);
        UdpServerHelper(port).Install(to);
        UdpClientHelper client(network->GetAddress(to), port);
        client.SetAttribute("MaxPackets",
                            UintegerValue(like.duration.GetMilliSeconds() * perSecond / 1000));
        client.SetAttribute("Interval", TimeValue(Seconds(1) / perSecond));
        client.SetAttribute("PacketSize", UintegerValue(bytes));
        // Spread over a second, and over a packet time: in step, radios would keep colliding.
        const Time spread = Seconds(1) + Seconds(1) / perSecond;
        client.Install(from).Start(network->GetWarmUp() + spread * int64_t{i} / like.calls);
    }
    // A second for the last sender's late start, and one for its packets to arrive.
    Simulator::Stop(network->GetWarmUp() + like.duration + Seconds(2));
    Simulator::Run();
    Simulator::Destroy();
}

/// As RunBareUdp, for G.711 with rs:data=5,parity=2.
inline void
RunBareUdpWithParity(const Scenario& like)
{
    RunBareUdp(like, 70, (5 * 172 + 2 * 201) / 7);
}

} // namespace ns3::voip::bench

#endif // VOIP_BARE_UDP_H
