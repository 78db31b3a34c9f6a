# SPDX-License-Identifier: GPL-2.0-only
"""The call of voip-fec-first-call.cc. Python builds the network and listens in."""

from collections import Counter

import voipfec

ns = voipfec.load()  # With the ns3 package, this is the object that "from ns import ns" gives.

# Two hosts with a router between them.
nodes = ns.NodeContainer()
nodes.Create(3)
ns.InternetStackHelper().Install(nodes)
link = ns.PointToPointHelper()
link.SetDeviceAttribute("DataRate", ns.StringValue("2Mbps"))
link.SetChannelAttribute("Delay", ns.StringValue("15ms"))
access = link.Install(nodes.Get(0), nodes.Get(1))
radio = link.Install(nodes.Get(1), nodes.Get(2))
addresses = ns.Ipv4AddressHelper(ns.Ipv4Address("10.1.1.0"), ns.Ipv4Mask("255.255.255.0"))
for devices in (access, radio):
    addresses.Assign(devices)
    addresses.NewNetwork()
ns.Ipv4GlobalRoutingHelper.PopulateRoutingTables()

# The loss and the call.
loss = ns.voip.LossHelper("gilbert:loss=5%,burst=1.5")
loss.Install(radio)
loss.AssignStreams(0)

calls = ns.voip.CallHelper()
calls.SetCodec("g729a")
calls.SetFec("rs:data=5,parity=2")
call = calls.Install(nodes.Get(0), nodes.Get(2), ns.Seconds(1), ns.Seconds(30))
calls.AssignStreams(100)

# Any Python function can be a trace sink.
played: Counter[bool] = Counter()
voipfec.connect(call, "Played", lambda frame: played.update([frame.repaired]))

ns.Simulator.Run()

result = call.GetResult()
print(f"{played[True]} of the {played.total()} packets played had been repaired.")
print(f"R is {result.score.r:.4f}")
print(voipfec.to_frame(calls)[["network_loss_pct", "scored_loss_pct", "mos"]])
ns.Simulator.Destroy()
