# SPDX-License-Identifier: GPL-2.0-only
"""Runs calls with real speech, and reads back their sound and what became of each packet."""

import csv
import math
import os
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _bridge, listening

Record = dict[str, Any]

_PLAYED = ("on-time", "recovered")


@dataclass(frozen=True)
class Recording:
    """The sound of one call. Positions are samples of `spoken`."""

    spoken: NDArray[np.int16]
    heard: NDArray[np.int16]
    rate: int
    shifts: list[tuple[int, int]]  # From each position on, speech is heard so many samples later.
    missed: list[tuple[int, int]]  # The start and end of each run of late or lost packets
    recovered: list[tuple[int, int]]

    def score(self) -> dict[str, float]:
        return listening.score(self.spoken, self.heard, self.rate, shifts=self.shifts)


def check(options: Mapping[str, object]) -> None:
    if not options.get("speech"):
        raise ValueError("listening=True: there is nothing to hear: give speech, a sound file")


def _runs(starts: list[int], size: int) -> list[tuple[int, int]]:
    runs: list[tuple[int, int]] = []
    for start in starts:
        joins = bool(runs) and runs[-1][1] >= start
        runs.append((runs.pop()[0] if joins else start, start + size))
    return runs


def _read(spoken: str, heard: str, packets: list[Record], lead_s: float) -> Recording:
    """lead_s: the silence before the first packet."""
    samples, rate = listening.read_wav(spoken)
    times = [float(packet["sent_s"]) for packet in packets]
    starts = [round((time - times[0] + lead_s) * rate) for time in times]
    size = int(np.diff([*starts, len(samples)]).min()) if starts else 0
    fates = [packet["fate"] for packet in packets]

    # The heard file has the first packet played at its place in the spoken one.
    played = [
        (start, float(packet["playout_delay_ms"]))
        for start, packet in zip(starts, packets, strict=True)
        if packet["fate"] in _PLAYED
    ]
    shifts = [(0, 0)]
    for start, delay_ms in played:
        later_ns = round((delay_ms - played[0][1]) * 1e6)
        if (shift := later_ns * rate // 10**9) != shifts[-1][1]:
            shifts.append((start, shift))
    missed = [start for start, fate in zip(starts, fates, strict=True) if fate not in _PLAYED]
    recovered = [start for start, fate in zip(starts, fates, strict=True) if fate == "recovered"]
    sound = listening.read_wav(heard)[0]
    return Recording(samples, sound, rate, shifts[1:], _runs(missed, size), _runs(recovered, size))


def _recordings(result: Record, files: list[str], packets: list[Record]) -> Iterator[Recording]:
    voice = defaultdict(list)
    for packet in packets:
        if packet["kind"] == "voice":
            voice[int(packet["call"])].append(packet)
    # Every call speaks the same file, and the first starts at time 0.
    lead_s = min((float(each[0]["sent_s"]) for each in voice.values()), default=0.0)
    for row in result["calls"]:
        number = f"-{row['call']}" if len(result["calls"]) > 1 else ""
        spoken, heard = (number.join(os.path.splitext(file)) for file in files)
        yield _read(spoken, heard, voice[row["call"]], lead_s)


@contextmanager
def recorded(options: Mapping[str, object]) -> Iterator[tuple[Record, Iterator[Recording]]]:
    """The result of `run`, and its calls' recordings, which are read one at a time."""
    check(options)
    given: Record = {name.replace("packet-log", "packet_log"): v for name, v in options.items()}
    with tempfile.TemporaryDirectory(prefix="voipfec-") as folder:
        files = {
            name: given.get(name) or Path(folder, f"{name}.wav") for name in ("spoken", "heard")
        }
        result = _bridge.execute("run", given | files | {"packet_log": True})
        packets = result.get("packets", [])
        if not _bridge.is_on("packet_log", given.get("packet_log")):
            result.pop("packets", None)
        if given.get("out") and result["calls"]:
            with Path(given["out"], "packets.csv").open(encoding="utf-8", newline="") as file:
                packets = list(csv.DictReader(file))
        yield result, _recordings(result, list(map(os.fsdecode, files.values())), packets)


def record(**options: object) -> list[Recording]:
    """Simulates as voipfec.run does, and returns the sound of each call. It needs no extra."""
    with recorded({k: v for k, v in options.items() if k != "listening"}) as (_, recordings):
        return list(recordings)


def run_and_score(options: Mapping[str, object]) -> Record:
    """The result of `run`, with the listening scores in each call's record."""
    listening.versions()
    with recorded(options) as (result, recordings):
        for row, recording in zip(result["calls"], recordings, strict=True):
            row |= {k: None if math.isnan(v) else v for k, v in recording.score().items()}
            row["pesq_scale"] = "narrowband" if recording.rate == 8000 else "wideband"
    result["config"]["listening"] = True
    return result
