# SPDX-License-Identifier: GPL-2.0-only
"""The figure and table of doc/wireless.rst: how many calls a path carries above MOS 3.6."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pandas as pd
from common import program, save_small, save_table
from matplotlib.figure import Figure

LEAST_MOS = 3.6
RUNS = [1, 2, 3]
FIRST_GUESS = 3
SCHEMES = ["none", "rs:data=5,parity=2", "red:depth=1"]
# One buffer for all, or a scheme would gain from the longer one that it has by default.
COMMON = {"codec": "g711", "duration": "10s", "playout": "fixed:buffer=120ms"}
COMMON["send_jitter"] = "20ms"  # Senders in step would lock to a queue, or keep colliding.
WIRE = {"topology": "chain:hops=1,rate=1Mbps"}
PATHS = {
    "Wi-Fi chain, OLSR": {"topology": "wifi:hops=3,rate=2Mbps,routing=olsr"},
    "Wi-Fi chain, AODV": {"topology": "wifi:hops=3,rate=2Mbps,routing=aodv"},
    "1 Mbit/s link": WIRE,
    "1 Mbit/s link, 10 % loss": {**WIRE, "loss": "10%"},
}


def search(carries: Callable[[int], bool], guess: int) -> int:
    """A count that is carried while one more is not: doubling steps from the guess, then halves."""
    good, bad = 0, None
    calls, step = max(guess, 1), 1
    while bad is None or bad - good > 1:
        if carries(calls):
            good = calls
        else:
            bad = calls
        if bad is None:
            calls = good + step
        elif good == 0:
            calls = max(bad - step, 1)
        else:
            calls = (good + bad) // 2
        step *= 2
    return good


def carries(options: dict[str, object], calls: int) -> bool:
    results = program("run", calls=calls, **COMMON, **options)["calls"]
    return all(call["mos"] > LEAST_MOS for call in results)


def measure(path: str) -> list[dict[str, object]]:
    rows: list[dict[str, object]] = []
    calls = FIRST_GUESS
    for fec in SCHEMES:
        for run in RUNS:
            options: dict[str, object] = {**PATHS[path], "fec": fec, "RngRun": run}
            calls = search(partial(carries, options), calls)
            rows.append({"Path": path, "Scheme": fec, "Run": f"Run {run}", "calls": calls})
            print(f"{path}, {fec}, run {run}: {calls} calls", flush=True)
    return rows


def draw(runs: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(11, 2.8), layout="constrained")
    panels = figure.subplots(1, len(PATHS), sharex=True, sharey=True)
    for axes, path in zip(panels, PATHS, strict=True):
        rows = runs[runs["Path"] == path]
        for i, fec in enumerate(SCHEMES):
            counts = rows[rows["Scheme"] == fec]["calls"]
            mean, least, most = counts.mean(), counts.min(), counts.max()
            axes.barh(fec, mean, xerr=[[mean - least], [most - mean]], color=f"C{i}", capsize=3)
            label = f"{least}" if least == most else f"{least} to {most}"
            axes.text(most + 0.3, i, label, va="center")
        axes.set(title=path, xlim=(0, runs["calls"].max() + 4))
        axes.locator_params(axis="x", integer=True)
    panels[0].invert_yaxis()
    figure.supxlabel(f"G.711 calls carried, each with a MOS above {LEAST_MOS}", fontsize="medium")
    return figure


def main() -> None:
    with ThreadPoolExecutor(2) as pool:
        runs = pd.DataFrame([row for rows in pool.map(measure, PATHS) for row in rows])
    table = runs.pivot_table("calls", ["Path", "Scheme"], "Run", aggfunc="first", sort=False)
    save_table(table.reset_index(), "capacity")
    save_small(draw(runs), "capacity")


if __name__ == "__main__":
    main()
