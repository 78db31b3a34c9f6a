# SPDX-License-Identifier: GPL-2.0-only
"""ViSQOL, PESQ and STOI of the speech heard, against the speech spoken. Needs voipfec[visqol]."""

import math
import os
import wave
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _scorers

__all__ = ["PESQ_OF_SILENCE", "align", "raw_pesq", "read_wav", "score", "score_files", "versions"]

Samples = NDArray[np.float64]

#: PESQ has no value where speech was spoken and none heard. This is the foot of its scale.
PESQ_OF_SILENCE = 1.0

# pesq overruns its tables at 50 utterances, which take 20 s or more. P.862.3 advises 8 to 12 s,
# and ViSQOL's authors 8 to 10.
_PIECE_S = 10.0
_CUT_WITHIN_S = 1.0
_FRAME_S = 0.02
_MAX_CODEC_DELAY_S = 0.03
_SILENCE = 1e-4  # 40 dB down, as in STOI
_OF_SILENCE = {"pesq": PESQ_OF_SILENCE, "stoi": 0.0, "visqol": 1.0}


def versions() -> dict[str, str]:
    """The versions of the scorers' packages. Raises ValueError without ViSQOL or PESQ."""
    found = _scorers.installed()
    if not found.keys() & {"visqol", "pesq"}:
        raise ValueError(
            "listening=True: the listening scores need an optional extra: pip install "
            "'voipfec[visqol]', or 'voipfec[listening]' for PESQ too, whose licence restricts use"
        )
    return {_scorers.PACKAGES[name][0]: version for name, version in found.items()}


def raw_pesq(mos: float) -> float:
    """P.862's raw score, for a narrowband score on the scale of P.862.1."""
    return (4.6607 - math.log(4 / (mos - 0.999) - 1)) / 1.4945


def read_wav(path: str | os.PathLike[str]) -> tuple[NDArray[np.int16], int]:
    """The samples and the rate of a 16-bit mono WAV file, as `run` writes them."""
    try:
        with wave.open(os.fsdecode(path)) as file:
            if (file.getnchannels(), file.getsampwidth()) != (1, 2):
                raise wave.Error(f"{file.getnchannels()} x {8 * file.getsampwidth()} bits")
            data = file.readframes(file.getnframes())
            if len(data) != 2 * file.getnframes():
                raise EOFError
            return np.frombuffer(data, np.int16), file.getframerate()
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}") from None
    except (wave.Error, EOFError) as error:
        problem = str(error) or "it is cut short"
        raise ValueError(f"{path} is not a 16-bit mono WAV file: {problem}") from None


