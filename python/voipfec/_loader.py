# SPDX-License-Identifier: GPL-2.0-only
"""Loads the library that matches this process's ns-3, and gives it to cppyy."""

import ctypes
import os
import sys
from contextlib import nullcontext, redirect_stdout
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

from . import _build, _ns3
from ._build import BuildError


@dataclass(frozen=True)
class Module:
    library: Path
    ns3: _ns3.Ns3


def _required_ns3() -> _ns3.Ns3 | None:
    """The ns-3 that the user has named or pip has installed, if either."""
    if prefix := os.environ.get("VOIPFEC_NS3"):
        if named := _ns3.under(Path(prefix)):
            return named
        raise BuildError(f"VOIPFEC_NS3={prefix}: give the folder that has ns-3's include and lib")
    return _ns3.from_pypi()


def _open(library: Path) -> Module:
    ctypes.CDLL(str(library), ctypes.RTLD_GLOBAL)
    loaded = _ns3.in_process()
    if len(loaded) != 1:
        found = " and ".join(sorted(str(ns3.core) for ns3 in loaded)) or "none with its headers"
        raise BuildError(f"{library} needs one ns-3, and this process has {found}: set VOIPFEC_NS3")
    return Module(library, loaded.pop())


@cache
def module() -> Module:
    """Loads the library, compiling it first if none at hand fits."""
    ns3 = _required_ns3() or next(iter(_ns3.in_process()), None)
    if ns3 is None:
        if _build.IN_CHECKOUT:
            ready = _build.SOURCE / "build" / _build.BUILT_NAME
        else:
            ready = _build.PACKAGE / "_built" / _build.KEPT_NAME
        try:
            return _open(ready)
        except OSError:  # It is absent, or was linked to a release that is not here.
            ns3 = _ns3.from_system()
    if ns3 is None:
        raise BuildError(
            "found no ns-3: run 'pip install ns3', install libns3-dev, or set VOIPFEC_NS3"
        )
    if ns3.library("voip-fec").exists():  # Built in contrib/: a second copy would clash with it.
        return _open(ns3.library("voip-fec"))
    library = _build.cached(ns3)
    try:
        return _open(library)
    except OSError as error:
        raise BuildError(f"{error}: remove {library.parent} to compile it again") from None


@cache
def interpreter() -> ModuleType:
    """cppyy, with the library loaded and its headers on the include path."""
    loaded = module()
    # cppyy's first import writes a precompiled header, which workers must not do all at once.
    backend = find_spec("cppyy_backend")
    home = Path(backend.origin).parent if backend and backend.origin else None
    cold = home and not any(home.parent.glob("cppyy*/allDict.cxx.pch*"))
    # It says so on standard output, which may be a script's results.
    with _build.locked("cppyy") if cold else nullcontext(), redirect_stdout(sys.stderr):
        cppyy = import_module("cppyy")
    cppyy.add_include_path(str(loaded.library.parent / "include"))
    cppyy.add_include_path(str(loaded.ns3.include))
    cppyy.load_library(str(loaded.library))
    return cppyy
