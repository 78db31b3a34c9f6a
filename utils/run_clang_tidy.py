# SPDX-License-Identifier: GPL-2.0-only
"""Runs clang-tidy on the build's sources, skipping those whose input has passed before."""

import argparse
import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "voip-fec/clang-tidy"
TIDY = "clang-tidy-14"
GCC_ONLY_FLAGS = ["--extra-arg=-Wno-ignored-optimization-argument"]


@functools.cache
def hash_file(path: Path) -> str:
    return hashlib.sha256(path.read_bytes().replace(bytes(ROOT), b"")).hexdigest()


def find_stamp(entry: dict[str, str], version: str) -> Path | None:
    """Names a file after all that the verdict depends on, but not where the checkout is."""
    command = shlex.split(entry["command"])
    output = command.index("-o")
    del command[output : output + 2]
    rule = subprocess.run([*command, "-M"], cwd=entry["directory"], capture_output=True, text=True)
    if rule.returncode != 0:
        return None
    names = rule.stdout.replace("\\\n", " ").replace("\\ ", "\0").split()[1:]
    inputs = [Path(entry["directory"], name.replace("\0", " ")) for name in names]
    inputs += [ROOT / ".clang-tidy", Path(__file__)]
    if not all(path.is_file() for path in inputs):
        return None
    key = "\n".join([version, *command, *map(hash_file, inputs)]).replace(str(ROOT), "")
    return CACHE / hashlib.sha256(key.encode()).hexdigest()


def check(entry: dict[str, str], version: str) -> bool:
    stamp = find_stamp(entry, version)
    if stamp and stamp.exists():
        return True
    command = [TIDY, "--quiet", "-p", entry["directory"], *GCC_ONLY_FLAGS, entry["file"]]
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode != 0:
        print(result.stdout + result.stderr, flush=True)
        return False
    if stamp:
        try:
            CACHE.mkdir(parents=True, exist_ok=True)
            stamp.touch()
        except OSError:
            pass  # Without a cache the next run is only slower.
    return True


def list_sources(entry: dict[str, str]) -> list[Path]:
    """The entry's file, and those that it stands for in a unity build."""
    file = Path(entry["file"])
    united = re.findall(r'^#include "(.+\.cc)"', file.read_text(encoding="utf-8"), re.M)
    return [Path(name).resolve() for name in [file, *united]]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("paths", nargs="*", type=Path, default=[ROOT], help="files or folders")
    options = parser.parse_args()
    entries = [
        entry
        for entry in json.loads((ROOT / "build/compile_commands.json").read_text())
        if any(s.is_relative_to(p.resolve()) for s in list_sources(entry) for p in options.paths)
    ]
    version = subprocess.check_output([TIDY, "--version"], text=True)
    with ThreadPoolExecutor(options.jobs) as pool:
        clean = sum(pool.map(functools.partial(check, version=version), entries))
    print(f"clang-tidy: {clean} of {len(entries)} units are clean")
    return 0 if entries and clean == len(entries) else 1


if __name__ == "__main__":
    sys.exit(main())
