# SPDX-License-Identifier: GPL-2.0-only
"""Grids of simulations, with replications. Names load on first use: workers need none of them."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .driver import sweep as sweep
    from .statistics import paired_differences as paired_differences
    from .statistics import summarize as summarize
    from .tables import read_store as read_store

_HOMES = {
    "paired_differences": "statistics",
    "read_store": "tables",
    "summarize": "statistics",
    "sweep": "driver",
}
__all__ = list(_HOMES)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)
