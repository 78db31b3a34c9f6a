# SPDX-License-Identifier: GPL-2.0-only
"""Ie, Bpl and packet sizes for each measured setting of Opus, and the harm of an in-band copy."""

import libopus
import numpy as np
import pandas as pd
from common import program
from measuring import PUBLISHED_KBPS, TOO_SOON
from scales import WORST, LossFit, Scale, bend, fit_loss, select_lossy
from scipy.optimize import isotonic_regression

SERIES = ["wideband", "variable", "ms", "expected_pct", "narrowed"]
_REAL_FALL = 0.1  # A smaller fall of ViSQOL at a higher rate is taken for noise.


def find_copy_harm(scale: Scale, copies: pd.DataFrame, calls: pd.DataFrame) -> float:
    """What single losses add to the odds when their copies are played, over when they are not."""
    lossy = select_lossy(pd.concat([copies, calls[calls["loss"] == "none"]]))
    added = scale.odds(lossy["visqol"]) - scale.odds(lossy["lossless"])
    unused = (lossy["playout"] == TOO_SOON).to_numpy()
    return float(added[~unused].sum() / added[unused].sum())


def _smooth(visqol: "pd.Series[float]") -> "pd.Series[float]":
    """By rising rate. Large falls stay: libopus changes its method there, or is overdriven."""
    stretches = visqol.groupby((visqol.diff() < -_REAL_FALL).cumsum())
    return stretches.transform(lambda stretch: isotonic_regression(stretch).x)


def _describe(settings: pd.DataFrame) -> pd.DataFrame:
    """What Bpl may depend on."""
    features = {
        "constant": 1,
        "impairment": settings["raw"] / WORST,
        "copies": settings["expected_pct"] > 0,
        "celt": settings["celt"] & (settings["ms"] >= 10),  # Shorter frames are always CELT.
    }
    return pd.DataFrame(features | {f"{ms}ms": settings["ms"] == ms for ms in (2.5, 5, 10, 60)})


def _read_published(table: pd.DataFrame, wideband: bool) -> pd.DataFrame:
    """The published constants, with the index of their settings in the table."""
    usual = table[(table["ms"] == 20) & ~table["variable"] & (table["expected_pct"] == 0)]
    rates = PUBLISHED_KBPS[wideband]
    scores = [program("score", codec=f"opus:rate={kbps}kbps") for kbps in rates]
    # The table's rates are rounded to whole bytes.
    index = [(usual["rate"] - kbps).abs().idxmin() for kbps in rates]
    return pd.DataFrame(scores, index)[["ie", "bpl"]]


def fit_band(scale: Scale, calls: pd.DataFrame, copy_harm: float) -> tuple[pd.DataFrame, LossFit]:
    """A row for each setting, by series and rising rate. `raw` and `raw_bpl` are not yet bent."""
    lossless = calls[calls["loss"] == "none"].assign(spread=lambda c: c["sd"] / c["bytes"])
    keys = [*SERIES, "rate", "bps", "codec", "fec"]
    table = lossless.groupby(keys)[["visqol", "bytes", "spread"]].mean().reset_index()
    table["size"] = (table["bytes"] * 8000 / table["ms"] / table["bps"]).where(table["variable"], 1)
    table["raw"] = scale.impairment(table.groupby(SERIES)["visqol"].transform(_smooth))
    table["celt"] = [
        libopus.uses_celt(libopus.Format(wideband, variable, ms), bps, pct)
        for wideband, variable, ms, pct, bps in table[[*SERIES[:4], "bps"]].itertuples(index=False)
    ]

    lossy = select_lossy(calls).merge(table[["codec", "fec", "raw", "celt"]])
    loss = fit_loss(scale, lossy, _describe(lossy), copy_harm)
    table["raw_bpl"] = loss.bpl(_describe(table))

    # A setting beside a published one must not score far from it.
    published = _read_published(table, bool(table["wideband"].iloc[0]))
    ours = table.loc[published.index]
    table["ie"] = bend(table["raw"], ours["raw"], published["ie"])
    table["bpl"] = table["raw_bpl"] * np.exp(np.log(published["bpl"] / ours["raw_bpl"]).mean())
    table.loc[published.index, ["ie", "bpl"]] = published
    table["published"] = table.index.isin(published.index)
    return table, loss


def add_ceilings(table: pd.DataFrame) -> pd.DataFrame:
    """With copies a variable rate levels off, so these series go on to the highest rate."""
    varying = table[table["variable"] & (table["expected_pct"] > 0) & ~table["narrowed"]]
    added = []
    for last in varying.groupby(SERIES).tail(1).to_dict("records"):
        form = libopus.Format(last["wideband"], True, last["ms"])
        ceiling = libopus.find_ceiling(form, last["expected_pct"])
        for bps in np.geomspace(last["bps"], libopus.MAX_BPS, 7)[1:]:
            size = min(last["size"], ceiling / bps)
            added.append(last | {"rate": last["rate"] * bps / last["bps"], "size": size})
    return pd.concat([table, pd.DataFrame(added)], ignore_index=True)
