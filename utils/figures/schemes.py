# SPDX-License-Identifier: GPL-2.0-only
"""The figure and tables of doc/studies/when-fec-pays.rst."""

from concurrent.futures import ThreadPoolExecutor

import pandas as pd
from common import program, save_figure, save_table
from matplotlib.figure import Figure

GROUPS = {
    "Equal overhead": [
        "xor:data=2",
        "xor:mode=2",
        "rs:data=4,parity=2",
        "rs:data=4,parity=2,placement=spread",
        "rs:data=10,parity=5",
        "rlc:data=2,parity=1,window=6",
    ],
    "Equal delay": [
        "xor:data=5",
        "rs:data=5,parity=2",
        "star:p=5",
        "rs:data=3,parity=2,placement=inside",
        "red:depth=2,interleave=2",
        "rlc:data=1,parity=1,window=5",
    ],
}
LOSSES = [2, 5, 10, 15, 20]
COLUMNS = {
    "fec": "Scheme",
    "wire_kbps": "kbit/s",
    "added_delay_ms": "Wait, ms",
    "residual_loss_pct": "Residual loss %",
    "burst_ratio": "BurstR",
    "r": "R",
    "method": "Method",
}


def predict(fec: str) -> pd.DataFrame:
    path = {"delay": "50ms", "link_rate": "2Mbps"}
    rows = [
        {
            "loss": loss,
            **program("predict", fec=fec, loss=f"gilbert:loss={loss}%,fade=20ms", **path),
        }
        for loss in LOSSES
    ]
    return pd.DataFrame(rows)


def main() -> None:
    figure = Figure(figsize=(11, 7.5), layout="constrained")
    for column, (title, schemes) in zip(figure.subplots(2, 2).T, GROUPS.items(), strict=True):
        with ThreadPoolExecutor(2) as pool:
            curves = list(pool.map(predict, ["none", *schemes]))
        for curve, marker in zip(curves, "xos^vDP", strict=True):
            style = {"marker": marker, "label": curve["fec"][0]}
            column[0].semilogy(curve["loss"], curve["residual_loss_pct"], **style)
            column[1].plot(curve["loss"], curve["r"], **style)
        column[0].set(title=title, ylabel="Residual loss, %")
        column[1].set(xlabel="Network loss, %", ylabel="R")
        column[1].legend(fontsize="small")
        table = pd.concat(curves).query("loss == 10")[list(COLUMNS)].rename(columns=COLUMNS)
        save_table(table, title.lower().replace(" ", "-"))
    save_figure(figure, "schemes")


if __name__ == "__main__":
    main()
