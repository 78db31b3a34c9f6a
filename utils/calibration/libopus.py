# SPDX-License-Identifier: GPL-2.0-only
"""Asks libopus itself from which rates it makes in-band copies, and of which packets."""

import ctypes
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import talkers
from scipy.signal import resample_poly
from talkers import Speech

EXPECTED_PCTS = [*range(1, 26), 30, 40, 60, 100]
RUN_LENGTHS = 32
MAX_BPS = 510000

_opus = ctypes.CDLL("libopus.so.0")
_opus.opus_encoder_create.restype = ctypes.c_void_p
_opus.opus_get_version_string.restype = ctypes.c_char_p
VERSION: str = _opus.opus_get_version_string().decode()

# From opus_defines.h
_VOIP, _VOICE, _NARROW, _WIDE = 2048, 3001, 1101, 1103
_BITRATE, _VBR, _BANDWIDTH, _INBAND_FEC, _LOSS_PERC, _SIGNAL = 4002, 4006, 4008, 4012, 4014, 4024


@dataclass(frozen=True)
class Format:
    wideband: bool
    variable: bool
    ms: float


def _encode(speech: Speech, form: Format, bps: int, expected_pct: int) -> list[bytes]:
    """With the settings of model/speech/opus-audio.cc, but for padding, which hides the flags."""
    rate = talkers.RATE if form.wideband else talkers.RATE // 2
    samples = resample_poly(speech.astype(float), rate, talkers.RATE).astype(np.int16)
    encoder = ctypes.c_void_p(_opus.opus_encoder_create(rate, 1, _VOIP, None))
    settings = {
        _VBR: int(form.variable),
        _BITRATE: bps,
        _SIGNAL: _VOICE,
        _BANDWIDTH: _WIDE if form.wideband else _NARROW,
        _INBAND_FEC: int(expected_pct > 0),
        _LOSS_PERC: expected_pct,
    }
    for request, value in settings.items():
        _opus.opus_encoder_ctl(encoder, request, value)
    size = round(rate * form.ms / 1000)
    out = ctypes.create_string_buffer(1400)
    packets = []
    for frame in samples[: len(samples) // size * size].reshape(-1, size):
        length = _opus.opus_encode(encoder, frame.ctypes, size, out, len(out))
        length = _opus.opus_packet_unpad(out, length)
        packets.append(out.raw[:length])
    _opus.opus_encoder_destroy(encoder)
    return packets


def _has_copy(packet: bytes) -> bool:
    """RFC 6716, section 4.2.3: the flag follows one for each 20 ms of a SILK frame."""
    configuration = packet[0] >> 3
    flags = max(configuration % 4, 1)
    return configuration < 12 and len(packet) > 1 and bool(packet[1] >> (7 - flags) & 1)


def uses_celt(form: Format, bps: int, expected_pct: int) -> bool:
    """Whether libopus takes its coder for music, and not SILK, the one for speech."""
    last = _encode(talkers.clip("allison")[: talkers.RATE // 4], form, bps, expected_pct)[-1]
    return last[0] >> 3 >= 16


def find_ceiling(form: Format, expected_pct: int) -> float:
    """The mean bit/s that libopus sends when it may take all that Opus allows."""
    clips = (talkers.clip(talker) for talker in talkers.FITTED)
    sizes = [len(packet) for clip in clips for packet in _encode(clip, form, MAX_BPS, expected_pct)]
    return float(np.mean(sizes) * 8000 / form.ms)


def find_thresholds(form: Format, expected_pct: int) -> tuple[int, int]:
    """The least bit/s with copies, and the least with copies in the whole band."""
    # libopus changes its band only in a quiet moment.
    loud = talkers.clip("allison")[talkers.RATE : talkers.RATE * 3 // 2]
    speech = np.pad(loud, (talkers.RATE // 5, 0))
    band = _WIDE if form.wideband else _NARROW
    # A constant rate comes in whole bytes.
    rates = np.arange(0, 40000, 50 if form.variable else 8000 / form.ms)
    rates = rates[rates >= 10000]

    def least(wanted: Callable[[bytes], bool]) -> int:
        def has(bps: float) -> bool:
            return any(map(wanted, _encode(speech, form, int(np.ceil(bps)), expected_pct)[-5:]))

        return int(rates[bisect_left(rates.tolist(), True, key=has)])

    return least(_has_copy), least(
        lambda packet: _has_copy(packet) and _opus.opus_packet_get_bandwidth(packet) == band
    )


def find_runs() -> tuple[list[int], list[int]]:
    """Equally likely lengths of the runs of 20 ms packets with a copy, and of those without."""
    lengths: dict[bool, list[int]] = {True: [], False: []}
    for talker in talkers.FITTED:
        packets = _encode(talkers.speech(talker), Format(True, True, 20), 32000, 10)
        for copy, run in groupby(map(_has_copy, packets)):
            lengths[copy].append(len(list(run)))
    # The means of equal parts keep the overall mean, which quantiles of a long tail would not.
    active, quiet = (
        [round(part.mean()) for part in np.array_split(np.sort(lengths[copy]), RUN_LENGTHS)]
        for copy in (True, False)
    )
    return active, quiet
