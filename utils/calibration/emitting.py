# SPDX-License-Identifier: GPL-2.0-only
"""Writes the constants in the order of struct Calibration, in model/quality/calibration.h."""

import re
import textwrap
from collections.abc import Iterable

import libopus
import pandas as pd
from common import ROOT
from fitting_opus import SERIES

from voipfec import listening

_FILE = """\
// SPDX-License-Identifier: GPL-2.0-only

// Written by "make calibrate", with {libopus} and visqol-python {visqol}. Do not edit.

#include "calibration.h"

namespace ns3::voip
{{

const Calibration&
GetCalibration()
{{
    // clang-format off
    static const Calibration calibration{{
{body}
    }};
    // clang-format on
    return calibration;
}}

}} // namespace ns3::voip
"""


def _braces(value: object) -> str:
    if isinstance(value, Iterable):
        return "{" + ", ".join(map(_braces, value)) + "}"
    return str(value).lower() if str(value) in ("True", "False") else f"{value:g}"


def _wrap(value: object, depth: int = 2) -> str:
    indent = "    " * depth
    # A short list stays on one line.
    text = re.sub(r"\{[^{}]{1,50}\}", lambda short: short[0].replace(" ", "~"), _braces(value))
    lines = textwrap.fill(text + ",", 100, initial_indent=indent, subsequent_indent=indent + " ")
    return lines.replace("~", " ")


def _table(rows: Iterable[object]) -> str:
    return "\n".join(["        {", *(_wrap(row, 3) for row in rows), "        },"])


def write(
    bursts: list[float],
    copy_harm: float,
    amr: pd.DataFrame,
    thresholds: pd.DataFrame,
    opus: pd.DataFrame,
) -> None:
    active, quiet = libopus.find_runs()
    digits = {"rate": 3, "ie": 2, "bpl": 2, "size": 3, "spread": 2}
    members = {
        "bursts": _wrap([round(exponent, 2) for exponent in bursts]),
        "copyHarm": _wrap(round(copy_harm, 2)),
        "amr": _wrap(amr[["Ie", "Bpl"]].to_numpy()),
        "active": _wrap(active),
        "quiet": _wrap(quiet),
        "expectedPcts": _wrap(libopus.EXPECTED_PCTS),
        "thresholds": _table(
            [*form, rows["copies"], rows["whole_band"]]
            for form, rows in thresholds.groupby(SERIES[:3])
        ),
        "opus": _table(
            [*setting, rows[list(digits)].round(digits).to_numpy()]
            for setting, rows in opus.groupby(SERIES)
        ),
    }
    body = "\n".join(f"        // {name}\n{text}" for name, text in members.items())
    versions = {"libopus": libopus.VERSION, "visqol": listening.versions()["visqol-python"]}
    (ROOT / "model/quality/calibration-data.cc").write_text(_FILE.format(body=body, **versions))
