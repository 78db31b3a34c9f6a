# SPDX-License-Identifier: GPL-2.0-only
"""Turns ViSQOL into the E-model's impairment, and fits the harm of loss on that scale."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import least_squares

Floats = NDArray[np.float64]

WORST = 95  # The impairment at which nothing is left


@dataclass(frozen=True)
class Scale:
    top: float  # The ViSQOL of sound whose Ie is 0
    knee: float  # The odds at which the impairment is half of WORST

    @classmethod
    def through(cls, anchors: pd.DataFrame) -> "Scale":
        """The least-squares scale for codecs with a published `ie`, one of which is 0."""
        top = float(anchors.loc[anchors["ie"] == 0, "visqol"].item())

        def errors(knee: Floats) -> Floats:
            return np.asarray(cls(top, knee[0]).impairment(anchors["visqol"]) - anchors["ie"])

        return cls(top, float(least_squares(errors, [1], bounds=(0, np.inf)).x[0]))

    def odds(self, visqol: ArrayLike) -> Floats:
        """What the sound has lost of the top score, over what it keeps above the floor of 1."""
        score = np.asarray(visqol, float).clip(1.02)
        return np.asarray((self.top - score) / (score - 1))

    def impairment(self, visqol: ArrayLike) -> Floats:
        odds = self.odds(visqol).clip(0)
        return np.asarray(WORST * odds / (odds + self.knee))

    def under_loss(self, lossless: ArrayLike, loss_over_bpl: ArrayLike) -> Floats:
        """ViSQOL by the E-model's formula for loss, which is linear in the odds."""
        before = self.odds(lossless)
        odds = before + (before + self.knee) * np.asarray(loss_over_bpl)
        return np.asarray((self.top + odds) / (1 + odds))


def bend(impairment: ArrayLike, ours: ArrayLike, published: ArrayLike) -> Floats:
    """Moves impairments so that `ours` become the `published` ones, and keeps their order."""
    knots = [np.r_[0, np.sort(np.ravel(each)), WORST] for each in (ours, published)]
    return np.asarray(np.interp(np.asarray(impairment, float), knots[0], knots[1]))


@dataclass(frozen=True)
class LossFit:
    weights: Floats  # Of the features, in the logarithm of Bpl
    burst_exponent: float
    burst_error: float  # Its standard error
    error: float  # Of a call's ViSQOL, as a root mean square

    def bpl(self, features: pd.DataFrame) -> Floats:
        return np.asarray(np.exp(features.to_numpy(float) @ self.weights))


def select_lossy(calls: pd.DataFrame) -> pd.DataFrame:
    """The calls with loss, each beside the ViSQOL of its talker and setting without loss."""
    same = ["codec", "fec", "talker"]
    clean = calls["loss"] == "none"
    lossless = calls.loc[clean, [*same, "visqol"]].rename(columns={"visqol": "lossless"})
    return calls[~clean].merge(lossless, on=same)


def fit_loss(
    scale: Scale, calls: pd.DataFrame, features: pd.DataFrame, copy_harm: float = 0
) -> LossFit:
    """Least squares in ViSQOL itself, since the scale magnifies the errors of bad sound."""
    copied = copy_harm * 100 * calls["voice_in_band"] / calls["voice_sent"]

    def errors(values: Floats) -> Floats:
        loss = calls["scored_loss_pct"] * calls["scored_burst_ratio"] ** values[0] + copied
        bpl = np.exp(features.to_numpy(float) @ values[1:])
        return np.asarray(scale.under_loss(calls["lossless"], loss / bpl) - calls["visqol"])

    found = least_squares(errors, np.zeros(1 + features.shape[1]))
    error = float(np.sqrt(np.mean(found.fun**2)))
    burst_error = error * float(np.sqrt(np.linalg.pinv(found.jac.T @ found.jac)[0, 0]))
    return LossFit(found.x[1:], float(found.x[0]), burst_error, error)
