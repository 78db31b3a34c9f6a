"""The table that voip-fec-sweep prints."""

import re

import pandas as pd
import pytest

from voipfec.sweeps.terminal import format_sweep


def sweep(grid, measures):
    """Measure m of point p is 1000 p + m ± 6.4, so each figure tells where it belongs."""
    axes = grid | {"run": [1, 2]}
    frame = pd.MultiIndex.from_product(axes.values(), names=list(axes)).to_frame(index=False)
    for m, name in enumerate(measures):
        frame[name] = 1000 * (frame.index // 2) + m + frame["run"] - 1.5
    frame.attrs["parameters"] = list(grid)
    return frame


@pytest.mark.parametrize(("axes", "letters"), [(0, 1), (1, 4), (3, 25), (5, 30), (2, 230)])
@pytest.mark.parametrize("count", [1, 4, 40])
def test_every_label_and_figure_fits(axes, letters, count):
    grid = {f"axis{a}": [f"{a}{v}".ljust(letters, "x") for v in "ab"] for a in range(axes)}
    measures = [f"m{m}".ljust(1 + 4 * m, "_") for m in range(count)]
    text = format_sweep(sweep(grid | {"codec": ["g729a"]}, measures))
    assert max(map(len, text.splitlines())) <= 100
    figures = sorted(map(float, re.findall(r"([\d.]+) ± 6\.4", text)))
    assert figures == [1000 * p + m for p in range(2**axes) for m in range(count)]
    joined = "".join(text.split())
    assert all(label in joined for labels in [*grid.values(), ["g729a"]] for label in labels)


def test_a_numbered_point_keeps_its_figures():
    text = format_sweep(sweep({"loss": ["a" * 85, "b" * 85]}, ["mos"]))
    assert re.search(r"^ +2  b{85}$", text, re.MULTILINE)
    assert re.search(r"^ +2 +2 +1000\.0 ± 6\.4$", text, re.MULTILINE)


def test_rows_that_are_left_out_are_counted():
    assert "first 60 of 70 rows" in format_sweep(sweep({"n": range(70)}, ["mos"]))


def test_wide_and_escaped_letters_count():
    frame = sweep({"name": ["語" * 70, "ö" * 70]}, ["mos"])
    assert max(len(line) + line.count("語") for line in format_sweep(frame).splitlines()) <= 100
    text = format_sweep(frame, encoding="ascii")
    assert text.isascii()
    assert max(map(len, text.splitlines())) <= 100


def test_scores_on_two_scales_are_marked():
    frame = sweep({"codec": ["g711", "g722"]}, ["mos"])
    frame["scale"] = ["narrowband"] * 2 + ["wideband"] * 2
    assert re.search(r"g722 +wideband +2 +1000", format_sweep(frame))
