# SPDX-License-Identifier: GPL-2.0-only
import base64
import math
import re
import sys
import wave
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import voipfec
from voipfec import listening, plots
from voipfec.sweeps import cli, read_store

SPEECH = Path("/usr/share/asterisk/sounds/en_US_f_Allison/demo-congrats.wav")
RATE = 8000
CALL = {"speech": SPEECH, "topology": "direct", "duration": "3s"}
MOVING = {"jitter": "uniform:max=150ms", "playout": "quantile", "duration": "6s"}


@pytest.fixture(scope="module")
def speech():
    return listening.read_wav(SPEECH)[0]


def damaged(samples):
    return samples * (np.arange(len(samples)) % 1600 >= 160)


def write(path, samples, channels=1):
    with wave.open(str(path), "wb") as file:
        file.setparams((channels, 2, RATE, 0, "NONE", ""))
        file.writeframes(samples.tobytes())
    return path


@pytest.mark.pesq
def test_one_piece_has_the_scores_of_the_packages_whatever_the_codecs_delay(speech):
    import pesq
    import pystoi

    spoken = speech[: 3 * RATE]
    heard = damaged(spoken)
    expected = {
        "pesq": pesq.pesq(RATE, spoken, heard, "nb"),
        "stoi": pystoi.stoi(spoken, heard, RATE),
    }
    scores = listening.score(spoken, np.pad(heard, (52, 0)), RATE, visqol=False)
    assert scores == pytest.approx(expected)


@pytest.mark.pesq
def test_perfect_speech_has_the_top_raw_score_of_p862(speech):
    top = listening.score(speech[:RATE], speech[:RATE], RATE, stoi=False)
    assert listening.raw_pesq(top["pesq"]) == pytest.approx(4.5, abs=1e-3)


@pytest.mark.pesq
def test_more_than_50_utterances(speech):
    spoken = np.tile(np.pad(speech[4000:6400], (0, 2400)), 60)
    assert listening.score(spoken, spoken, RATE, stoi=False, visqol=False)["pesq"] > 4.54


@pytest.mark.pesq
def test_silence_heard_is_the_floor_and_counts_in_the_mean(speech):
    spoken = np.tile(np.pad(speech[: 5 * RATE], (0, RATE)), 2)
    idle = np.random.default_rng(1).integers(-2, 3, len(spoken))
    for heard in (0 * spoken, idle, spoken[:0]):
        assert listening.score(spoken, heard, RATE) == {"pesq": 1, "stoi": 0, "visqol": 1}
    half = listening.score(spoken, spoken[: 6 * RATE], RATE, visqol=False)
    assert half == pytest.approx({"pesq": (4.549 + 1) / 2, "stoi": 0.5}, abs=0.01)


@pytest.mark.pesq
def test_too_little_speech_has_no_score(speech):
    for spoken in (speech[:0], speech[4000:4100], speech[4000:5000], 0 * speech[:RATE]):
        assert all(map(math.isnan, listening.score(spoken, spoken, RATE).values()))


def test_alignment_drops_gaps_and_leaves_skips_silent():
    heard = [1, 2, -1, -1, 3, 4, 6, 7]
    assert listening.align(heard, [(2, 2), (5, 1)], 8).tolist() == [1, 2, 3, 4, 0, 6, 7, 0]


def test_bad_input_is_named(speech, tmp_path):
    stereo = write(tmp_path / "stereo.wav", speech[:800], channels=2)
    (empty := tmp_path / "empty.wav").touch()
    for path, message in ((stereo, "2 x 16"), (empty, "cut short"), (tmp_path / "no", "No such")):
        with pytest.raises(ValueError, match=message):
            listening.score_files(SPEECH, path)
    with pytest.raises(ValueError, match="true or false"):
        voipfec.run(listening="maybe")


def test_bad_signals_are_named(speech):
    with pytest.raises(ValueError, match="give speech"):
        voipfec.run(listening=True)
    with pytest.raises(ValueError, match="rate=11025"):
        listening.score(speech, speech, 11025)
    with pytest.raises(ValueError, match="one scale"):
        listening.score(speech, speech / 32768, RATE)


def test_without_the_extra_only_listening_is_refused(monkeypatch):
    for module in ("pesq", "visqol"):
        monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ValueError, match=r"voipfec\[visqol\].*voipfec\[listening\]"):
        voipfec.run(**CALL, listening=True)
    assert "visqol" not in voipfec.run(**CALL)


@pytest.mark.pesq
def test_a_run_is_scored_and_repeats_from_its_config(tmp_path):
    frame = voipfec.run(**CALL, loss="10%", listening=True)
    assert "packets" not in frame.attrs
    again = voipfec.run(**frame.attrs["config"], out=tmp_path, heard=tmp_path / "heard.wav")
    pd.testing.assert_frame_equal(again, frame)
    assert (tmp_path / "heard.wav").exists()
    assert frame.pesq[0] < voipfec.run(**CALL, listening=True).pesq[0] - 0.5
    nothing = voipfec.run(**CALL, codec="g729a", loss="100%", listening=True)
    assert (nothing.pesq[0], nothing.stoi[0]) == (1, 0)


