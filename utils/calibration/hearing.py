# SPDX-License-Identifier: GPL-2.0-only
"""Sends clips of speech through the program, and rates what is heard with ViSQOL."""

import hashlib
import os
import tempfile
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import talkers
from common import ROOT, program
from tqdm import tqdm

from voipfec import listening

WORK = ROOT / "build" / "calibration"
_KEPT = """ie bpl scale mos_listening mos r scored_loss_pct burst_ratio scored_burst_ratio
    voice_sent voice_in_band wire_kbps""".split()
_RTP_BYTES = 12


@dataclass(frozen=True)
class Call:
    talker: str
    codec: str
    fec: str = "none"
    loss: str = "none"
    run: int = 1
    clip: int = 0
    playout: str = "fixed"


def rate_files(spoken: Path, heard: Path) -> float:
    """ViSQOL. Scores are kept by the sound that they are of, so a stopped run can be taken up."""
    version = listening.versions()["visqol-python"].encode()
    key = hashlib.sha256(version + spoken.read_bytes() + heard.read_bytes()).hexdigest()
    if not (kept := WORK / "scores" / key).exists():
        score = listening.score_files(spoken, heard, stoi=False, pesq=False)["visqol"]
        kept.parent.mkdir(parents=True, exist_ok=True)
        (draft := kept.with_suffix(f".{os.getpid()}")).write_text(repr(score))
        draft.replace(kept)
    return float(kept.read_text())


def _hear(call: Call) -> dict[str, object]:
    with tempfile.TemporaryDirectory() as folder:
        spoken, heard = Path(folder, "spoken.wav"), Path(folder, "heard.wav")
        result = program(
            "run",
            topology="direct",
            playout=call.playout,
            duration=f"{talkers.CLIP_S}s",
            codec=call.codec,
            fec=call.fec,
            loss=call.loss,
            speech=talkers.write(Path(folder, "in.wav"), talkers.clip(call.talker, call.clip)),
            vad="false",
            spoken=spoken,
            heard=heard,
            packet_log="true",
            RngRun=call.run,
        )
        visqol = rate_files(spoken, heard)
    sizes = np.array([p["bytes"] - _RTP_BYTES for p in result["packets"] if p["kind"] == "voice"])
    figures = {name: result["calls"][0][name] for name in _KEPT}
    return asdict(call) | figures | {"visqol": visqol, "bytes": sizes.mean(), "sd": sizes.std()}


def hear(calls: Sequence[Call], title: str) -> pd.DataFrame:
    """A row for each call, in order."""
    for talker in {call.talker for call in calls}:
        talkers.speech(talker)  # Once, for all the processes.
    with ProcessPoolExecutor() as pool:
        rows = pool.map(_hear, calls, chunksize=4)
        return pd.DataFrame(tqdm(rows, title, len(calls), mininterval=10))
