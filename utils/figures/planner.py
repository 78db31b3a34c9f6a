# SPDX-License-Identifier: GPL-2.0-only
"""The tables of doc/planner.rst."""

import argparse
import functools
import random
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
from common import ROOT, interval, program, save_table

Options = dict[str, object]

FIXED = [
    "none",
    *(f"red:depth={depth}" for depth in (1, 2, 3, 4)),
    *(f"red:depth={d},interleave={apart}" for d, apart in ((1, 2), (1, 3), (2, 2), (3, 2))),
    *(f"xor:data={data}" for data in (1, 2, 3, 4)),
    "xor:data=2,placement=inside",
    "rs:data=3,parity=2,placement=inside",
    *(
        f"rs:data={data},parity={parity}"
        for data, parity in ((1, 2), (1, 3), (2, 2), (2, 3), (2, 4), (3, 2), (4, 2), (4, 3), (5, 2))
    ),
]
RIVALS = ["apu", "apu:codes=rs"]
CAPS_KBPS = {
    "g711": {"tight": 130, "loose": 300},
    "g723.1": {"tight": 26, "loose": 60},
    "g729a": {"tight": 36, "loose": 80},
}
WINDOW_S = 5
SCHEDULES = 10
CALLS = 10  # Of 80 kbit/s on the dumbbell


@functools.cache
def rate_kbps(codec: str, fec: str) -> float:
    return float(program("predict", codec=codec, fec=fec, loss="1%")["wire_kbps"])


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


def compare(codec: str, schedule: Path, seconds: int, calls: int, run: int) -> pd.DataFrame:
    """The r_window_mean of each contender, in a row for each cap and call."""
    starts = pd.read_csv(schedule)["time_s"]
    shared = {"codec": codec, "schedule": schedule, "calls": calls, "RngRun": run}

    def score(**options: object) -> "pd.Series[float]":
        """Each phase's part of r_window_mean."""
        result = program(
            "run", topology="direct", duration=f"{seconds}s", windows="true", **shared, **options
        )
        windows = pd.DataFrame(result["windows"])
        windows["phase"] = starts.searchsorted(windows["start_s"], side="right")
        return windows.groupby(["call", "phase"])["r"].sum() * WINDOW_S / seconds

    caps = CAPS_KBPS[codec]
    fixed = pd.DataFrame({f: score(fec=f) for f in FIXED if rate_kbps(codec, f) <= caps["loose"]})
    tables = []
    for cap in caps.values():
        table = fixed[[fec for fec in fixed.columns if rate_kbps(codec, fec) <= cap]].copy()
        table["hindsight"] = table.max(axis=1)
        for control in ["planner", *RIVALS]:
            table[control] = score(control=control, max_rate=f"{cap}kbps")
        tables.append(table.groupby("call").sum().assign(cap=cap))
    return pd.concat(tables)


def summarise(name: str, scores: pd.DataFrame) -> list[Options]:
    rows: list[Options] = []
    for cap, group in scores.groupby("cap"):
        ours = group["planner"]
        best = group[[fec for fec in FIXED if fec in group]].mean().idxmax()
        rival = group[RIVALS].mean().idxmax()
        rows.append(
            {
                "Schedule": name,
                "Cap, kbit/s": cap,
                "planner": interval(ours),
                "Over apu": interval(ours - group[rival]),
                "Best fixed": f"``{best}``",
                "Over it": interval(ours - group[best]),
                "Under hindsight": interval(group["hindsight"] - ours),
            }
        )
    return rows


def schedules(pool: ThreadPoolExecutor, seed: int) -> pd.DataFrame:
    def drawn(codec: str, number: int) -> pd.DataFrame:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "schedule.csv"
            return compare(codec, path, write_schedule(path, number), 1, number)

    examples = ROOT / "examples"
    jobs = {
        f"Table II, case {case}, {codec}": [
            pool.submit(compare, codec, examples / f"assem-{case}.csv", 175, 8, seed)
        ]
        for case, codec in ((1, "g711"), (2, "g723.1"))
    }
    for first, codec in ((seed, "g711"), (seed + SCHEDULES, "g729a")):
        jobs[f"Random, {codec}"] = [pool.submit(drawn, codec, first + n) for n in range(SCHEDULES)]
    rows = []
    for name, parts in jobs.items():
        rows += summarise(name, pd.concat([part.result() for part in parts], ignore_index=True))
    return pd.DataFrame(rows)


def dumbbell(pool: ThreadPoolExecutor, seed: int, runs: int) -> pd.DataFrame:
    def score(load: int, loss: str, options: Options) -> "pd.Series[float]":
        rate = round(CALLS * 80.8 * 100 / load)  # With the link's own header
        means = []
        for run in range(seed, seed + runs):
            result = program(
                "run",
                topology=f"dumbbell:rate={rate}kbps",
                calls=CALLS,
                duration="40s",
                loss=loss,
                lossy_links="bottleneck",
                send_jitter="20ms",  # Senders in step would lock to the queue.
                RngRun=run,
                **options,
            )
            means.append(pd.DataFrame(result["calls"])["r_window_mean"].mean())
        return pd.Series(means)

    contenders: list[Options] = [{}, {"report_interval": "1s"}, {"control": "planner"}]
    jobs = {
        (load, loss): [pool.submit(score, load, loss, options) for options in contenders]
        for load in (70, 95, 105)
        for loss in ("0%", "3%")
    }
    rows = []
    for (load, loss), parts in jobs.items():
        plain, reported, ours = (part.result() for part in parts)
        rows.append(
            {
                "Load, %": load,
                "Random loss": loss,
                "No FEC": interval(plain),
                "No FEC, with RTCP": interval(reported),
                "planner": interval(ours),
                "Over no FEC with RTCP": interval(ours - reported),
            }
        )
    return pd.DataFrame(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1001, help="of the first run and schedule")
    seed = parser.parse_args().seed
    with ThreadPoolExecutor(2) as pool:
        save_table(schedules(pool, seed), "planner-schedules")
        save_table(dumbbell(pool, seed, 10), "planner-dumbbell")


if __name__ == "__main__":
    main()
