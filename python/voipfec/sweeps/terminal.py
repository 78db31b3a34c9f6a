# SPDX-License-Identifier: GPL-2.0-only
"""A sweep's summary as text that fits a terminal."""

import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from .._axes import mixed_scales
from .statistics import format_interval, name_scored_loss, summarize

WIDTH = 100
MAX_ROWS = 60
_GAP = "  "
_MAX_LABELS_WIDTH = 60  # More leaves too little for the figures beside them.
_MAX_HEADING = 40


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def _printable(value: object, encoding: str) -> str:
    """Escaped here, and not by the stream, so that the escapes count towards the width."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(value))
    return text.encode(encoding, "backslashreplace").decode(encoding)


def _wrap(text: str, width: int = WIDTH, indent: str = "") -> list[str]:
    for letters in range(width, len(indent), -1):  # Some letters take two columns.
        lines = textwrap.wrap(text, letters, subsequent_indent=indent, break_on_hyphens=False)
        if all(_width(line) <= width for line in lines):
            break
    return lines or [""]


@dataclass
class _Column:
    heading: list[str]
    cells: list[str]
    left: bool = False

    @property
    def width(self) -> int:
        return max(map(_width, [*self.heading, *self.cells]))

    def lines(self, heading_height: int) -> list[str]:
        texts = [""] * (heading_height - len(self.heading)) + self.heading + self.cells
        width = self.width
        pads = [" " * (width - _width(text)) for text in texts]
        return [t + p if self.left else p + t for t, p in zip(texts, pads, strict=True)]


def _span(columns: Sequence[_Column]) -> int:
    return sum(column.width for column in columns) + len(_GAP) * (len(columns) - 1)


def _lines(columns: Sequence[_Column]) -> list[str]:
    height = max(len(column.heading) for column in columns)
    rows = zip(*(column.lines(height) for column in columns), strict=True)
    return [_GAP.join(row).rstrip() for row in rows]


def _blocks(labels: list[_Column], figures: list[_Column]) -> Iterator[list[str]]:
    """The figures that do not fit beside the labels go on below, beside the same labels."""
    shown: list[_Column] = []
    for column in figures:
        if shown and _span([*labels, *shown, column]) > WIDTH:
            yield _lines([*labels, *shown])
            shown = []
        shown.append(column)
    yield _lines([*labels, *shown])


def _number_points(labels: list[_Column]) -> tuple[_Column, list[str]]:
    """A column of numbers to stand for labels that are too wide, and the key to it."""
    numbers = _Column(["point"], [str(i + 1) for i in range(len(labels[0].cells))])
    if _span([numbers, *labels]) <= WIDTH:
        return numbers, _lines([numbers, *labels])
    key = []
    for i, number in enumerate(numbers.cells):
        values = "  ".join(f"{label.heading[0]}={label.cells[i]}" for label in labels)
        key += _wrap(f"point {number}: {values}", indent="    ")
    return numbers, key


def _summarize(frame: pd.DataFrame, measures: Sequence[str] | None) -> pd.DataFrame:
    usual = ("mos", "visqol", "pesq", "stoi", name_scored_loss(frame))
    parameters = frame.attrs["parameters"]
    shown = measures or [name for name in usual if name in frame and name not in parameters]
    # Scores on two scales would pass for comparable in one column.
    return summarize(frame, [*parameters, *mixed_scales(frame)], shown or None)


def _measures(table: pd.DataFrame) -> list[str]:
    figures = table.columns[len(table.attrs["parameters"]) + 1 :]
    return [name for name in figures if f"{name}_low" in table and f"{name}_high" in table]


def format_sweep(
    frame: pd.DataFrame, measures: Sequence[str] | None = None, encoding: str = "utf-8"
) -> str:
    """The means of a sweep, in lines of at most WIDTH columns. It says if rows are left out."""
    table = _summarize(frame, measures)
    shown = table.head(MAX_ROWS)
    labels, same = [], []
    for name in table.attrs["parameters"]:
        heading = _printable(name, encoding)
        cells = [_printable(value, encoding) for value in shown[name]]
        if len(table) > 1 and table[name].map(str).nunique() == 1:
            same.append(f"{heading}={cells[0]}")
        else:
            labels.append(_Column([heading], cells, left=True))
    sign = "±" if _printable("±", encoding) == "±" else "+-"
    figures = [_Column(["runs"], [str(count) for count in shown["runs"]])]
    for name in _measures(table):
        texts = map(format_interval, shown[name], shown[f"{name}_low"], shown[f"{name}_high"])
        cells = [text.replace("±", sign) for text in texts]
        figures.append(_Column(_wrap(_printable(name, encoding), _MAX_HEADING), cells))

    parts = [_wrap("At every point: " + "  ".join(same), indent="    ")] if same else []
    room = min(_MAX_LABELS_WIDTH, WIDTH - len(_GAP) - max(column.width for column in figures))
    if labels and _span(labels) > room and _span([*labels, *figures]) > WIDTH:
        numbers, key = _number_points(labels)
        labels = [numbers]
        parts.append(key)
    parts += _blocks(labels, figures)
    notes = []
    if (table["runs"] > 1).any():
        notes.append(f"Means {sign} half the 95 % confidence interval over runs.")
    if len(table) > len(shown):
        notes.append(f"These are the first {len(shown)} of {len(table)} rows: summary.csv has all.")
    return "\n\n".join("\n".join(lines) for lines in [*parts, notes] if lines)
