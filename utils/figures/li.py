# SPDX-License-Identifier: GPL-2.0-only
"""The figures and tables of the manual: Li's experiment, and the E-model against PESQ."""

import hashlib
import itertools
import os
import tempfile
import wave
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from common import program, save_small, save_table
from matplotlib.figure import Figure

from voipfec import listening
from voipfec.sweeps.statistics import paired_differences, summarize

SPEECH = Path("/usr/share/asterisk/sounds/en_US_f_Allison/demo-instruct.wav")
RUNS = 4
SECONDS = 8  # Five whole arrays
ARRAY = "star:layout=array,p=5,k=4"  # The first row of the paper's Table 1
SCHEMES = {
    "Plain": "none",
    "STAR": ARRAY,
    "STAR + RS": f"{ARRAY},t=1",
    "STAR + RS + P_RS": f"{ARRAY},t=1,prs=true",
}
LOSSES = [5, 10, 15, 20, 25, 30]
MODELS = ["Random", "Gilbert", "Burst"]
CONCEALMENTS = {"codec": "G.729A's concealment", "wsola": "WSOLA"}
CODECS = {"g711": "G.711", "g729a": "G.729A"}
COLOURS = ("#000000", "#0072B2", "#D55E00", "#009E73")

Row = dict[str, Any]


def loss_spec(model: str, loss: int) -> str:
    if model == "Burst":
        return f"burst:count={loss // 5},length=5,window=100"
    return f"gilbert:loss={loss}%,burst=2" if model == "Gilbert" and loss else f"{loss}%"


def cut_speech(folder: Path) -> None:
    """Each run speaks another part of the recording."""
    samples, rate = listening.read_wav(SPEECH)
    for run in range(1, RUNS + 1):
        with wave.open(str(folder / f"{run}.wav"), "wb") as file:
            file.setparams((1, 2, rate, 0, "NONE", ""))
            file.writeframes(samples[(run - 1) * SECONDS * rate : run * SECONDS * rate].tobytes())


def call(folder: Path, point: Row) -> Row:
    spoken, heard = (folder / f"{name}-{os.getpid()}.wav" for name in ("spoken", "heard"))
    result = program(
        "run",
        topology="direct",
        playout="fixed",  # It waits for every repair, and moves nothing.
        duration=f"{SECONDS}s",
        codec=point["codec"],
        fec=SCHEMES[point["scheme"]],
        loss=loss_spec(point["model"], point["loss"]),
        conceal=point["conceal"],
        RngRun=point["run"],
        speech=folder / f"{point['run']}.wav",
        vad="false",
        spoken=spoken,
        heard=heard,
    )["calls"][0]
    # Many calls are repaired completely, and sound the same.
    known = folder / hashlib.sha256(spoken.read_bytes() + heard.read_bytes()).hexdigest()
    if not known.exists():
        draft = heard.with_suffix(".txt")
        draft.write_text(
            repr(listening.score_files(spoken, heard, stoi=False, visqol=False)["pesq"])
        )
        draft.replace(known)
    kept = ("mos_listening", "residual_loss_pct", "mouth_to_ear_ms", "wire_kbps")
    return point | {"pesq": float(known.read_text())} | {name: result[name] for name in kept}


def measure(folder: Path, **axes: list[Any]) -> pd.DataFrame:
    axes["run"] = list(range(1, RUNS + 1))
    points = [dict(zip(axes, each, strict=True)) for each in itertools.product(*axes.values())]
    with ProcessPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return pd.DataFrame(pool.map(partial(call, folder), points, chunksize=RUNS))


def draw_schemes(frame: pd.DataFrame) -> None:
    table = summarize(frame, measures=["pesq"])
    figure = Figure(figsize=(10.5, 6.2), layout="constrained")
    panels = figure.subplots(2, 3, sharex=True, sharey=True).flat
    for axes, (conceal, model) in zip(panels, itertools.product(CONCEALMENTS, MODELS), strict=True):
        rows = table[(table["conceal"] == conceal) & (table["model"] == model)]
        for i, (scheme, line) in enumerate(rows.groupby("scheme", sort=False)):
            x, half = line["loss"] + 0.3 * (i - 1.5), line["pesq_high"] - line["pesq"]
            style = {"color": COLOURS[i], "marker": "xos^"[i], "markersize": 4, "elinewidth": 0.6}
            axes.errorbar(x, line["pesq"], half, label=scheme, **style)
        axes.set(title=f"{model} loss, {CONCEALMENTS[conceal]}", ylim=(1, 4.2), xticks=LOSSES)
        axes.set(xlabel="Network loss, %", ylabel="PESQ (MOS-LQO)")
        axes.label_outer()
        axes.grid(color="0.9")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    save_small(figure, "li")


