# SPDX-License-Identifier: GPL-2.0-only
"""Simulate and score VoIP calls in ns-3. Each name loads what it needs on first use."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from . import listening as listening
    from . import plots as plots
    from . import report as report
    from ._build import BuildError as BuildError
    from .commands import capacity as capacity
    from .commands import inspect as inspect
    from .commands import plan as plan
    from .commands import predict as predict
    from .commands import run as run
    from .commands import score as score
    from .commands import versions as versions
    from .recording import record as record
    from .scripting import connect as connect
    from .scripting import control as control
    from .scripting import load as load
    from .scripting import to_frame as to_frame
    from .sweeps import sweep as sweep

_HOMES = {
    "BuildError": "_build",
    "capacity": "commands",
    "connect": "scripting",
    "control": "scripting",
    "inspect": "commands",
    "load": "scripting",
    "plan": "commands",
    "predict": "commands",
    "record": "recording",
    "run": "commands",
    "score": "commands",
    "sweep": "sweeps",
    "to_frame": "scripting",
    "versions": "commands",
}
_SUBMODULES = ("commands", "listening", "plots", "recording", "report", "scripting", "sweeps")
__all__ = list(_HOMES)

if not TYPE_CHECKING:  # A type checker would take any misspelt name for a lazy one.

    def __getattr__(name: str) -> object:
        if name in _HOMES:
            return getattr(import_module(f".{_HOMES[name]}", __name__), name)
        if name in _SUBMODULES:
            return import_module(f".{name}", __name__)
        if name == "__version__":
            return import_module("._build", __name__).module_version()
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*_HOMES, *_SUBMODULES, "__version__"]
