# SPDX-License-Identifier: GPL-2.0-only
"""Each further run of a user's own scenario in a sweep, over the same run of the built-in one."""

import os
import pickle
import sys
import time
from contextlib import closing

import voipfec
from voipfec.sweeps import functions
from voipfec.sweeps.local import LocalPool
from voipfec.sweeps.messages import Request, Setup

HOPS = 3
OPTIONS = {"fec": "rs:data=5,parity=2", "loss": "2%"}
BUILT_IN = {"topology": f"chain:hops={HOPS},rate=10Mbps,delay=10ms", "duration": "60s", **OPTIONS}
ROUNDS = 5
RUNS = 10


def scenario(fec: str, loss: str) -> object:
    ns = voipfec.load("traffic-control")
    nodes = ns.NodeContainer()
    nodes.Create(HOPS + 1)
    ns.InternetStackHelper().Install(nodes)
    link = ns.PointToPointHelper()
    link.SetDeviceAttribute("DataRate", ns.StringValue("10Mbps"))
    link.SetChannelAttribute("Delay", ns.StringValue("10ms"))
    addresses = ns.Ipv4AddressHelper(ns.Ipv4Address("10.1.1.0"), ns.Ipv4Mask("255.255.255.0"))
    losses = ns.voip.LossHelper(loss)
    for hop in range(HOPS):
        devices = link.Install(nodes.Get(hop), nodes.Get(hop + 1))
        addresses.Assign(devices)
        addresses.NewNetwork()
        ns.TrafficControlHelper().Uninstall(devices)  # The built-in chain has no FQ-CoDel either.
        losses.Install(devices)
    ns.Ipv4GlobalRoutingHelper.PopulateRoutingTables()
    calls = ns.voip.CallHelper()
    calls.SetFec(fec)
    calls.Install(nodes.Get(0), nodes.Get(HOPS), ns.Seconds(0), ns.Seconds(60))
    ns.Simulator.Run()
    return voipfec.to_frame(calls)


def time_runs(pool: LocalPool, options: dict[str, str], runs: int) -> float:
    """The wall time of each, with all that the worker does between them."""
    start = time.perf_counter()
    for _, reply in pool.map([Request(pickle.dumps(options), run + 1) for run in range(runs)]):
        if reply.error:
            sys.exit(reply.error)
    return (time.perf_counter() - start) / runs


def main() -> int:
    packed = functions.pack(scenario, scenario)
    with (
        closing(LocalPool(Setup("", os.getcwd(), (), packed), 1)) as own,
        closing(LocalPool(Setup("", os.getcwd(), (), None), 1)) as built_in,
    ):
        starting = 3 * time_runs(own, OPTIONS, 3)
        rounds = [
            (time_runs(own, OPTIONS, RUNS), time_runs(built_in, BUILT_IN, RUNS))
            for _ in range(ROUNDS)
        ]
    ours, theirs = map(min, zip(*rounds, strict=True))
    print(f"A worker's start and its first three runs of the own scenario: {starting:.1f} s")
    print(f"Each further run: {ours:.3f} s; built in: {theirs:.3f} s")
    print(f"Ratio {ours / theirs:.2f} (target 2)")
    return 0


if __name__ == "__main__":
    sys.exit(main())
