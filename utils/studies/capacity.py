# SPDX-License-Identifier: GPL-2.0-only
"""How many calls a path carries above MOS 3.6, for doc/studies/when-fec-pays.rst."""

from concurrent.futures import ThreadPoolExecutor
from itertools import product

import pandas as pd
from common import program, save_small, save_table
from matplotlib.figure import Figure

SCHEMES = ["none", "rs:data=5,parity=2", "red:depth=1"]
# One buffer for all, or a scheme would gain from the longer one that it has by default.
COMMON = {"codec": "g711", "duration": "10s", "playout": "fixed:buffer=120ms"}
COMMON["send_jitter"] = "20ms"  # Senders in step would lock to a queue, or keep colliding.
WIRE = {"topology": "chain:hops=1,rate=1Mbps"}
PATHS = {
    "1 Mbit/s link": WIRE,
    "1 Mbit/s link, 10 % loss": {**WIRE, "loss": "10%"},
    "Wi-Fi chain, OLSR": {"topology": "wifi:hops=3,rate=2Mbps,routing=olsr"},
    "Wi-Fi chain, AODV": {"topology": "wifi:hops=3,rate=2Mbps,routing=aodv"},
    "802.11b cell, duplex": {"topology": "wlan:standard=802.11b,rate=11Mbps", "duplex": "true"},
    "1.4 MHz LTE cell, duplex": {"topology": "lte:bandwidth=1.4MHz,distance=600", "duplex": "true"},
}


def measure(case: tuple[str, str]) -> int:
    path, fec = case
    calls: int = program("capacity", fec=fec, **COMMON, **PATHS[path])["capacity"]
    print(f"{path}, {fec}: {calls} calls", flush=True)
    return calls


def draw(table: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(9, 4), layout="constrained")
    panels = figure.subplots(2, len(PATHS) // 2, sharex=True, sharey=True).T.flatten()
    for axes, (path, counts) in zip(panels, table.iterrows(), strict=True):
        axes.bar_label(axes.barh(SCHEMES, counts, color=["C0", "C1", "C2"]), padding=3)
        axes.set(title=path, xlim=(0, table.to_numpy().max() + 3))
        axes.locator_params(axis="x", integer=True)
    panels[0].invert_yaxis()
    figure.supxlabel("G.711 calls carried, each with a MOS above 3.6", fontsize="medium")
    return figure


def main() -> None:
    cases = list(product(PATHS, SCHEMES))
    with ThreadPoolExecutor(2) as pool:
        counts = dict(zip(cases, pool.map(measure, cases), strict=True))
    table = pd.DataFrame({fec: {path: counts[path, fec] for path in PATHS} for fec in SCHEMES})
    save_table(table.reset_index(names="Path"), "capacity")
    save_small(draw(table), "capacity")


if __name__ == "__main__":
    main()
