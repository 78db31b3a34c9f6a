# SPDX-License-Identifier: GPL-2.0-only
"""Checks that includes follow the layers, and that public headers need only ns-3 and the STL."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# A folder includes only from itself and from those before it.
LAYERS = (
    "base quality coding wire channel protection playout analysis control speech call helper"
).split()
INCLUDE = re.compile(r'\s*#\s*include\s*([<"])([^>"]+)')


def is_public(path: Path) -> bool:
    return path.match("voip-*.h")


def find_faults(path: Path, public: dict[str, Path]) -> Iterator[str]:
    layer = path.parent.name
    if layer not in LAYERS:
        yield f"1: add the folder {layer} to LAYERS in utils/check_includes.py"
        return
    allowed = LAYERS[: LAYERS.index(layer) + 1]
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
        if not (match := INCLUDE.match(line)):
            continue
        bracket, name = match.groups()
        target = public.get(Path(name).name)
        standard = bracket == "<" and re.fullmatch(r"[a-z_]+", name)
        if ".." in name:
            yield f'{number}: include another folder\'s header as "ns3/voip-...", not as {name}'
        elif target and target.parent.name not in allowed:
            yield f"{number}: {layer} may not include {name} from {target.parent.name}"
        elif is_public(path) and not (target or standard or name.startswith("ns3/")):
            yield f"{number}: a public header may not include {name}"


def main() -> int:
    paths = sorted([*ROOT.glob("model/*/*"), *ROOT.glob("helper/*")])
    public = {path.name: path for path in paths if is_public(path)}
    faults = [
        f"{path.relative_to(ROOT)}:{fault}"
        for path in paths
        if path.suffix in (".h", ".cc")
        for fault in find_faults(path, public)
    ]
    print("\n".join(faults) or "includes: the layers hold")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
