# SPDX-License-Identifier: GPL-2.0-only
import pandas as pd
import pytest

from voipfec.report import SECTIONS, write_report

LABEL = "<i>$_{$&"


@pytest.fixture
def page(tmp_path):
    return lambda frame, **options: write_report(frame, tmp_path / "r.html", **options).read_text(
        encoding="utf-8"
    )


def schemes():
    return pd.DataFrame(
        {"fec": ["none", "none", LABEL, LABEL], "run": [1, 2, 1, 2], "mos": [2, 3, 3, 4.2]}
    )


def test_tables_have_the_intervals_and_labels_stay_text(page):
    frame = schemes().assign(warnings=LABEL, estimated=True)
    frame.attrs = {"versions": {"ns-3": "3.37"}, "failures": [{"run": 3, "error": LABEL}]}
    html = page(frame, title=LABEL)
    assert "<i>" not in html
    # Student's t with one degree of freedom is 12.706.
    for text in ("2.5 ± 6.4", "1.1 ± 1.3", "3.37", "<h2>Failures", "4 of 4 scores", "<img"):
        assert text in html


def test_one_run_with_its_own_measure_and_section(page):
    html = page(pd.DataFrame({"mine": [7.25]}), sections={**SECTIONS, "Audio": lambda _: "<hr>"})
    assert "<td>7.25</td>" in html
    assert "<h2>Audio" in html


def test_warnings_that_differ_in_a_value_are_counted_together(page):
    html = page(schemes().assign(warnings=["Ppl = 21 is high", "Ppl = 30.5 is high", "", None]))
    assert "<td>Ppl = 21 is high</td><td>2</td>" in html


def test_every_run_failed(page):
    frame = pd.DataFrame()
    frame.attrs = {"failures": [{"run": 1, "error": "crashed"}]}
    assert "crashed" in page(frame)


def test_scales_are_kept_apart(page):
    frame = pd.DataFrame({"run": 1, "mos": [2, 4], "scale": ["narrowband", "wideband"]})
    html = page(frame)
    assert "<td>2</td>" in html
    assert "<td>4</td>" in html


def test_many_parameters_from_csv(page, tmp_path):
    grid = {"a": [1, 2], "b": ["x", "y"], "c": ["1ms", "1s"], "fec": ["none", "rs"], "run": [1]}
    frame = pd.MultiIndex.from_product(grid.values(), names=list(grid)).to_frame(index=False)
    frame.assign(mine=range(16)).to_csv(tmp_path / "calls.csv")
    assert page(pd.read_csv(tmp_path / "calls.csv")).count("<img") == 4


def test_the_loss_beside_the_score_is_what_was_scored(page):
    frame = schemes().assign(residual_loss_pct=6.8)
    assert "<td>6.8 ± 0</td>" in page(frame)
    html = page(frame.assign(scored_loss_pct=9.9))
    assert "<td>9.9 ± 0</td>" in html
    assert "residual_loss_pct" not in html


def test_an_unknown_measure_is_named(page):
    with pytest.raises(ValueError, match="'mso' is not a measure"):
        page(schemes(), measures=["mso"])
