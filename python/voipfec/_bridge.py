# SPDX-License-Identifier: GPL-2.0-only
"""Runs a command of the C++ library, with Python's values spelt as the program's options."""

import json
import numbers
import os
from collections.abc import Callable, Mapping
from datetime import timedelta
from functools import cache
from pathlib import Path
from typing import Any

from . import _loader, _relay

_ALIASES = {"run": "RngRun", "seed": "RngSeed"}


@cache
def _library() -> Any:  # noqa: ANN401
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
    return tuple(_answer(_library().ListOptions(command)).split())


def option_names(command: str) -> list[str]:
    """The options of a command, as the program spells them but without the leading dashes."""
    return list(_option_names(command))


def versions() -> dict[str, str]:
    """The versions of the module and of the ns-3 that it runs on."""
    return {"voipfec": str(_library().GetVersion()), "ns3": _loader.module().ns3.version}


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
        reply = _library().Execute(command, os.fsencode("\0".join([*words, ""])), report)
    result: dict[str, Any] = json.loads(_answer(reply))
    return result


def is_on(name: str, value: object) -> bool:
    """The value of a switch."""
    text = "false" if value is None else _spell_value(name, value).lower()
    if text not in ("true", "false", "1", "0"):
        raise ValueError(f"{name}={value!r}: give true or false")
    return text in ("true", "1")
