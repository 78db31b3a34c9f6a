# SPDX-License-Identifier: GPL-2.0-only
"""In-band FEC, RED or a block code for Opus at one total rate: doc/studies/when-fec-pays.rst."""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

import pandas as pd
import talkers
from common import ROOT, program, save_small, save_table
from hearing import Call, hear
from matplotlib.figure import Figure
from scipy import stats

import voipfec
from voipfec.recording import Recording
from voipfec.report import write_report

TOTAL_KBPS = [40, 56, 80]
HEADER_KBPS = 16
LOSS_PCTS = [2, 5, 10, 20]
BURSTS = {"independent": "{}%", "bursts of 2": "gilbert:loss={}%,burst=2"}
BURSTS |= {"bursts of 4": "gilbert:loss={}%,burst=4"}
KINDS = {"none": "none", "opus": "in-band", "red": "RED", "rs": "block", "xor": "block"}
ORDER = list(dict.fromkeys(KINDS.values()))
POINT = ["total_kbps", "bursts", "loss_pct"]
REPORT = ROOT / "build" / "opus-fec.html"


def choose(point: tuple[int, str, int]) -> pd.DataFrame:
    """The setting of each kind with the best predicted R."""
    total, bursts, pct = point
    rates = range(8, total - HEADER_KBPS + 1)
    loss = BURSTS[bursts].format(pct)
    plan = program(
        "plan",
        codec=";".join(f"opus:rate={kbps}kbps,band=wide,frames=1" for kbps in rates),
        loss=loss,
        delay="50ms",
        margin="20ms",
        max_rate=f"{total}kbps",
        top=10000,
    )
    ranking = pd.DataFrame(plan["ranking"])[["codec", "fec", "mos", "mouth_to_ear_ms"]]
    kinds = ranking["fec"].str.split(":").str[0].map(KINDS)
    best = ranking.assign(kind=kinds).drop_duplicates("kind")
    return best.assign(total_kbps=total, bursts=bursts, loss_pct=pct, loss=loss)


def listen(chosen: pd.DataFrame) -> pd.DataFrame:
    """Two calls by each talker who took no part in the calibration."""
    speakers = list(enumerate(product(talkers.HELD_OUT, (0, 1)), 1))
    cases = list(product(chosen.to_dict("records"), speakers))
    calls = [
        Call(talker, row["codec"], row["fec"], row["loss"], run, clip)
        for row, (run, (talker, clip)) in cases
    ]
    measures = ["run", "visqol", "mos_listening", "scored_loss_pct", "wire_kbps", "scale"]
    points = pd.DataFrame(row for row, _ in cases)[[*POINT, "kind"]]
    return points.join(hear(calls, "Listening")[measures])


def draw(rows: pd.DataFrame, measure: str, label: str) -> None:
    figure = Figure(figsize=(10, 8), layout="constrained")
    grid = figure.subplots(len(BURSTS), len(TOTAL_KBPS), sharex=True, sharey=True)
    for axes, (bursts, total) in zip(grid.flat, product(BURSTS, TOTAL_KBPS), strict=True):
        panel = rows[(rows["bursts"] == bursts) & (rows["total_kbps"] == total)]
        for kind in ORDER:
            means = panel[panel["kind"] == kind].groupby("loss_pct")[measure].mean()
            axes.plot(means, "o-", label=kind)
        axes.set(title=f"{total} kbit/s, {bursts}", xticks=LOSS_PCTS)
    grid.flat[0].legend()
    figure.supxlabel("Network loss, %")
    figure.supylabel(label)
    save_small(figure, f"opus-fec-{measure}")


def name_best_sound(calls: pd.DataFrame) -> str:
    """The kind with the best ViSQOL, and those that a paired test cannot tell from it."""
    scores = calls.pivot(index="run", columns="kind", values="visqol")
    best, *others = scores.mean().sort_values(ascending=False).index
    level = [kind for kind in others if stats.ttest_rel(scores[best], scores[kind]).pvalue > 0.05]
    return " = ".join([best, *level])


def tabulate(chosen: pd.DataFrame, calls: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for (total, bursts, pct), group in calls.groupby(POINT, sort=False):
        at = chosen[(chosen[POINT] == [total, bursts, pct]).all(axis=1)]
        best = at.iloc[0]
        rate = best["codec"].split("=")[1].split("kbps")[0]
        scores = group.groupby("kind")["visqol"].mean()
        rows.append(
            {
                "Total kbit/s": total,
                "Loss": f"{pct} %, {bursts}",
                "Best by R": f"{rate} kbit/s, {best['fec'].replace(',', ', ')}",
                "Best by ViSQOL": name_best_sound(group),
                "ViSQOL given up": scores.max() - scores[best["kind"]],
            }
        )
    return pd.DataFrame(rows)


def record(chosen: pd.DataFrame) -> dict[str, Recording]:
    point = chosen[(chosen[POINT] == [56, "bursts of 2", 20]).all(axis=1)]
    with tempfile.TemporaryDirectory() as folder:
        speech = talkers.write(Path(folder, "in.wav"), talkers.clip("june"))
        call = {"topology": "direct", "playout": "fixed", "vad": False, "speech": speech}
        return {
            f"{kind}: {codec} with {fec}, on {loss}": voipfec.record(
                **call, duration=f"{talkers.CLIP_S}s", codec=codec, fec=fec, loss=loss
            )[0]
            for kind, codec, fec, loss in point[["kind", "codec", "fec", "loss"]].to_numpy()
        }


def main() -> None:
    with ThreadPoolExecutor(2) as pool:
        chosen = pd.concat(pool.map(choose, product(TOTAL_KBPS, BURSTS, LOSS_PCTS)))
    calls = listen(chosen)
    draw(chosen, "mos", "Predicted MOS, with delay")
    draw(calls, "visqol", "ViSQOL, which ignores delay")
    save_table(tabulate(chosen, calls), "opus-fec")
    title = "In-band FEC, RED or a block code?"
    write_report(calls, REPORT, title, ["visqol", "mos_listening"], recordings=record(chosen))
    print(f"The report, with sound, is {REPORT}")


if __name__ == "__main__":
    main()
