# SPDX-License-Identifier: GPL-2.0-only
"""Two listening scores of G.711 speech, and the points of R that each stands for."""

import tempfile
from collections.abc import Sequence
from concurrent.futures import Executor
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from common import TALKERS, program
from numpy.typing import NDArray
from scipy.interpolate import make_interp_spline
from scipy.signal import resample_poly
from speechmos.plcmos import PLCMOS

from voipfec import listening

Sound = NDArray[np.int16]

RATE = 8000
PIECE_S = 10  # As long as the clips that PLCMOS has learnt from
LOSSES_PCT = [0, 1, 2, 4, 8]
LOSS_RUNS = 3


class Heard(NamedTuple):
    call: dict[str, float]
    spoken: Sound
    sound: Sound


def hear(talker: Path, **options: object) -> Heard:
    with tempfile.TemporaryDirectory() as folder:
        files = {name: Path(folder, f"{name}.wav") for name in ("spoken", "heard")}
        result = program("run", topology="direct", speech=talker, vad="false", **files, **options)
        return Heard(result["calls"][0], *(listening.read_wav(f)[0] for f in files.values()))


def pesq(spoken: Sound, heard: Sound, shifts: Sequence[tuple[int, int]] = ()) -> float:
    return listening.score(spoken, heard, RATE, stoi=False, visqol=False, shifts=shifts)["pesq"]


@cache
def _model() -> PLCMOS:
    return PLCMOS(embed_rounds=3)


def plcmos(heard: Sound) -> float:
    """It hears no original, so speech that has moved in time does not mislead it."""
    np.random.seed(1)  # noqa: NPY002 - It draws its raters from this generator.
    wide = resample_poly(heard / 32768, 2, 1)
    pieces = np.array_split(wide, round(len(heard) / RATE / PIECE_S))
    return float(np.mean([_model().get_mos(piece) for piece in pieces]))


def _lose(job: tuple[float, int, Path]) -> dict[str, float]:
    loss, run, talker = job
    call, spoken, sound = hear(talker, playout="fixed", loss=f"{loss}%", RngRun=run)
    return {"loss": loss, "r": call["r"], "PESQ": pesq(spoken, sound), "PLCMOS": plcmos(sound)}


class Scale:
    """Turns a listening score into the R of a call with random loss that gets the same score."""

    def __init__(self, pool: Executor) -> None:
        jobs = [
            (loss, run, talker)
            for loss in LOSSES_PCT
            for run, talker in enumerate(TALKERS * (LOSS_RUNS if loss else 1), start=1)
        ]
        means = pd.DataFrame(pool.map(_lose, jobs)).groupby("loss").mean()
        self._lost = means.iloc[0] - means
        self.clean = means.iloc[0]

    def r_lost(self, judge: str, lost: "pd.Series[float]") -> "pd.Series[float]":
        """For calls that score `lost` below a clean one. Past each end, the last slope goes on."""
        line = make_interp_spline(self._lost[judge], self._lost["r"], k=1)
        return pd.Series(line(lost), index=lost.index)
