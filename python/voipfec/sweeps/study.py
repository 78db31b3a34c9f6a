# SPDX-License-Identifier: GPL-2.0-only
"""Reads a study file: sweep()'s arguments, as TOML."""

import codecs
import re
import sys
import tomllib
import traceback
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from .messages import Record, SettingError, unknown

FORMAT = 1
_MAX_AUDIO = 24
_MAX_BYTES = 1 << 20
_KINDS: dict[str, type] = {
    "format": int,
    "title": str,
    "runs": int,
    "max_runs": int,
    "workers": int,
    "scheduler": str,
    "out": str,
    "scenario": str,
    "measures": list,
    "audio": int,
    "compare": str,
    "baseline": object,
    "grid": dict,
    "fixed": dict,
    "precision": dict,
}
_KIND_WORDS = {int: "a whole number", str: "text in quotes", list: "a list", dict: "a [table]"}
_MARKS = (  # UTF-32's come first, as one starts like UTF-16's.
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}") from None
    if len(data) > _MAX_BYTES:
        raise ValueError(f"{path} is over 1 MiB, the limit for a study file")
    encoding = next((name for marks, name in _MARKS if data.startswith(marks)), "utf-8")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ValueError(f"{path}, line {line}: this is not {encoding}: save as UTF-8") from None
    if "\0" in text:
        raise ValueError(f"{path} is not UTF-8 text: save it as UTF-8")
    return re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").removesuffix("\x1a"))


@dataclass
class Study:
    path: Path
    text: str
    settings: Record

    def locate(self, error: SettingError) -> ValueError:
        """The error, with the line of the key that it is about."""
        name = re.escape(error.name)
        key = rf"""^(?:[^#\n]*[{{,.])?[ \t\[]*(["']?){name}\1[ \t]*[=\].]"""
        patterns = [rf"""^[ \t\[]*(["']?){name}\1[ \t]*[=\].]""", key, rf"""["']{name}["']"""]
        for pattern in patterns if name else []:
            if found := re.search(pattern, self.text, re.MULTILINE):
                line = self.text.count("\n", 0, found.start()) + 1
                return ValueError(f"{self.path}, line {line}: {error}")
        return ValueError(f"{self.path}: {error}")

    @property
    def title(self) -> str:
        return str(self.settings.get("title", self.path.stem))

    def arguments(self) -> Record:
        """For sweep(). This runs the scenario's file, if there is one."""
        folder = self.path.parent
        given = {k: v for k, v in self.settings.items() if k not in ("format", "title", "audio")}
        given["out"] = folder / Path(given.get("out", f"{self.path.stem}-results")).expanduser()
        if "scenario" in given:
            given["scenario"] = _load_function(folder, given["scenario"])
        return {"grid": {}, "folder": folder, **given}


def _load_function(folder: Path, text: str) -> object:
    name, _, function = text.rpartition(":")
    path = (folder / name).absolute()
    if not path.is_file():
        problem = f"there is no file {path}" if name else "write FILE.py:FUNCTION"
        raise SettingError("scenario", f"scenario={text!r}: {problem}")
    module = sys.modules["voipfec_scenario"] = ModuleType("voipfec_scenario")
    module.__file__ = str(path)
    sys.path.insert(0, str(path.parent))
    try:
        exec(compile(path.read_bytes(), path, "exec"), vars(module))
    except Exception:
        raise SettingError("scenario", f"{path} failed:\n{traceback.format_exc()}") from None
    if not callable(found := getattr(module, function, None)):
        raise SettingError("scenario", f"{path} has no function {function!r}")
    return found


def _check(settings: Record) -> None:
    # First, as a newer format may have keys that this release does not know.
    if (found := settings.get("format", FORMAT)) not in range(1, FORMAT + 1):
        advice = "upgrade voipfec" if type(found) is int and found > FORMAT else "write format = 1"
        raise SettingError("format", f"format {found!r} is unknown to this release: {advice}")
    for name, value in settings.items():
        if name not in _KINDS:
            error = unknown(name, "a setting", _KINDS)
            raise SettingError(name, f"{error} (A run's options go under [grid] or [fixed].)")
        if not isinstance(value, kind := _KINDS[name]):
            raise SettingError(name, f"{name} = {value!r}: give {_KIND_WORDS[kind]}")
    if not all(isinstance(name, str) for name in settings.get("measures", [])):
        raise SettingError("measures", 'measures: give names in quotes, like ["mos"]')
    if "grid" not in settings:
        raise SettingError("", 'there is no [grid]: add one, with a line like fec = ["none"]')
    if (audio := settings.get("audio", 0)) not in range(_MAX_AUDIO + 1) or isinstance(audio, bool):
        raise SettingError("audio", f"audio = {audio!r}: give from 0 to {_MAX_AUDIO} points")
    speaks = "speech" in settings["grid"] or "speech" in settings.get("fixed", {})
    if audio and ("scenario" in settings or not speaks):
        raise SettingError("audio", "audio needs the built-in scenario, with speech under [fixed]")
    for table in ("grid", "fixed", "precision"):
        for name in settings.get(table, {}):
            if name in _KINDS and "scenario" not in settings:
                raise SettingError(name, f"{name} is under [{table}]: move it above every table")


def read_study(path: Path) -> Study:
    study = Study(path, _read_text(path), {})
    try:
        study.settings = tomllib.loads(study.text)
        _check(study.settings)
    except tomllib.TOMLDecodeError as error:
        hint = ': text needs straight quotes, like "10%"' if "Invalid value" in str(error) else ""
        place = re.search(r"line (\d+)", str(error))
        if place and "\u00a0" in study.text.split("\n")[int(place[1]) - 1]:
            hint = ": the line has a no-break space: type a plain one"
        raise ValueError(f"{path}: {error}{hint}") from None
    except RecursionError:
        raise ValueError(f"{path}: its lists or tables are nested too deeply") from None
    except SettingError as error:
        raise study.locate(error) from None
    return study
