# SPDX-License-Identifier: GPL-2.0-only
"""The figure and tables of doc/studies/papers.rst: the two test cases of Assem et al."""

import pandas as pd
from common import ROOT, program, save_small, save_table
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from voipfec.sweeps.statistics import summarize

RUNS = 10
PHASE = 25  # Seconds
SETTLING = 10  # Two batches of five reports
CODECS = {1: "g711", 2: "g723.1"}
NAMES = ["RS(2,1)", "RS(3,2)", "RS(4,3)"]
CODES = {
    "red": [f"red:depth={k}" for k in (1, 2, 3)],
    "rs": [f"rs:data={k},parity=1" for k in (1, 2, 3)],
}
TITLES = {"red": "redundancy", "rs": "Reed-Solomon"}
PAPER = {  # Tables III and IV
    1: {
        "APU": "AA PA PA PA AA PP PA",
        "APU's code": "none (3,2) (4,3) (3,2) (2,1) (3,2) (2,1)",
        "RS(2,1)": "AA PP PU PP AA PU PA",
        "RS(3,2)": "AA PA PP PA PA PP PA",
        "RS(4,3)": "AA PA PA UA PA UA UA",
    },
    2: {
        "APU": "AA PP PA PA PP AP AA",
        "APU's code": "none (2,1) (4,3) (4,3) (3,2) (3,2) (3,2)",
        "RS(2,1)": "AA PP AP PP PU AU AP",
        "RS(3,2)": "AA PP AP PA PP AP AA",
        "RS(4,3)": "AA UA PA PA UP PP PA",
    },
}


def commonest(frame: pd.DataFrame, time: str, column: str) -> list[str]:
    """In each phase, once the controller has had time to see it."""
    settled = frame[(frame[time] % PHASE >= SETTLING) & (frame[time] < 7 * PHASE)]
    return [str(rows[column].mode()[0]) for _, rows in settled.groupby(settled[time] // PHASE)]


def simulate(case: int, **setting: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The windows and the decisions of all runs."""
    results = [
        program(
            "run",
            topology="direct",
            schedule=ROOT / "examples" / f"assem-{case}.csv",
            duration=f"{7 * PHASE}s",
            codec=CODECS[case],
            windows="true",
            decisions=str("control" in setting).lower(),
            RngRun=run,
            **setting,
        )
        for run in range(1, RUNS + 1)
    ]
    windows = [{**w, "run": run} for run, r in enumerate(results) for w in r["windows"]]
    return pd.DataFrame(windows), pd.DataFrame(d for r in results for d in r.get("decisions", []))


def calculate(case: int, fec: str) -> list[str]:
    """The states as the paper finds them: exact residual loss, and the path's delay plus nT."""
    states = []
    for row in pd.read_csv(ROOT / "examples" / f"assem-{case}.csv").to_dict("records"):
        run = row["burst_ratio"] / (1 - row["loss_pct"] / 100)
        loss = f"gilbert:loss={row['loss_pct']}%,burst={run}" if row["loss_pct"] else "none"
        left = program("predict", codec=CODECS[case], fec=fec, loss=loss)
        score = program(
            "score",
            codec=CODECS[case],
            loss=f"{left['residual_loss_pct']}%",
            burst_ratio=left["burst_ratio"],
            delay=f"{row['delay_ms'] + left['added_delay_ms'] + left['ptime_ms']}ms",
        )
        states.append(score["apu_state"])
    return states


def compare(case: int, codes: str, axes: Axes) -> tuple[dict[str, list[str]], dict[str, str]]:
    """Draws one panel, and gives the states in each phase and the mean scores."""
    senders = {"APU": {"control": f"apu:codes={codes}"}}
    senders |= {name: {"fec": fec} for name, fec in zip(NAMES, CODES[codes], strict=True)}
    labels = {fec: name[2:] for name, fec in zip(NAMES, CODES[codes], strict=True)}
    states, means = {}, {"Test case": str(case), "Codes": TITLES[codes]}
    for (name, setting), style in zip(senders.items(), ["k-", "--", "-.", ":"], strict=True):
        windows, decisions = simulate(case, **setting)
        curve = windows.groupby("start_s")["apu_score"].mean()
        axes.plot(curve.index + 2.5, curve, style, label=name, lw=1.3)
        states[name] = commonest(windows, "start_s", "apu_state")
        if name == "APU":
            states["APU's code"] = [labels.get(f, f) for f in commonest(decisions, "time_s", "fec")]
        mean = summarize(windows, by=[], measures=["apu_score"]).iloc[0]
        means[name] = f"{mean['apu_score']:.2f} ± {mean['apu_score_high'] - mean['apu_score']:.2f}"
    axes.set(title=f"Test case {case}, {TITLES[codes]}", xticks=range(0, 8 * PHASE, PHASE))
    axes.grid(axis="x")
    return states, means


def main() -> None:
    figure = Figure(figsize=(10, 5.5), layout="constrained")
    panels = figure.subplots(2, 2, sharex=True, sharey=True)
    scores = []
    for case, (left, right) in zip(CODECS, panels, strict=True):
        red, red_means = compare(case, "red", left)
        rs, rs_means = compare(case, "rs", right)
        scores += [red_means, rs_means]
        rows = []
        for name, printed in PAPER[case].items():
            rows.append([name, "paper", *printed.split()])
            if name in NAMES:
                rows.append(["", "calculated", *calculate(case, CODES["red"][NAMES.index(name)])])
            rows += [["", TITLES["red"], *red[name]], ["", TITLES["rs"], *rs[name]]]
        columns = ["Sender", "From", *(f"{start} s" for start in range(0, 7 * PHASE, PHASE))]
        save_table(pd.DataFrame(rows, columns=columns), f"apu-{case}")
    save_table(pd.DataFrame(scores), "apu-scores")
    figure.supxlabel("Time, s")
    figure.supylabel("Mean APU score")
    panels[0][0].legend(fontsize="small", ncols=2)
    save_small(figure, "apu")


if __name__ == "__main__":
    main()
