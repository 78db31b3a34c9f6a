# SPDX-License-Identifier: GPL-2.0-only
"""Checks or simulates one point of the grid, inside a worker."""

import hashlib
import inspect
import json
import os
import pickle
import random
import re
import time
import traceback
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from .. import _build, _loader, _precompile, commands, scripting
from .messages import Record, Reply, Request, SettingError, Setup, unknown

_NOT_FOR_SWEEPS = (
    "out",
    "pcap",
    "pcap-format",
    "heard",
    "lost-audio",
    "spoken",
    "json",
    "windows",
    "decisions",
    "dry-run",
)


@cache
def _hash(path: str, _stamp: object) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


def _files(value: object) -> dict[str, str]:
    """A hash of each file named by a value, or by one of a component's settings."""
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list | tuple):
        return {name: digest for each in value for name, digest in _files(each).items()}
    if not isinstance(value, str | os.PathLike):
        return {}
    text = os.fsdecode(value)
    settings = [each.split("=", 1)[-1].strip() for each in text.split(":", 1)[-1].split(",")]
    for inner in re.findall(r"=\s*\[(.*)\]", text):  # A backhaul may be a map.
        settings += _files(inner)
    found = {}
    for name in filter(os.path.isfile, [text, text.strip(), *settings]):
        status = os.stat(name)
        found[name] = _hash(name, (status.st_ino, status.st_size, status.st_ctime_ns))
    return found


@cache
def _software() -> Record:
    # An edited module keeps its version number, but not its results.
    library = _loader.module().library
    parts = filter(os.path.isfile, [library, library.with_name(_build.LTE_NAME)])
    return {**commands.versions(), "build": "".join(_hash(str(part), None) for part in parts)}


@cache
def _scorers() -> Record:
    """Only in the origin of runs that are scored by listening, so other stored runs stay valid."""
    from .. import _scorers as packages
    from .. import listening, recording

    code = [_hash(str(module.__file__), None) for module in (listening, recording, packages)]
    return {**listening.versions(), "code": code}


def warm_up(setup: Setup) -> None:
    """Does once what every run would otherwise repeat."""
    _software()
    if setup.scenario:
        scripting.load().RngSeedManager.GetRun()
        _records(commands.records_to_frame([{"mos": 1.0, "codec": ""}]))
        _precompile.watch()
    else:
        commands.execute("run", {"dry_run": True})


def _check_built_in(options: Record) -> Record:
    known = [*commands.option_names("run"), "seed", "RngSeed", "listening"]
    spelt = {name: name.replace("_", "-") for name in options}
    for name, option in spelt.items():
        if option in _NOT_FOR_SWEEPS:
            raise SettingError(name, f"{name} is for a single run, not a sweep: use voipfec.run")
        if option not in known and "::" not in name:
            raise unknown(name, "an option", (n for n in known if n not in _NOT_FOR_SWEEPS))
    try:
        config: Record = commands.simulate({**options, "dry_run": True})["config"]
    except ValueError as error:
        named = re.match(r"(?:--)?([\w:-]+)=", str(error))
        culprit = next((n for n in options if named and named[1] in (n, spelt[n])), "")
        raise SettingError(culprit, str(error)) from None
    del config["RngRun"]
    return config


def _arguments(function: Callable[..., object], options: Record, run: int) -> Record:
    """The function gets `run` and `seed` only if it names them."""
    signature = inspect.signature(function)
    named = signature.parameters
    given = {**options, "run": run}
    arguments = {k: v for k, v in given.items() if k in named or k not in ("run", "seed")}
    if not any(each.kind is each.VAR_KEYWORD for each in named.values()):
        for name in arguments:
            if name not in named:
                raise unknown(name, "a parameter of the scenario", named or ["no parameter"])
    try:
        signature.bind(**arguments)
    except TypeError as error:
        raise SettingError("scenario", f"the scenario cannot be called: {error}") from None
    return arguments


def _plain(value: Any) -> object:  # noqa: ANN401
    if hasattr(value, "tolist"):
        return value.tolist()
    raise ValueError(f"the scenario returned {value!r}: a result is a number, text or a boolean")


def _frame_records(frame: Any) -> list[Record]:  # noqa: ANN401
    """As to_dict("records"), which takes a tenth of a short run for a call's many columns."""
    from pandas import NA

    return [
        {name: None if cell is NA else cell for name, cell in zip(frame.columns, row, strict=True)}
        for row in frame.to_numpy(dtype=object).tolist()
    ]


def _records(result: Any) -> list[Record]:  # noqa: ANN401
    if result is None:
        raise ValueError("the scenario returned nothing: return calls, a DataFrame or a dict")
    if hasattr(result, "to_dict"):
        if result.ndim == 1:
            return [result.to_dict()]
        return _frame_records(result.reset_index() if any(result.index.names) else result)
    if isinstance(result, Mapping):
        return [dict(result)]
    if isinstance(result, list | tuple):
        return [row for each in result for row in _records(each)]
    if isinstance(result, scripting.load().voip.HopMonitor):  # A sweep's rows are calls.
        result = result.GetMonitor()
    return _records(scripting.to_frame(result))


def _call_scenario(setup: Setup, request: Request, options: Record) -> list[Record]:
    import numpy

    # Seeded first: loading the function may import code that makes random variables.
    run, seed = request.run or 1, options.get("seed", 1)
    if type(seed) is not int or not 0 < seed < 2**31:
        raise SettingError("seed", f"seed={seed!r}: give a whole number from 1 to {2**31 - 1}")
    scripting.load().RngSeedManager.SetSeed(seed)
    scripting.load().RngSeedManager.SetRun(run)
    random.seed(f"{seed} {run}")
    numpy.random.seed([seed, run])
    function = pickle.loads(setup.scenario or b"")
    arguments = _arguments(function, options, run)
    if request.run is None:
        return []
    if not (rows := _records(function(**arguments))):
        raise ValueError("the scenario returned no rows")
    return list(json.loads(json.dumps(rows, default=_plain)))


def perform(setup: Setup, request: Request) -> Reply:
    reply = Reply()
    try:
        options = pickle.loads(request.options)
        start = time.perf_counter()
        if setup.scenario:
            reply.rows = _call_scenario(setup, request, options)
        elif request.run is None:
            reply.config = _check_built_in(options)
        else:
            reply.rows = commands.simulate({**options, "run": request.run})["calls"]
        reply.seconds = time.perf_counter() - start
        reply.origin = {**_software(), "files": _files(options)}
        if not setup.scenario and commands.is_on("listening", options.get("listening")):
            reply.origin["scorers"] = _scorers()
    except SettingError as error:
        reply.error, reply.culprit = str(error), error.name
    except (Exception, SystemExit) as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        reply.error = f"{type(error).__name__}: {error} ({place.filename}, line {place.lineno})"
    return reply
