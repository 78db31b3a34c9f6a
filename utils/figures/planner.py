# SPDX-License-Identifier: GPL-2.0-only
"""The tables of doc/models/controllers.rst."""

import argparse
import functools
import itertools
import os
import random
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from common import ROOT, interval, program, save_table

Options = dict[str, object]

BLOCKS = [
    (data, parity, f"xor:data={data}" if parity == 1 else f"rs:data={data},parity={parity}")
    for data in (1, 2, 3, 4, 5, 6, 8)
    for parity in (1, 2, 3, 4)
]
WINDOWS = {
    (1, 1): (2, 3, 4, 5, 6, 8),
    (1, 2): (2, 3, 4, 5, 6),
    (1, 3): (2, 3, 4),
    (2, 1): (3, 4, 6, 8, 10),
    (2, 3): (4, 6),
    (3, 1): (6, 9),
    (3, 2): (6, 9),
    (4, 1): (8,),
}
# Every scheme that the planner can pick, so that it wins nothing by a longer menu.
FIXED = [
    "none",
    *(f"red:depth={d},interleave={n}" for d in (1, 2, 3, 4) for n in (1, 2, 3, 4) if d * n <= 9),
    *(block for _, _, block in BLOCKS),
    *(f"{block},placement=inside" for data, parity, block in BLOCKS if parity < data <= 5),
    *(f"rlc:data={d},parity={p},window={w}" for (d, p), each in WINDOWS.items() for w in each),
]
RIVALS = ["apu", "apu:codes=rs"]
CAPS_KBPS = {
    "g711": {"tight": 130, "loose": 300},
    "g723.1": {"tight": 26, "loose": 60},
    "g729a": {"tight": 36, "loose": 80},
}
WINDOW_S = 5
SCHEDULES = 60
RUNS = 10
CALLS = 10  # Of 80 kbit/s on the dumbbell


class Scores(NamedTuple):
    """Of each call of a run."""

    phases: "pd.Series[float]"  # Each phase's part of window_mean
    window_mean: "pd.Series[float]"
    r: "pd.Series[float]"


@functools.cache
def rate_kbps(codec: str, fec: str) -> float:
    # Whole periods of every scheme. The first packets carry fewer copies, which hardly counts.
    result = program("run", topology="direct", codec=codec, fec=fec, duration="72s")
    return float(result["calls"][0]["wire_kbps"])


def write_schedule(path: Path, seed: int) -> int:
    """Six phases of 15 to 40 s, one in five without loss. Returns their length."""
    luck = random.Random(seed)
    rows, start = ["time_s,loss_pct,burst_ratio,delay_ms"], 0
    for _ in range(6):
        loss = 0 if luck.random() < 0.2 else luck.uniform(1, 20)
        rows.append(f"{start},{loss:.1f},{luck.uniform(1, 3):.2f},{luck.randint(10, 350)}")
        start += WINDOW_S * luck.randint(3, 8)
    path.write_text("\n".join(rows) + "\n")
    return start


def compare(
    codec: str, schedule: Path, seconds: int, calls: int, run: int, **path: object
) -> pd.DataFrame:
    """The planner's leads on one schedule, in a row for each cap and call."""
    starts = pd.read_csv(schedule)["time_s"]
    shared = {"codec": codec, "schedule": schedule, "calls": calls, "RngRun": run} | path

    def score(**options: object) -> Scores:
        result = program(
            "run", topology="direct", duration=f"{seconds}s", windows="true", **shared, **options
        )
        windows = pd.DataFrame(result["windows"])
        windows["phase"] = starts.searchsorted(windows["start_s"], side="right")
        phases = windows.groupby(["call", "phase"])["r"].sum() * WINDOW_S / seconds
        return Scores(phases, phases.groupby("call").sum(), pd.DataFrame(result["calls"])["r"])

    def best(rivals: "list[pd.Series[float]]") -> "pd.Series[float]":
        return max(rivals, key=lambda each: each.mean())

    caps = CAPS_KBPS[codec].values()
    fixed = {fec: score(fec=fec) for fec in FIXED if rate_kbps(codec, fec) <= max(caps)}
    tables = []
    for cap in caps:
        fit = [scores for fec, scores in fixed.items() if rate_kbps(codec, fec) <= cap]
        ours, *apu = (score(control=each, max_rate=f"{cap}kbps") for each in ["planner", *RIVALS])
        hindsight = pd.concat([each.phases for each in fit], axis=1).max(axis=1)
        columns = {
            "Cap, kbit/s": cap,
            "Over apu": ours.window_mean - best([each.window_mean for each in apu]),
            "Over best fixed": ours.window_mean - best([each.window_mean for each in fit]),
            "The same by r": ours.r - best([each.r for each in fit]),
            "Under hindsight": hindsight.groupby("call").sum() - ours.window_mean,
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables)


def summarise(name: str, scores: pd.DataFrame) -> list[Options]:
    return [
        {"Schedule": name, "Cap, kbit/s": cap}
        | {column: interval(group[column], 2) for column in group.columns[1:]}
        | {"Calls ahead": f"{(group['Over best fixed'] > 0).sum()} of {len(group)}"}
        for cap, group in scores.groupby("Cap, kbit/s")
    ]