def _powers(samples: NDArray[np.number], frame: int) -> Samples:
    """The power of each whole frame, without its DC."""
    frames = samples[: len(samples) // frame * frame].reshape(-1, frame)
    blocks = np.array_split(frames, len(frames) // 4096 + 1)  # Hours are not copied as floats.
    return np.concatenate([block.var(axis=1, dtype=float) for block in blocks])


def _cuts(powers: Samples) -> list[int]:
    """Frames that part the speech into pieces of about equal length, each cut in a quiet place."""
    count = math.ceil(len(powers) * _FRAME_S / _PIECE_S)
    reach = round(_CUT_WITHIN_S / _FRAME_S)
    cuts = []
    for first in (k * len(powers) // count - reach for k in range(1, count)):
        around = np.convolve(powers[first : first + 2 * reach], np.ones(5), "valid")
        cuts.append(first + 2 + int(around.argmin()))
    return [0, *cuts, len(powers)]


def _window(samples: NDArray[np.number], start: int, size: int) -> Samples:
    """Silence follows the last sample."""
    part = samples[start : start + size].astype(float)
    return np.pad(part, (0, size - len(part)))


def align(
    heard: ArrayLike, shifts: Sequence[tuple[int, int]], size: int, *, stretched: Sequence[int] = ()
) -> NDArray[Any]:
    """`size` samples of `heard`, moved back to where they were spoken.

    shifts: positions in the spoken speech, in order, and by how many samples it is heard later
    from there on. What the buffer put in is left out, and what it skipped is silence.
    stretched: the positions at which the shift changed by stretching, which skips nothing.
    """
    smooth = set(stretched)
    samples = np.asarray(heard)
    aligned = np.zeros(size, samples.dtype)
    for (start, shift), (end, following) in pairwise([(0, 0), *shifts, (size, len(samples))]):
        last = end + (shift if end in smooth else min(shift, following))
        part = samples[max(0, start + shift) : max(0, last)]
        part = part[: max(0, size - start)]
        aligned[start : start + len(part)] = part
    return aligned


def _shift_at(shifts: Sequence[tuple[int, int]], position: int) -> int:
    return next((shift for start, shift in reversed(shifts) if start <= position), 0)


def _codec_delay(
    spoken: NDArray[np.number], heard: NDArray[np.number], bounds: list[int], rate: int
) -> int:
    """The one lag at which the whole of the two agree best."""
    from scipy.signal import correlate

    most = round(_MAX_CODEC_DELAY_S * rate)
    total = np.zeros(most + 1)
    for start, end in pairwise(bounds):
        later = _window(heard, start, end - start + most)
        total += correlate(later, spoken[start:end].astype(float), "valid", "fft")
    return int(np.abs(total).argmax())


def _full_scale(samples: NDArray[np.number]) -> float:
    """Of fractions, or of samples of 16 or 32 bits."""
    peak = max(float(samples.max(initial=0)), -float(samples.min(initial=0)))
    return 1 if peak <= 2 and samples.dtype.kind == "f" else 2**15 if peak <= 2**16 else 2**31


def _mean(pieces: list[tuple[float, int]]) -> float:
    valued = [(value, weight) for value, weight in pieces if not math.isnan(value)]
    total = sum(weight for _, weight in valued)
    return sum(value * weight for value, weight in valued) / total if total else math.nan


def score(
    spoken: ArrayLike,
    heard: ArrayLike,
    rate: int,
    *,
    stoi: bool = True,
    shifts: Sequence[tuple[int, int]] = (),
    stretched: Sequence[int] = (),
    pesq: bool = True,
    visqol: bool = True,
) -> dict[str, float]:
    """`visqol`, `pesq` and `stoi` of two mono signals on one time axis and scale.

    It gives each score whose package is installed, unless that score is turned off.

    `heard` may lag by a codec's delay, up to 30 ms. If a playout buffer has moved it, STOI is only
    right with the `shifts` and `stretched` of align(), which a Recording has.

    ViSQOL and PESQ are on the scale of MOS. PESQ is that of P.862.1 at 8 kHz, and of P.862.2 from
    16 kHz. Each score is the mean over pieces of about 10 s, weighted by their speech. A piece of
    which nothing is heard scores 1, and 0 in STOI. With too little speech, the result is NaN.
    """
    packages = versions()
    wanted = {"pesq": pesq, "stoi": stoi, "visqol": visqol}
    names = [name for name, on in wanted.items() if on and _scorers.PACKAGES[name][0] in packages]
    if rate != 8000 and not 16000 <= rate <= 192000:
        raise ValueError(f"rate={rate!r}: give 8000 samples a second, or 16000 to 192000")
    said, got = np.asarray(spoken), np.asarray(heard)
    for name, samples in (("spoken", said), ("heard", got)):
        if samples.ndim != 1 or samples.dtype.kind not in "if" or not np.isfinite(samples).all():
            raise ValueError(f"{name} is not mono audio: give one row of finite, signed numbers")
    if len(said) and len(got) and (said.dtype.kind == "f") != (got.dtype.kind == "f"):
        if min(np.abs(said).max(), np.abs(got).max()) <= 1 and said.any() and got.any():
            raise ValueError("one signal is integers and the other fractions: give both one scale")

    frame = round(rate * _FRAME_S)
    powers = _powers(said, frame)
    speech = powers > _SILENCE * powers.max(initial=0)
    cuts = _cuts(powers)
    aligned = align(got, shifts, len(said) + rate, stretched=stretched) if shifts else got
    lag = _codec_delay(said, aligned, [cut * frame for cut in cuts], rate) if speech.any() else 0
    pieces: dict[str, list[tuple[float, int]]] = {name: [] for name in names}
    full = _full_scale(said)
    for first, last in pairwise(cuts):
        if not (weight := int(speech[first:last].sum())):
            continue
        start, size = first * frame, (last - first) * frame
        reference, degraded = _window(said, start, size), _window(aligned, start + lag, size)
        # The scorers even out the levels, so they would rate a decoder's idle noise as speech.
        silent = degraded.var() < _SILENCE * reference.var()
        # PESQ and ViSQOL follow changes of delay, and should hear the gaps that those leave.
        begin, end = (max(0, at + lag + _shift_at(shifts, at)) for at in (start, start + size))
        played = _window(got, begin, end - begin if end - begin > size // 2 else size)
        for name in names:
            if silent:
                value = _OF_SILENCE[name]
            elif name == "stoi":
                value = _scorers.stoi(reference, degraded, rate)
            elif name == "pesq":
                value = _scorers.pesq(reference, played, rate)
            else:
                value = _scorers.visqol(reference / full, played / full, rate)
            pieces[name].append((value, weight))
    return {name: _mean(values) for name, values in pieces.items()}


def score_files(
    spoken: str | os.PathLike[str],
    heard: str | os.PathLike[str],
    *,
    stoi: bool = True,
    pesq: bool = True,
    visqol: bool = True,
) -> dict[str, float]:
    """score() of two 16-bit mono WAV files, as `run` writes them with a fixed playout buffer."""
    (said, rate), (got, heard_rate) = read_wav(spoken), read_wav(heard)
    if rate != heard_rate:
        raise ValueError(f"{spoken} is at {rate} Hz and {heard} at {heard_rate}: give one rate")
    return score(said, got, rate, stoi=stoi, pesq=pesq, visqol=visqol)
