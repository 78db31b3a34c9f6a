"""Small made-up copies of files that people have, each with an answer known in another way."""

import math
import wave
from pathlib import Path

import pytest
from capture_files import capture, plain, rtp
from input_tools import counts, path_delay_ms, tshark_counts

CASES = Path(__file__).with_name("field-cases")


def case(number):
    return min(CASES.glob(f"{number}*"), key=lambda path: len(path.name))


@pytest.fixture
def inspect(program):
    def stream(number, *words):
        (only,) = program.json("inspect", case(number), *words)["streams"]
        return only

    return stream


@pytest.fixture
def run_map(program):
    def run(number, keys="", seconds=1):
        words = [f"--duration={seconds}s", "--playout=fixed:buffer=20ms"]
        return program.json("run", f"--topology=map:file={case(number)}{keys}", *words)

    return run


@pytest.mark.parametrize("number", ["01", "02"])
def test_stamped_ping_has_its_summarys_loss(program, inspect, number):
    stream = inspect(number)
    assert counts(stream) == (19, 1)
    assert stream["mos"] == pytest.approx(3.87, abs=0.005)
    assert stream["ptime_ms"] == pytest.approx(1000, abs=5)
    (call,) = program.json("run", f"--trace={case(number)}")["calls"]
    assert 1 - call["packets_received"] / call["packets_sent"] < 0.1


@pytest.mark.parametrize("path", sorted(CASES.glob("*.pcap")), ids=lambda path: path.name)
def test_captures_have_tsharks_counts(program, tshark, path):
    (stream,) = program.json("inspect", path)["streams"]
    assert counts(stream) == tshark_counts(tshark, path)


def test_dtx_is_scored_as_its_speech(inspect, reader):
    stream = inspect("03")
    speech = reader.stream(capture((i / 50, plain(rtp(i, 960 * i, 111, 60))) for i in range(50)))
    assert (stream["ptime_ms"], stream["mouth_to_ear_ms"]) == (20, 26.5)
    assert (stream["codec"], stream["mos"]) == (speech["codec"], speech["mos"])
    assert "DTX" in stream["notes"]


@pytest.mark.parametrize(("number", "note", "raw_ms"), [("04", "Steps", 801), ("05", "fast", 247)])
def test_a_step_or_drift_is_no_delay(program, inspect, number, note, raw_ms):
    stream = inspect(number)
    assert stream["max_delay_ms"] < 1
    assert stream["mos"] == pytest.approx(4.40, abs=0.005)
    assert note in stream["warnings"]
    assert program.json("run", f"--trace={case(number)}")["calls"][0]["mos"] > 4.3
    assert inspect(number, "--timestamps=trust")["max_delay_ms"] == pytest.approx(raw_ms, abs=1)


def test_drift_is_reported(inspect):
    # 1 ms of jitter over 20 s allows 50 ppm at the very most.
    assert inspect("05")["clock_drift_ppm"] == pytest.approx(12500, abs=50)


def test_a_timeout_of_zero_is_a_loss(inspect):
    named = "--trace-columns=seq,sent_s,rtt_ms,"
    for words in ([], [named + "lost"], [named + "-"]):
        stream = inspect("06", *words)
        assert (counts(stream), stream["min_delay_ms"]) == ((17, 3), 20)


def test_both_codecs_are_scored(inspect):
    stream = inspect("07")
    assert (counts(stream), stream["network_loss_pct"]) == ((460, 40), 8)
    opus, g711 = stream["parts"]
    assert (opus["speech_s"], opus["network_loss_pct"], opus["scale"]) == (4, 20, "wideband")
    assert (g711["speech_s"], g711["network_loss_pct"], g711["codec"]) == (6, 0, "g711")
    assert stream["mos"] == opus["mos"] < g711["mos"] == pytest.approx(4.40, abs=0.005)


def test_names_that_differ_in_case_are_one_node(run_map):
    result = run_map("08", ",from=Office,to=Plant")
    assert "4 nodes" in result["notes"]
    assert "'HUB' is 'Hub'" in result["notes"]
    assert path_delay_ms(result) == pytest.approx(10.3, abs=0.05)


def test_graphml_gives_delay_rate_and_loss(run_map):
    result = run_map("09", ",from=A,to=C", seconds=200)
    (call,) = result["calls"]
    assert path_delay_ms(result) == pytest.approx(200 + 2 * 202 * 8 / 2000, abs=0.002)
    loss = 1 - call["packets_received"] / call["packets_sent"]
    assert loss == pytest.approx(0.0975, abs=4 * math.sqrt(0.0975 * 0.9025 / 10000))


@pytest.mark.parametrize(
    ("number", "keys", "note"),
    [
        ("10", "", "3 nodes and 2 links"),
        ("12", "", "2 nodes and 1 links"),
        ("16", ",from=Север", "from 'Север' to 'Юг'"),
    ],
)
def test_maps_are_read(run_map, number, keys, note):
    assert note in run_map(number, keys)["notes"]


@pytest.mark.parametrize(
    ("number", "expected", "most_ms"),
    [("13", (9, 1), 24), ("14", (9, 1), 28), ("17", (4, 1), 24)],
)
def test_german_ping_irtt_and_sheet_dates(inspect, number, expected, most_ms):
    stream = inspect(number)
    assert (counts(stream), stream["max_delay_ms"]) == (expected, most_ms)


def test_an_unfinished_wav_sounds_as_a_finished_one(program, tmp_path):
    with wave.open(str(tmp_path / "whole.wav"), "wb") as whole:
        whole.setparams((1, 2, 8000, 0, "NONE", ""))
        whole.writeframes(case("15").read_bytes()[44:])
    spoken, notes = [], []
    for path in (case("15"), tmp_path / "whole.wav"):
        words = [f"--speech={path}", f"--spoken={tmp_path}/spoken.wav", "--duration=1s"]
        notes.append(program.json("run", *words).get("notes", ""))
        spoken.append((tmp_path / "spoken.wav").read_bytes())
    assert spoken[0] == spoken[1]
    assert ["WAV header" in note for note in notes] == [True, False]
