# SPDX-License-Identifier: GPL-2.0-only
"""Checks the layout that CONTRIBUTING.md describes, in C++ and in the Python package."""

import ast
import re
import sys
from collections import Counter
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# A folder includes only from itself and from those before it.
LAYERS = """
    model/base model/text model/quality model/coding model/wire model/trace model/capture
    model/channel model/protection model/playout model/analysis model/control model/speech
    model/call model/measure helper helper/maps helper/topology helper/radio helper/hops
    helper/scenario helper/commands
""".split()
MAX_SOURCES = 20
INCLUDE = re.compile(r'\s*#\s*include\s*([<"])([^>"]+)')

Graph = dict[str, set[str]]


def is_public(path: Path) -> bool:
    return path.match("voip-*.h")


def read_includes(path: Path) -> Iterator[tuple[int, str, str]]:
    """The line, the opening bracket and the name of each include."""
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
        if match := INCLUDE.match(line):
            yield number, match[1], match[2]


def find_layer_faults(root: Path, path: Path, public: dict[str, Path]) -> Iterator[str]:
    layer = path.parent.relative_to(root).as_posix()
    if layer not in LAYERS:
        yield f"1: add the folder {layer} to LAYERS in utils/check_includes.py"
        return
    allowed = [root / name for name in LAYERS[: LAYERS.index(layer) + 1]]
    for number, bracket, name in read_includes(path):
        target = public.get(Path(name).name)
        standard = bracket == "<" and re.fullmatch(r"[a-z_]+", name)
        if bracket == '"' and "/" in name.removeprefix("ns3/"):
            yield f'{number}: include another folder\'s header as "ns3/voip-...", not as {name}'
        elif target and target.parent not in allowed:
            yield f"{number}: {layer} may not include {name} from {target.parent.name}"
        elif is_public(path) and not (target or standard or name.startswith("ns3/")):
            yield f"{number}: a public header may not include {name}"


def link_cpp(paths: list[Path]) -> Graph:
    """A header and the source of the same name count as one."""
    graph: Graph = {path.stem: set() for path in paths}
    for path in paths:
        included = {Path(name).stem for _, bracket, name in read_includes(path) if bracket == '"'}
        graph[path.stem] |= included & graph.keys() - {path.stem}
    return graph


def link_python(package: Path) -> Graph:
    """Imports inside functions and for the type checker count too."""
    paths = {
        ".".join(path.relative_to(package.parent).with_suffix("").parts): path
        for path in package.rglob("*.py")
    }

    def find(*names: str) -> set[str]:
        known = (each for name in names for each in (name, f"{name}.__init__") if each in paths)
        return {next(known, "")} - {""}

    graph: Graph = {name: set() for name in paths}
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                graph[name].update(*(find(alias.name) for alias in node.names))
            elif isinstance(node, ast.ImportFrom):
                parents = name.split(".")[: -node.level]
                source = ".".join(filter(None, [*parents, node.module]))
                graph[name].update(*(find(f"{source}.{each.name}", source) for each in node.names))
    return graph


def find_cycle(graph: Graph) -> Iterator[str]:
    try:
        TopologicalSorter({name: sorted(graph[name]) for name in sorted(graph)}).prepare()
    except CycleError as error:
        yield "these depend on each other: " + " -> ".join(reversed(error.args[1]))


def find_crowded_folders(root: Path) -> Iterator[str]:
    sources = Counter(
        path.parent.relative_to(root)
        for folder in ("model", "helper", "python", "test", "utils")
        for path in (root / folder).rglob("*")
        if path.suffix in (".cc", ".py")
    )
    for crowded, count in sources.items():
        if count > MAX_SOURCES:
            yield f"{crowded} has {count} sources, and the limit is {MAX_SOURCES}: split it"


def find_faults(root: Path) -> Iterator[str]:
    files = (path for folder in ("model", "helper") for path in (root / folder).rglob("*"))
    paths = sorted(path for path in files if path.suffix in (".h", ".cc"))
    public = {path.name: path for path in paths if is_public(path)}
    for path in paths:
        for fault in find_layer_faults(root, path, public):
            yield f"{path.relative_to(root)}:{fault}"
    yield from find_cycle(link_cpp(paths))
    yield from find_cycle(link_python(root / "python/voipfec"))
    yield from find_crowded_folders(root)


def main() -> int:
    faults = list(find_faults(ROOT))
    print("\n".join(faults) or "includes: the layers hold, and no files depend on each other")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
