"""inspect, and --trace in predict and plan, with tshark as the judge of captures."""

import re
import shutil
from pathlib import Path

import pytest

import voipfec

SIPP = Path("/usr/share/sip-tester/g711a.pcap")
FIGURES = ("packets_received", "packets_lost", "max_jitter_ms")


def judge(tshark, capture):
    rows = re.findall(
        r"(0x[0-9A-F]{8}) +\S+ +(\d+) +(-?\d+) \(.*?\)((?: +-?[\d.]+){6})",
        tshark(capture, "-q", "-z", "rtp,streams"),
    )
    return {ssrc: [int(n), int(lost), float(rest.split()[5])] for ssrc, n, lost, rest in rows}


@pytest.fixture(scope="module")
def capture(program, tmp_path_factory):
    folder = tmp_path_factory.mktemp("capture")
    program.json(
        "run",
        "--duration=60s",
        "--loss=gilbert:loss=2%,burst=3",
        "--fec=rs:data=2,parity=3",
        "--topology=chain:rate=300kbps",
        f"--pcap={folder}/call",
    )
    return next(folder.glob("call-3-*.pcap"))


def test_a_real_capture_gives_tsharks_figures(program, tshark):
    (stream,) = program.json("inspect", SIPP)["streams"]
    figures = [stream[name] for name in FIGURES]
    assert figures == pytest.approx(judge(tshark, SIPP)[stream["ssrc"]], abs=0.0005)
    assert figures == pytest.approx([236, 0, 0.829], abs=0.0005)
    assert (stream["ptime_ms"], stream["loss"]) == (30, "none")
    assert stream["codec"].startswith("g711")


def test_our_own_captures(program, tshark, capture):
    voice, repair = program.json("inspect", capture)["streams"]
    expected = judge(tshark, capture)
    assert [voice[name] for name in FIGURES] == pytest.approx(expected[voice["ssrc"]], abs=0.001)
    assert [repair[name] for name in FIGURES[:2]] == expected[repair["ssrc"]][:2]
    assert (voice["kind"], repair["kind"]) == ("voice", "repair")
    assert "r" not in repair
    assert voice["fit_model"] == "gilbert"
    assert program("run", f"--loss={voice['loss']}", "--duration=1s").returncode == 0


def test_the_score_counts_late_packets(program, capture):
    words = ["inspect", capture, "--stream=0x10000000", "--base-delay=150ms"]
    (best,) = program.json(*words)["streams"]
    (tight,) = program.json(*words, "--buffer=0ms")["streams"]
    assert tight["voice_late"] > best["voice_late"]
    assert tight["r"] < best["r"]
    assert best["mouth_to_ear_ms"] == pytest.approx(170 + best["buffer_ms"], abs=0.5)
    score = program.json(
        "score",
        f"--loss={best['residual_loss_pct']}%",
        f"--burst-ratio={best['burst_ratio']}",
        f"--delay={best['mouth_to_ear_ms']}ms",
    )
    assert best["r"] == pytest.approx(score["r"])
    assert "150ms (--base-delay)" in best["notes"]


def test_predict_and_plan_take_a_trace(program, capture):
    voice = program.json("inspect", capture, "--base-delay=50ms")["streams"][0]
    path = [f"--trace={capture}", "--base-delay=50ms"]
    predicted = program.json("predict", *path)
    for name in ("residual_loss_pct", "mouth_to_ear_ms", "r"):
        assert predicted[name] == pytest.approx(voice[name], rel=1e-3)
    plan = program.json("plan", *path, "--codec=g711", "--fec=rs:data=2,parity=2;red:depth=3")
    assert plan["trace_loss"] == predicted["trace_loss"]
    assert plan["best"]["fec"] != "none"
    assert voipfec.plan(**plan["config"]).attrs["best"] == plan["best"]


def test_a_table(program, tmp_path):
    table = tmp_path / "path.csv"
    rows = [f"{i},{20 * i},{46 if i == 50 else 30}\n" for i in range(100) if i != 70]
    table.write_text("seq,sent_ms,delay_ms\n" + "".join(rows))
    (stream,) = program.json("inspect", table)["streams"]
    assert [stream[name] for name in FIGURES] == pytest.approx([99, 1, 1 + 15 / 16])
    assert (stream["min_delay_ms"], stream["buffer_ms"], stream["voice_late"]) == (30, 16, 0)


def test_python_and_odd_names(program, tmp_path):
    path = shutil.copy(SIPP, tmp_path / "a call, take=2.txt")
    frame = voipfec.inspect(path, base_delay="20ms")
    assert frame["r"][0] == program.json("inspect", "--base-delay=20ms", path)["streams"][0]["r"]
    with pytest.raises(ValueError, match="missing.pcap"):
        voipfec.inspect(tmp_path / "missing.pcap")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["inspect"], "inspect FILE"),
        (["inspect", SIPP, SIPP], "only one file"),
        (["inspect", SIPP, "--stream=3"], "no stream '3'"),
        (["inspect", SIPP, "--clock=48"], "48kHz"),
        (["inspect", SIPP, "--codec=g799"], "--codec=g799"),
        (["inspect", SIPP.with_name("dtmf_2833_1.pcap")], "telephone events"),
        (["predict", f"--trace={SIPP}", "--loss=1%"], "leave out --loss"),
        (["plan", "--stream=1"], "give --trace too"),
    ],
)
def test_bad_input(program, words, message):
    done = program(*words)
    assert done.returncode == 2
    assert message in done.stderr
