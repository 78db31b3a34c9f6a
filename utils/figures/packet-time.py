# SPDX-License-Identifier: GPL-2.0-only
"""The table of doc/models/calibration.rst: how PESQ and the score change with the packet time."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path

import pandas as pd
from common import TALKERS, interval, program, save_table

from voipfec import listening

RUNS = 2  # For each talker
DEFAULT_MS = 20
# Each codec's shortest and longest packets.
CODECS = {"g711": (10, 60), "g729a": (10, 60), "amr": (20, 60), "opus": (20, 60)}
CHANNELS = [
    "random:loss=5%",
    "gilbert:loss=5%,fade=20ms",
    "gilbert:loss=12%,fade=60ms",
    "gilbert:loss=8%,fade=150ms",
    "gilbert:loss=8%,burst=3",
]


def measure(job: tuple[str, int, str, int]) -> dict[str, object]:
    codec, ptime, channel, run = job
    with tempfile.TemporaryDirectory() as folder:
        spoken, heard = Path(folder, "spoken.wav"), Path(folder, "heard.wav")
        call = program(
            "run",
            topology="direct",
            playout="fixed",
            codec=f"{codec}:ptime={ptime}ms",
            loss=channel,
            speech=TALKERS[run % len(TALKERS)],
            vad="false",
            spoken=spoken,
            heard=heard,
            RngRun=1 + run,
        )["calls"][0]
        pesq = listening.score_files(spoken, heard, stoi=False, visqol=False)["pesq"]
    # At the default packet time the burst ratio is taken as it is.
    book = program(
        "score",
        codec=f"{codec}:ptime={DEFAULT_MS}ms",
        loss=f"{call['scored_loss_pct']}%",
        burst_ratio=call["burst_ratio"],
    )
    scores = {"PESQ": pesq, "Score": call["mos_listening"], "Unconverted": book["mos_listening"]}
    return {"Codec": codec, "ptime": ptime, "Channel": channel, "run": run, **scores}


def main() -> None:
    jobs = [
        (codec, ptime, channel, run)
        for codec, ptimes in CODECS.items()
        for ptime, channel, run in product(ptimes, CHANNELS, range(RUNS * len(TALKERS)))
    ]
    with ProcessPoolExecutor(2) as pool:
        calls = pd.DataFrame(pool.map(measure, jobs))
    pairs = calls.sort_values("ptime", kind="stable").groupby(
        ["Channel", "Codec", "run"], sort=False
    )
    scores = ["PESQ", "Score", "Unconverted"]
    gains = pairs[scores].last() - pairs[scores].first()
    table = gains.groupby(["Channel", "Codec"]).agg(interval, digits=2)
    table = table.reindex(CHANNELS, level="Channel").reset_index()
    save_table(table, "packet-time")
    print(table.to_string(index=False))


if __name__ == "__main__":
    main()
