# SPDX-License-Identifier: GPL-2.0-only
"""The impairment of each AMR mode against loss, from the catalogue: Figure 3 of Huang et al."""

import pandas as pd
from common import OUT, program, save_small
from matplotlib.figure import Figure

LOSS_PCTS = [0, 1, 2, 3, 5, 7, 10, 13, 16, 20]


def main() -> None:
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    best = program("score", codec="g711")["r"]
    for mode in pd.read_csv(OUT / "amr.csv")["Mode"]:
        scores = (program("score", codec=f"amr:mode={mode}", loss=f"{pct}%") for pct in LOSS_PCTS)
        axes.plot(LOSS_PCTS, [best - score["r"] for score in scores], label=f"{mode:g} kbit/s")
    axes.set(xlabel="Random loss, %", ylabel="Ie-eff: the points of R that are lost")
    axes.legend(fontsize="small")
    save_small(figure, "amr")


if __name__ == "__main__":
    main()
