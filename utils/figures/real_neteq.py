# SPDX-License-Identifier: GPL-2.0-only
"""Plays a simulated call's arrivals through WebRTC's own NetEq, and scores what it played."""

import io
import math
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from common import ROOT
from numpy.typing import NDArray

import voipfec

REPLAY = ROOT / "build" / "neteq-replay"
PACKET_MS = 20
WINDOW = 250  # Packets


class Playback(NamedTuple):
    packets: pd.DataFrame  # Those played, by number: see utils/neteq/replay.cc
    heard: NDArray[np.int16]


def play(log: pd.DataFrame, speech: NDArray[np.int16]) -> Playback:
    """log: the packet log of one G.711 call that is never silent and has no FEC."""
    arrivals = (log.index * PACKET_MS + log["network_delay_ms"]).dropna().sort_values(kind="stable")
    with tempfile.TemporaryDirectory() as folder:
        spoken, heard = Path(folder, "spoken"), Path(folder, "heard")
        speech.tofile(spoken)
        done = subprocess.run(
            [REPLAY, str(PACKET_MS), spoken, heard],
            input=arrivals.to_csv(sep=" ", header=False),
            capture_output=True,
            text=True,
            check=True,
        )
        packets = pd.read_csv(io.StringIO(done.stdout), index_col="number")
        return Playback(packets, np.fromfile(heard, np.int16))


def _count_gaps(played: pd.DataFrame) -> list[int]:
    """Concealment beyond the missing packets' own time, in packets, as CallMeter counts it."""
    missing = np.diff(played.index, prepend=played.index[0] - 1) - 1
    gaps, credit = [], 0.0
    for move in played["concealed_ms"] - missing * PACKET_MS:
        gaps.append(max(math.ceil(round((move - credit) / PACKET_MS, 6)), 0))
        credit = min(gaps[-1] * PACKET_MS - (move - credit), PACKET_MS)
    return gaps


def _rate(packets: pd.DataFrame, ceiling: float = math.inf) -> float:
    ns = voipfec.load()
    heard = ns.voip.HeardSpeech(ns.MilliSeconds(PACKET_MS))
    for gaps, delay in zip(packets["gaps"].fillna(0), packets["delay_ms"], strict=True):
        for _ in range(int(gaps)):
            heard.Add(True)
        heard.Add(math.isnan(delay))
    heard.AddStretch(ns.Seconds(packets["stretch_ms"].abs().sum() / 1000))
    if math.isnan(delay := packets["delay_ms"].mean()):
        return 0.0
    codec = ns.voip.CreateComponent[ns.voip.Codec]("g711")
    score = ns.voip.Scorer().RateHeard(codec.GetInfo(), heard, ns.Seconds(delay / 1000), ceiling)
    return float(score.r)


def measure(played: pd.DataFrame, sent: int) -> dict[str, float]:
    """The results that a simulated call would have, had it played these packets."""
    packets = played.assign(gaps=_count_gaps(played)).reindex(range(sent))
    windows = [_rate(window) for _, window in packets.groupby(packets.index // WINDOW)]
    slots = sent + packets["gaps"].sum()
    concealed = played["concealed_ms"].sum()
    sound = concealed + len(played) * PACKET_MS + played["stretch_ms"].sum()
    return {
        "concealed_pct": 100 * concealed / sound,
        "stretched_pct": 100 * played["stretch_ms"].abs().sum() / (slots * PACKET_MS),
        "mouth_to_ear_ms": played["delay_ms"].mean(),
        "r": _rate(packets, float(np.mean(windows))),
    }


def as_played(log: pd.DataFrame) -> pd.DataFrame:
    """A simulated call's packet log in the form of Playback.packets, to check measure() with."""
    played = log.dropna(subset="playout_delay_ms")
    delay, stretch = played["playout_delay_ms"], played["stretch_ms"]
    missing = np.diff(played.index, prepend=played.index[0] - 1) - 1
    concealed = missing * PACKET_MS + delay.diff().fillna(0) - stretch
    return pd.DataFrame(
        {"delay_ms": delay + PACKET_MS, "concealed_ms": concealed, "stretch_ms": stretch}
    )
