# SPDX-License-Identifier: GPL-2.0-only
"""One sweep at work: checks its points, then fills them from the store and the workers."""

import json
import logging
import math
from collections.abc import Sequence

import pandas as pd
from tqdm.auto import tqdm

from ..commands import records_to_frame
from . import functions
from .messages import Pool, Record, Reply, Request, SettingError, unknown
from .plan import Point, label
from .statistics import summarize
from .store import Key, Store, make_key
from .tables import tidy

log = logging.getLogger("voipfec.sweeps")

_ORIGIN_WORDS = {
    "voipfec": "the module's version",
    "ns3": "ns-3's version",
    "build": "the module's build",
    "files": "an input file",
    "scorers": "the PESQ or STOI scorer",
    "scenario": "the scenario function",
}
_GROWTH = 1.5


def _differences(a: Record, b: Record) -> set[str]:
    return {_ORIGIN_WORDS.get(name, name) for name in {*a, *b} if a.get(name) != b.get(name)}


def _storable(value: object) -> object:
    try:
        if json.loads(json.dumps(value)) == value and not isinstance(value, dict):
            return value
    except (TypeError, ValueError):
        pass
    return f"{label(value) if ' at 0x' not in str(label(value)) else ''}#{functions.digest(value)}"


def check_measures(names: Sequence[str], rows: Sequence[Record], parameters: Record) -> None:
    numeric = [k for row in rows for k, v in row.items() if isinstance(v, int | float | None)]
    for name in names:
        if name not in numeric or name in parameters:
            raise unknown(name, "a numeric result", (n for n in numeric if n not in parameters))


class Session:
    def __init__(self, points: list[Point], pool: Pool, scenario: object) -> None:
        self.points = points
        self._pool = pool
        self._scenario = scenario
        self._function = {"scenario": functions.digest(scenario)} if scenario else {}

    def check(self) -> None:
        """Refuses a bad point before any is simulated, and finds each one's key in the store."""
        replies = dict(self._pool.map([Request(point.packed, None) for point in self.points]))
        for index, point in enumerate(self.points):
            if (reply := replies[index]).error:
                where = "" if reply.culprit or not point.labels else f" (at {point})"
                raise SettingError(reply.culprit, reply.error + where)
            point.origin = reply.origin | self._function
            own = {"files": 0, "scorers": 0}  # These depend on the point.
            if odd := _differences(reply.origin | own, replies[0].origin | own):
                raise ValueError(f"the workers differ in {', '.join(sorted(odd))}: install one")
            # With the defaults filled in, a new axis of the grid finds the runs made without it.
            options = {
                name: _storable(value)
                for name, value in point.options.items()
                if name.replace("_", "-") not in reply.config
            }
            if not self._scenario:  # The config has it if it is on.
                options.pop("listening", None)
            point.key = make_key(options | reply.config, point.origin)

    def probe(self, measures: Sequence[str]) -> None:
        """Refuses a misspelt measure early, by a brief call of the built-in scenario."""
        if self._scenario or not measures:
            return
        rows: list[Record] = []
        for point in (self.points[0], self.points[-1]):
            brief = functions.pack(point.options | {"duration": "1s"}, None)
            for _, reply in self._pool.map([Request(brief, 1)]):
                rows += tidy(point.labels, 1, reply.rows)
        if rows:
            check_measures(measures, rows, self.points[0].labels)

    def load(self, store: Store) -> None:
        changes: set[str] = set()
        shared: dict[Key, Point] = {}  # Two spellings of one point share their runs.
        for point in self.points:
            first = shared.setdefault(point.key, point)
            point.done = store.runs(point.key) if first is point else first.done
            point.failed = first.failed
            if not point.done:
                for origin in store.other_origins(point.key):
                    changes |= _differences(origin, point.origin)
        if changes:
            log.warning(
                "Stored runs differ in %s. They are kept but not used.", ", ".join(sorted(changes))
            )

    def _record(self, store: Store, point: Point, run: int, reply: Reply) -> None:
        error = reply.error
        if not error and (odd := _differences(reply.origin | self._function, point.origin)):
            error = f"{', '.join(sorted(odd))} changed during the sweep"
        if error:
            store.add_failure(point.key, run, error)
            point.failed[run] = error
            log.warning("Run %d of %s failed: %s", run, point, error)
        else:
            store.add(point.key, run, reply.rows, reply.seconds)
            point.done[run] = reply.rows

    def fill(self, store: Store, progress: bool | None) -> None:
        """Simulates what is wanted and missing. Run 1 of every point comes first."""
        missing = {
            (point.key, run): (point, run)
            for point in self.points
            for run in range(1, point.wanted + 1)
            if run not in point.done and run not in point.failed
        }
        jobs = sorted(missing.values(), key=lambda job: job[1])
        if not jobs:
            return
        total = sum(point.wanted for point in self.points)
        hide = None if progress is None else not progress
        with tqdm(total=total, initial=total - len(jobs), unit="run", disable=hide) as bar:
            for index, reply in self._pool.map([Request(p.packed, run) for p, run in jobs]):
                self._record(store, *jobs[index], reply)
                bar.update()

    def imprecise(self, precision: dict[str, float]) -> list[Point]:
        """The points with an interval that is too wide, or without one."""
        rows = [
            {"point": index, "run": row["run"]} | {f"m{name}": row.get(name) for name in precision}
            for index, point in enumerate(self.points)
            for row in _rows(point)
        ]
        if not precision or not rows:
            return []
        table = summarize(records_to_frame(rows), ["point"], [f"m{name}" for name in precision])
        for name, width in precision.items():
            table = table[table[f"m{name}_high"] - table[f"m{name}"] <= width]
        precise = set(table["point"])
        return [point for index, point in enumerate(self.points) if index not in precise]

    def widen(self, precision: dict[str, float], max_runs: int) -> bool:
        """Asks for more runs where needed. Whole rounds decide, so timing plays no part."""
        points = [p for p in self.imprecise(precision) if p.wanted < max_runs and _rows(p)]
        for point in points:
            point.wanted = min(max_runs, math.ceil(point.wanted * _GROWTH))
        return bool(points)

    def rows(self) -> list[Record]:
        return [row for point in self.points for row in _rows(point)]

    def frame(self) -> pd.DataFrame:
        first, rows = self.points[0], self.rows()
        scorers = {k: v for p in self.points for k, v in p.origin.get("scorers", {}).items()}
        frame = records_to_frame(rows) if rows else pd.DataFrame(columns=[*first.labels, "run"])
        frame.attrs = {
            "parameters": list(first.labels),
            "fixed": {k: label(v) for k, v in first.options.items() if k not in first.labels},
            "versions": {name: first.origin[name] for name in ("voipfec", "ns3")}
            | {name: version for name, version in scorers.items() if name != "code"},
            "failures": [
                {**point.labels, "run": run, "error": error}
                for point in self.points
                for run, error in sorted(point.failed.items())
                if run <= point.wanted
            ],
        }
        return frame


def _rows(point: Point) -> list[Record]:
    runs = range(1, point.wanted + 1)
    return [row for run in runs for row in tidy(point.labels, run, point.done.get(run, []))]
