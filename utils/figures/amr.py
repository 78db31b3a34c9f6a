# SPDX-License-Identifier: GPL-2.0-only
"""Measures Ie and Bpl of AMR's modes with PESQ, on G.113's scale. doc/amr.rst has the method."""

import tempfile
import wave
from pathlib import Path

import numpy as np
import pandas as pd
from common import program, save_figure, save_table
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import brentq, minimize_scalar

from voipfec import listening

PROMPT = Path("/usr/share/asterisk/sounds/en_US_f_Allison/demo-instruct.wav")
SECONDS = 32
LEVEL_DBOV = -26
LOSSES = [0, 2, 5, 10, 20, 30]
MODES = ["4.75", "5.15", "5.9", "6.7", "7.4", "7.95", "10.2", "12.2"]

# G.113's values for G.711 are those of 10 ms packets.
G711 = "g711:ptime=10ms"
IE_ANCHORS = [G711, "g726:mode=40", "g726", "g729a", "gsm-fr", "g726:mode=24", "g726:mode=16"]
BPL_ANCHOR = "g729a"


def write_speech(path: Path) -> None:
    samples, rate = listening.read_wav(PROMPT)
    speech = samples[: SECONDS * rate].astype(float)
    speech *= 32768 * 10 ** (LEVEL_DBOV / 20) / speech.std()
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, rate, 0, "NONE", ""))
        file.writeframes(speech.round().astype(np.int16).tobytes())


def impairment(mos: float) -> float:
    """Huang's Ie: what R lacks of 93.2, for the R that G.107 turns into this MOS."""
    return 93.2 - float(
        brentq(lambda r: 1 + 0.035 * r + 7e-6 * r * (r - 60) * (100 - r) - mos, 6, 100)
    )


def measure(speech: Path, codec: str, loss: int) -> dict[str, object]:
    """Codecs with one packet time lose the same packets. Each loss rate has its own luck."""
    heard = speech.with_name("heard.wav")
    call = program(
        "run",
        topology="direct",
        playout="fixed",
        duration=f"{SECONDS}s",
        codec=codec,
        loss=f"{loss}%",
        speech=speech,
        heard=heard,
        vad="false",
        RngRun=1 + loss,
    )["calls"][0]
    mos = listening.score_files(speech, heard, stoi=False)["pesq"]
    kept = {name: call[name] for name in ("ie", "bpl")}
    return {"codec": codec, "loss": call["residual_loss_pct"], "raw": impairment(mos), **kept}


def effective(ie: float, bpl: float, loss: ArrayLike) -> NDArray[np.float64]:
    """G.107's Ie-eff under random loss."""
    percent = np.asarray(loss, float)
    return np.asarray(ie + (95 - ie) * percent / (percent + bpl))


def rms(errors: ArrayLike) -> float:
    return float(np.sqrt(np.mean(np.square(errors))))


def fit(curve: pd.DataFrame) -> tuple[float, float, float]:
    """Ie, which is the value without loss; Bpl by least squares; and the error under loss."""
    ie = float(curve.query("loss == 0")["scaled"].iloc[0])
    lossy = curve.query("loss > 0")
    best = minimize_scalar(
        lambda bpl: rms(effective(ie, bpl, lossy["loss"]) - lossy["scaled"]), bounds=(1, 100)
    )
    return ie, float(best.x), float(best.fun)


def draw(points: pd.DataFrame, anchors: pd.DataFrame, fits: pd.DataFrame) -> None:
    figure = Figure(figsize=(11, 4.5), layout="constrained")
    left, right = figure.subplots(1, 2)
    left.plot(anchors["From PESQ"], anchors["G.113"], "o")
    left.plot(anchors["From PESQ"], anchors["Scaled"], "k", linewidth=1)
    for codec, raw, published in anchors[["Codec", "From PESQ", "G.113"]].to_numpy():
        left.annotate(codec, (raw, published), (5, -8), textcoords="offset points", size="small")
    left.margins(0.2, 0.1)
    left.set(title="The scale, without loss", xlabel="Ie from PESQ", ylabel="Ie in G.113")
    losses = np.linspace(0, max(LOSSES))
    for mode, ie, bpl in fits[["Mode", "Ie", "Bpl"]].to_numpy():
        (line,) = right.plot(losses, effective(ie, bpl, losses), label=f"{mode} kbit/s")
        curve = points[points["codec"] == f"amr:mode={mode}"]
        right.plot(curve["loss"], curve["scaled"], ".", color=line.get_color())
    right.set(
        title="AMR: scaled PESQ (dots), catalogue (lines)", xlabel="Random loss, %", ylabel="Ie-eff"
    )
    right.legend(fontsize="small")
    save_figure(figure, "amr")


def main() -> None:
    curves = [BPL_ANCHOR, G711, *(f"amr:mode={mode}" for mode in MODES)]
    cases = [(codec, loss) for codec in curves for loss in LOSSES]
    cases += [(codec, 0) for codec in IE_ANCHORS if codec not in curves]
    with tempfile.TemporaryDirectory() as folder:
        write_speech(speech := Path(folder, "speech.wav"))
        points = pd.DataFrame([measure(speech, *case) for case in cases])

    is_anchor = points["codec"].isin(IE_ANCHORS) & (points["loss"] == 0)
    slope, offset = np.polyfit(points["raw"][is_anchor], points["ie"][is_anchor], 1)
    points["scaled"] = slope * points["raw"] + offset
    columns = {"codec": "Codec", "raw": "From PESQ", "scaled": "Scaled", "ie": "G.113"}
    anchors = points[is_anchor].sort_values("ie")[list(columns)].rename(columns=columns)
    error = rms(anchors["Scaled"] - anchors["G.113"])
    print(f"Ie = {slope:.3f} raw {offset:+.2f}, with an RMS error of {error:.1f}")

    fitted = {codec: fit(points[points["codec"] == codec]) for codec in curves}
    published = points.groupby("codec")["bpl"].first()
    factor = published[BPL_ANCHOR] / fitted[BPL_ANCHOR][1]
    print(f"Bpl = {factor:.3f} x the fit")
    for codec in (BPL_ANCHOR, G711):
        print(f"{codec}: Bpl fits as {fitted[codec][1]:.1f}, and G.113 has {published[codec]}")

    fits = pd.DataFrame(
        [(mode, *fitted[f"amr:mode={mode}"]) for mode in MODES],
        columns=["Mode", "Ie", "Fitted Bpl", "RMS error of the fit"],
    )
    fits.insert(2, "Bpl", factor * fits["Fitted Bpl"])
    save_table(anchors.round(1), "amr-anchors")
    save_table(fits.round(1), "amr")
    draw(points, anchors, fits)


if __name__ == "__main__":
    main()
