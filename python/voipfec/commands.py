# SPDX-License-Identifier: GPL-2.0-only
"""The commands of the voip-fec program. Options are keywords: lossy_links is --lossy-links."""

import os
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from ._bridge import execute, is_on, option_names, versions

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = [
    "capacity",
    "execute",
    "inspect",
    "is_on",
    "option_names",
    "plan",
    "predict",
    "records_to_frame",
    "result_to_frame",
    "run",
    "score",
    "simulate",
    "versions",
]


def simulate(options: Mapping[str, object]) -> dict[str, Any]:
    """execute("run"), with the one option that the program lacks: `listening`."""
    others = {name: value for name, value in options.items() if name != "listening"}
    if not is_on("listening", options.get("listening")):
        return execute("run", others)
    from .recording import run_and_score  # It loads NumPy, which other runs do without.

    return run_and_score(others)


def result_to_frame(result: dict[str, Any], rows: str) -> "DataFrame":
    """The records under the key `rows`, with the rest of the result in .attrs."""
    frame = records_to_frame(result.pop(rows))
    frame.attrs.update(result.items())
    return frame


def records_to_frame(records: list[dict[str, Any]]) -> "DataFrame":
    """A row for each record. A figure that has no value is NaN, also in a whole column."""
    from pandas import DataFrame

    nan = float("nan")
    return DataFrame([{k: nan if v is None else v for k, v in row.items()} for row in records])


def run(**options: object) -> "DataFrame":
    """Simulates calls: a row for each. `run(**frame.attrs["config"])` repeats it.

    `run` and `seed` are ns-3's RngRun and RngSeed. With `speech`, listening=True adds the columns
    visqol, visqol_scale and stoi, and pesq and pesq_scale if PESQ is installed. hops=True adds the
    drops by cause, and the lists hops, nodes and links to .attrs.
    """
    return result_to_frame(simulate(options), "calls")


def capacity(
    *, progress: Callable[[float], object] | None = None, **options: object
) -> dict[str, Any]:
    """The most calls that a topology carries above a MOS, as "capacity", and each count "tried".

    It takes the options of run(), and mos, share, runs and max_calls. `progress` is called now and
    then with the fraction done.
    """
    return execute("capacity", options, progress)


def score(**options: object) -> dict[str, Any]:
    """Rates a given loss and delay with the E-model and the APU score."""
    return execute("score", options)


def predict(**options: object) -> dict[str, Any]:
    """A scheme's residual loss and score on a path: exact, or else simulated with intervals."""
    return execute("predict", options)


def plan(**options: object) -> "DataFrame":
    """The best codecs and schemes for a path. .attrs has the baseline and the frontier."""
    return result_to_frame(execute("plan", options), "ranking")


def inspect(file: str | os.PathLike[str], **options: object) -> "DataFrame":
    """The streams of a capture or trace: a row for each, with its loss, jitter, fit and score."""
    return result_to_frame(execute("inspect", {"file": file, **options}), "streams")
