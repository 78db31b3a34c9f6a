# SPDX-License-Identifier: GPL-2.0-only
"""Lists the names that users reach at run time, each as a line such as "option run --fec"."""

import inspect
import pkgutil
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from seeded_runs import ROOT, Results

import voipfec

COMMANDS = ("run", "capacity", "score", "predict", "plan", "inspect")


def output(*words: object) -> str:
    return subprocess.check_output(list(map(str, words)), text=True, cwd=ROOT)


def type_ids() -> Iterator[str]:
    ns = voipfec.load()
    for kind in map(ns.TypeId.GetRegistered, range(ns.TypeId.GetRegisteredN())):
        if not (name := str(kind.GetName())).startswith("ns3::voip::"):
            continue
        yield f"type {name}"
        for attribute in map(kind.GetAttribute, range(kind.GetAttributeN())):
            yield f"attribute {name}::{attribute.name}"
            if attribute.checker.GetValueTypeName().startswith("ns3::EnumValue"):
                for choice in str(attribute.checker.GetUnderlyingTypeInformation()).split("|"):
                    yield f"choice {name}::{attribute.name}={choice}"
        for source in map(kind.GetTraceSource, range(kind.GetTraceSourceN())):
            yield f"trace {name}::{source.name} {source.callback}"
    yield from (f"log {name}" for name in log_components())


def log_components() -> dict[str, Path]:
    """Each with the file that defines it."""
    sources = (path for folder in ("model", "helper") for path in (ROOT / folder).rglob("*.cc"))
    pattern = r'^NS_LOG_COMPONENT_DEFINE\("(\w+)"\)'
    return {name: path for path in sources for name in re.findall(pattern, path.read_text(), re.M)}


def components(program: Path) -> Iterator[str]:
    """From `run --help`, which has under each option its kinds, and under each kind its keys."""
    option = kind = ""
    for line in output(program, "run", "--help").split("Program Options:")[0].splitlines():
        if line.startswith("--"):
            option = line.split()[0]
        elif option and re.match(r"  \S", line):
            yield f"component {option}={(kind := line.split()[0])}"
        elif option and line.startswith("   "):
            for key in line.strip().split(", "):
                yield f"key {option}={kind}:{key.split('=')[0]}"


def options() -> Iterator[str]:
    for command in COMMANDS:
        yield from (f"option {command} --{name}" for name in voipfec.commands.option_names(command))
    usage = output(sys.executable, "-m", "voipfec.sweeps.cli", "--help")
    yield from (f"option voip-fec-sweep {name}" for name in re.findall(r"--[a-z-]+", usage))


def fields(path: str, value: object) -> Iterator[str]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield f"field {path}.{name}"
            yield from fields(f"{path}.{name}", inner)
    elif isinstance(value, list):
        for inner in value:
            yield from fields(path, inner)


def columns(program: Path) -> Iterator[str]:
    lists = "--hops --link-fec=xor --spurts --packet-log --control=apu --decisions".split()
    with tempfile.TemporaryDirectory() as folder:
        output(program, "run", "--duration=1s", *lists, f"--out={folder}")
        for path in Path(folder).iterdir():
            yield f"file {path.name}"
            if path.suffix == ".csv":
                header = path.read_text().splitlines()[0]
                yield from (f"column {path.name} {name}" for name in header.split(","))


def python_object(path: str, value: object) -> Iterator[str]:
    yield f"python {path}"
    if inspect.isclass(value):
        for name in [*vars(value), *inspect.get_annotations(value)]:
            if not name.startswith("_"):
                yield from python_object(f"{path}.{name}", vars(value).get(name))
    elif inspect.isfunction(value):
        for place, each in enumerate(inspect.signature(value).parameters.values()):
            named = each.kind in (each.KEYWORD_ONLY, each.VAR_KEYWORD)
            yield f"python {path}({each.name}){'' if named else f' at {place}'}"
            if each.default is not each.empty:
                yield f"python {path}({each.name}) is optional"


def python_names() -> Iterator[str]:
    found = pkgutil.walk_packages(voipfec.__path__, "voipfec.")
    for name in ["voipfec", *(each.name for each in found if "._" not in each.name)]:
        module = import_module(name)
        yield f"python {name}"
        constants = re.findall(r"^([A-Z][A-Z_]+)\b.*=", inspect.getsource(module), re.M)
        exported = [*getattr(module, "__all__", []), *constants]
        for member in {*exported, *(each for each in vars(module) if not each.startswith("_"))}:
            value = getattr(module, member)
            if member in exported or getattr(value, "__module__", None) == name:
                yield from python_object(f"{name}.{member}", value)
    yield from (f"python voipfec.{name}" for name in dir(voipfec))


def collect(program: Path, results: Results) -> set[str]:
    """`results` are those of the seeded runs, which between them have every field."""
    return {
        *type_ids(),
        *components(program),
        *options(),
        *(name for run, result in results.items() for name in fields(run.split()[0], result)),
        *columns(program),
        *python_names(),
    }
