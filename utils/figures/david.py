# SPDX-License-Identifier: GPL-2.0-only
"""The tables and figure of David et al., and Table I of Huang et al.: doc/studies/papers.rst."""

from typing import Any

import pandas as pd
from common import interval, program, save_small, save_table
from matplotlib.figure import Figure

# Ppl and BurstR by their equations, then as they measured them.
TABLE_1 = {
    (10, 3, 5): ("0.1, 0.1", "1.4, 1.5"),
    (10, 3, 10): ("1.1, 1.1", "1.4, 1.4"),
    (10, 3, 12): ("2.0, 2.0", "1.4, 1.3"),
    (10, 3, 15): ("4.0, 4.0", "1.4, 1.4"),
    (5, 2, 5): ("0.2, 0.2", "1.5, 1.5"),
    (5, 2, 10): ("1.1, 1.2", "1.5, 1.4"),
    (5, 2, 12): ("1.9, 1.9", "1.5, 1.4"),
    (5, 2, 15): ("3.4, 3.4", "1.5, 1.4"),
}
TABLE_2 = {"g729a": (2.8, 3.6), "g723.1": (2.5, 2.7)}
LOSSES = [0, 1, 2, 3, 5, 7.5, 10, 12, 15]


def block(data: int, parity: int) -> str:
    return f"rs:data={data},parity={parity}"


def simulate(fec: str, loss: float) -> pd.DataFrame:
    options = {"topology": "direct", "playout": "fixed", "calls": 10, "duration": "200s"}
    return pd.DataFrame(program("run", fec=fec, loss=f"{loss}%", **options)["calls"])


def predict(fec: str, loss: float, codec: str = "g711") -> dict[str, Any]:
    return program("predict", codec=codec, fec=fec, loss=f"{loss}%")


def unprotected(loss: float, codec: str = "g711") -> float:
    """They count no delay at all without coding."""
    return float(program("score", codec=codec, loss=f"{loss}%", delay="0ms")["mos"])


def table_1() -> pd.DataFrame:
    rows = []
    for (data, parity, loss), (their_loss, their_ratio) in TABLE_1.items():
        exact, calls = predict(block(data, parity), loss), simulate(block(data, parity), loss)
        rows.append(
            {
                "N, K": f"{data}, {parity}",
                "p, %": loss,
                "Ppl, theirs": their_loss,
                "exact": f"{exact['residual_loss_pct']:.3f}",
                "simulated": interval(calls["residual_loss_pct"], 2),
                "BurstR, theirs": their_ratio,
                "Theorem 3": f"{exact['david_burst_ratio']:.3f}",
                "long run": f"{exact['burst_ratio']:.3f}",
                "simulated ": interval(calls["burst_ratio"], 2),
            }
        )
    return pd.DataFrame(rows)


def table_2() -> pd.DataFrame:
    rows = []
    for codec, (plain, coded) in TABLE_2.items():
        ours = predict(block(5, 2), 10, codec)
        rows += [
            (codec, "none", plain, unprotected(10, codec), predict("none", 10, codec)["mos"]),
            (codec, "5, 2", coded, ours["david_mos"], ours["mos"]),
        ]
    names = ["Codec", "N, K", "Their MOS", "Ours, at their delay", "Ours, played by timestamp"]
    return pd.DataFrame(rows, columns=names)


def figure_2() -> Figure:
    figure = Figure(figsize=(6.5, 4), layout="constrained")
    axes = figure.subplots()
    axes.plot(LOSSES, [unprotected(loss) for loss in LOSSES], "k", label="No FEC")
    for data, parity, colour in ((5, 2, "#0072B2"), (10, 3, "#D55E00")):
        # Their burst ratio is not defined without loss.
        rows = pd.DataFrame([predict(block(data, parity), max(loss, 0.01)) for loss in LOSSES])
        name = f"({data}, {parity})"
        axes.plot(LOSSES, rows["david_mos"], color=colour, label=f"{name}, their delay")
        axes.plot(LOSSES, rows["mos"], "--", color=colour, label=f"{name}, played by timestamp")
    axes.set(xlabel="Network loss, %", ylabel="MOS of G.711")
    axes.legend(fontsize="small")
    return figure


def huang_table() -> pd.DataFrame:
    p = 0.05
    formulas = {
        "p": p,
        "p (1 - (1 - p)^4)": p * (1 - (1 - p) ** 4),
        "p (1 - (1 - p)^2)": p * (1 - (1 - p) ** 2),
        "p^2": p**2,
    }
    rows = []
    for mode, (formula, value) in enumerate(formulas.items()):
        fec = f"xor:mode={mode}"
        rows.append(
            {
                "Scheme": f"``{fec}``",
                "Their formula": f"``{formula}``",
                "Its value, %": f"{100 * value:.4f}",
                "Exact": f"{predict(fec, 100 * p)['residual_loss_pct']:.4f}",
                "Simulated": interval(simulate(fec, 100 * p)["residual_loss_pct"], 2),
            }
        )
    return pd.DataFrame(rows)


def main() -> None:
    save_table(table_1(), "david-1")
    save_table(table_2(), "david-2")
    save_small(figure_2(), "david")
    save_table(huang_table(), "huang-1")


if __name__ == "__main__":
    main()
