# SPDX-License-Identifier: GPL-2.0-only
"""What the scripts that make the manual's figures and tables share."""

import json
import os
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from PIL import Image
from scipy import stats

ROOT = Path(__file__).resolve().parents[2]
OUT = ROOT / "doc" / "figures"
PROGRAM = os.environ.get("VOIP_FEC", ROOT / "build" / "voip-fec")
# About a minute of each of three voices, from Debian's packages of Asterisk's prompts
TALKERS = [
    Path("/usr/share/asterisk/sounds", voice, "demo-instruct.wav")
    for voice in ("en_US_f_Allison", "fr_CA_f_June", "it_IT_m_Carlo")
]


def program(command: str, **options: object) -> dict[str, Any]:
    """The JSON of one voip-fec command. Each call is a process, so threads can share the work."""
    words = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    done = subprocess.run([PROGRAM, command, *words, "--json"], stdout=subprocess.PIPE, check=True)
    result: dict[str, Any] = json.loads(done.stdout)
    return result


def write_delays(file: Path, delay_ms: Callable[[int], float], seconds: int) -> Path:
    """A schedule without loss, from the delay at each second."""
    rows = "".join(f"{second},0,1,{delay_ms(second)}\n" for second in range(seconds))
    file.write_text("time_s,loss_pct,burst_ratio,delay_ms\n" + rows)
    return file


def interval(values: "pd.Series[float]", digits: int = 1) -> str:
    """The mean, and half its 95 % confidence interval."""
    half = stats.t.ppf(0.975, len(values) - 1) * values.sem()
    return f"{values.mean():.{digits}f} ± {half:.{digits}f}"


def save_figure(figure: Figure, name: str) -> None:
    figure.savefig(OUT / f"{name}.png", dpi=100, metadata={"Software": None})


def save_small(figure: Figure, name: str) -> None:
    save_figure(figure, name)
    with Image.open(path := OUT / f"{name}.png") as image:
        image.convert("RGB").quantize(64, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def save_table(table: pd.DataFrame, name: str) -> None:
    """For a csv-table directive."""
    table.to_csv(OUT / f"{name}.csv", index=False, float_format="%.2f")
