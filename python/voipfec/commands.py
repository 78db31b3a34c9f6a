# SPDX-License-Identifier: GPL-2.0-only
"""The commands of the voip-fec program. Options are keywords: lossy_links is --lossy-links."""

import json
import numbers
import os
from collections.abc import Callable, Mapping
from datetime import timedelta
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _loader, _relay

if TYPE_CHECKING:
    from pandas import DataFrame

_ALIASES = {"run": "RngRun", "seed": "RngSeed"}


@cache
def _bridge() -> Any:  # noqa: ANN401
    cppyy = _loader.interpreter()
    cppyy.include(str(Path(__file__).with_name("commands.h")))
    return cppyy.gbl.voipfec


def _answer(reply: Any) -> str:  # noqa: ANN401
    # A message may quote a file's name or contents, which need not be UTF-8.
    text = str(reply.text.decode("utf-8", "replace"))
    if reply.refused:
        raise ValueError(text)
    return text


@cache
def _option_names(command: str) -> tuple[str, ...]:
    return tuple(_answer(_bridge().ListOptions(command)).split())


def option_names(command: str) -> list[str]:
    """The options of a command, as the program spells them but without the leading dashes."""
    return list(_option_names(command))


def versions() -> dict[str, str]:
    """The versions of the module and of the ns-3 that it runs on."""
    return {"voipfec": str(_bridge().GetVersion()), "ns3": _loader.module().ns3.version}


def _spell_name(command: str, name: str) -> str:
    known = _option_names(command)
    if name.replace("_", "-") in known:
        return name.replace("_", "-")
    # ns-3 answers these by printing and ending the process.
    if name in ("help", "version") or name.startswith("Print"):
        raise ValueError(f"{name} is for the voip-fec program: {command} takes {', '.join(known)}")
    if not name or name.startswith("-") or "=" in name or "\0" in name:
        raise ValueError(f"{name!r} is not an option's name: {command} takes {', '.join(known)}")
    return _ALIASES.get(name, name)


def _spell_value(name: str, value: object) -> str:
    if isinstance(value, str | os.PathLike):
        if "\0" in (text := os.fsdecode(value)):
            raise ValueError(f"{name}={value!r}: a value cannot hold a NUL character")
        return text
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(value)
    if isinstance(value, numbers.Real):
        return repr(float(value)).removesuffix(".0")  # A table's counts often turn into floats.
    if isinstance(value, timedelta):
        return f"{value // timedelta(microseconds=1)}us"
    if isinstance(value, list | tuple | range):
        return ",".join(_spell_value(name, each) for each in value)
    if hasattr(value, "dtype") and hasattr(value, "tolist"):  # NumPy's booleans and arrays
        return _spell_value(name, value.tolist())
    raise ValueError(f"{name}={value!r}: give text, a number, a boolean, a path or a list of them")


def execute(
    command: str,
    options: Mapping[str, object],
    progress: Callable[[float], object] | None = None,
) -> dict[str, Any]:
    """Runs a command, and returns what the program prints with --json.

    An option whose value is None keeps its default. `progress` is called now and then with the
    fraction done. Bad input raises ValueError.
    """
    _option_names(command)
    words = [
        f"--{_spell_name(command, name)}={_spell_value(name, value)}"
        for name, value in options.items()
        if value is not None
    ]

    # Passed even with nobody to tell: Python only sees Ctrl-C while it runs Python code.
    def report(done: float) -> None:
        try:
            if progress:
                progress(done)
        except BaseException as error:
            _relay.note(error)
            raise

    with _relay.original_errors():
        reply = _bridge().Execute(command, os.fsencode("\0".join([*words, ""])), report)
    result: dict[str, Any] = json.loads(_answer(reply))
    return result


def is_on(name: str, value: object) -> bool:
    """The value of a switch."""
    text = "false" if value is None else _spell_value(name, value).lower()
    if text not in ("true", "false", "1", "0"):
        raise ValueError(f"{name}={value!r}: give true or false")
    return text in ("true", "1")


def simulate(options: Mapping[str, object]) -> dict[str, Any]:
    """execute("run"), with the one option that the program lacks: `listening`."""
    others = {name: value for name, value in options.items() if name != "listening"}
    if not is_on("listening", options.get("listening")):
        return execute("run", others)
    from .recording import run_and_score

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
    """Simulates calls: a row for each. run(**frame.attrs["config"]) repeats the run.

    `run` and `seed` are ns-3's RngRun and RngSeed. With `speech`, listening=True adds the columns
    pesq, stoi and pesq_scale. hops=True adds the drops by cause, and the lists hops, nodes and
    links to .attrs.
    """
    return result_to_frame(simulate(options), "calls")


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
