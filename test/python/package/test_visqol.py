"""ViSQOL as the default listening score, and our constants against it."""

import itertools
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.signal import resample_poly

import voipfec
from voipfec import listening, plots

SPEECH = Path("/usr/share/asterisk/sounds/en_US_f_Allison/demo-congrats.wav")
CALL = {"speech": SPEECH, "topology": "direct", "playout": "fixed", "vad": False}


@pytest.fixture(scope="module")
def speech():
    return listening.read_wav(SPEECH)[0][:24000]


def rate(spoken, heard, samples_a_second=8000):
    return listening.score(spoken, heard, samples_a_second, stoi=False, pesq=False)["visqol"]


def test_a_piece_has_the_packages_score_whatever_its_delay_and_sample_format(speech):
    from visqol import VisqolApi

    heard = speech * (np.arange(len(speech)) % 1600 >= 160)
    api = VisqolApi()
    api.create(mode="speech", use_lattice_model=True)
    wide = [resample_poly(each / 32768, 2, 1) for each in (speech, heard)]
    expected = api.measure_from_arrays(*wide, 16000).moslqo
    assert expected < rate(speech, speech) - 0.3
    assert rate(speech, np.pad(heard, (52, 0))) == pytest.approx(expected, abs=1e-6)
    assert rate(speech / 32768, heard / 32768) == pytest.approx(expected, abs=1e-6)


def test_silence_is_the_floor_and_too_little_speech_has_no_score(speech):
    assert rate(speech, 0 * speech) == 1
    assert np.isnan(rate(speech[4000:6000], speech[4000:6000]))


def test_it_needs_no_pesq_and_keeps_the_bands_apart(monkeypatch):
    monkeypatch.setitem(sys.modules, "pesq", None)
    rows = [voipfec.run(**CALL, duration="2s", codec=c, listening=True) for c in ("g711", "g722")]
    frame = pd.concat(rows).assign(run=1)
    assert "pesq" not in frame
    assert frame.visqol_scale.tolist() == ["narrowband", "wideband"]
    assert frame.visqol.min() > 4
    with pytest.raises(ValueError, match="visqol_scale"):
        plots.curve(frame, "codec", "visqol")


@pytest.mark.parametrize(
    ("loss", "settings"),
    [
        ("none", [("amr:mode=4.75", "none"), ("amr:mode=6.7", "none"), ("amr", "none")]),
        (
            "none",
            [
                ("opus:rate=24kbps,band=narrow,frame-time=2.5ms", "none"),
                ("opus:rate=24kbps,band=narrow", "none"),
                ("opus:rate=16kbps,band=narrow", "opus"),
            ],
        ),
        ("15%", [("opus:rate=40kbps,band=narrow", fec) for fec in ("none", "opus", "red:depth=3")]),
    ],
)
def test_the_score_orders_settings_as_the_sound_does(loss, settings):
    """On a recording that the constants were not fitted to."""
    calls = [
        voipfec.run(**CALL, duration="9.6s", loss=loss, codec=c, fec=fec, listening=True).iloc[0]
        for c, fec in settings
    ]
    apart = [(a, b) for a, b in itertools.permutations(calls, 2) if a.visqol > b.visqol + 0.2]
    assert len(apart) >= 2
    assert all(a.mos_listening > b.mos_listening for a, b in apart)
