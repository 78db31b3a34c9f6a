# SPDX-License-Identifier: GPL-2.0-only
"""Sends a user's function to the workers, and tells when it has changed."""

import ast
import copyreg
import dis
import functools
import hashlib
import io
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import cloudpickle

from .. import scripting
from .messages import SettingError

_PLAIN = (type(None), bool, int, float, complex, str, bytes, type(...))
_CLASS_NOISE = ("__dict__", "__weakref__", "_abc_impl", "__dataclass_fields__", "__firstlineno__")


def _cpp_name(value: object) -> str | None:
    """The name of a namespace or class of ns-3's, such as the global `ns` of a script."""
    name = getattr(value, "__cpp_name__", None) if isinstance(value, type) else None
    return name if isinstance(name, str) and name.split("::")[0] == "ns3" else None


def _cpp_scope(name: str) -> object:
    return functools.reduce(getattr, name.split("::")[1:], scripting.load())


def _home(function: object) -> str:
    while isinstance(function, functools.partial):
        function = function.func
    return getattr(function, "__module__", None) or "__main__"


def _own_sources(module: str) -> list[Path]:
    """The files of a module's package, unless that is installed: then it is not the user's."""
    top = module.partition(".")[0]
    try:
        spec = None if top in ("__main__", "voipfec") else find_spec(top)
    except (ImportError, ValueError):
        return []
    if spec is None:
        return []
    places = spec.submodule_search_locations or [spec.origin or ""]
    return [
        file
        for place in map(Path, places)
        if not {"site-packages", "dist-packages"} & set(place.parts)
        and not place.is_relative_to(sysconfig.get_path("stdlib"))
        for file in (sorted(place.rglob("*.py")) if place.is_dir() else [place])
        if file.suffix == ".py"
    ]


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: object) -> object:
        name = _cpp_name(value)
        return (_cpp_scope, (name,)) if name else super().reducer_override(value)


def pack(value: object, scenario: object) -> bytes:
    """The scenario's module goes by value, so workers run what digest() saw, not a newer file."""
    home = sys.modules.get(_home(scenario)) if scenario else None
    by_value = (
        home is not None
        and home.__name__ not in cloudpickle.list_registry_pickle_by_value()
        and (home.__spec__ is None or bool(_own_sources(home.__name__)))
    )
    if by_value:
        cloudpickle.register_pickle_by_value(home)
    try:
        _Pickler(file := io.BytesIO()).dump(value)
    except Exception as error:
        advice = "make ns-3 objects and open files inside the scenario function"
        raise SettingError("scenario", f"cannot send {value!r} ({error}): {advice}") from None
    finally:
        if by_value:
            cloudpickle.unregister_pickle_by_value(home)
    return file.getvalue()


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


class _Describer:
    """Unlike a pickle, its text is the same in every process, and wherever the code stands."""

    def __init__(self, home: str) -> None:
        self._homes = (home, "__main__", None)
        self._open: list[int] = []
        self.sources: dict[str, list[str]] = {}

    def _note_module(self, name: str) -> None:
        top = name.partition(".")[0]
        if not top or top in self.sources:
            return
        texts = [file.read_bytes() for file in _own_sources(top)]
        self.sources[top] = [hashlib.sha256(text).hexdigest() for text in texts]
        for text in texts:
            with suppress(SyntaxError):
                for node in ast.walk(ast.parse(text)):
                    if isinstance(node, ast.Import):
                        for alias in node.names:
                            self._note_module(alias.name)
                    elif isinstance(node, ast.ImportFrom) and not node.level:
                        self._note_module(node.module or "")

    def _function(self, function: FunctionType) -> list[object]:
        used = {}
        for step in _instructions(function.__code__):
            if step.opname == "IMPORT_NAME":
                self._note_module(step.argval)
            elif step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                used[step.argval] = function.__globals__.get(step.argval)
        cells = [cell.cell_contents for cell in function.__closure__ or ()]
        defaults = [function.__defaults__, function.__kwdefaults__]
        return [function.__code__, defaults, cells, used, vars(function)]

    def _parts(self, value: Any) -> list[object]:  # noqa: ANN401
        if name := _cpp_name(value):
            return [name]
        if isinstance(value, list | tuple):
            return list(value)
        if type(value) in (dict, MappingProxyType):
            return list(value.items())
        if isinstance(value, set | frozenset):
            return list(sorted(map(self.describe, value)))
        if isinstance(value, CodeType):
            names = (value.co_names, value.co_varnames, value.co_freevars)
            return [value.co_code, value.co_exceptiontable, value.co_consts, names]
        if isinstance(value, ModuleType):
            self._note_module(value.__name__)
            return [value.__name__]
        if isinstance(value, FunctionType | type):
            if value.__module__ not in self._homes and "<" not in value.__qualname__:
                self._note_module(value.__module__)
                return [value.__module__, value.__qualname__]
            if isinstance(value, FunctionType):
                return self._function(value)
            return [value.__bases__, [p for p in vars(value).items() if p[0] not in _CLASS_NOISE]]
        if isinstance(value, property):
            return [value.fget, value.fset]
        if callable(value) and hasattr(value, "__wrapped__") or isinstance(value, classmethod):
            return [value.__wrapped__]
        reduce = copyreg.dispatch_table.get(type(value))
        state = reduce(value) if reduce else value.__reduce_ex__(4)
        return [list(part) if isinstance(part, Iterator) else part for part in state]

    def describe(self, value: object) -> str:
        if type(value) in _PLAIN:
            return repr(value)
        if id(value) in self._open:
            return f"cycle {self._open.index(id(value))}"
        self._open.append(id(value))
        text = ",".join(map(self.describe, self._parts(value)))
        self._open.pop()
        return hashlib.sha256(f"{type(value).__name__}({text})".encode()).hexdigest()


def digest(value: object) -> str:
    """Changes with a function's code, the values and functions it uses, and the user's modules."""
    describer = _Describer(_home(value))
    text = describer.describe(value)
    sources = sorted(pair for pair in describer.sources.items() if pair[1])
    return hashlib.sha256(repr([text, sources]).encode()).hexdigest()[:16]
