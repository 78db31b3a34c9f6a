# SPDX-License-Identifier: GPL-2.0-only
"""Judges the built program on the talkers that took no part in the fit."""

import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

import measuring
import numpy as np
import pandas as pd
import talkers
from common import PROGRAM, program, save_table
from hearing import WORK, Call, hear

APART = 0.2  # A smaller difference in ViSQOL is not taken for an order.
CHANNELS = ["none", "4%", "15%", "gilbert:loss=10%,fade=60ms"]
_PARITY = ["red:depth=1", "red:depth=2", "rs:data=5,parity=2", "xor:data=3"]

# How many settings each talker speaks on every channel, and of which codecs.
_OTHERS = {
    "AMR": (10, measuring.AMR),
    "AMR-WB": (10, measuring.AMR_WB),
    "G.722": (4, ["g722", "g722:mode=56", "g722:mode=48"]),
    "G.711": (4, ["g711", "g711:plc=false"]),
    "G.726": (4, [f"g726:mode={kbps}" for kbps in (16, 24, 32, 40)]),
    "G.729A": (4, ["g729a"]),
    "GSM-FR": (4, ["gsm-fr"]),
}
_OPUS = {"Opus, wideband": (26, "wide", 10, 72), "Opus, narrowband": (12, "narrow", 6, 40)}

_WIRE_CASES = [
    ("rate=32kbps", "opus"),
    ("rate=8kbps,vbr=true", "none"),
    ("rate=16kbps,vbr=true", "none"),
    ("rate=32kbps,vbr=true", "opus"),
    ("rate=64kbps,vbr=true", "none"),
    ("rate=48kbps,vbr=true,frame-time=5ms", "none"),
    ("rate=24kbps,vbr=true,frame-time=60ms", "red"),
    ("rate=24kbps,vbr=true", "rs"),
    ("rate=24kbps,dtx=true", "none"),
    ("rate=32kbps,vbr=true,dtx=true", "opus"),
]


def _draw_opus(random: np.random.Generator, band: str, low: int, high: int) -> tuple[str, str]:
    ms = random.choice([2.5, 5, 10, 20, 40, 60], p=[0.05, 0.07, 0.15, 0.48, 0.15, 0.1])
    kbps = round(low * (high / low) ** random.random())
    keys = f"rate={max(kbps, 12) if ms < 5 else kbps}kbps,band={band},frame-time={ms:g}ms"
    keys += ",vbr=true" * (random.random() < 0.5) + ",dtx=true" * (random.random() < 0.2)
    kind = random.random()
    if kind < 0.4 and ms >= 10:
        return f"opus:{keys}", f"opus:loss={random.choice([3, 5, 10, 15, 20, 30])}%"
    return f"opus:{keys}", str(random.choice(_PARITY)) if kind > 0.8 else "none"


def is_accepted(codec: str, fec: str) -> bool:
    """A random setting may be one that Opus lacks, or be too large for a packet."""
    words = ["run", "--dry-run", f"--codec={codec}", f"--fec={fec}"]
    return subprocess.run([PROGRAM, *words], capture_output=True, check=False).returncode == 0


def _draw_settings(random: np.random.Generator) -> list[tuple[str, str, str]]:
    """The family, the codec and the scheme of each."""
    drawn = [
        (family, *_draw_opus(random, band, low, high))
        for family, (count, band, low, high) in _OPUS.items()
        for _ in range(count)
    ]
    for family, (count, codecs) in _OTHERS.items():
        for index in range(count):
            fec = str(random.choice(_PARITY)) if index % 2 else "none"
            codec = str(random.choice(codecs))
            if random.random() < 0.3:
                codec += ("," if ":" in codec else ":") + "ptime=40ms"
            drawn.append((family, codec, fec))
    return [setting for setting in dict.fromkeys(drawn) if is_accepted(*setting[1:])]


def hear_settings(names: list[str], seed: int) -> pd.DataFrame:
    """Each talker has its own random settings. A row is the mean of two calls."""
    random = np.random.default_rng(seed)
    cases = [
        (family, Call(talker, codec, fec, loss, 2 * number + clip, clip))
        for number, talker in enumerate(names)
        for (family, codec, fec), loss, clip in product(_draw_settings(random), CHANNELS, (1, 2))
    ]
    calls = hear([call for _, call in cases], "Checking")
    rows = calls.assign(family=[family for family, _ in cases]).groupby(
        ["family", "scale", "talker", "codec", "fec", "loss"], as_index=False
    )
    return rows[["visqol", "mos_listening"]].mean()


def find_pairs(calls: pd.DataFrame) -> pd.DataFrame:
    """Settings of one talker on one channel, of which the first sounds clearly better."""
    pairs = calls.merge(calls, on=["talker", "loss", "scale"], suffixes=("", "_worse"))
    pairs = pairs[pairs["visqol"] > pairs["visqol_worse"] + APART]
    return pairs.assign(right=100.0 * (pairs["mos_listening"] > pairs["mos_listening_worse"]))


def tabulate_order(pairs: pd.DataFrame) -> pd.DataFrame:
    alike = pairs["family"] == pairs["family_worse"]
    groups = {family: pairs[alike & (pairs["family"] == family)] for family in _OPUS | _OTHERS}
    groups["AMR with the same FEC"] = groups["AMR"].query("fec == fec_worse")
    for scale in ("wideband", "narrowband"):
        groups[f"Two {scale} codecs"] = pairs[~alike & (pairs["scale"] == scale)]
    return pd.DataFrame(
        {
            "Settings of": name,
            "Pairs": len(group),
            "In order, %": f"{group['right'].mean():.1f}",
            "Worst talker, %": f"{group.groupby('talker')['right'].mean().min():.1f}",
        }
        for name, group in groups.items()
    )


def tabulate_wire_rate() -> pd.DataFrame:
    def measure(case: tuple[str, str]) -> dict[str, object]:
        def rate(**options: object) -> float:
            call = {"topology": "direct", "codec": f"opus:{case[0]}", "fec": case[1]}
            return float(program("run", **call, **options)["calls"][0]["wire_kbps"])

        imitated = rate(duration="600s")
        real = np.array([rate(speech=path, vad="false", duration="28.8s") for path in paths])
        errors = 100 * (imitated / real - 1)
        return {
            "Opus": case[0].replace(",", ", "),
            "FEC": case[1],
            "Without speech, kbit/s": f"{imitated:.1f}",
            "With speech": f"{real.mean():.1f}",
            "Error for each talker, %": f"{errors.min():+.1f} to {errors.max():+.1f}",
        }

    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        paths = [
            talkers.write(Path(folder, f"{name}.wav"), talkers.speech(name))
            for name in talkers.HELD_OUT
        ]
        return pd.DataFrame(pool.map(measure, _WIRE_CASES))


def main() -> None:
    calls = hear_settings(list(talkers.HELD_OUT), seed=3)
    calls.to_csv(WORK / "held-out.csv", index=False)
    tables = {"order": tabulate_order(find_pairs(calls)), "wire": tabulate_wire_rate()}
    for name, table in tables.items():
        print(table.to_string(index=False))
        save_table(table, f"calibration-{name}")


if __name__ == "__main__":
    main()
