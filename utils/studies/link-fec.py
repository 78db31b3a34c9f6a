# SPDX-License-Identifier: GPL-2.0-only
"""The figure and table of doc/studies/when-fec-pays.rst: end-to-end against per-link FEC."""

from concurrent.futures import ThreadPoolExecutor
from itertools import product

import pandas as pd
from common import program, save_small, save_table
from matplotlib.figure import Figure

from voipfec.sweeps.statistics import summarize

LOSSES = {"independent": "random:loss=3%", "bursty": "gilbert:loss=3%,fade=20ms"}
END_TO_END = {"end to end (10, 3)": (10, 3), "end to end (3, 1)": (3, 1)}
SCHEMES = [*END_TO_END, "per link (12, 3)"]
POINTS = [(1, 3), (4, 3), (16, 3), (16, 1), (16, 6)]  # Calls and hops
RUNS = 4
CALL_SECONDS = 96  # In each run
PACKET_MS = 20
HOP_MS = 10
MARGIN_MS = 3  # For queues
PLAIN_KBPS = 80
MEASURES = {"delay": "Delay added, ms", "residual_loss_pct": "Residual loss, %", "r": "R"}


def simulate(loss: str, scheme: str, point: tuple[int, int], run: int) -> dict[str, object]:
    calls, hops = point
    if scheme in END_TO_END:
        data, parity = END_TO_END[scheme]
        options = {"fec": f"rs:data={data},parity={parity}"}
        wait = (data - 1) * PACKET_MS
    else:
        # The time that the calls take to fill a block, but no more than (3, 1) waits.
        timeout = min(12 * PACKET_MS // calls + 5, 40)
        options = {"link_fec": f"rs:data=12,parity=3,timeout={timeout}ms,short=scaled"}
        wait = timeout * min(hops, 2)  # Few packets are restored on three links.
    result = program(
        "run",
        topology=f"chain:hops={hops},delay={HOP_MS}ms,rate=100Mbps",
        calls=calls,
        duration=f"{CALL_SECONDS // calls}s",
        loss=LOSSES[loss],
        playout=f"fixed:buffer={wait + MARGIN_MS}ms",
        RngRun=run,
        **options,
    )
    mean = pd.DataFrame(result["calls"]).mean(numeric_only=True)
    return {
        "loss": loss,
        "scheme": scheme,
        "calls": calls,
        "hops": hops,
        "run": run,
        "overhead": mean.get("link_overhead_pct", 100 * (mean["wire_kbps"] / PLAIN_KBPS - 1)),
        "delay": mean["mouth_to_ear_ms"] - PACKET_MS - hops * HOP_MS,
        "residual_loss_pct": mean["residual_loss_pct"],
        "r": mean["r"],
    }


def draw(table: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(12, 7.5), layout="constrained")
    panels = product(LOSSES, [("calls", "hops", 3), ("hops", "calls", 16)])
    grid = figure.subplots(3, 4, sharex="col", sharey="row")
    for column, (loss, (x, fixed, value)) in zip(grid.T, panels, strict=True):
        rows = table[(table["loss"] == loss) & (table[fixed] == value)].sort_values(x)
        for axes, (name, label) in zip(column, MEASURES.items(), strict=True):
            for scheme, marker in zip(SCHEMES, "s^o", strict=True):
                line = rows[rows["scheme"] == scheme]
                half = line[f"{name}_high"] - line[name]
                axes.errorbar(line[x], line[name], half, marker=marker, capsize=3, label=scheme)
            axes.set(ylabel=label, xlabel=x.capitalize(), xticks=rows[x].unique())
            axes.label_outer()
            axes.grid(alpha=0.3)
        column[0].set_title(f"{loss.capitalize()} loss, {value} {fixed}")
    grid[1, 0].legend(loc="upper left")
    for axes in grid[:2, 0]:
        axes.set_ylim(bottom=0)
    return figure


def main() -> None:
    jobs = product(LOSSES, SCHEMES, POINTS, range(1, RUNS + 1))
    with ThreadPoolExecutor(2) as pool:
        runs = pd.DataFrame(pool.map(lambda job: simulate(*job), jobs))
    table = summarize(runs, ["loss", "calls", "hops", "scheme"], ["overhead", *MEASURES])
    save_small(draw(table), "link-fec")
    table = table[table["hops"] != 1].sort_values(["loss", "hops", "calls"], kind="stable")
    shown = table[["loss", "calls", "hops", "scheme"]].rename(columns=str.capitalize)
    shown["Overhead, %"] = table["overhead"].map("{:.1f}".format)
    for name, label in MEASURES.items():
        halves = table[f"{name}_high"] - table[name]
        shown[label] = [f"{m:.1f} ± {h:.1f}" for m, h in zip(table[name], halves, strict=True)]
    save_table(shown, "link-fec")


if __name__ == "__main__":
    main()
