# SPDX-License-Identifier: GPL-2.0-only
"""voip-fec-sweep: runs a study file, and writes its tables and report."""

import argparse
import io
import sqlite3
import sys
from collections.abc import Iterator, Sequence
from contextlib import chdir
from pathlib import Path
from typing import TYPE_CHECKING

from .messages import Record, SettingError
from .study import Study, read_study

if TYPE_CHECKING:
    from ..recording import Recording
    from .plan import Point

_DRAWN_NETWORKS = 2


def _parse(words: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="voip-fec-sweep",
        description="Runs a study's grid of simulations. Run it again to resume or widen it.",
        epilog="Exit status: 0 done, 1 some runs failed, 2 bad input, 130 interrupted.",
    )
    parser.add_argument("study", type=Path, help="a TOML file")
    parser.add_argument("--out", type=Path, help="the folder for results")
    parser.add_argument("--runs", type=int, help="replications of each point")
    place = parser.add_mutually_exclusive_group()
    place.add_argument("--workers", type=int, help="local processes; by default, one for each core")
    place.add_argument("--scheduler", help="a Dask scheduler, tcp://HOST:PORT")
    parser.add_argument("--no-report", action="store_true", help="write no report.html")
    return parser.parse_args(words)


def _points(study: Study, failures: list[Record]) -> "list[Point]":
    """The grid's points at which no run has failed."""
    from .plan import lay_out

    grid = study.settings.get("grid", {})
    failed = [{name: each[name] for name in grid} for each in failures]
    points = lay_out(grid, study.settings.get("fixed", {}).items(), 1)
    return [point for point in points if point.labels not in failed]


def _spread(points: "list[Point]", wanted: int) -> "Iterator[tuple[str, Record]]":
    """A heading and the options of run 1, at points spread evenly over the grid."""
    places = {k * (len(points) - 1) // max(1, wanted - 1) for k in range(wanted) if points}
    for point in (points[place] for place in sorted(places)):
        options = {k: v for k, v in point.options.items() if k != "listening"}
        yield f"{point}, run 1", options | {"run": 1}


def _networks(study: Study, failures: list[Record]) -> dict[str, Record]:
    """The store keeps only each call's totals, so some runs are repeated."""
    from ..commands import execute, is_on

    points = [p for p in _points(study, failures) if is_on("hops", p.options.get("hops"))]
    with chdir(study.path.parent):
        return {name: execute("run", given) for name, given in _spread(points, _DRAWN_NETWORKS)}


def _record(study: Study, failures: list[Record]) -> "dict[str, Recording]":
    """The store keeps no sound, so some runs are repeated."""
    if not (wanted := study.settings.get("audio")):
        return {}
    from ..recording import recorded

    recordings = {}
    with chdir(study.path.parent):
        for name, options in _spread(_points(study, failures), wanted):
            with recorded(options) as (_, calls):
                recordings[name] = next(calls)
    return recordings


def _run(given: argparse.Namespace) -> int:
    study = read_study(given.study)
    # These take a second to import, which a typing error need not wait for.
    from .driver import sweep
    from .terminal import format_sweep

    names = ("out", "runs", "workers", "scheduler")
    overrides = {name: vars(given)[name] for name in names if vars(given)[name] is not None}
    if overrides.keys() & {"workers", "scheduler"}:
        overrides = {"workers": None, "scheduler": None} | overrides
    try:
        arguments = study.arguments() | overrides
        frame = sweep(**arguments)
    except SettingError as error:
        raise error if error.name in overrides else study.locate(error) from None

    out, measures = arguments["out"], arguments.get("measures")
    if len(frame):
        print(format_sweep(frame, measures, getattr(sys.stdout, "encoding", None) or "utf-8"))
    if len(frame) and not given.no_report:
        from ..report import write_report

        recordings = _record(study, frame.attrs["failures"])
        # A scenario of the user's own may mean something else by hops.
        drawn = "dropped_unexplained" in frame and not arguments.get("scenario")
        networks = _networks(study, frame.attrs["failures"]) if drawn else {}
        write_report(
            frame,
            out / "report.html",
            study.title,
            measures,
            recordings=recordings,
            networks=networks,
        )
    else:  # An earlier sweep's would pass for this one's.
        (out / "report.html").unlink(missing_ok=True)
    print(f"Results are in {out}")
    if failures := frame.attrs["failures"]:
        print(f"Failed runs: {len(failures)}. The same command tries them again.", file=sys.stderr)
    return 1 if failures else 0


def main(words: Sequence[str] | None = None) -> int:
    given = _parse(words)
    if isinstance(sys.stdout, io.TextIOWrapper):  # The locale may lack a label's letters.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return _run(given)
    except (ValueError, OSError, sqlite3.Error) as error:
        print(f"voip-fec-sweep: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("voip-fec-sweep: stopped. The same command goes on from here.", file=sys.stderr)
        return 130


if __name__ == "__main__":
    sys.exit(main())
