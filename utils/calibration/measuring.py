# SPDX-License-Identifier: GPL-2.0-only
"""Makes the calls that the constants are fitted to, and saves them in build/calibration."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass, replace
from itertools import product
from pathlib import Path

import libopus
import numpy as np
import pandas as pd
import talkers
from hearing import WORK, Call, hear, rate_files
from libopus import Format

AMR = [f"amr:mode={kbps}" for kbps in (4.75, 5.15, 5.9, 6.7, 7.4, 7.95, 10.2, 12.2)]
AMR_WB = [
    f"amr-wb:mode={kbps}" for kbps in (6.6, 8.85, 12.65, 14.25, 15.85, 18.25, 19.85, 23.05, 23.85)
]
# The codecs whose Ie is in G.113. Its values for G.711 are those of 10 ms packets.
G711 = "g711:ptime=10ms"
NARROW_ANCHORS = [G711, "g726:mode=40", "g726", "g729a", "gsm-fr", "g726:mode=24", "g726:mode=16"]
WIDE_ANCHORS = ["g722", "g722:mode=56", "g722:mode=48", *AMR_WB]
UNCODED = "uncoded"  # Wideband speech as it was spoken, whose Ie is 0 by definition
TOO_SOON = "fixed:buffer=5ms"  # The next packet, and the copy in it, come too late for this.

_KBPS = [6, 7, 8, 9, 10, 12, 14, 16, 20, 24, 32, 48, 64, 72, 80, 128, 180, 256, 510]
# The rates, by band, for which constants are published: at a constant rate in 20 ms frames.
PUBLISHED_KBPS = {False: [6, 7, 8, 9, 10, 11], True: [12, 13, 14, 15]}
_PACKET_MS = [2.5, 5, 10, 20, 60]
_COPY_MS = [10, 20, 40, 60]
# libopus narrows the band only above 5 %, and makes its copies no better above 13 %.
_EXPECTED_PCTS = [2, 6, 13, 25]
_MULTIPLES = [1, 1.15, 1.35, 1.7, 2.5, 4, 7]  # Of the least rate with copies in the whole band
_MAX_BYTES = 1400
_OPUS_CALLS_WITH_LOSS = 1800
_MOST_LOSS_PCT = 22  # A little past the E-model's range


@dataclass(frozen=True)
class Setting:
    """A point of one of the series in model/quality/calibration.h."""

    wideband: bool
    variable: bool
    ms: float
    bps: int
    rate: float
    expected_pct: int = 0
    narrowed: bool = False

    def call(self, talker: str, loss: str = "none", run: int = 1) -> Call:
        band, vbr = "wide" if self.wideband else "narrow", str(self.variable).lower()
        codec = f"opus:rate={self.bps}bps,band={band},vbr={vbr},frame-time={self.ms}ms"
        fec = f"opus:loss={self.expected_pct}%" if self.expected_pct else "none"
        return Call(talker, codec, fec, loss, run)


def _formats(times: list[float] | list[int]) -> list[Format]:
    return [Format(*each) for each in product((False, True), (False, True), times)]


def measure_thresholds() -> pd.DataFrame:
    cases = list(product(_formats(_COPY_MS), libopus.EXPECTED_PCTS))
    with ProcessPoolExecutor() as pool:
        found = pool.map(libopus.find_thresholds, *zip(*cases, strict=True), chunksize=8)
        return pd.DataFrame(
            asdict(form) | {"expected_pct": pct, "copies": copies, "whole_band": whole_band}
            for (form, pct), (copies, whole_band) in zip(cases, found, strict=True)
        )


def _fit_rates(form: Format, wanted: list[float], up: bool = False) -> list[int]:
    """The rates that Opus has in this format, with constant ones rounded to whole bytes."""
    sizes = np.array(wanted) * form.ms / 8000
    if not form.variable:
        sizes = np.ceil(sizes - 0.01) if up else np.floor(sizes + 0.5)
    rates = np.ceil(sizes[(sizes >= 3) & (sizes <= _MAX_BYTES)] * 8000 / form.ms - 1e-6)
    return sorted({int(rate) for rate in rates.clip(6000, 510000)})


def _list_settings(thresholds: pd.DataFrame) -> list[Setting]:
    settings = [
        Setting(**asdict(form), bps=bps, rate=bps / 1000)
        for form in _formats(_PACKET_MS)
        for bps in _fit_rates(
            form,
            [1000 * kbps for kbps in _KBPS + (form.ms == 20) * PUBLISHED_KBPS[form.wideband]],
        )
    ]
    measured = thresholds["ms"].isin(_PACKET_MS) & thresholds["expected_pct"].isin(_EXPECTED_PCTS)
    for wideband, variable, ms, pct, copies, whole in thresholds[measured].itertuples(index=False):
        form = Format(wideband, variable, ms)
        for bps in _fit_rates(form, [multiple * whole for multiple in _MULTIPLES], up=True):
            settings.append(Setting(wideband, variable, ms, bps, bps / whole, pct))
        if whole > copies:
            step = 50 if variable else 8000 / ms
            for bps in _fit_rates(form, [copies, whole - step], up=True):
                settings.append(Setting(wideband, variable, ms, bps, bps / copies, pct, True))
    return settings


def _draw_loss(random: np.random.Generator, ms: float = 20) -> str:
    """Independent loss, or bursts that last up to about 100 ms on average."""
    ratio = 1 if random.random() < 0.45 else 1 + random.uniform(0, 4) * 20 / ms
    return f"gilbert:loss={random.uniform(1, _MOST_LOSS_PCT):.1f}%,burst-ratio={ratio:.2f}"


def measure_opus(thresholds: pd.DataFrame) -> pd.DataFrame:
    """Every setting without loss, and a random sample of settings on random channels."""
    settings = _list_settings(thresholds)
    cases = [(setting, setting.call(talker)) for setting in settings for talker in talkers.FITTED]
    # Most of the sample is of the settings that people use.
    weights = np.array(
        [
            (1 + s.wideband) * (1 + 2 * (s.ms == 20)) / (1 + 2 * (s.bps > 80000))
            / (1 + (s.expected_pct > 0))
            for s in settings
        ]
    )  # fmt: skip
    random = np.random.default_rng(1)
    names = list(talkers.FITTED)
    drawn = random.choice(len(settings), _OPUS_CALLS_WITH_LOSS, p=weights / weights.sum())
    for run, setting in enumerate((settings[index] for index in drawn), 1):
        loss = _draw_loss(random, setting.ms)
        cases.append((setting, setting.call(names[run % len(names)], loss, run)))
    described = pd.DataFrame(asdict(setting) for setting, _ in cases)
    return described.join(hear([call for _, call in cases], "Opus"))


def measure_copies(thresholds: pd.DataFrame) -> pd.DataFrame:
    """The same packets with the same single losses, played with their copies and without."""
    settings = [
        s
        for s in _list_settings(thresholds)
        if s.ms == 20 and s.variable and s.expected_pct and not s.narrowed and 1.1 < s.rate < 3
    ]
    cases = []
    for run, (setting, talker) in enumerate(product(settings, talkers.FITTED), 1):
        call = setting.call(talker, "gilbert:loss=12%,burst=1", run)
        cases += [(setting, call), (setting, replace(call, playout=TOO_SOON))]
    described = pd.DataFrame(asdict(setting) for setting, _ in cases)
    return described.join(hear([call for _, call in cases], "Copies"))


def measure_others() -> pd.DataFrame:
    """AMR, and the codecs that G.113 lists, without loss and on random channels."""
    calls = [
        Call(talker, codec)
        for codec in (*AMR, *NARROW_ANCHORS, *WIDE_ANCHORS)
        for talker in talkers.FITTED
    ]
    random = np.random.default_rng(2)
    lossy = dict.fromkeys(AMR, 10) | dict.fromkeys(AMR_WB, 6) | {"g722": 12, "g729a": 20, G711: 12}
    for (codec, count), talker in product(lossy.items(), talkers.FITTED):
        calls += [
            Call(talker, codec, "none", _draw_loss(random), len(calls) + i) for i in range(count)
        ]
    uncoded = []
    with tempfile.TemporaryDirectory() as folder:
        for talker in talkers.FITTED:
            path = talkers.write(Path(folder, "in.wav"), talkers.clip(talker))
            row = {"scale": "wideband", "ie": 0, "visqol": rate_files(path, path)}
            uncoded.append(asdict(Call(talker, UNCODED)) | row)
    return pd.concat([hear(calls, "Other codecs"), pd.DataFrame(uncoded)], ignore_index=True)


def load(name: str) -> pd.DataFrame:
    """One of the tables that main() has saved."""
    return pd.read_csv(WORK / f"{name}.csv")


def main() -> None:
    WORK.mkdir(parents=True, exist_ok=True)
    thresholds = measure_thresholds()
    thresholds.to_csv(WORK / "thresholds.csv", index=False)
    measure_others().to_csv(WORK / "others.csv", index=False)
    measure_copies(thresholds).to_csv(WORK / "copies.csv", index=False)
    measure_opus(thresholds).to_csv(WORK / "opus.csv", index=False)


if __name__ == "__main__":
    main()
