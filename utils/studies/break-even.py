# SPDX-License-Identifier: GPL-2.0-only
"""At what loss and burstiness FEC stops paying, for doc/studies/when-fec-pays.rst."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
from common import program, save_small
from matplotlib.figure import Figure

BLOCK = "rs:data=5,parity=2"
LOSSES = [0.25, 0.5, 1, 2, 3, 5, 8, 12, 16, 20]
FADES_MS = [5, 10, 20, 40, 80, 160, 320]
DELAYS_MS = [30, 150]
TITLES = {"block": BLOCK, "best": "The best scheme within 120 kbit/s"}


def gains(point: tuple[int, int, float]) -> dict[str, float]:
    delay, fade, loss = point
    plan = program(
        "plan",
        codec="g711:ptime=20ms",
        loss=f"gilbert:loss={loss}%,fade={fade}ms",
        delay=f"{delay}ms",
        margin="20ms",
        link_rate="2Mbps",
        max_rate="120kbps",
        top=1000,
    )
    gain = {row["fec"]: row["r_gain"] for row in plan["ranking"]}
    return {
        "delay": delay,
        "fade": fade,
        "loss": loss,
        "block": gain[BLOCK],
        "best": max(gain.values()),
    }


def main() -> None:
    with ThreadPoolExecutor(2) as pool:
        table = pd.DataFrame(pool.map(gains, itertools.product(DELAYS_MS, FADES_MS, LOSSES)))
    figure = Figure(figsize=(10, 7), layout="constrained")
    grid = figure.subplots(2, 2, sharex=True, sharey=True)
    for row, (column, title) in zip(grid, TITLES.items(), strict=True):
        for axes, delay in zip(row, DELAYS_MS, strict=True):
            plane = table[table["delay"] == delay].pivot(
                index="fade", columns="loss", values=column
            )
            levels = [-12, -9, -6, -3, -1, 1, 3, 6, 9, 12]
            filled = axes.contourf(LOSSES, FADES_MS, plane, levels, cmap="RdBu", extend="both")
            axes.contour(LOSSES, FADES_MS, plane, [1], colors="k")
            axes.set(xscale="log", yscale="log", title=f"{title}, {delay} ms")
            axes.set_xticks([0.25, 1, 2, 5, 10, 20], ["0.25", "1", "2", "5", "10", "20"])
            axes.set_yticks(FADES_MS, [str(fade) for fade in FADES_MS])
    figure.colorbar(filled, ax=grid, label="Gain in R over no FEC; the line is at 1", ticks=levels)
    figure.supxlabel("Network loss, %")
    figure.supylabel("Mean fade, ms")
    save_small(figure, "break-even")


if __name__ == "__main__":
    main()
