# SPDX-License-Identifier: GPL-2.0-only
"""voip-fec-sweep: runs a study file, and writes its tables and report."""

import argparse
import io
import sqlite3
import sys
from collections.abc import Sequence
from pathlib import Path

from .messages import SettingError
from .study import read_study

_SHOWN_MEASURES = ("mos", "residual_loss_pct")
_SHOWN_ROWS = 60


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


def _run(given: argparse.Namespace) -> int:
    study = read_study(given.study)
    # These take a second to import, which a typing error need not wait for.
    from .driver import sweep
    from .statistics import summarize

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
        shown = measures or [name for name in _SHOWN_MEASURES if name in frame] or None
        table = summarize(frame, measures=shown)
        print(table.to_string(index=False, max_rows=_SHOWN_ROWS, float_format="{:.4g}".format))
    if len(frame) and not given.no_report:
        from ..report import write_report

        write_report(frame, out / "report.html", title=study.title, measures=measures)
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
