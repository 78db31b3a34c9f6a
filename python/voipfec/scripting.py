# SPDX-License-Identifier: GPL-2.0-only
"""For scripts that build their own scenario from ns-3's classes and the module's helpers."""

from typing import Any

from . import _loader


def load(*modules: str) -> Any:  # noqa: ANN401
    """The ns3 namespace, with the module as .voip."""
    cppyy = _loader.interpreter()
    for name in ("core", "network", "internet", "point-to-point", "applications", *modules):
        cppyy.include(f"ns3/{name}-module.h")
    cppyy.include("ns3/voip-fec-module.h")
    return cppyy.gbl.ns3
