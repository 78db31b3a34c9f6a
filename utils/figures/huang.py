# SPDX-License-Identifier: GPL-2.0-only
"""The figure and table of doc/studies/papers.rst: Huang's controller against fixed settings."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
from common import program, save_small, save_table
from matplotlib.figure import Figure

from voipfec.sweeps.statistics import paired_differences, summarize

CALLS = 10
LIMITS = [5, 8, 11, 15, 22, 29]
LOSSES = [3, 7, 12, 20]
MODES = [4.75, 5.15, 5.9, 6.7, 7.4, 7.95, 10.2, 12.2]
XOR_COSTS = [1, 1.25, 1.5, 2]
FIXED = "Best fixed"
PATHS = {  # Round trip and buffer, in ms
    "RTT 200": (200, 300),
    "RTT 400": (400, 300),
    "RTT 600": (600, 300),
    "RTT 400, buffer 500": (400, 500),
}
MOS = "mos_listening"


def simulate(loss: int, round_trip: int, buffer: int, **setting: str) -> pd.DataFrame:
    """Calls on the direct path share nothing, so each is a replication."""
    result = program(
        "run",
        topology=f"direct:delay={round_trip // 2}ms",
        loss=f"{loss}%",
        playout=f"fixed:buffer={buffer}ms",
        calls=CALLS,
        **setting,
    )
    calls = pd.DataFrame(result["calls"])
    return calls[[MOS, "packets_resent", "voice_late"]].assign(loss=loss, run=calls["call"])


def fixed(loss: int, mode: float, xor: int) -> pd.DataFrame:
    """It never resends and the score leaves out delay, so one round trip stands for all."""
    calls = simulate(loss, 200, 300, codec=f"amr:mode={mode}", fec=f"xor:mode={xor}")
    return calls.assign(setting=f"{mode}, XOR {xor}", kbps=mode * XOR_COSTS[xor])


def adaptive(loss: int, limit: int, sender: str) -> pd.DataFrame:
    calls = simulate(loss, *PATHS[sender], codec="amr", control=f"amr:payload-rate={limit}kbps")
    return calls.assign(limit=limit, sender=sender)


def measure() -> pd.DataFrame:
    with ThreadPoolExecutor(2) as pool:
        grid = itertools.product(LOSSES, MODES, range(len(XOR_COSTS)))
        settings = pd.concat(pool.map(lambda point: fixed(*point), grid))
        points = itertools.product(LOSSES, LIMITS, PATHS)
        frames = list(pool.map(lambda point: adaptive(*point), points))
    for loss, limit in itertools.product(LOSSES, LIMITS):
        allowed = settings[(settings["loss"] == loss) & (settings["kbps"] <= limit)]
        best = allowed.groupby("setting")[MOS].mean().idxmax()
        frames.append(allowed[allowed["setting"] == best].assign(limit=limit, sender=FIXED))
    frame = pd.concat(frames, ignore_index=True)
    frame.attrs["parameters"] = ["loss", "limit", "sender"]
    return frame


def draw(frame: pd.DataFrame) -> None:
    means = summarize(frame, measures=[MOS])
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    panels = figure.subplots(1, len(LOSSES), sharey=True)
    styles = ["k-", "o-", "s:", "x:", "^--"]
    for axes, loss in zip(panels, LOSSES, strict=True):
        for sender, style in zip([FIXED, *PATHS], styles, strict=True):
            rows = means[(means["loss"] == loss) & (means["sender"] == sender)]
            half = rows[f"{MOS}_high"] - rows[MOS]
            axes.errorbar(rows["limit"], rows[MOS], half, fmt=style, label=sender, ms=4, lw=1)
        axes.set(title=f"{loss} % loss", xlabel="Payload limit, kbit/s", xticks=LIMITS)
    panels[0].set(ylabel="Listening MOS")
    panels[0].legend(fontsize="small")
    save_small(figure, "huang")


def tabulate(frame: pd.DataFrame) -> None:
    gains = paired_differences(frame, "sender", FIXED, [MOS])
    half = gains[f"{MOS}_high"] - gains[MOS]
    gains["gain"] = [f"{g:+.2f} ± {h:.2f}" for g, h in zip(gains[MOS], half, strict=True)]
    keys = ["limit", "loss"]
    best = frame[frame["sender"] == FIXED].groupby(keys)
    table = best.agg(**{FIXED: ("setting", "first"), "Its MOS": (MOS, "mean")})
    table = table.join(gains.pivot(index=keys, columns="sender", values="gain")[list(PATHS)])
    print(table.to_string())
    print(frame.groupby("sender")[["packets_resent", "voice_late"]].sum())
    shown = table.reset_index().query("limit in (8, 15, 29)")
    save_table(shown.rename(columns={"limit": "kbit/s", "loss": "Loss %"}), "huang")


if __name__ == "__main__":
    results = measure()
    draw(results)
    tabulate(results)
