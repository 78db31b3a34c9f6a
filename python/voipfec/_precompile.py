# SPDX-License-Identifier: GPL-2.0-only
"""Lets one process compile in advance what another, its fork, had to compile for a scenario.

cppyy compiles each class and function on first use, which takes far longer than a short run. The
fork lists that work as steps. Repeating a step only compiles: it calls nothing of the scenario or
of ns-3, so later forks still start from an untouched simulator.
"""

import functools
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from . import _loader, scripting

Step = tuple[str, ...]  # Its kind, then what that needs

_NAMESPACES = ("ns3", "std", "voipfec")
_watching = False


@functools.cache
def _library() -> Any:  # noqa: ANN401
    """None if this release of cppyy does not fit the header. Runs are then only slower."""
    cppyy = _loader.interpreter()
    with suppress(ImportError, SyntaxError):
        cppyy.include(str(Path(__file__).with_name("precompile.h")))
        return cppyy.gbl.voipfec.precompile
    return None


def watch() -> None:
    """From now on, this process and its forks keep a list for `take_steps`."""
    global _watching
    if not (library := _library()):
        return
    library.StartWatching()
    library.TakeLines()
    _watching = True
    hooks = _loader.interpreter().py
    add = hooks.add_pythonization

    # It applies only to classes that cppyy has not met yet, so they must not be met in advance.
    def add_and_stop(*arguments: object, **keywords: object) -> None:
        global _watching
        _watching = False
        add(*arguments, **keywords)

    hooks.add_pythonization = add_and_stop


def _scopes(base: type) -> Iterator[tuple[str, type]]:
    scopes: list[type] = type.__subclasses__(base)
    for scope in scopes:
        name = getattr(scope, "__cpp_name__", "")
        if str(name).partition("::")[0] in _NAMESPACES:
            yield str(name), scope
        yield from _scopes(scope)


def _is_namespace(scope: type) -> bool:
    return repr(scope).startswith("<namespace")


def take_steps() -> list[Step]:
    """What has been compiled or looked up, in an order in which it can be repeated."""
    if not _watching:
        return []
    steps: list[Step] = list(scripting._compiled)
    for name, scope in _scopes(_loader.interpreter()._backend.CPPInstance):
        steps.append(("scope", name))
        if _is_namespace(scope):  # A class has all its members from the start.
            members = (each for each in vars(scope) if each.isidentifier() and each[0] != "_")
            steps += [("member", name, member) for member in members]
    lines = _library().TakeLines().decode("utf-8", "replace").splitlines()
    return steps + [tuple(line.split("\t")) for line in lines]


def _scope_of(signature: str) -> str:
    """Gives "a::B<int>" for the function f in "void a::B<int>::f<char>(long)"."""
    start = end = depth = 0
    for at, letter in enumerate(signature):
        if depth == 0 and (letter == "(" or signature.startswith("::operator", at)):
            end = end if letter == "(" else at
            break
        depth += (letter in "<(") - (letter in ">)")
        if depth == 0 and letter == " ":
            start = at + 1
        elif depth == 0 and signature.startswith("::", at):
            end = at
    return signature[start:end]


def repeat(step: Step) -> None:
    """May raise, or print cppyy's errors, if the step needs C++ that the scenario declared."""
    everything = _loader.interpreter().gbl
    match step:
        case ("module", name):
            scripting.load(name)
        case ("sink", accessor):
            scripting._sink_class(accessor)
        case ("scope", name):
            getattr(everything, name)
        case ("member", scope, name):
            getattr(getattr(everything, scope), name)
        case ("destructor", name) if name.partition("::")[0] in _NAMESPACES:
            _library().CompileDestructor(name)
        case ("function", virtual, mangled, signature, name, parameters):
            if (scope := _scope_of(signature)).partition("::")[0] in _NAMESPACES:
                # A free function has one wrapper for its first call, and one for later calls.
                free = _is_namespace(getattr(everything, scope))
                for way in (False, True) if free else (virtual == "1",):
                    _library().CompileFunction(scope, name, parameters, mangled, way)


def is_harmless(step: Step) -> bool:
    """Repeats the step, in a process that will be thrown away.

    A module that made a random variable as it was loaded would have seeded it for the wrong run.
    """
    take_stream = scripting.load().RngSeedManager.GetNextStreamIndex
    before = take_stream()
    with suppress(Exception):
        repeat(step)
        return bool(take_stream() == before + 1)
    return False