def gains(frame: pd.DataFrame, parameter: str, baseline: str, by: str) -> pd.DataFrame:
    """Paired differences of PESQ, averaged over the loss rates, with a column for each model."""
    means = frame.groupby(["model", "scheme", "conceal", "run"], sort=False)[["pesq"]].mean()
    table = paired_differences(means.reset_index(), parameter, baseline, ["pesq"])
    halves = table["pesq_high"] - table["pesq"]
    table["gain"] = [f"{m:+.2f} ± {h:.2f}" for m, h in zip(table["pesq"], halves, strict=True)]
    table = table.pivot(index=by, columns="model", values="gain")
    return table.reindex(index=[s for s in SCHEMES if s in table.index], columns=MODELS)


def tabulate_schemes(frame: pd.DataFrame) -> None:
    names = list(SCHEMES)
    parts = []
    for conceal, text in CONCEALMENTS.items():
        rows = frame[frame["conceal"] == conceal]
        for before, scheme in itertools.pairwise(names):
            part = gains(rows, "scheme", before, "scheme").loc[[scheme]]
            parts.append(part.set_axis([f"{scheme} over {before}, with {text}"]))
    parts.append(gains(frame, "conceal", "codec", "scheme").add_prefix("WSOLA's gain, ", axis=0))
    save_table(pd.concat(parts).rename_axis("Gain in PESQ").reset_index(), "li-gains")

    rows = frame[frame["conceal"] == "codec"]
    costs = rows.groupby("scheme", sort=False)[["wire_kbps", "mouth_to_ear_ms"]].mean()
    costs = costs.set_axis(["kbit/s", "Mouth to ear, ms"], axis=1).round().astype(int)
    for model in MODELS:
        chosen = rows[(rows["model"] == model) & (rows["loss"] == 20)].groupby("scheme")
        costs[f"Left of 20 % {model.lower()} loss"] = chosen["residual_loss_pct"].mean()
    save_table(costs.rename_axis("Scheme").reset_index(), "li-costs")


def compare_with_e_model(frame: pd.DataFrame) -> None:
    table = summarize(frame, measures=["pesq", "mos_listening"])
    figure = Figure(figsize=(10.5, 3.7), layout="constrained")
    *panels, scatter = figure.subplots(1, 3)
    agreement = []
    for axes, (codec, name), colour in zip(panels, CODECS.items(), COLOURS[1:], strict=False):
        rows, calls = table[table["codec"] == codec], frame[frame["codec"] == codec]
        for score, label, marker in (("mos_listening", "E-model", "x--"), ("pesq", "PESQ", "o-")):
            half = rows[f"{score}_high"] - rows[score]
            style = {"fmt": marker, "color": colour if score == "pesq" else "0.3", "markersize": 4}
            axes.errorbar(rows["loss"], rows[score], half, label=label, elinewidth=0.6, **style)
        axes.set(title=name, xlabel="Random loss, %", ylabel="MOS", ylim=(1, 4.6))
        r = calls["pesq"].corr(calls["mos_listening"])
        label = f"{name}, r = {r:.3f}"
        scatter.plot(calls["pesq"], calls["mos_listening"], ".", color=colour, label=label)
        excess = rows["mos_listening"] - rows["pesq"]
        agreement.append(
            {
                "Codec": name,
                "r of the calls": f"{r:.3f}",
                "r of the means": f"{rows['pesq'].corr(rows['mos_listening']):.3f}",
                "E-model minus PESQ: mean": excess.mean(),
                "least": excess.min(),
                "greatest": excess.max(),
            }
        )
    scatter.axline((1, 1), slope=1, color="0.6", linewidth=0.8)
    scatter.set(title="Each call", xlabel="PESQ (MOS-LQO)", ylabel="E-model MOS, without delay")
    for axes in figure.axes:
        axes.legend()
        axes.grid(color="0.9")
    save_small(figure, "e-model-pesq")
    save_table(pd.DataFrame(agreement), "e-model-pesq")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        cut_speech(folder := Path(name))
        schemes = measure(
            folder,
            codec=["g729a"],
            model=MODELS,
            scheme=list(SCHEMES),
            conceal=list(CONCEALMENTS),
            loss=LOSSES,
        )
        plain = measure(
            folder,
            codec=list(CODECS),
            model=["Random"],
            scheme=["Plain"],
            conceal=["codec"],
            loss=[0, 1, 2, 3, *LOSSES],
        )
    draw_schemes(schemes)
    tabulate_schemes(schemes)
    compare_with_e_model(plain)


if __name__ == "__main__":
    main()