@pytest.mark.parametrize(("playout", "warned"), [("webrtc", True), ("fixed", False)])
def test_scores_of_stretched_speech_come_with_a_warning(monkeypatch, playout, warned):
    monkeypatch.setattr(listening, "versions", dict)
    monkeypatch.setattr(listening, "score", lambda *_, **__: {"pesq": 3.0, "stoi": 0.9})
    calls = voipfec.run(**CALL, playout=playout, listening=True)
    assert ("stretched speech too low" in calls.warnings[0]) == warned


@pytest.mark.parametrize("vad", [True, False])
def test_every_packet_played_is_found_where_the_buffer_moved_it(vad):
    options = CALL | {"vad": vad, "conceal": "silence", "topology": "chain"}
    clean = voipfec.record(**options | {"duration": "6s", "playout": "fixed"})[0].heard
    calls = voipfec.record(**options | MOVING, calls=2, loss="2%")
    for call in calls:
        assert call.shifts and call.missed
        expected = clean.copy()
        for start, end in call.missed:
            expected[start:end] = 0
        assert (listening.align(call.heard, call.shifts, len(clean)) == expected).all()


@pytest.mark.parametrize(
    "more",
    [{}, {"codec": "g711:ptime=30ms", "ns3::voip::SpeechSource::Hangover": "0s", "out": True}],
)
def test_marks_are_in_place_after_a_warm_up_and_a_long_silence(program, speech, tmp_path, more):
    if program("run", "--topology=wifi", "--dry-run").returncode != 0:
        pytest.skip("built without Wi-Fi")
    # The silence outlasts a window, so that no time in the result shows when a call started.
    path = write(tmp_path / "in.wav", np.pad(speech[: 3 * RATE], (6 * RATE, 0)))
    options = {"speech": path, "duration": "9s", "conceal": "silence"} | more
    options["out"] = tmp_path / "out" if "out" in more else None
    clean = voipfec.record(**options, topology="direct", playout="fixed")[0].heard
    options["playout"] = "exp-avg:alpha=0,initial=100ms,max-spurt=300ms"  # It skips packets.
    options["topology"] = "wifi:hops=1,warm-up=7s"
    calls = voipfec.record(**options, calls=2, lost_audio=tmp_path / "l.wav")
    for number, call in enumerate(calls):
        assert call.missed and call.shifts
        missed = np.zeros(len(clean), bool)
        for start, end in call.missed:
            missed[start:end] = True
        assert (listening.read_wav(tmp_path / f"l-{number}.wav")[0] == call.spoken * missed).all()
        assert (listening.align(call.heard, call.shifts, len(clean)) == clean * ~missed).all()


@pytest.mark.parametrize("vad", [True, False])
def test_send_jitter_and_clock_drift_leave_the_speech_whole(vad):
    options = CALL | {"vad": vad, "playout": "fixed:buffer=200ms", "duration": "8s"}
    clean = voipfec.record(**options)[0].heard[:-160]  # A slow sender speaks a packet less.
    for call in voipfec.record(**options, calls=3, send_jitter="50ms", clock_drift="1000ppm"):
        assert not call.missed
        assert (listening.align(call.heard, call.shifts, len(clean)) == clean).all()


@pytest.mark.pesq
def test_narrowband_and_wideband_pesq_are_kept_apart():
    codecs = ["g711", "g722"]
    rows = [voipfec.run(**CALL, codec=codec, listening=True) for codec in codecs]
    frame = pd.concat(rows).assign(run=1)
    assert frame.pesq_scale.tolist() == ["narrowband", "wideband"]
    assert frame.stoi.min() > 0.95
    with pytest.raises(ValueError, match="pesq_scale"):
        plots.curve(frame, "codec", "pesq")


def test_a_study_follows_its_speech_and_its_report_plays_it(speech, tmp_path):
    def study(samples, listen):
        write(tmp_path / "in.wav", samples)
        (path := tmp_path / "s.toml").write_text(
            f"runs = 1\nworkers = 1\naudio = 1\n[grid]\nlistening = {listen}\n[fixed]\n"
            'speech = "in.wav"\nduration = "2s"\nloss = "5%"\ntopology = "direct"\n'
        )
        assert cli.main([str(path)]) == 0
        return pd.read_csv(tmp_path / "s-results" / "results.csv")

    first = study(speech[: 2 * RATE], "[false, true]")
    assert first.visqol.isna().tolist() == [True, False]
    second = study(speech[2 * RATE : 4 * RATE], "[true]")
    assert second.visqol[0] != first.visqol[1]
    assert len(read_store(tmp_path / "s-results")) == 3
    page = (tmp_path / "s-results" / "report.html").read_text(encoding="utf-8")
    spoken, heard = map(base64.b64decode, re.findall(r'data:audio/wav;base64,([^"]+)', page))
    assert spoken == (tmp_path / "in.wav").read_bytes() != heard