def schedules(pool: ThreadPoolExecutor, seed: int) -> pd.DataFrame:
    def drawn(codec: str, number: int, **path: object) -> pd.DataFrame:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "schedule.csv"
            return compare(codec, file, write_schedule(file, number), 1, number, **path)

    examples = ROOT / "examples"
    jobs = {
        f"Table II, case {case}, {codec}": [
            pool.submit(compare, codec, examples / f"assem-{case}.csv", 175, 8, seed)
        ]
        for case, codec in ((1, "g711"), (2, "g723.1"))
    }
    numbers = itertools.count(seed)
    for name, codec, path in (
        ("g711", "g711", {}),
        ("g729a", "g729a", {}),
        ("g711, with jitter", "g711", {"jitter": "normal:sd=4ms"}),
    ):
        jobs[f"Random, {name}"] = [
            pool.submit(drawn, codec, next(numbers), **path) for _ in range(SCHEDULES)
        ]
    rows = []
    for name, parts in jobs.items():
        rows += summarise(name, pd.concat([part.result() for part in parts], ignore_index=True))
    return pd.DataFrame(rows)


def mean_scores(seed: int, **options: object) -> pd.DataFrame:
    """The means over the calls, in a row for each run."""
    runs = (program("run", RngRun=run, **options)["calls"] for run in range(seed, seed + RUNS))
    return pd.DataFrame([pd.DataFrame(calls)[["r_window_mean", "r"]].mean() for calls in runs])


def shared_link(load: int, calls: int = CALLS) -> Options:
    rate = round(calls * 80.8 * 100 / load)  # With the link's own header
    return {"topology": f"dumbbell:rate={rate}kbps", "lossy_links": "bottleneck", "calls": calls}


def over_no_fec(seed: int, **path: object) -> Options:
    plain = mean_scores(seed, duration="40s", **path)
    lead = mean_scores(seed, duration="40s", control="planner", **path) - plain
    short = mean_scores(seed, duration="10s", control="planner", **path)
    short -= mean_scores(seed, duration="10s", **path)
    return {
        "No FEC": f"{plain['r_window_mean'].mean():.1f}",
        "Over it": interval(lead["r_window_mean"], 2),
        "The same by r": interval(lead["r"], 2),
        "In 10 s calls": interval(short["r_window_mean"], 2),
    }


def dumbbell(pool: ThreadPoolExecutor, seed: int) -> pd.DataFrame:
    def row(jitter: str, load: int, loss: str) -> Options:
        names: Options = {"Send jitter": jitter, "Load, %": load, "Random loss": loss}
        return names | over_no_fec(seed, loss=loss, send_jitter=jitter, **shared_link(load))

    cases = itertools.product(("20ms", "0ms"), (70, 95, 105), ("0%", "3%"))
    return pd.DataFrame(pool.map(lambda case: row(*case), cases))


def paths(pool: ThreadPoolExecutor, seed: int) -> pd.DataFrame:
    lossy: Options = {"loss": "3%"}
    jittery: Options = {"send_jitter": "20ms"}
    duplex = jittery | {"duplex": "true"}
    tcp = "dumbbell:rate=5Mbps,queue=30p,cross=tcp"
    cases: dict[str, Options] = {
        "Exponential jitter of 10 ms": lossy | {"topology": "direct", "jitter": "exponential"},
        "Two calls beside TCP": lossy | shared_link(100, 2) | {"topology": tcp},
        "One call at 90 % load": lossy | shared_link(90, 1),
        "The same under jitter of 4 ms": lossy | shared_link(90, 1) | {"jitter": "normal:sd=4ms"},
        "Ten with pauses, 190 % if all talk": lossy | jittery | shared_link(190) | {"talk": "p59"},
        "Five duplex at 95 %": lossy | duplex | shared_link(95, 5),
        "Five duplex at 105 %, no random loss": duplex | shared_link(105, 5),
    }
    rows = pool.map(lambda name: {"Path": name} | over_no_fec(seed, **cases[name]), cases)
    return pd.DataFrame(rows)


def resends(pool: ThreadPoolExecutor, seed: int) -> pd.DataFrame:
    def row(delay: str, burst_ratio: int) -> Options:
        path: Options = {"topology": f"direct:delay={delay}", "duration": "60s"}
        path |= {"loss": f"gilbert:loss=10%,burst-ratio={burst_ratio}", "retransmit": "true"}
        columns: Options = {"Delay": delay, "Burst ratio": burst_ratio}
        for cap in (90, 100, 130, 200):
            alone = mean_scores(seed, max_rate=f"{cap}kbps", **path)
            ours = mean_scores(seed, max_rate=f"{cap}kbps", control="planner", **path)
            columns[f"{cap} kbit/s"] = interval((ours - alone)["r_window_mean"], 2)
        return columns

    cases = itertools.product(("20ms", "60ms"), (1, 2))
    return pd.DataFrame(pool.map(lambda case: row(*case), cases))


def main() -> None:
    tables = {table.__name__: table for table in (schedules, dumbbell, paths, resends)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=12001, help="of the first run and schedule")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="runs at a time")
    parser.add_argument("--table", action="append", choices=tables, help="make only this one")
    arguments = parser.parse_args()
    with ThreadPoolExecutor(arguments.jobs) as pool:
        for name in arguments.table or tables:
            save_table(tables[name](pool, arguments.seed), f"planner-{name}")


if __name__ == "__main__":
    main()
