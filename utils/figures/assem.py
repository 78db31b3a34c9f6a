# SPDX-License-Identifier: GPL-2.0-only
"""Table I and Figure 2 of Assem et al., for doc/studies/papers.rst."""

import pandas as pd
from common import program, save_small, save_table
from matplotlib.figure import Figure

BEST_MOS = {
    "g711": 4.41,
    "g723.1:mode=5.3": 3.79,
    "g723.1:mode=6.3": 3.95,
    "g726:mode=16": 2.74,
    "g726:mode=32": 4.07,
    "g726:mode=40": 4.24,
    "g729": 4.13,
    "gsm-fr": 3.46,
    "g729a": 4.10,
}
CODES = {
    "No FEC": ("none", "#000000"),
    "RS(2,1)": ("red:depth=1", "#0072B2"),
    "RS(3,2)": ("red:depth=2", "#D55E00"),
    "RS(4,3)": ("red:depth=3", "#009E73"),
}
LOSSES = [0, 2.5, 5, 10, 15, 20]


def table_1() -> pd.DataFrame:
    rows = []
    for codec, theirs in BEST_MOS.items():
        ours = program("score", codec=codec, loss="0%", delay="0ms")
        rows.append((f"``{codec}``", theirs, ours["mos_listening"], f"{ours['ie']:g}"))
    return pd.DataFrame(rows, columns=["Codec", "Their best MOS", "G.107", "with Ie"])


def listen(codec: str, fec: str, loss: float, ratio: int) -> float:
    path = f"gilbert:loss={loss}%,burst-ratio={ratio}" if loss else "none"
    return float(program("predict", codec=codec, fec=fec, loss=path)["mos_listening"])


def figure_2() -> Figure:
    figure = Figure(figsize=(10, 5.5), layout="constrained")
    grid = figure.subplots(2, 3, sharex=True, sharey=True)
    for row, codec in zip(grid, ("g711", "g723.1"), strict=True):
        for axes, ratio in zip(row, (1, 2, 3), strict=True):
            for name, (fec, colour) in CODES.items():
                scores = [listen(codec, fec, loss, ratio) for loss in LOSSES]
                axes.plot(LOSSES, scores, color=colour, label=name)
            axes.set_title(f"{codec}, burst ratio {ratio}")
    grid[0][0].legend(fontsize="small")
    figure.supxlabel("Network loss, %")
    figure.supylabel("MOS without delay")
    return figure


def main() -> None:
    save_table(table_1(), "assem-1")
    save_small(figure_2(), "assem")


if __name__ == "__main__":
    main()
