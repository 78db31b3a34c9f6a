# SPDX-License-Identifier: GPL-2.0-only
"""Finds an ns-3 on disk. Standard library only: the wheel's build uses it too."""

import os
import re
import sysconfig
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

# libns3-core.so.37, libns3.44-core.so, libns3-dev-core-debug.so
_CORE = re.compile(r"libns(3[\d.]*(?:-dev|-rc\d+)?)-core(?:-[a-z]+)?\.so(?:\.(\d+))?[.\d]*")


@dataclass(frozen=True)
class Ns3:
    """An installed or built ns-3."""

    prefix: Path
    core: Path

    @property
    def include(self) -> Path:
        return self.prefix / "include"

    @property
    def version(self) -> str:
        match = _CORE.fullmatch(self.core.name)
        assert match
        return f"3.{match[2]}" if match[1] == "3" and match[2] else match[1]

    def library(self, module: str) -> Path:
        return self.core.with_name(self.core.name.replace("-core", f"-{module}"))


def around(core: Path) -> Ns3 | None:
    """The ns-3 whose core library is at this path, if it is one and has its headers."""
    if _CORE.fullmatch(core.name):
        for prefix in core.resolve().parents:
            if (prefix / "include/ns3/core-module.h").exists():
                return Ns3(prefix, core.resolve())
    return None


def under(prefix: Path) -> Ns3 | None:
    for folder in ("lib", "lib64", f"lib/{sysconfig.get_config_var('MULTIARCH')}"):
        for path in sorted((prefix / folder).glob("libns3*-core*.so")):
            if found := around(path):
                return found
    return None


def from_pypi() -> Ns3 | None:
    """The ns3 package of this Python environment, found without importing it."""
    spec = find_spec("ns3")
    folders = spec.submodule_search_locations if spec else None
    return next(filter(None, (under(Path(folder)) for folder in folders or ())), None)


def from_system() -> Ns3 | None:
    prefixes = [*os.environ.get("CMAKE_PREFIX_PATH", "").split(os.pathsep), "/usr/local", "/usr"]
    return next(filter(None, (under(Path(prefix)) for prefix in prefixes if prefix)), None)


def in_process() -> set[Ns3]:
    """Every ns-3 that this process has loaded."""
    lines = Path("/proc/self/maps").read_text(errors="surrogateescape").splitlines()
    paths = {Path(line.split(maxsplit=5)[-1]) for line in lines if "libns3" in line}
    return set(filter(None, map(around, paths)))
