# SPDX-License-Identifier: GPL-2.0-only
"""Checks a sweep's settings, and lays out its grid."""

import itertools
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from .messages import Record, SettingError
from .store import Key

MAX_RUNS = 1_000_000


@dataclass
class Point:
    labels: Record  # The swept parameters, as the frame shows them
    options: Record
    packed: bytes = b""
    key: Key = ("", "")
    origin: Record = field(default_factory=dict)
    wanted: int = 0  # Runs 1 to this one count, however many are stored.
    done: dict[int, list[Record]] = field(default_factory=dict)
    failed: dict[int, str] = field(default_factory=dict)

    def __str__(self) -> str:
        return " ".join(f"{k}={v}" for k, v in self.labels.items()) or "the only point"


def plain(value: Any) -> object:  # noqa: ANN401
    """NumPy's values as Python's."""
    return value.tolist() if type(value).__module__ == "numpy" else value


def label(value: object) -> object:
    """A value that can be grouped by, and written to CSV."""
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, list | tuple | range):
        return ",".join(str(label(plain(each))) for each in value)
    if isinstance(value, timedelta):
        return f"{value.total_seconds():.15g}s"
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    return getattr(value, "__name__", None) or str(value)


def count(name: str, value: object, least: int = 1, most: int = MAX_RUNS) -> int:
    whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if not whole or not least <= (number := int(str(value))) <= most:
        raise SettingError(name, f"{name}={value!r}: give a whole number from {least} to {most}")
    return number


def check_precision(precision: object) -> dict[str, float]:
    if not isinstance(precision, Mapping):
        raise SettingError("precision", f"precision={precision!r}: write it like {{'mos': 0.02}}")
    for name, width in precision.items():
        if isinstance(width, bool) or not isinstance(width, int | float) or not width > 0:
            raise SettingError(name, f"precision of {name} is {width!r}: give a number above 0")
    return dict(precision)


def _axis(name: str, values: object) -> list[object]:
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise SettingError(name, f"{name}={values!r} is in the grid: give a list, [{values!r}]")
    if isinstance(values, set | frozenset):
        values = sorted(values, key=str)
    axis = [plain(value) for value in itertools.islice(values, MAX_RUNS + 1)]
    if not axis:
        raise SettingError(name, f"{name} has no values: give at least one")
    seen = set()
    for shown in map(label, axis):
        if shown in seen:
            raise SettingError(name, f"{name} has the value {shown!r} twice: give it once")
        seen.add(shown)
    return axis


def lay_out(grid: object, fixed: Iterable[tuple[str, object]], runs: int) -> list[Point]:
    """Every combination of the grid's values, the last parameter changing fastest."""
    if not isinstance(grid, Mapping):
        raise SettingError("grid", f"grid={grid!r}: give a dict of lists, like {{'calls': [1, 2]}}")
    fixed = [(name, plain(value)) for name, value in fixed]
    seen = set()
    for name in [*grid, *(name for name, _ in fixed)]:
        if not isinstance(name, str):
            raise SettingError("grid", f"{name!r} cannot name a parameter: give text")
        if name in ("run", "runs", "RngRun"):
            raise SettingError(name, f"{name} cannot be a parameter: the setting runs counts them")
        if (spelt := name.replace("_", "-").replace("RngSeed", "seed")) in seen:
            raise SettingError(name, f"{name} is given twice: either sweep it or fix it")
        seen.add(spelt)
    axes = [_axis(name, values) for name, values in grid.items()]
    if (total := math.prod(map(len, axes)) * runs) > MAX_RUNS:
        raise SettingError("runs", f"that is {total} runs, and the limit is {MAX_RUNS}: split it")
    points = (dict(zip(grid, values, strict=True)) for values in itertools.product(*axes))
    return [
        Point({k: label(v) for k, v in swept.items()}, dict(fixed) | swept, wanted=runs)
        for swept in points
    ]
