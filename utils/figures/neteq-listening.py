# SPDX-License-Identifier: GPL-2.0-only
"""Listening scores of the default buffer and the real NetEq, for doc/models/playout.rst."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import judges
import neteq_paths
import numpy as np
import pandas as pd
import real_neteq
from common import TALKERS, interval, program, save_table
from judges import RATE
from neteq_paths import Options
from scipy.io import wavfile

import voipfec
from voipfec import listening

PATHS = [
    "Exponential jitter",
    "Heavy reordering",
    "Low spikes",
    "Large steps",
    "Jitter and loss",
    "Loss alone",
]
FIRST_RUN = 1001
RUNS = 6
PACKET = 160  # Samples


def compare(job: tuple[Options, int]) -> dict[str, float]:
    path, run = job
    speech = np.resize(
        listening.read_wav(TALKERS[run % len(TALKERS)])[0], neteq_paths.SECONDS * RATE
    )
    with tempfile.TemporaryDirectory() as folder:
        wavfile.write(file := Path(folder, "speech.wav"), RATE, speech)
        options = path | {"speech": file, "vad": "false", "RngRun": FIRST_RUN + run}
        result = program("run", **options, packet_log="true")
        ours = voipfec.record(**options)[0]
    log, call = pd.DataFrame(result["packets"]), result["calls"][0]
    played, heard = real_neteq.play(log, speech)
    real = real_neteq.measure(played, len(log))
    said_at = played.index.to_numpy() * PACKET
    shifts = list(zip(said_at, played["heard_at"].to_numpy() - said_at, strict=True))
    delays = (call["mouth_to_ear_ms"], real["mouth_to_ear_ms"])
    our_delay, real_delay = (program("score", delay=f"{ms}ms")["r"] for ms in delays)
    return {
        "r": call["r"] - real["r"],
        "delay": our_delay - real_delay,
        "our PESQ": judges.pesq(speech, ours.heard, ours.shifts),
        "real PESQ": judges.pesq(speech, heard, shifts),
        "our PLCMOS": judges.plcmos(ours.heard),
        "real PLCMOS": judges.plcmos(heard),
    }


def describe(calls: pd.DataFrame, scale: judges.Scale) -> dict[str, str]:
    """The default's leads."""
    row = {"R": interval(calls["r"]), "R, from delay alone": interval(calls["delay"])}
    for judge in ("PESQ", "PLCMOS"):
        ours, real = calls[f"our {judge}"], calls[f"real {judge}"]
        ours_lost, real_lost = (
            scale.r_lost(judge, scale.clean[judge] - each) for each in (ours, real)
        )
        row[judge] = interval(ours - real, 2)
        row[f"R, from {judge} and delay"] = interval(calls["delay"] + real_lost - ours_lost)
    return row


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(2) as pool:
        scale, paths = judges.Scale(pool), neteq_paths.generate(Path(folder))
        for name in PATHS:
            calls = pd.DataFrame(pool.map(compare, [(paths[name], run) for run in range(RUNS)]))
            rows.append({"Path": name} | describe(calls, scale))
    save_table(pd.DataFrame(rows), "neteq-listening")


if __name__ == "__main__":
    main()
