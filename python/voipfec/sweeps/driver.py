# SPDX-License-Identifier: GPL-2.0-only
"""sweep(): from a grid to a frame."""

import os
import sys
import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack, closing
from pathlib import Path

import pandas as pd

from . import functions, plan
from .cluster import DaskPool
from .local import LocalPool
from .messages import Pool, SettingError, Setup, unknown
from .session import Session, check_measures, log
from .statistics import paired_differences, summarize
from .store import Store
from .tables import write_csv

_MAX_WORKERS = 4096


def _check_comparison(points: list[plan.Point], compare: str | None, baseline: object) -> str:
    """The parameter whose values are compared, or nothing."""
    swept = points[0].labels
    if compare is not None and compare not in swept:
        raise SettingError("compare", str(unknown(compare, "a swept parameter", swept)))
    compare = compare or ("fec" if "fec" in swept else "")
    values = list(dict.fromkeys(point.labels[compare] for point in points)) if compare else []
    if baseline is not None and baseline not in values:
        advice = f"use one of {values}" if compare else "name a swept parameter in compare"
        raise SettingError("baseline", f"baseline={baseline!r} is not in the grid: {advice}")
    return compare


def _write_tables(
    frame: pd.DataFrame, out: Path, compare: str, baseline: object, measures: Sequence[str] | None
) -> None:
    write_csv(frame, out / "results.csv")
    write_csv(summarize(frame, measures=measures), out / "summary.csv")
    values = frame[compare].drop_duplicates().tolist() if compare else []
    if len(values) > 1 and (baseline is None or baseline in values):
        table = paired_differences(frame, compare, baseline, measures)
        table.insert(len(frame.attrs["parameters"]), f"{compare}_baseline", table.attrs["baseline"])
        write_csv(table, out / "differences.csv")
    else:  # An earlier sweep's would pass for this one's.
        (out / "differences.csv").unlink(missing_ok=True)


def sweep(
    grid: Mapping[str, Iterable[object]],
    runs: int = 10,
    workers: int | None = None,
    out: str | os.PathLike[str] | None = None,
    *,
    fixed: Mapping[str, object] | None = None,
    scenario: Callable[..., object] | None = None,
    precision: Mapping[str, float] | None = None,
    max_runs: int | None = None,
    measures: Sequence[str] | None = None,
    compare: str | None = None,
    baseline: object = None,
    scheduler: str | None = None,
    client: object = None,
    folder: str | os.PathLike[str] = ".",
    progress: bool | None = None,
    **options: object,
) -> pd.DataFrame:
    """Simulates each combination of the grid's values `runs` times: a row for each call of each.

    Further keywords are options that every run has, as are those in `fixed`.

    Bad input raises ValueError before anything runs. A run that fails is logged and listed in
    .attrs["failures"].

    :param workers: processes, by default one for each core. `scheduler` or `client` uses Dask.
    :param out: a folder for CSV tables, and for the store from which the same call resumes.
    :param scenario: a function to call with the options, in place of voipfec.run.
    :param precision: half-widths of 95 % intervals, like {"mos": 0.02}. Runs are added to a point
        until it meets them or has `max_runs`.
    :param measures: the results in summary.csv and differences.csv; by default every number.
    :param compare: the parameter whose values differences.csv compares; by default fec.
    :param baseline: the value that it subtracts; by default "none", or else the first.
    :param folder: where relative paths in options count from.
    :param progress: whether to show a bar; by default, on a terminal and in a notebook.
    """
    runs = plan.count("runs", runs)
    targets = {} if precision is None else plan.check_precision(precision)
    if targets and runs < 2:
        raise SettingError("runs", "runs=1 gives no interval to start from: give at least 2")
    if max_runs is not None and not targets:
        raise SettingError("max_runs", "max_runs limits the runs added for a precision: give one")
    max_runs = max(100, runs) if max_runs is None else plan.count("max_runs", max_runs, runs)
    places = {"workers": workers, "scheduler": scheduler, "client": client}
    if len(chosen := [name for name, value in places.items() if value is not None]) > 1:
        raise SettingError(chosen[0], f"{' and '.join(chosen)} exclude each other: give one")
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler):
        raise SettingError("scheduler", f"scheduler={scheduler!r}: give tcp://HOST:PORT")
    cores = len(os.sched_getaffinity(0))
    workers = plan.count("workers", cores if workers is None else workers, 1, _MAX_WORKERS)
    if scenario is not None and not callable(scenario):
        raise SettingError("scenario", f"scenario={scenario!r}: give a function")
    if not os.path.isdir(folder):
        raise SettingError("folder", f"folder={folder!r}: give a folder that exists")
    points = plan.lay_out(grid, [*(fixed or {}).items(), *options.items()], runs)
    baseline = plan.label(plan.plain(baseline))
    compare = _check_comparison(points, compare, baseline)
    measures = [measures] if isinstance(measures, str) else measures
    named = [*targets, *(measures or [])]
    for point in points:
        point.packed = functions.pack(point.options, scenario)
    setup = Setup(
        token=uuid.uuid4().hex,
        folder=os.path.abspath(folder),
        import_path=tuple(map(os.path.abspath, sys.path)),
        scenario=functions.pack(scenario, scenario) if scenario else None,
    )
    out = None if out is None else Path(out).expanduser().absolute()

    with ExitStack() as stack:
        pool: Pool
        if scheduler is None and client is None:
            pool = LocalPool(setup, min(workers, len(points) * (max_runs if targets else runs)))
        else:
            pool = DaskPool(setup, scheduler, client)
        stack.callback(pool.close)
        session = Session(points, pool, scenario)
        session.check()
        session.probe(named)
        try:
            if out:
                out.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise SettingError("out", f"out={out}: {error.strerror}: give a folder") from None
        store = stack.enter_context(closing(Store(out)))
        session.load(store)
        session.fill(store, progress)
        if named and (rows := session.rows()):
            check_measures(named, rows, points[0].labels)
        while targets and session.widen(targets, max_runs):
            session.fill(store, progress)

    frame = session.frame()
    if targets:
        imprecise = session.imprecise(targets)
        frame.attrs["imprecise"] = [point.labels for point in imprecise]
        for point in imprecise:
            log.warning("After %d runs, %s has not reached the precision.", point.wanted, point)
    if out:
        _write_tables(frame, out, compare, baseline, measures if len(frame) else None)
    return frame
