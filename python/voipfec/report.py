# SPDX-License-Identifier: GPL-2.0-only
"""One self-contained HTML page for a study or a single run."""

import base64
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from html import escape
from os import PathLike
from pathlib import Path
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from . import _axes, plots
from ._players import CLIP_S, players_html
from .commands import result_to_frame
from .recording import Recording
from .sweeps.statistics import format_interval, name_scored_loss, paired_differences, summarize

__all__ = ["SECTIONS", "Study", "figure_html", "table_html", "write_report"]

_MAX_PANELS = 8
_MAX_WARNINGS = 50
_MAX_PLACES = 20
_CAUSES = ("error_model", "queue", "mac", "no_route", "unexplained")
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff;
       max-width: 72rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h2 { margin-top: 2rem; border-bottom: 1px solid #ccc }
nav a { margin-right: 1rem; color: #0072b2; display: inline-block }
img { width: 35rem; max-width: 100%; vertical-align: top; margin: .5rem 0 }
.players { display: flex; flex-wrap: wrap; gap: 0 2rem }
.players + img { width: 100% }
.table { overflow: auto; max-height: 40rem; margin: .5rem 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 14px }
th, td { padding: .2rem .7rem; text-align: left; vertical-align: top }
th { position: sticky; top: 0; background: #e6edf2 }
tr:nth-child(even) { background: #f6f7f8 }
@media print { nav { display: none } .table { max-height: none } img { width: 49% } }
"""


@dataclass(frozen=True)
class Study:
    """What each section is given."""

    frame: pd.DataFrame
    parameters: list[str]
    measures: list[str]
    recordings: Mapping[str, Recording] = field(default_factory=dict)
    networks: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    def by_scale(self) -> Iterator[tuple[str, pd.DataFrame]]:
        """The rows of each scale, under a heading if there are two."""
        return _panels(self.frame, _axes.mixed_scales(self.frame))


def table_html(header: Iterable[object], rows: Iterable[Iterable[object]]) -> str:
    """A table whose cells are all text."""

    def line(tag: str, cells: Iterable[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(str(c))}</{tag}>" for c in cells) + "</tr>\n"

    body = "".join(line("td", row) for row in rows)
    return f'<div class="table"><table>{line("th", header)}{body}</table></div>'


def figure_html(figure: Figure, description: str) -> str:
    """A figure as an embedded image."""
    svg = io.BytesIO()
    with mpl.rc_context({"svg.hashsalt": "voipfec"}):  # The same study gives the same bytes.
        figure.savefig(svg, format="svg", metadata={"Date": None})
    data = base64.b64encode(svg.getvalue()).decode()
    return f'<img alt="{escape(description)}" src="data:image/svg+xml;base64,{data}">'


def _paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def _panels(frame: pd.DataFrame, names: list[str]) -> Iterator[tuple[str, pd.DataFrame]]:
    """The rows of each combination of ``names``, under its heading."""
    if frame.empty:
        return
    if not names:
        yield "", frame
        return
    for values, rows in frame.groupby(names, sort=False, dropna=False, observed=True):
        text = ", ".join(f"{name} = {value}" for name, value in zip(names, values, strict=True))
        yield f"<h3>{escape(text)}</h3>", rows


def _setup(study: Study) -> str:
    frame = study.frame
    rows = [(n, "swept", "; ".join(frame[n].map(str).unique())) for n in study.parameters]
    given = _axes.parameters(frame) if len(frame) else []
    fixed = {name: frame[name].iloc[0] for name in given if name not in study.parameters}
    rows += [(n, "fixed", str(v)) for n, v in (fixed | dict(frame.attrs.get("fixed", {}))).items()]
    rows += [(n, "fixed", str(v)) for n, v in frame.attrs.get("config", {}).items()]
    text = f"Rows of results: {len(frame)}. Failed runs: {len(frame.attrs.get('failures', []))}."
    if "config" in frame.attrs:
        text = f"One run. Calls: {len(frame)}. {frame.attrs.get('notes', '')}"
    elif "failures" not in frame.attrs:
        text = f"Rows of results: {len(frame)}. The data has no record of failed runs."
    return _paragraph(text) + (table_html(("parameter", "role", "values"), rows) if rows else "")


def _failures(study: Study) -> str:
    failures = study.frame.attrs.get("failures", [])
    if not len(failures):
        return ""
    table = pd.DataFrame(failures)
    note = _paragraph("These runs are in no figure or table, which may bias the means.")
    return note + table_html(table.columns, table.itertuples(index=False))


def _warnings(study: Study) -> str:
    frame, html = study.frame, ""
    if "estimated" in frame and (count := int(frame["estimated"].eq(True).sum())):
        html += _paragraph(f"{count} of {len(frame)} scores rest on an estimated Ie or Bpl.")
    if "warnings" in frame:
        texts = frame["warnings"].dropna().map(str)
        texts = texts[texts != ""]
        # Warnings quote measured values, so nearly every call's text is different.
        kinds = texts.map(lambda text: re.sub(r"(?<== )-?[\d.]+(e[-+]?\d+)?", "", text))
        counts = texts.groupby(kinds).transform("first").value_counts()
        if len(counts):
            html += table_html(
                ("warning (first of its kind)", "calls"), counts.head(_MAX_WARNINGS).items()
            )
        if len(counts) > _MAX_WARNINGS:
            html += _paragraph(f"{len(counts) - _MAX_WARNINGS} more are in the warnings column.")
    return html


def _plots(study: Study) -> str:
    return "".join(h + html for h, rows in study.by_scale() if (html := _plots_of(study, rows)))


def _plots_of(study: Study, frame: pd.DataFrame) -> str:
    names = _axes.swept(frame)
    if not names or not study.measures:
        return ""
    by = "fec" if "fec" in names and len(names) > 1 else None
    # Specs that differ in several keys, such as loss and burst, are that many dimensions.
    dimensions: list[str] = []
    for name in (n for n in names if n != by):
        keys = _axes.varying_keys(frame[name].unique())
        dimensions += [f"{name}.{key}" for key in keys] if len(keys) > 1 else [name]
    frame = frame.assign(**{name: _axes.column(frame, name) for name in dimensions})
    x, *rest = sorted(dimensions, key=lambda name: -frame[name].nunique())
    html = ""
    if by and rest and "mos" in study.measures:
        y = rest[0]
        html += _drawn(frame, rest[1:], ["mos"], lambda f, m: plots.best_scheme(f, x, y, m))
    if not by and rest:
        by = rest.pop()
    return html + _drawn(frame, rest, study.measures, lambda f, m: plots.curve(f, x, m, by))


def _drawn(
    frame: pd.DataFrame,
    names: list[str],
    measures: list[str],
    draw: Callable[[pd.DataFrame, str], Figure],
) -> str:
    panels, html = list(_panels(frame, names)), ""
    for heading, rows in panels[:_MAX_PANELS]:
        html += heading
        for measure in measures:
            try:
                html += figure_html(draw(rows, measure), f"Plot of {measure}")
            except ValueError as error:  # Failed runs can leave too little to draw.
                html += _paragraph(f"No plot of {measure}: {error}.")
    if len(panels) > _MAX_PANELS:
        html += _paragraph(f"{_MAX_PANELS} of {len(panels)} settings drawn; the tables have all.")
    return html


def _calls(study: Study) -> str:
    html = ""
    for heading, rows in study.by_scale():
        if "mos" in rows and "call" in rows and (rows["call"].nunique() > 1 or study.networks):
            names = _axes.swept(rows)
            by = "fec" if "fec" in names else next(iter(names), None)
            rest = [name for name in names if name != by]
            html += heading + _drawn(rows, rest, ["mos"], partial(plots.distribution, by=by))
    return html


def _drops(hops: Sequence[Mapping[str, Any]]) -> str:
    if not any(hop["dropped"] for hop in hops):
        return _paragraph("No packet was dropped.")
    counts = ["entered", "dropped", *(f"dropped_{cause}" for cause in _CAUSES)]
    keys = ["from_node", "to_node", "from", "to", "link"]  # Names need not be unique.
    sums = pd.DataFrame(hops).groupby(keys, dropna=False)[counts].sum().reset_index()
    sums = sums[sums["dropped"] > 0].sort_values("dropped", ascending=False, kind="stable")
    worst = sums[keys[2:] + counts].head(_MAX_PLACES)
    header = [name.removeprefix("dropped_").replace("_", " ") for name in worst.columns]
    note = f"Packets of all calls, on {len(worst)} of the {len(sums)} hops that dropped any."
    return _paragraph(note) + table_html(header, worst.itertuples(index=False))


def _hops(study: Study) -> str:
    return "".join(
        (f"<h3>{escape(name)}</h3>" if name else "")
        + figure_html(plots.topology(network), "The network, with its links coloured by loss")
        + _drops(network["hops"])
        for name, network in study.networks.items()
    )


def _statistics(table: pd.DataFrame, measures: list[str]) -> str:
    table = table.copy()
    for m in measures:
        low, high = table.pop(f"{m}_low"), table.pop(f"{m}_high")
        table[m] = list(map(format_interval, table[m], low, high))
    return table_html(table.columns, table.itertuples(index=False))


def _summary(study: Study) -> str:
    html = "".join(
        heading + _statistics(summarize(rows, study.parameters, study.measures), study.measures)
        for heading, rows in study.by_scale()
    )
    note = "Means ± half the 95 % confidence interval over runs. A single run has no interval."
    return html and _paragraph(note) + html


def _paired(study: Study) -> str:
    html = ""
    for heading, rows in study.by_scale():
        if "fec" in _axes.swept(rows):
            baseline = "none" if (rows["fec"] == "none").any() else rows["fec"].iloc[0]
            table = paired_differences(rows, "fec", baseline, study.measures)
            note = f"Each scheme minus {baseline}, run by run, ± half the 95 % interval."
            html += heading + _paragraph(note) + _statistics(table, study.measures)
    return html


def _audio(study: Study) -> str:
    html = "".join(
        f"<h3>{escape(str(name))}</h3>{players_html(recording)}"
        + figure_html(plots.waveforms(recording, CLIP_S), "Waveforms, with the losses marked")
        for name, recording in study.recordings.items()
    )
    return html and _paragraph(f"Each is one call, up to its first {CLIP_S} s.") + html


def _versions(study: Study) -> str:
    versions = study.frame.attrs.get("versions")
    if not versions and "version" in study.frame.attrs:
        versions = {"voipfec": study.frame.attrs["version"]}
    if not versions:
        return _paragraph("The data does not say which versions made it.")
    return table_html(("software", "version"), versions.items())


#: Each heading, and the function that gives its HTML. An empty section is left out.
SECTIONS: Mapping[str, Callable[[Study], str]] = {
    "Setup": _setup,
    "Failures": _failures,
    "Warnings and estimates": _warnings,
    "Plots": _plots,
    "Spread over the calls": _calls,
    "Where packets were dropped": _hops,
    "Summary": _summary,
    "Paired differences": _paired,
    "Audio": _audio,
    "Versions": _versions,
}


def _measures(frame: pd.DataFrame, given: Sequence[str] | None) -> list[str]:
    if frame.empty:
        return []
    others = {*_axes.parameters(frame), "run", "call", "from_node", "to_node", "Unnamed: 0"}
    numeric = [str(n) for n in frame.select_dtypes(["number", "bool"]) if n not in others]
    if given is None:
        scores = ("mos", "visqol", "pesq", "stoi")
        usual = (*scores, name_scored_loss(frame), "mouth_to_ear_ms", "wire_kbps")
        return [name for name in usual if name in numeric] or numeric
    names = [given] if isinstance(given, str) else list(dict.fromkeys(given))
    for name in names:
        if name not in numeric:
            raise ValueError(f"{name!r} is not a measure; there are {', '.join(numeric)}")
    return names


def write_report(
    frame: pd.DataFrame,
    path: str | PathLike[str],
    title: str = "VoIP study",
    measures: Sequence[str] | None = None,
    sections: Mapping[str, Callable[[Study], str]] = SECTIONS,
    recordings: Mapping[str, Recording] | None = None,
    networks: Mapping[str, pd.DataFrame | Mapping[str, Any]] | None = None,
) -> Path:
    """Writes a sweep's or run's setup, plots and tables to a page that needs no network or script.

    The parameter with the most values goes on the x axis. Up to eight settings of the others get
    plots of their own, and the tables have them all.

    :param sections: functions from a Study to HTML, by heading. To add one, give
        ``{**SECTIONS, "Spread": spread}``. It must escape any text that is not from table_html.
    :param recordings: calls from voipfec.record to play and draw, each under its heading. The
        first 20 s of each are embedded, which is about 1 MB.
    :param networks: results of run(hops=True) to draw, likewise; by default the frame, if one.
    """
    if "hops" in frame.attrs and "calls" in frame.attrs:  # Its rows are a HopMonitor's.
        frame = result_to_frame({str(k): v for k, v in frame.attrs.items()}, "calls")
    if networks is None:
        networks = {"": frame} if "hops" in frame.attrs else {}
    drawn: dict[str, Any] = {
        str(name): run.attrs if isinstance(run, pd.DataFrame) else run
        for name, run in networks.items()
    }
    frame = frame.reset_index(drop=True)
    # pandas copies attrs at every step, and these lists can be long.
    frame.attrs = {k: v for k, v in frame.attrs.items() if k not in ("hops", "nodes", "links")}
    frame.attrs["parameters"] = _axes.swept(frame)
    if "run" not in frame:
        frame.insert(0, "run", 1)
    study = Study(
        frame, frame.attrs["parameters"], _measures(frame, measures), recordings or {}, drawn
    )
    parts = [(escape(name), html) for name, make in sections.items() if (html := make(study))]
    links = "".join(f'<a href="#s{i}">{name}</a>' for i, (name, _) in enumerate(parts))
    body = "".join(
        f'<section id="s{i}"><h2>{name}</h2>\n{html}</section>\n'
        for i, (name, html) in enumerate(parts)
    )
    page = (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head>\n"
        f"<body><h1>{escape(title)}</h1><nav>{links}</nav>\n{body}</body></html>\n"
    )
    Path(path).write_text(page, encoding="utf-8")
    return Path(path)
