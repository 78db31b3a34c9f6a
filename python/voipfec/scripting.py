# SPDX-License-Identifier: GPL-2.0-only
"""For scripts that build their own scenario from ns-3's classes and the module's helpers."""

import atexit
import itertools
import json
import operator
import re
from collections.abc import Callable, Iterator
from functools import cache, partialmethod
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _loader, _ns3, _relay
from .commands import records_to_frame, result_to_frame

if TYPE_CHECKING:
    from pandas import DataFrame

Cpp: TypeAlias = Any  # What cppyy makes at run time

_MODULES = ("core", "network", "internet", "point-to-point", "applications")
_EVENTS = ("on_start", "on_report", "on_timeout", "on_packet_time", "on_requests")
_numbers = itertools.count()
_sinks: dict[int, tuple[Callable[..., object], list[Cpp]]] = {}
_compiled: list[tuple[str, str]] = []  # Steps for _precompile


@cache
def _include(name: str) -> None:
    ns3 = _loader.module().ns3
    header = f"ns3/{name}-module.h"
    if not (ns3.include / header).exists() or not ns3.library(name).exists():
        headers = sorted((ns3.include / "ns3").glob("*-module.h"))
        known = ", ".join(path.name.removesuffix("-module.h") for path in headers)
        raise ValueError(f"ns-{ns3.version} has no module {name!r}: it has {known}")
    _loader.interpreter().load_library(str(ns3.library(name)))
    _loader.interpreter().include(header)
    _compiled.append(("module", name))


def _compare_times(a: Cpp, test: Callable[[int, int], bool], b: object) -> object:
    if not isinstance(b, type(a)):
        return NotImplemented
    return test(a.GetTimeStep(), b.GetTimeStep())


def _with_value_error(method: Cpp) -> Callable[..., object]:
    def checked(self: Cpp, *arguments: object, **keywords: object) -> object:
        try:
            return method(self, *arguments, **keywords)
        except TypeError as error:
            if refusal := re.search(r"InputError: (.*)", str(error)):
                raise ValueError(refusal[1]) from None
            raise

    checked.__doc__ = method.__doc__
    return checked


def _refuse_with_value_error(kind: Cpp, name: str) -> None:
    """cppyy reports whatever one of several overloads throws as a TypeError that lists them all."""
    gbl = _loader.interpreter().gbl
    # cppyy needs its own methods in a class that Python may derive from.
    if issubclass(kind, gbl.ns3.ObjectBase) or issubclass(kind, gbl.std.exception):
        return
    for overloaded in ("__init__", "Add", "Decide", "Install"):
        if method := vars(kind).get(overloaded):
            setattr(kind, overloaded, _with_value_error(method))


def _notify(number: int) -> None:
    function, copiers = _sinks[number]
    try:
        function(*[copy() for copy in copiers])
    except BaseException as error:
        _relay.note(error)
        raise


@cache
def _namespace() -> Cpp:
    cppyy = _loader.interpreter()
    ns3 = _loader.module().ns3
    if ns3 == _ns3.from_pypi():
        import_module("ns")
    else:
        for name in _MODULES:
            _include(name)
        # As in ns-3's own bindings. cppyy does not find Time's comparisons by itself.
        cppyy.gbl.ns3.cppyy = cppyy
        for test in (operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge):
            method = partialmethod(_compare_times, test)
            setattr(cppyy.gbl.ns3.Time, f"__{test.__name__}__", method)
    cppyy.py.add_pythonization(_refuse_with_value_error, "ns3::voip")
    cppyy.include("ns3/voip-fec-module.h")
    cppyy.include(str(Path(__file__).with_name("scripting.h")))
    cppyy.gbl.voipfec.SetNotify(_notify)
    ns = cppyy.gbl.ns3
    ns.voip.InputError.__bases__ += (ValueError,)
    run = ns.Simulator.Run
    ns.Simulator.Run = staticmethod(_relay.original_errors()(lambda: run()))
    # Nodes left to C++'s exit would be destroyed after the code that cppyy compiled for them.
    atexit.register(ns.Simulator.Destroy)
    return ns


def load(*modules: str) -> Cpp:
    """The ns3 namespace, with this module as .voip.

    It has core, network, internet, point-to-point and applications, and any further `modules`,
    such as "csma". With the ns3 package it is the object that `from ns import ns` gives.
    """
    ns = _namespace()
    for name in modules:
        _include(name)
    return ns


def _is_call(target: Cpp) -> bool:
    return isinstance(target, load().voip.Call) and bool(target.sender and target.meter)


def _owners(target: Cpp) -> list[Cpp]:
    """The objects whose trace sources `target` stands for."""
    ns = load()
    if _is_call(target):
        bridge = _loader.interpreter().gbl.voipfec
        return [bridge.GetPart(target, i) for i in range(len(target.GetParts()))]
    if isinstance(target, ns.ObjectBase):
        if target:
            return [target]
    elif type(target).__name__.startswith("Ptr<") and target:
        return _owners(target.__deref__())
    raise ValueError(f"{target!r} has no trace sources: give a call or an ns-3 object")


def _source_names(owner: Cpp) -> Iterator[str]:
    kind = owner.GetInstanceTypeId()
    while True:
        yield from (str(kind.GetTraceSource(i).name) for i in range(kind.GetTraceSourceN()))
        if not kind.HasParent():
            return
        kind = kind.GetParent()


