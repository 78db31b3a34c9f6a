# SPDX-License-Identifier: GPL-2.0-only
"""Recorded wideband speech from the Debian packages in utils/packages/debian-voices.txt."""

import ctypes
from functools import cache
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray
from scipy.signal import resample_poly

Speech = NDArray[np.int16]

RATE = 16000
CLIP_S = 9.6  # Whole packets of every length, and what ViSQOL's authors advise
_LEVEL_DBOV = -26

_PROMPTS = "/usr/share/asterisk/sounds/{}/demo-instruct.g722"
_SPHINX = "/usr/share/pocketsphinx/test/data/{}/*.wav"
_GAME = "/usr/share/games/fillets-ng/sound/[ab]*/cs/*-{}-*.ogg"

# Two women and two men are fitted to. The others only judge the result.
FITTED = {
    "allison": _PROMPTS.format("en_US_f_Allison"),
    "czech-woman": _GAME.format("m"),
    "carlo": _PROMPTS.format("it_IT_m_Carlo"),
    "librivox": _SPHINX.format("librivox"),
}
HELD_OUT = {
    "june": _PROMPTS.format("fr_CA_f_June"),
    "russian": _PROMPTS.format("ru_RU_f_IvrvoiceRU"),
    "czech-man": _GAME.format("v"),
    "cards": _SPHINX.format("cards"),
    "codec2": "/usr/share/codec2/raw/speech_orig_16k.wav",
}


def _decode_g722(path: Path) -> Speech:
    spandsp = ctypes.CDLL("libspandsp.so.2")
    spandsp.g722_decode_init.restype = ctypes.c_void_p
    codes = path.read_bytes()
    samples = np.zeros(2 * len(codes), np.int16)
    state = ctypes.c_void_p(spandsp.g722_decode_init(None, 64000, 0))
    spandsp.g722_decode(state, samples.ctypes, codes, len(codes))
    spandsp.g722_decode_free(state)
    return samples


def _read(path: Path) -> NDArray[np.float64]:
    if path.suffix == ".g722":
        return _decode_g722(path).astype(float)
    samples, rate = soundfile.read(path, always_2d=True)
    return np.asarray(resample_poly(samples.mean(axis=1), RATE, rate))


@cache
def speech(talker: str) -> Speech:
    """All of a talker's recordings in a row, up to a minute, at a telephone's usual level."""
    pattern = (FITTED | HELD_OUT)[talker]
    paths = sorted(Path("/").glob(pattern.lstrip("/")))[:30]
    if not paths:
        raise SystemExit(f"{pattern} is missing: run make packages-voices")
    samples = np.concatenate([_read(path) for path in paths])[: 60 * RATE]
    samples -= samples.mean()
    samples *= 32768 * 10 ** (_LEVEL_DBOV / 20) / samples.std()
    return np.asarray(samples.round().clip(-32768, 32767), np.int16)


def clip(talker: str, number: int = 0) -> Speech:
    """A piece of CLIP_S seconds. After a talker's last one, the numbers start again."""
    size = round(CLIP_S * RATE)
    start = number % (len(speech(talker)) // size) * size
    return speech(talker)[start : start + size]


def write(path: Path, samples: Speech) -> Path:
    soundfile.write(path, samples, RATE, "PCM_16")
    return path
