# SPDX-License-Identifier: GPL-2.0-only
"""The tables of doc/models/playout.rst. Captures given as arguments get tables of their own."""

import argparse
import itertools
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import neteq_paths
import pandas as pd
import real_neteq
from common import TALKERS, interval, program, save_table
from neteq_paths import Options

from voipfec import listening

OURS = {"webrtc": {"playout": "webrtc"}, "default": {}}
FIELDS = {
    "concealed_pct": ("Concealed %", 2),
    "stretched_pct": ("Stretched %", 1),
    "mouth_to_ear_ms": ("Delay ms", 0),
    "r": ("R", 1),
}
FIRST_RUN = 1001
RUNS = 12


def compare(job: tuple[Options, int]) -> dict[tuple[str, str], float]:
    """The results of each buffer on the same arrivals."""
    path, run = job
    rows = {}
    for name, playout in OURS.items():
        result = program("run", **path, **playout, RngRun=FIRST_RUN + run, packet_log="true")
        log, rows[name] = pd.DataFrame(result["packets"]), result["calls"][0]
        again = real_neteq.measure(real_neteq.as_played(log), len(log))
        if abs(again["r"] - rows[name]["r"]) > 0.02:
            raise SystemExit(
                f"{path}: {name} has R {rows[name]['r']}, but {again['r']} if replayed"
            )
    speech = listening.read_wav(TALKERS[run % len(TALKERS)])[0]
    rows["real"] = real_neteq.measure(real_neteq.play(log, speech).packets, len(log))
    return {(name, field): row[field] for name, row in rows.items() for field in FIELDS}


def describe_model(calls: pd.DataFrame) -> dict[str, str]:
    return {
        f"{heading}, {name}": f"{calls[name, field].mean():.{digits}f}"
        for field, (heading, digits) in FIELDS.items()
        for name in ("real", "webrtc")
    }


def describe_default(calls: pd.DataFrame) -> dict[str, str]:
    real, ours = calls["real"], calls["default"]
    lead, multiple = ours["r"] - real["r"], ours["mouth_to_ear_ms"] / real["mouth_to_ear_ms"]
    return {
        "R of NetEq": f"{real['r'].mean():.1f}",
        "Lead of the default": interval(lead),
        "Least lead": f"{lead.min():+.1f}",
        "Delay, as a multiple": f"{multiple.mean():.2f}",
        "Greatest multiple": f"{multiple.max():.2f}",
    }


def make_tables(paths: dict[str, Options], runs: int, suffix: str) -> None:
    names, jobs = zip(
        *((name, (paths[name], run)) for name, run in itertools.product(paths, range(runs))),
        strict=True,
    )
    with ProcessPoolExecutor(2) as pool:
        results = list(pool.map(compare, jobs))
    calls = pd.DataFrame(results, index=list(names), columns=pd.MultiIndex.from_tuples(results[0]))
    for table, describe in (("neteq-model", describe_model), ("neteq-default", describe_default)):
        rows = [{"Path": name} | describe(calls.loc[[name]]) for name in paths]
        save_table(pd.DataFrame(rows), table + suffix)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("captures", nargs="*", type=Path)
    if captures := parser.parse_args().captures:
        make_tables(neteq_paths.replay(captures), len(TALKERS), "-captures")
        return
    with tempfile.TemporaryDirectory() as folder:
        make_tables(neteq_paths.generate(Path(folder)), RUNS, "")


if __name__ == "__main__":
    main()