@cache
def _sink_class(accessor: str) -> tuple[Cpp, list[Cpp]]:
    """The sink for a trace source, and a function for each argument that copies it."""
    # ...Accessor<Owner, Source>(Source Owner::*)::Accessor
    match = re.search(r", (ns3::Traced(?:Callback|Value)<.*>) ?>\(\1", accessor)
    if not match:
        raise ValueError(f"cannot tell the arguments of the trace source {accessor}")
    cppyy = _loader.interpreter()
    alias = f"Sink{next(_numbers)}"
    try:
        cppyy.cppdef(f"namespace voipfec {{ using {alias} = Sink<{match[1]}>; }}")
    except SyntaxError:
        raise ValueError(f"{match[1]} has unknown types: give their module to load()") from None
    _compiled.append(("sink", accessor))
    sink = getattr(cppyy.gbl.voipfec, alias)
    return sink, [sink.Copy[i] for i in range(sink.Count())]


def connect(target: Cpp, name: str, function: Callable[..., object]) -> None:
    """Calls `function` whenever the trace source `name` of a call or any ns-3 object fires.

    It gets copies of the trace's arguments, and may keep them. An exception that it raises ends
    Simulator.Run, and comes out there.
    """
    if not callable(function):
        raise ValueError(f"{function!r} is not a function")
    owners = _owners(target)
    bridge = _loader.interpreter().gbl.voipfec
    released = bridge.Sinks.Get().released
    for number in released:
        _sinks.pop(number, None)
    released.clear()
    for owner in owners:
        if accessor := str(bridge.DescribeSource(owner, name)):
            sink, copiers = _sink_class(accessor)
            number = next(_numbers)
            _sinks[number] = (function, copiers)
            if sink.Connect(owner, name, number):
                return
    known = ", ".join(source for owner in owners for source in _source_names(owner))
    raise ValueError(f"there is no trace source {name!r}: there are {known or 'none'}")


def control(call: Cpp, controller: object) -> None:
    """Lets a Python object steer a call that has not started.

    It has any of on_start(call), on_report(call, report), on_timeout(call), on_packet_time(call)
    and on_requests(call), where `call` is the C++ CallControl.
    """
    if not _is_call(call):
        raise ValueError(f"{call!r} is not a call: give what CallHelper.Install returns")
    given = [name for name in dir(controller) if name.startswith("on_")]
    if not given or not set(given) <= set(_EVENTS):
        raise ValueError(
            f"{controller!r} has {', '.join(given) or 'no on_ method'}: "
            f"a controller's methods are {', '.join(_EVENTS)}"
        )
    traced = _loader.interpreter().gbl.voipfec.CreateController()
    for name in given:
        connect(traced, name[3:].title().replace("_", ""), getattr(controller, name))
    _loader.interpreter().gbl.voipfec.SetController(call, traced)


def _is_list(source: Cpp) -> bool:
    return (hasattr(source, "__iter__") or hasattr(source, "__len__")) and not isinstance(
        source, str | bytes
    )


def _parse(record: Cpp) -> dict[str, Any]:
    parsed: dict[str, Any] = json.loads(record.ToJson().decode("utf-8", "replace"))
    return parsed


def _rows(source: Cpp, windows: bool) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each row of `source`, after what it is a row of."""
    voip = load().voip
    if isinstance(source, voip.CallResult):
        for row in source.windows if windows else [source]:
            yield "calls", _parse(row.ToRecord())
    elif _is_call(source):
        yield from _rows(source.GetResult(), windows)
    elif isinstance(source, voip.CallHelper):
        yield from _rows(source.GetMonitor(), windows)
    elif isinstance(source, voip.Monitor) and windows:
        yield from _rows(source.GetResults(), windows)
    elif isinstance(source, voip.Monitor):  # It adds its sections' columns.
        yield from (("calls", row) for row in _parse(source)["calls"])
    elif isinstance(source, voip.HopMonitor) and windows:
        yield from _rows(source.GetMonitor(), windows)
    elif isinstance(source, voip.ResultSection):
        if windows:
            raise ValueError(f"{source!r} has no windows: give its calls or their Monitor")
        name, rows = _own_rows(source)
        yield from ((name, row) for row in rows)
    elif _is_list(source):
        for each in source:
            yield from _rows(each, windows)
    else:
        raise ValueError(
            f"{source!r} has no results: give calls, a CallHelper, a Monitor, a HopMonitor or a "
            "LinkFecMonitor"
        )


def _own_rows(section: Cpp) -> tuple[str, list[dict[str, Any]]]:
    """The first list of a section's record, which is its main one, and that list's name."""
    for name, value in _parse(section.ToRecord()).items():
        if isinstance(value, list):
            return name, value
    raise ValueError(f"{section!r} has no rows of its own: give the Monitor that it is part of")


def to_frame(source: Cpp, *, windows: bool = False) -> "DataFrame":
    """A row for each call, or each of their windows, with the columns that run() gives.

    `source` is a Monitor, a CallHelper, a Call, a CallResult, or a list of them. A HopMonitor
    gives a row for each hop of each call, and a LinkFecMonitor one for each coded direction.
    """
    voip = load().voip
    if isinstance(source, voip.HopMonitor) and not windows:
        result = _parse(source.GetMonitor())
        frame = records_to_frame(result["hops"])
        frame.attrs.update(result.items())  # With the nodes and links, it can be drawn.
        return frame
    if isinstance(source, voip.Monitor) and len(source.GetSections()) and not windows:
        return result_to_frame(_parse(source), "calls")
    rows = list(_rows(source, windows))
    if len(kinds := dict.fromkeys(kind for kind, _ in rows)) > 1:
        raise ValueError(f"{' and '.join(kinds)} do not go in one frame: give one kind at a time")
    return records_to_frame([row for _, row in rows])
