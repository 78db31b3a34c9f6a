# SPDX-License-Identifier: GPL-2.0-only
"""Fits the constants to the saved calls, and writes them as C++ and as the manual's tables."""

import emitting
import fitting_opus
import measuring
import numpy as np
import pandas as pd
from common import save_small, save_table
from matplotlib.figure import Figure
from scales import LossFit, Scale, bend, fit_loss, select_lossy
from scipy.optimize import isotonic_regression

# AMR-WB's values are left out: ViSQOL is much harder on such codecs than G.113 is.
ANCHORS = {
    "wideband": [measuring.UNCODED, "g722", "g722:mode=56", "g722:mode=48"],
    "narrowband": measuring.NARROW_ANCHORS,
}


def _constant(calls: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame({"constant": 1}, calls.index)


def fit_amr(scale: Scale, calls: pd.DataFrame, lossless: pd.DataFrame) -> pd.DataFrame:
    """Relative to G.729A, which is a codec of the same kind and has both constants in G.113."""
    kbps = pd.Series({codec: codec.split("=")[1] for codec in measuring.AMR})
    features = _constant(kbps.to_frame()).assign(rate=np.log(kbps.astype(float)))
    lossy = select_lossy(calls)
    amr, anchor = lossy[lossy["codec"].isin(kbps.index)], lossy[lossy["codec"] == "g729a"]
    bpl = fit_loss(scale, amr, features.loc[amr["codec"]]).bpl(features)
    anchor_bpl = fit_loss(scale, anchor, _constant(anchor)).bpl(_constant(anchor))[0]
    print(f"G.729A's Bpl fits as {anchor_bpl:.1f}")
    visqol = lossless.loc[measuring.AMR, "visqol"]
    ours = scale.impairment(lossless.loc[["g729a"], "visqol"])
    ie = bend(scale.impairment(isotonic_regression(visqol).x), ours, anchor["ie"].iloc[0])
    return pd.DataFrame(
        {
            "Mode": kbps,
            "ViSQOL": visqol,
            "Ie": ie.round(1),
            "Bpl": (bpl * anchor["bpl"].iloc[0] / anchor_bpl).round(1),
        }
    )


def fit_bursts(scale: Scale, calls: pd.DataFrame, codecs: list[str]) -> LossFit:
    lossy = select_lossy(calls[calls["codec"].isin(codecs)])
    return fit_loss(scale, lossy, _constant(lossy))


def tabulate_anchors(scales: dict[str, Scale], lossless: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Scale": f"{name}: top {scale.top:.2f}, knee {scale.knee:.2f}",
            "Codec": codec,
            "ViSQOL": visqol,
            "Ie on the scale": f"{scale.impairment(visqol):.1f}",
            "Ie in G.113": f"{ie:g}",
        }
        for name, scale in scales.items()
        for codec, ie, visqol in lossless.loc[ANCHORS[name], ["ie", "visqol"]].itertuples()
    )


def tabulate_published(opus: pd.DataFrame) -> pd.DataFrame:
    names = {"raw": "Ie on the scale", "ie": "Published Ie"}
    names |= {"raw_bpl": "Bpl as fitted", "bpl": "Published Bpl"}
    rows = opus[opus["published"]].sort_values("rate")
    return rows.assign(Opus=rows["rate"].map("{:.0f} kbit/s".format))[["Opus", *names]].rename(
        columns=names
    )


def draw(opus: pd.DataFrame) -> None:
    figure = Figure(figsize=(11, 4.2), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    wide = opus[opus["wideband"] & ~opus["variable"] & (opus["bps"] <= 80000)]
    for _, series in wide[wide["expected_pct"] == 0].groupby("ms"):
        left.plot(series["bps"] / 1000, series["ie"], ".-", label=f"{series['ms'].iloc[0]:g} ms")
    for pct, series in wide[wide["ms"] == 20].sort_values("bps").groupby("expected_pct"):
        label = f"copies for {pct!s} % loss" if pct else "no copies"
        right.plot(series["bps"] / 1000, series["ie"], ".-", label=label)
    left.set(title="Frame time", ylabel="Ie of wideband Opus")
    right.set(title="In-band FEC, in frames of 20 ms")
    for axes in (left, right):
        axes.set(xscale="log", xlabel="Constant rate, kbit/s")
        axes.set_xticks(ticks := [6, 8, 12, 16, 24, 32, 48, 64], [str(tick) for tick in ticks])
        axes.minorticks_off()
        axes.legend()
    save_small(figure, "opus-ie")


def main() -> None:
    others, calls, copies = map(measuring.load, ("others", "opus", "copies"))
    lossless = others[others["loss"] == "none"].groupby("codec")[["ie", "visqol"]].mean()
    scales = {name: Scale.through(lossless.loc[codecs]) for name, codecs in ANCHORS.items()}
    wide = scales["wideband"]

    # The harm is a ratio of odds, which hardly depends on the scale.
    copy_harm = fitting_opus.find_copy_harm(wide, copies, calls)
    narrow_opus, narrow_loss = fitting_opus.fit_band(
        scales["narrowband"], calls[~calls["wideband"]], copy_harm
    )
    wide_opus, wide_loss = fitting_opus.fit_band(wide, calls[calls["wideband"]], copy_harm)
    opus = pd.concat([narrow_opus, wide_opus], ignore_index=True)
    bursts = {
        "Opus": wide_loss,
        "G.722": fit_bursts(wide, others, ["g722"]),
        "AMR-WB": fit_bursts(wide, others, measuring.AMR_WB),
    }
    print(f"A copy does {copy_harm:.2f} of the harm of a loss")
    for name, fit in bursts.items():
        print(f"{name}'s burst exponent is {fit.burst_exponent:.2f} ± {fit.burst_error:.2f}")
    print(f"RMS error of a call: {narrow_loss.error:.2f} narrow, {wide_loss.error:.2f} wide")
    amr = fit_amr(scales["narrowband"], others, lossless)

    # Bursts that sound better than independent loss are not rewarded.
    exponents = [max(fit.burst_exponent, 0) for fit in bursts.values()]
    extended = fitting_opus.add_ceilings(opus)
    emitting.write(exponents, copy_harm, amr, measuring.load("thresholds"), extended)
    save_table(amr, "amr")
    save_table(tabulate_anchors(scales, lossless), "calibration-anchors")
    save_table(tabulate_published(opus), "calibration-published")
    draw(opus)


if __name__ == "__main__":
    main()
