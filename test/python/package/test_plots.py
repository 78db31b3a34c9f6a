# SPDX-License-Identifier: GPL-2.0-only
import io

import pandas as pd
import pytest
from conftest import ROOT

import voipfec
from voipfec import plots


def study(leads=(1, 1.1, 0.9), scheme="rs"):
    """Runs differ far more than schemes do, so only a paired comparison sees the lead."""
    return pd.DataFrame(
        {"loss": f"gilbert:loss={loss}%,burst={burst}", "fec": fec, "run": run, "call": 0}
        | {"mos": 10 * run + loss + (lead if fec == scheme else 0), "scale": "narrowband"}
        for loss in (10, 2)
        for burst in (1, 4)
        for fec in ("none", scheme)
        for run, lead in enumerate(leads)
    )


def one_burst(frame):
    return frame[frame.loss.str.endswith("burst=4")]


def test_curve_has_a_numeric_axis_and_students_interval():
    axes = plots.curve(one_burst(study()), "loss").axes[0]
    assert axes.get_xlabel() == "loss (%)"
    assert axes.lines[0].get_xydata().tolist() == [[2, 12], [10, 20]]
    half = 4.302653 * 10 / 3**0.5
    assert axes.collections[1].get_segments()[0][:, 1] == pytest.approx([12 - half, 12 + half])


def test_units_are_converted():
    frame = pd.DataFrame({"d": ["1s", "0", "20ms"], "run": 1, "mos": [1, 3, 2]})
    assert list(plots.curve(frame, "d").axes[0].lines[0].get_xdata()) == [0, 20, 1000]


def test_hidden_parameters_and_mixed_scales_are_refused():
    with pytest.raises(ValueError, match="'loss' varies"):
        plots.curve(study(), "loss.burst")
    with pytest.raises(ValueError, match="'fec' varies"):
        plots.curve(study(), "loss", by=None)
    frame = study()
    frame.loc[frame.fec == "rs", "scale"] = "wideband"
    with pytest.raises(ValueError, match="wideband"):
        plots.best_scheme(frame)


@pytest.mark.parametrize(
    ("leads", "higher", "mark", "hatched"),
    [
        ((1, 1.1, 0.9), True, "(2)", False),
        ((1, 1.1, 0.9), False, "(1)", False),
        ((1, -1, 0.5), True, "(2)", True),
        ((1,), True, "(2)", True),
        ((0, 0), True, "tie", True),
    ],
)
def test_best_scheme_marks_doubtful_leads(leads, higher, mark, hatched):
    axes = plots.best_scheme(study(leads), higher_is_better=higher).axes[0]
    assert [text.get_text().split()[0] for text in axes.texts] == [mark] * 4
    assert [bool(cell.get_hatch()) for cell in axes.patches] == [hatched] * 4


def test_labels_stay_text():
    figure = plots.curve(one_burst(study(scheme=r"_$\bad{$")), "loss", title=r"$\bad{$")
    figure.savefig(io.BytesIO(), format="svg")
    assert figure.legends[0].get_texts()[1].get_text() == r"_\$\bad{\$"


def test_timeline_shows_one_call_and_no_delay_in_an_outage():
    windows = pd.DataFrame({"call": [0, 0, 1], "start_s": [0, 5, 0], "mos": [4, 1, 3]}).assign(
        residual_loss_pct=0, network_loss_pct=0, mouth_to_ear_ms=[90, 0, 90], network_delay_ms=30
    )
    with pytest.raises(ValueError, match="'call' varies"):
        plots.timeline(windows)
    score, _, delay = plots.timeline(windows, call=0).axes
    assert list(score.lines[0].get_ydata()) == [4, 1]
    assert pd.isna(delay.lines[0].get_ydata()).tolist() == [False, True]
    _, loss, _ = plots.timeline(windows.assign(scored_loss_pct=9.9), call=0).axes
    assert (loss.lines[0].get_label(), list(loss.lines[0].get_ydata())) == ("scored", [9.9, 9.9])


def test_timeline_takes_the_windows_of_a_run():
    calls = voipfec.run(loss="3%", calls=2, duration="10s", windows=True)
    second = [window["mos"] for window in calls.attrs["windows"] if window["call"] == 1]
    for figure in (plots.timeline(calls, call=1), plots.timeline(calls[calls.call == 1])):
        assert list(figure.axes[0].lines[0].get_ydata()) == second
    with pytest.raises(ValueError, match="windows=True"):
        plots.timeline(voipfec.run(duration="1s"))


def test_a_maps_labels_do_not_cover_each_other():
    """Most of this map's nodes are close together, at one end of a long link."""
    topology = f"map:file={ROOT / 'examples/atlantic.graphml'}"
    calls = voipfec.run(topology=topology, calls=20, loss="3%", duration="2s", hops=True)
    figure = plots.topology(calls)
    figure.draw_without_rendering()
    labels = {text.get_text(): text.get_window_extent() for text in figure.axes[0].texts}
    assert {node["name"] for node in calls.attrs["nodes"]} < set(labels)
    boxes = list(labels.values())
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * len(boxes)
