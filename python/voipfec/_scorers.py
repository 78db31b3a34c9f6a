# SPDX-License-Identifier: GPL-2.0-only
"""The packages that rate one piece of sound. Each gives NaN for a piece with too little speech."""

import logging
import math
import os
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module, metadata
from typing import Any

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float64]

# Each score's package, and the modules that it needs. Without the lattice model's runtime ViSQOL
# would fall back on an older mapping, whose scores differ by up to 2.
PACKAGES = {
    "pesq": ("pesq", ["pesq"]),
    "stoi": ("pystoi", ["pystoi"]),
    "visqol": ("visqol-python", ["visqol", "numba", "ai_edge_litert"]),
}

_VISQOL_RATE = 16000
_VISQOL_LEAST_S = 0.7  # It compares patches of 0.4 s, and leaves out the ends.
_STOI_TOO_SHORT = 1e-5
_visqol_lock = threading.Lock()  # Neither its kernels nor its model may run in two threads.


def installed() -> dict[str, str]:
    """The version of each score's package, if it is installed."""
    found = {}
    for name, (package, modules) in PACKAGES.items():
        try:
            for module in modules:
                import_module(module)
        except ImportError:
            continue
        found[name] = metadata.version(package)
    return found


def pesq(spoken: Samples, heard: Samples, rate: int) -> float:
    import pesq
    from scipy.signal import resample_poly

    if rate > 16000:
        spoken, heard = (resample_poly(each, 16000, rate) for each in (spoken, heard))
    try:
        return float(pesq.pesq(min(rate, 16000), spoken, heard, "nb" if rate == 8000 else "wb"))
    except (pesq.NoUtterancesError, pesq.BufferTooShortError):
        return math.nan


def stoi(spoken: Samples, heard: Samples, rate: int) -> float:
    from pystoi import stoi

    if len(spoken) < rate / 10:  # pystoi fails below one of its frames.
        return math.nan
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Not enough STFT frames")
        value = float(stoi(spoken, heard, rate))
    return math.nan if value == _STOI_TOO_SHORT else value


@contextmanager
def _without_stderr() -> Iterator[None]:
    """Also for what a C library writes."""
    saved = os.dup(2)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)


@cache
def _load_visqol() -> Any:  # noqa: ANN401
    from visqol import VisqolApi

    # It warns of each patch that it drops at the end of a piece, which a buffer's move causes.
    logging.getLogger("visqol").setLevel(logging.ERROR)
    api = VisqolApi()
    with _without_stderr():  # The model's runtime announces itself.
        api.create(mode="speech", use_lattice_model=True)
    return api


def visqol(spoken: Samples, heard: Samples, rate: int) -> float:
    """Unlike the others it depends on the level: full scale is 1."""
    from scipy.signal import resample_poly

    if len(spoken) < _VISQOL_LEAST_S * rate:
        return math.nan
    if rate != _VISQOL_RATE:
        spoken, heard = (resample_poly(each, _VISQOL_RATE, rate) for each in (spoken, heard))
    with _visqol_lock:
        api = _load_visqol()
        import numba

        # A sweep already has a process on each core.
        threads = numba.get_num_threads()
        numba.set_num_threads(1)
        try:
            return float(api.measure_from_arrays(spoken, heard, _VISQOL_RATE).moslqo)
        except (ValueError, IndexError):  # It has found no patch with speech to compare.
            return math.nan
        finally:
            numba.set_num_threads(threads)
