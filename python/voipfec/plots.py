# SPDX-License-Identifier: GPL-2.0-only
"""Figures of a sweep and of a call. They need no display and leave pyplot's state alone."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from . import _axes, _labels, _layout
from .commands import records_to_frame
from .listening import align
from .recording import Recording
from .sweeps.statistics import name_scored_loss, paired_differences, summarize

__all__ = ["best_scheme", "curve", "distribution", "timeline", "topology", "waveforms"]

# Okabe and Ito's palette. Markers and dashes repeat the distinction for grey print.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
# From light to dark, so that the worst links stand out in grey print too.
_LOSS_COLOURS = LinearSegmentedColormap.from_list(
    "loss", ["#8CCBF0", "#E69F00", "#C03A00", "#400020"]
)
_MAX_LABELS = 40
_MARKERS = "os^DvPX*"
_DASHES = ("-", "--", "-.", ":")
# Each measure's title, and whether more of it is better.
_MEASURES = {
    "mos": ("MOS", True),
    "mos_listening": ("Listening MOS", True),
    "visqol": ("ViSQOL (MOS-LQO)", True),
    "pesq": ("PESQ (MOS-LQO)", True),
    "stoi": ("STOI", True),
    "r": ("R", True),
    "r_window_mean": ("Mean R of the windows", True),
    "apu_score": ("APU score", True),
    "gob_pct": ("Good or better (%)", True),
    "pow_pct": ("Poor or worse (%)", False),
    "scored_loss_pct": ("Scored loss (%)", False),
    "residual_loss_pct": ("Residual loss (%)", False),
    "network_loss_pct": ("Network loss (%)", False),
    "mouth_to_ear_ms": ("Mouth-to-ear delay (ms)", False),
    "network_delay_ms": ("Network delay (ms)", False),
    "jitter_ms": ("Jitter (ms)", False),
    "wire_kbps": ("IP rate (kbit/s)", False),
}


def curve(
    frame: pd.DataFrame, x: str, measure: str = "mos", by: str | None = "fec", *, title: str = ""
) -> Figure:
    """The mean of ``measure`` against ``x``, a line for each ``by``, with 95 % intervals.

    ``x`` and ``by`` are columns, or keys in a column's specs, such as ``"loss.burst"``. The axis is
    numeric if the values of ``x`` differ in one number, and otherwise has categories.
    """
    if by == x or (by == "fec" and by not in frame):
        by = None
    data = _axes.select(frame, measure, {"x": x} | ({"line": by} if by else {}))
    if not by:
        data["line"] = ""
    table = summarize(data, by=["x", "line"], measures=["value"])
    values, lines = list(data["x"].unique()), list(data["line"].unique())
    numeric = _axes.numbers(x, values)
    x_title, places = numeric or (x, {value: float(i) for i, value in enumerate(values)})
    figure = _figure(title, 3.8 + (0.11 * len(lines) if by else 0))
    axes = figure.subplots()
    handles = []
    for i, line in enumerate(lines):
        rows = table[table["line"] == line]
        rows = rows.assign(place=rows["x"].map(places).astype(float)).sort_values("place")
        at, low, high = rows["place"], rows["value_low"], rows["value_high"]
        style = _style(i)
        if numeric and len(rows) > 1:
            axes.fill_between(at, low, high, color=style["color"], alpha=0.18, linewidth=0)
        else:  # Nothing lies between categories, so no line joins them.
            style["linestyle"] = "none"
            at = at + (0 if numeric else 0.5 * (i - (len(lines) - 1) / 2) / len(lines))
        axes.vlines(at, low, high, color=style["color"], linewidth=0.8)
        handles += axes.plot(at, rows["value"], **style)
    if not numeric:
        axes.set_xticks(range(len(values)), _texts(values), **_tilt(values))
        axes.set_xlim(-0.5, len(values) - 0.5)
    axes.set_xlabel(_text(x_title))
    _dress(axes, _measure_title(frame, measure))
    if by:
        _legend(figure, handles, lines)
    return figure


def distribution(
    frame: pd.DataFrame, measure: str = "mos", by: str | None = "fec", *, title: str = ""
) -> Figure:
    """The share of calls at or below each value, over all runs, with a line for each ``by``."""
    if by == "fec" and by not in frame:
        by = None
    lined = frame if by else frame.assign(all="")
    data = _axes.select(lined, measure, {"line": by or "all"}).dropna(subset="value")
    if data.empty:
        raise ValueError(f"no call has a value of {measure!r}")
    lines = list(data["line"].unique())
    figure = _figure(title, 3.8 + (0.11 * len(lines) if by else 0))
    axes = figure.subplots()
    handles = []
    for i, line in enumerate(lines):
        values = np.sort(data.loc[data["line"] == line, "value"].to_numpy())
        style = _style(i)
        style["markevery"] = slice(1, None, max(1, len(values) // 10))
        shares = np.linspace(0, 100, len(values) + 1)
        handles += axes.plot(np.r_[values[0], values], shares, drawstyle="steps-post", **style)
    axes.set_xlabel(_text(_measure_title(frame, measure)))
    axes.ticklabel_format(axis="x", useOffset=False)
    _dress(axes, "Calls at or below (%)")
    if by:
        _legend(figure, handles, lines)
    return figure


def topology(run: pd.DataFrame | Mapping[str, Any], *, title: str = "") -> Figure:
    """The network of a run with hops=True, or of its JSON, with the links coloured by loss.

    Links that no call used are dotted, and a cross marks a node that dropped packets with no next
    node known. Nodes that the topology does not place are placed by their distances in hops. A
    link's loss is also written on it where there is room.
    """
    result: Mapping[Any, Any] = run.attrs if isinstance(run, pd.DataFrame) else run
    if not result.get("nodes"):
        raise ValueError("there is no network to draw: give the result of run(hops=True)")
    places = _layout.place(result["nodes"], result["links"])
    nodes = [node for node in result["nodes"] if node["node"] in places]
    links = [k for k in result["links"] if k["from_node"] in places and k["to_node"] in places]
    points = np.array([places[node["node"]] for node in nodes])
    width, height = np.ptp(points, axis=0)
    shape = min(1, height / width) if width else 1
    figure = _figure(title, 2 + 4 * shape)
    if shape < 0.5:
        figure.set_size_inches(10, 2 + 8 * shape)
    axes = figure.subplots()
    worst = max((link["loss_pct"] or 0 for link in links), default=0)
    scale = ScalarMappable(Normalize(0, worst or 1), _LOSS_COLOURS)
    few = len(nodes) <= _MAX_LABELS
    used = sum(link["entered"] > 0 for link in links)
    label: dict[str, Any] = {"fontsize": 8, "ha": "center", "parse_math": False, "zorder": 5}
    box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}
    names, values = [], []
    for link, line in zip(links, _layout.route(links, places), strict=True):
        if not link["entered"]:
            axes.plot(*line.T, color="0.7", linewidth=0.7, linestyle=":", zorder=1)
            continue
        loss = link["loss_pct"]
        colour = scale.to_rgba(loss)
        axes.plot(*line.T, color=colour, linewidth=3 if few else 1.5, zorder=2 + loss / 101)
        if loss and used <= _MAX_LABELS // 2:
            middle = line[len(line) // 2]
            values.append(axes.annotate(f"{loss:.3g} %", middle, va="center", bbox=box, **label))
    axes.scatter(
        points[:, 0], points[:, 1], s=36 if few else 6, color="white", edgecolors="0.2", zorder=4
    )
    for node, point in zip(nodes, points, strict=True):
        if node["dropped"]:
            axes.scatter(
                point[0], point[1], s=70 if few else 25, marker="X", color="black", zorder=4
            )
        if few:
            name = _short(node["name"]) + (f" ({node['dropped']})" if node["dropped"] else "")
            names.append(
                axes.annotate(name, point, (0, 0), textcoords="offset points", bbox=box, **label)
            )
    notes = ["Dotted: no call"] * (used < len(links))
    notes += ["Cross: packets dropped before a link"] * any(node["dropped"] for node in nodes)
    notes += ["Only the nodes that calls reached"] * (len(nodes) < len(result["nodes"]))
    axes.set_title(". ".join(notes), fontsize=8, color="0.3")
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.1)
    axes.set_axis_off()
    bar = figure.colorbar(scale, ax=axes, location="bottom", shrink=0.6, aspect=30)
    bar.set_label("Dropped, of the calls' packets that entered the link (%)")
    _labels.untangle(figure, names, values)
    return figure


def _short(name: str, most: int = 24) -> str:
    name = "".join(letter if letter.isprintable() else " " for letter in name)
    return name if len(name) <= most else name[: most - 1] + "…"


def best_scheme(
    frame: pd.DataFrame,
    x: str = "loss.loss",
    y: str = "loss.burst",
    measure: str = "mos",
    by: str = "fec",
    *,
    higher_is_better: bool | None = None,
    title: str = "",
) -> Figure:
    """A map of the ``by`` with the best mean. A lead within the sampling error is hatched.

    A lead is clear if the 95 % interval of its paired difference from every other scheme excludes
    zero. There is no correction for the number of cells.
    """
    data = _axes.select(frame, measure, {"x": x, "y": y, "scheme": by}).dropna(subset="value")
    if higher_is_better is None:
        if measure not in _MEASURES:
            raise ValueError(f"say which {measure!r} is best: higher_is_better=True or False")
        higher_is_better = _MEASURES[measure][1]
    schemes = list(data["scheme"].unique())
    if len(schemes) < 2:
        raise ValueError(f"{by!r} needs two or more values to have a best one")
    (x_title, xs, x_ticks), (y_title, ys, y_ticks) = _cells(x, data["x"]), _cells(y, data["y"])
    figure = _figure(title, max(3.8, 2 + 0.45 * len(ys)) + 0.11 * len(schemes))
    figure.set_figwidth(max(6.4, 1 + 0.5 * len(xs)))
    axes = figure.subplots()
    fills = {s: to_rgba(_style(i)["color"], 0.45) for i, s in enumerate(schemes)}
    marks = {s: f"({i + 1})" for i, s in enumerate(schemes)}
    for (at_x, at_y), cell in data.groupby(["x", "y"]):
        best, mean, clear = _winner(cell, higher_is_better)
        clear = clear and cell["scheme"].nunique() == len(schemes)
        i, j = xs.index(str(at_x)), ys.index(str(at_y))
        fill = "0.88" if best is None else fills[best]
        hatch = None if clear else "///"
        axes.add_patch(Rectangle((i - 0.5, j - 0.5), 1, 1, fc=fill, ec="white", hatch=hatch))
        mark = "tie" if best is None else marks[best]
        axes.text(i, j, f"{mark}\n{mean:.3g}", ha="center", va="center", fontsize=9)
    axes.set_xticks(range(len(xs)), _texts(x_ticks), **_tilt(x_ticks))
    axes.set_yticks(range(len(ys)), _texts(y_ticks))
    axes.set(xlim=(-0.5, len(xs) - 0.5), ylim=(-0.5, len(ys) - 0.5))
    axes.set(xlabel=_text(x_title), ylabel=_text(y_title))
    axes.set_title(_text(f"Best {by} by {_measure_title(frame, measure)}"), fontsize=10)
    handles = [Patch(fc=fills[s]) for s in schemes] + [Patch(fc="0.7", ec="white", hatch="///")]
    labels = [f"{marks[s]} {s}" for s in schemes] + ["lead within sampling error"]
    _legend(figure, handles, labels)
    return figure


def timeline(
    windows: pd.DataFrame, call: int | None = None, score: str = "mos", *, title: str = ""
) -> Figure:
    """One call's score, loss and delay, window by window.

    ``windows`` has a row for each window, or is the result of run(..., windows=True).
    """
    if "start_s" not in windows and windows.attrs.get("windows"):
        listed = records_to_frame(windows.attrs["windows"])
        windows = listed[listed["call"].isin(windows["call"])] if "call" in windows else listed
    if "start_s" not in windows:
        raise ValueError("no column 'start_s'; use run(..., windows=True) or windows.csv")
    if call is not None:
        windows = windows[windows["call"] == call]
    if windows.empty:
        raise ValueError("no windows" + ("" if call is None else f" of call {call!r}"))
    for name in ("call", "run", *_axes.swept(windows)):
        if name in windows and windows[name].nunique() > 1:
            raise ValueError(f"a timeline shows one call, but {name!r} varies; select one")
    if windows["start_s"].duplicated().any():
        raise ValueError("a timeline shows one call, but several windows start together")
    windows = windows.sort_values("start_s")
    # A delay of 0 stands for "nothing arrived", and must not look like a good one.
    for name in ("mouth_to_ear_ms", "network_delay_ms"):
        windows[name] = windows[name].where(windows[name] > 0)
    loss = name_scored_loss(windows)
    panels = {
        _measure_title(windows, score): {_axes.source(windows, score): ""},
        "Loss (%)": {loss: loss.removesuffix("_loss_pct"), "network_loss_pct": "network"},
        "Delay (ms)": {"mouth_to_ear_ms": "mouth to ear", "network_delay_ms": "network"},
    }
    figure = _figure(title, 5.6)
    for axes, (label, series) in zip(figure.subplots(3, sharex=True), panels.items(), strict=True):
        for i, (name, text) in enumerate(series.items()):
            axes.plot(windows["start_s"], windows[name], label=text, **_style(i))
        _dress(axes, label)
        if len(series) > 1:
            axes.update_datalim([(windows["start_s"].iloc[0], 0)])
            axes.legend(loc="lower right", bbox_to_anchor=(1, 0.95), ncols=2, frameon=False)
    figure.axes[-1].set_xlabel("Start of window (s)")
    return figure


def waveforms(recording: Recording, seconds: float = 20, *, title: str = "") -> Figure:
    """The first ``seconds`` spoken and heard, on the speaker's time axis, with losses marked."""
    rate = recording.rate
    size = min(len(recording.spoken), round(seconds * rate))
    if size <= 0:
        raise ValueError(f"seconds={seconds!r}: there is no sound to draw")
    sounds = {
        "Spoken": recording.spoken[:size],
        "Heard": align(recording.heard, recording.shifts, size, stretched=recording.stretched),
    }
    marks = {"Late or lost": recording.missed, "Recovered": recording.recovered}
    colours = [to_rgba(colour, 0.45) for colour in (_COLOURS[1], _COLOURS[5])]
    figure = _figure(title, 3.2)
    figure.set_figwidth(11)
    edges = np.arange(0, size, size // 1000 + 1)
    panels = figure.subplots(2, sharex=True, sharey=True)
    for axes, (name, samples) in zip(panels, sounds.items(), strict=True):
        low, high = (each.reduceat(samples, edges) / 32768 for each in (np.minimum, np.maximum))
        axes.fill_between(edges / rate, low, high, color="0.2", linewidth=0.3, zorder=2)
        for runs, colour in zip(marks.values(), colours, strict=True):
            spans = [(start / rate, (end - start) / rate) for start, end in runs if start < size]
            axes.broken_barh(spans, (0, 1), transform=axes.get_xaxis_transform(), facecolor=colour)
        _dress(axes, name)
    panels[-1].set(xlim=(0, size / rate), xlabel="Time of speaking (s)")
    _legend(figure, [Patch(facecolor=colour) for colour in colours], list(marks))
    return figure


def _winner(cell: pd.DataFrame, higher: bool) -> tuple[str | None, float, bool]:
    """The best scheme (None in a tie), its mean, and whether it clearly leads every other."""
    means = summarize(cell, by=["scheme"], measures=["value"])
    means = means.sort_values("value", ascending=not higher)
    best, mean = str(means["scheme"].iloc[0]), float(means["value"].iloc[0])
    if len(means) == 1:
        return best, mean, False
    if means["value"].iloc[1] == mean:
        return None, mean, False
    gaps = paired_differences(cell, parameter="scheme", baseline=best, measures=["value"])
    behind = gaps["value_high"] < 0 if higher else gaps["value_low"] > 0
    return best, mean, int(behind.sum()) == len(means) - 1


def _cells(name: str, column: "pd.Series[Any]") -> tuple[str, list[str], list[str]]:
    """An axis title, the values in order, and their tick labels."""
    values = list(column.unique())
    if not (numeric := _axes.numbers(name, values)):
        return name, values, values
    title, places = numeric
    values.sort(key=places.__getitem__)
    return title, values, [f"{places[value]:g}" for value in values]


def _measure_title(frame: pd.DataFrame, measure: str) -> str:
    title = _MEASURES[measure][0] if measure in _MEASURES else measure
    wideband = "scale" in frame and (frame["scale"] == "wideband").all()
    return f"{title} (wideband)" if wideband and _axes.is_score(measure) else title


def _text(text: str) -> str:
    """Keeps matplotlib from reading a label as mathematics."""
    return text.replace("$", r"\$")


def _texts(texts: Sequence[str]) -> list[str]:
    return [_text(text) for text in texts]


def _tilt(labels: Sequence[str]) -> dict[str, Any]:
    crowded = max(map(len, labels)) * len(labels) > 60
    return {"rotation": 25, "ha": "right", "rotation_mode": "anchor"} if crowded else {}


def _style(i: int) -> dict[str, Any]:
    return {
        "color": _COLOURS[i % len(_COLOURS)],
        "marker": _MARKERS[i % len(_MARKERS)],
        "linestyle": _DASHES[i % len(_DASHES)],
        "markersize": 4.5,
    }


def _figure(title: str, height: float) -> Figure:
    figure = Figure(figsize=(6.4, height), layout="constrained")
    if title:
        figure.suptitle(_text(title))
    return figure


def _dress(axes: Axes, label: str) -> None:
    axes.set_ylabel(_text(label))
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.grid(color="0.9")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)


def _legend(figure: Figure, handles: Sequence[Artist], labels: Sequence[str]) -> None:
    columns = max(1, min(4, 80 // (max(map(len, labels)) + 8)))
    # The labels go in afterwards, since legend() may drop one that starts with an underscore.
    legend = figure.legend(
        handles, ["-"] * len(labels), loc="outside lower center", ncols=columns, frameon=False
    )
    for entry, label in zip(legend.get_texts(), _texts(labels), strict=True):
        entry.set_text(label)
