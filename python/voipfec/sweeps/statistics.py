# SPDX-License-Identifier: GPL-2.0-only
"""Means and Student-t 95 % confidence intervals over replications."""

import math
from collections.abc import Sequence

import pandas as pd
from scipy.special import stdtrit

_NOT_MEASURES = ("run", "call", "from_node", "to_node")


def _columns(frame: pd.DataFrame, names: Sequence[str]) -> list[str]:
    names = [names] if isinstance(names, str) else list(dict.fromkeys(names))
    for name in names:
        if name not in frame:
            known = ", ".join(map(str, frame.columns))
            raise ValueError(f"there is no column {name!r}: there are {known}")
    return names


def _parameters(frame: pd.DataFrame) -> list[str]:
    """A frame read from CSV has no attrs, but its parameters are the columns before `run`."""
    _columns(frame, ["run"])
    names = frame.attrs.get("parameters", frame.columns[: list(frame.columns).index("run")])
    return [name for name in names if name in frame]


def _measures(frame: pd.DataFrame, measures: Sequence[str] | None, by: list[str]) -> list[str]:
    taken = {*by, *_parameters(frame), *_NOT_MEASURES}
    if measures is None:
        return [str(name) for name in frame.select_dtypes("number") if name not in taken]
    for name in (names := _columns(frame, measures)):
        if name in by or not pd.api.types.is_numeric_dtype(frame[name]):
            raise ValueError(f"{name!r} is not a measure: give a column of numeric results")
    return names


def _per_run(frame: pd.DataFrame, by: list[str], measures: list[str]) -> pd.DataFrame:
    """Rows of one run share their luck, so together they are one observation."""
    rows = frame[[*by, "run", *measures]].astype(dict.fromkeys(measures, float))
    rows.attrs = {}
    return rows.groupby([*by, "run"], sort=False, dropna=False, observed=True).mean().reset_index()


def _intervals(runs: pd.DataFrame, by: list[str], measures: list[str]) -> pd.DataFrame:
    keys = [runs[name] for name in by] or [pd.Series(0, index=runs.index)]
    groups = runs.groupby(keys, sort=False, dropna=False, observed=True)
    columns = {"runs": groups.size()}
    for name in measures:
        mean = groups[name].mean()
        half = groups[name].sem() * stdtrit(groups[name].count().to_numpy() - 1, 0.975)
        columns |= {name: mean, f"{name}_low": mean - half, f"{name}_high": mean + half}
    table = pd.DataFrame(columns).reset_index(drop=not by)
    table.attrs = {"parameters": by}
    return table


def format_interval(mean: float, low: float, high: float) -> str:
    """The mean ± half its interval, with no more digits than the interval leaves meaningful."""
    if pd.isna(mean):
        return "no value"
    half = (high - low) / 2
    if math.isfinite(half) and half > 1e-9 * abs(mean):  # Less is rounding, not sampling error.
        places = max(0, 1 - math.floor(math.log10(half)))
        if places > 9 or max(abs(mean), half) >= 1e12:
            return f"{mean:z.4g} ± {half:.2g}"
        return f"{mean:z.{places}f} ± {half:.{places}f}"
    digits = ".0f" if 1e4 <= abs(mean) < 1e12 else "z.4g"
    return f"{mean:{digits}}" + (" ± 0" if math.isfinite(half) else "")


def name_scored_loss(frame: pd.DataFrame) -> str:
    """The column of loss to show beside a score. A frame of the user's own may lack the first."""
    return "scored_loss_pct" if "scored_loss_pct" in frame else "residual_loss_pct"


def summarize(
    frame: pd.DataFrame, by: Sequence[str] | None = None, measures: Sequence[str] | None = None
) -> pd.DataFrame:
    """The columns `by`, `runs`, and for each measure m its mean m and interval m_low, m_high.

    `by` defaults to the swept parameters, and `measures` to every numeric result. One run gives
    no interval: NaN.
    """
    by = _parameters(frame) if by is None else _columns(frame, by)
    measures = _measures(frame, measures, by)
    return _intervals(_per_run(frame, by, measures), by, measures)


def paired_differences(
    frame: pd.DataFrame,
    parameter: str = "fec",
    baseline: object = None,
    measures: Sequence[str] | None = None,
) -> pd.DataFrame:
    """Each value of `parameter` minus `baseline`, run by run, in the shape of summarize().

    The baseline defaults to "none" if that is a value, or else to the first. A run that either
    side lacks is left out.
    """
    by = list(dict.fromkeys([*_parameters(frame), *_columns(frame, [parameter])]))
    measures = _measures(frame, measures, by)
    values = frame[parameter].drop_duplicates().tolist()
    if baseline is None and values:
        baseline = "none" if "none" in values else values[0]
    if baseline not in values:
        raise ValueError(f"the baseline {baseline!r} is not a value of {parameter}: use {values}")
    runs = _per_run(frame, by, measures)
    is_baseline = runs[parameter].isin([baseline])
    keys = [name for name in [*by, "run"] if name != parameter]
    pairs = runs[~is_baseline].merge(
        runs.loc[is_baseline, [*keys, *measures]], on=keys, suffixes=("", " of baseline")
    )
    for name in measures:
        pairs[name] -= pairs[f"{name} of baseline"]
    table = _intervals(pairs, by, measures)
    table.attrs["baseline"] = baseline
    return table
