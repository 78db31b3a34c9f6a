import csv
import math

import pandas as pd
import pytest
from scipy import stats

from voipfec.sweeps import paired_differences, summarize
from voipfec.sweeps.tables import write_csv


def test_calls_of_a_run_are_one_observation():
    frame = pd.DataFrame({"fec": "a", "run": [1, 1, 2, 2, 3, 3], "r": [0, 2, 1, 3, 2, 4]})
    row = summarize(frame).iloc[0]
    assert (row["runs"], row["r"]) == (3, 2)
    half = 4.303 / math.sqrt(3)  # From a table of Student's t
    assert (row["r_low"], row["r_high"]) == pytest.approx((2 - half, 2 + half), abs=1e-3)
    assert math.isnan(summarize(frame[frame["run"] == 1])["r_low"][0])


def test_differences_pair_by_run_and_skip_runs_without_a_partner():
    frame = pd.DataFrame(
        {
            "fec": ["rs"] * 4 + ["none"] * 3,
            "run": [4, 3, 2, 1, 1, 2, 3],
            "r": [99, 34, 22, 11, 10, 20, 30],
        }
    )
    (row,) = paired_differences(frame).to_dict("records")
    expected = stats.ttest_rel([11, 22, 34], [10, 20, 30]).confidence_interval()
    assert (row["fec"], row["runs"]) == ("rs", 3)
    assert (row["r_low"], row["r_high"]) == pytest.approx(tuple(expected))
    with pytest.raises(ValueError, match="'xor' is not a value of fec"):
        paired_differences(frame, baseline="xor")


def test_labels_stay_text_in_csv(tmp_path):
    write_csv(pd.DataFrame({"=a": ["=1+1", "@b", -3, "c\r=d"], "r": -1.5}), tmp_path / "t.csv")
    with open(tmp_path / "t.csv", newline="") as file:
        labels, numbers = zip(*csv.reader(file), strict=True)
    assert labels == ("'=a", "'=1+1", "'@b", "-3", "c\r=d")
    assert numbers[1] == "-1.5"
