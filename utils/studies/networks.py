# SPDX-License-Identifier: GPL-2.0-only
"""When FEC pays on Wi-Fi, on LTE and over satellites, for doc/studies/when-fec-pays.rst."""

import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pandas as pd
from common import interval, program, save_table

Options = dict[str, object]

SCHEMES = ["none", "red:depth=1", "rs:data=5,parity=2"]
# Within a run, every handover meets a block at the same place, so that study needs many.
RUNS = {"wlan": 5, "lte": 5, "satellite": 100}
# One buffer for all, or a scheme would gain from the longer one that it has by default.
COMMON: Options = {"playout": "fixed:buffer=120ms", "hops": "true"}
CELL: Options = {"duplex": "true", "duration": "20s", "send_jitter": "20ms", "calls": 2}
WLAN = "wlan:standard=802.11g,rate=6Mbps,distance=40"
LTE = "lte:bandwidth=1.4MHz,distance=800"
SATELLITE: Options = {"topology": "direct:delay=20ms", "duration": "5min"}

STUDIES: dict[str, dict[str, Options]] = {
    "wlan": {
        "No fading": {**CELL, "topology": WLAN},
        "Fast fading": {**CELL, "topology": f"{WLAN},fading=rayleigh,speed=20"},
        "Fast fading, 2 attempts": {
            **CELL,
            "topology": f"{WLAN},fading=rayleigh,speed=20,retry-limit=2",
        },
        "Slow fading": {**CELL, "topology": f"{WLAN},fading=rayleigh"},
        "3 % loss on the backhaul": {**CELL, "topology": WLAN, "loss": "3%"},
        "The same, 16 calls": {**CELL, "topology": WLAN, "loss": "3%", "calls": 16},
    },
    "lte": {
        "No fading": {**CELL, "topology": LTE},
        "Slow fading": {**CELL, "topology": f"{LTE},fading=rayleigh"},
        "Fast fading": {**CELL, "topology": f"{LTE},fading=rayleigh,speed=20"},
        "Fast fading, rlc=am": {**CELL, "topology": f"{LTE},fading=rayleigh,speed=20,rlc=am"},
        "3 % loss on the backhaul": {**CELL, "topology": LTE, "loss": "3%"},
        "The same, 8 calls": {**CELL, "topology": LTE, "loss": "3%", "calls": 8},
    },
    "satellite": {
        "The defaults": {**SATELLITE, "jitter": "handover"},
        "200 ms out at every handover": {
            **SATELLITE,
            "jitter": "handover:outage=200ms,outage-chance=100%",
        },
        "The defaults, 1.5 % loss": {**SATELLITE, "jitter": "handover", "loss": "1.5%"},
    },
}


def simulate(options: Options, run: int) -> "pd.Series[float]":
    """One run's means over its calls."""
    calls = pd.DataFrame(program("run", RngRun=run, **COMMON, **options)["calls"])
    calls["attempts"] /= calls["voice_sent"]
    return calls[["network_loss_pct", "scored_loss_pct", "mos", "attempts"]].mean()


def study(name: str, pool: ThreadPoolExecutor) -> pd.DataFrame:
    rows = []
    numbers = range(1, RUNS[name] + 1)
    for case, options in STUDIES[name].items():
        for fec in SCHEMES:
            runs = pd.DataFrame(pool.map(partial(simulate, {**options, "fec": fec}), numbers))
            rows.append(
                {
                    "Case": case if fec == SCHEMES[0] else "",
                    "Scheme": fec,
                    "Frames a voice packet": runs["attempts"].mean(),
                    "Network loss %": runs["network_loss_pct"].mean(),
                    "Heard loss %": interval(runs["scored_loss_pct"], 2),
                    "MOS": interval(runs["mos"], 2),
                }
            )
    table = pd.DataFrame(rows)
    return table if name == "wlan" else table.drop(columns="Frames a voice packet")


def main() -> None:
    with ThreadPoolExecutor(2) as pool:
        for name in sys.argv[1:] or STUDIES:
            table = study(name, pool)
            print(table.to_string(index=False), flush=True)
            save_table(table, f"fec-on-{name}")


if __name__ == "__main__":
    main()
