# SPDX-License-Identifier: GPL-2.0-only
"""Runs calls with real speech, and reads back their sound and what became of each packet."""

import csv
import math
import os
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _bridge, listening

Record = dict[str, Any]

_PLAYED = ("on-time", "recovered")
_DRIFT_DIVISOR = 500  # Within a talk-spurt, a move of up to this part of the time is clock drift.
_STRETCH_THAT_MISLEADS_PCT = 0.1  # It costs about 0.05 of PESQ: see doc/models/calibration.rst.
_STRETCH_WARNING = "listening scores rate stretched speech too low: compare with playout=fixed"


@dataclass(frozen=True)
class Recording:
    """The sound of one call. Positions are samples of `spoken`."""

    spoken: NDArray[np.int16]
    heard: NDArray[np.int16]
    rate: int
    shifts: list[tuple[int, int]]  # From each position on, speech is heard so many samples later.
    missed: list[tuple[int, int]]  # The start and end of each run of late or lost packets
    recovered: list[tuple[int, int]]
    stretched: list[int] = field(default_factory=list)  # The shifts that stretching has made

    def score(self) -> dict[str, float]:
        return listening.score(
            self.spoken, self.heard, self.rate, shifts=self.shifts, stretched=self.stretched
        )


def check(options: Mapping[str, object]) -> None:
    if not options.get("speech"):
        raise ValueError("listening=True: there is nothing to hear: give speech, a sound file")


def _runs(starts: list[int], size: int) -> list[tuple[int, int]]:
    runs: list[tuple[int, int]] = []
    for start in starts:
        joins = bool(runs) and runs[-1][1] >= start
        runs.append((runs.pop()[0] if joins else start, start + size))
    return runs


def _probe(config: Record, size: int) -> list[Record]:
    """The packets of a run's first `size` microseconds of speech, from time 0 on an ideal path."""
    speech = {
        name: value
        for name, value in config.items()
        if name in ("speech", "vad", "codec") or "SpeechSource::" in name or "Codec::" in name
    }
    ideal = {"topology": "direct", "playout": "fixed", "packet_log": True}
    result = _bridge.execute("run", speech | ideal | {"duration": f"{size}us"})
    return list(result["packets"])


def _find_starts(packets: list[Record], probe: list[Record], rate: int) -> list[int]:
    """Where each voice packet begins in the speech.

    A log's times do not tell, as a call may start at any time and then be silent. Its first packet
    is where the probe's is, and the timestamps tell the rest: with DTX, which packets follow can
    depend on the rate and the FEC.
    """

    def ticks(log: list[Record]) -> list[int]:
        steps = ((int(b["timestamp"]) - int(a["timestamp"])) % 2**32 for a, b in pairwise(log))
        return list(accumulate(steps, initial=0))

    if len(probe) < 2 or not packets:
        return [round(packet["sent_s"] * rate) for packet in probe[: len(packets)]]
    first, last = (round(packet["sent_s"] * rate) for packet in (probe[0], probe[-1]))
    span = ticks(probe)[-1]
    return [first + tick * (last - first) // span for tick in ticks(packets)]


def _find_shifts(
    packets: list[Record], starts: list[int], size: int, rate: int
) -> list[tuple[int, int]]:
    """Follows the Earpiece, which puts the first packet played at its place in the spoken file."""
    played = [
        (number, _to_ns(packet["sent_s"], 1e9) + _to_ns(packet["playout_delay_ms"], 1e6))
        for number, packet in enumerate(packets)
        if packet["fate"] in _PLAYED
    ]
    shifts = [(0, 0)]
    later_ns = 0
    for (before, before_ns), (number, time_ns) in pairwise(played):
        span = starts[number] - starts[before]
        span_ns = span * 10**9 // rate
        stretch_ns = _to_ns(packets[number]["stretch_ms"], 1e6)
        later_ns += stretch_ns
        move_ns = time_ns - before_ns - span_ns - stretch_ns
        if span > (number - before) * size or abs(move_ns) > span_ns // _DRIFT_DIVISOR:
            later_ns += move_ns
        if (shift := later_ns * rate // 10**9) != shifts[-1][1]:
            shifts.append((starts[number], shift))
    return shifts[1:]


def _to_ns(value: str | float, unit_ns: float) -> int:
    return round(float(value) * unit_ns)


def _read(
    spoken: str, heard: str, packets: list[Record], probe: Callable[[int], list[Record]]
) -> Recording:
    samples, rate = listening.read_wav(spoken)
    starts = _find_starts(packets, probe(len(samples) * 10**6 // rate), rate)
    size = math.gcd(*starts, len(samples))
    fates = [packet["fate"] for packet in packets]

    missed = [start for start, fate in zip(starts, fates, strict=True) if fate not in _PLAYED]
    recovered = [start for start, fate in zip(starts, fates, strict=True) if fate == "recovered"]
    sound = listening.read_wav(heard)[0]
    shifts = _find_shifts(packets, starts, size, rate)
    stretched = [at for at, each in zip(starts, packets, strict=True) if float(each["stretch_ms"])]
    return Recording(
        samples, sound, rate, shifts, _runs(missed, size), _runs(recovered, size), stretched
    )


def _recordings(result: Record, files: list[str], packets: list[Record]) -> Iterator[Recording]:
    voice = defaultdict(list)
    for packet in packets:
        if packet["kind"] == "voice":
            voice[int(packet["call"])].append(packet)
    probe = cache(partial(_probe, result["config"]))
    for row in result["calls"]:
        number = f"-{row['call']}" if len(result["calls"]) > 1 else ""
        spoken, heard = (number.join(os.path.splitext(file)) for file in files)
        yield _read(spoken, heard, voice[row["call"]], probe)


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
            for name in ("pesq", "visqol"):
                if name in row:
                    row[f"{name}_scale"] = "narrowband" if recording.rate == 8000 else "wideband"
            if row["stretched_pct"] >= _STRETCH_THAT_MISLEADS_PCT:
                row["warnings"] = "; ".join(filter(None, [row["warnings"], _STRETCH_WARNING]))
    result["config"]["listening"] = True
    return result
