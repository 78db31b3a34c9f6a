"""predict and plan take a path in the words of run."""

import re

import pandas as pd
import pytest

FEC = "--fec=rs:data=4,parity=2"


@pytest.mark.parametrize(
    "words",
    [
        ("--topology=chain", "--loss=4%"),
        ("--lossy-links=1", "--loss=gilbert:loss=10%,burst=2,per=flow", "--ipv6"),
        ("--topology=direct:links=2,delay=80ms", "--loss=gilbert:loss=5%,fade=30ms,per=flow"),
        ("--topology=mixed:losses=2%;8%;0%,rates=;20Mbps;", "--loss=3%", "--lossy-links=0"),
        ("--topology=dumbbell", "--loss=15%", "--lossy-links=bottleneck,left0,left1,left2,left3"),
    ],
)
@pytest.mark.parametrize("playout", ["fixed", "fixed:buffer=90ms"])
def test_the_same_words_give_the_same_path(program, words, playout):
    words += (FEC, f"--playout={playout}")
    predicted = program.json("predict", *words)
    calls = pd.DataFrame(program.json("run", *words, "--calls=12", "--duration=10s")["calls"])
    for field in ("network_loss_pct", "residual_loss_pct"):
        # Student's t has 4.4 where 11 degrees of freedom leave one chance in 1,000.
        assert calls[field].mean() == pytest.approx(predicted[field], abs=4.4 * calls[field].sem())
    # A call whose first packet is lost starts its buffer elsewhere.
    assert calls.mouth_to_ear_ms.median() == pytest.approx(predicted["mouth_to_ear_ms"], abs=0.1)
    assert calls.wire_kbps[0] == pytest.approx(predicted["wire_kbps"])


def test_the_default_buffer_and_slow_links_have_the_delay_of_a_run(program):
    path = "--topology=chain:hops=4,rate=500kbps"
    call = program.json("run", path, "--codec=g729a")["calls"][0]
    predicted = program.json("predict", path, "--codec=g729a")
    assert predicted["mouth_to_ear_ms"] == pytest.approx(call["mouth_to_ear_ms"], abs=0.2)


@pytest.mark.parametrize("fec", [FEC, "--fec=red:depth=2", "--fec=xor:data=3"])
def test_the_buffer_that_prediction_asks_for_is_just_long_enough(program, fec):
    words = ("--topology=chain:rate=400kbps,queue=2p", "--loss=8%", "--lossy-links=2", fec)
    refusal = program("predict", *words, "--playout=fixed:buffer=10ms").stderr
    needed = float(re.search(r"needs ([\d.]+)ms", refusal)[1])
    enough, short = (
        program.json("run", *words, f"--playout=fixed:buffer={needed + more:.3f}ms")["calls"][0]
        for more in (0.1, -2)
    )
    assert enough["voice_late"] == 0 < short["voice_late"]


@pytest.mark.parametrize("command", ["predict", "plan"])
def test_the_path_is_printed(program, command):
    words = (command, "--codec=g711", FEC, "--loss=2%")
    older = "3 links with 40ms of delay in all. Loss: 2% on each of 3 links."
    like_run = "3 links with 30ms of delay in all, the slowest at 10Mbps. Loss: 2% on 1 link."
    for path, text in ((("--hops=3", "--delay=40ms"), older), (("--lossy-links=0",), like_run)):
        assert program.json(*words, *path)["path"].startswith(text)
        assert f"Path: {text}" in program(*words, *path).stdout
    assert "--topology=chain" in program(*words).stdout


def test_a_plan_repeats_from_its_config_and_heeds_a_fixed_buffer(program):
    plan = program.json(
        "plan", "--topology=chain", "--loss=3%", "--playout=fixed:buffer=40ms", "--top=999"
    )
    # A packet with an in-band copy is no longer than the one that it stands for, so just in time.
    for in_band, longest in ((False, 30), (True, 40)):
        rows = [row for row in plan["ranking"] if row["fec"].startswith("opus") == in_band]
        assert max(row["added_delay_ms"] for row in rows) == longest
    assert "are left out" in plan["warnings"]
    again = [f"--{name}={value}" for name, value in plan["config"].items()]
    assert program.json("plan", *again) == plan


@pytest.mark.parametrize(
    ("words", "text"),
    [
        (("--topology=dumbbell:cross=tcp",), "no other traffic"),
        (("--topology=detour",), "no failure"),
        (("--topology=chain:fail=1",), "no failure"),
        (("--topology=wifi",), "wired"),
        (("--topology=chain", "--hops=2"), "leave out --hops"),
        (("--topology=chain", "--delay=5ms"), "--delay"),
        (("--topology=chain:rate=64kbps",), "more than the link rate"),
        (("--lossy-links=7",), "unknown link"),
        (("--jitter=normal",), "no jitter"),
        (("--playout=quantile",), "waits for every repair"),
        (("--playout=fixed:buffer=40ms", FEC), "needs 60ms"),
        (("--topology=chain", "--playout=fixed:buffer=60ms", FEC), "needs 60.4"),
        (("--topology=chain:rate=80kbps",), "80.8kbps"),
        (("--topology=chain:queue=1p", FEC), "3 packets back to back"),
        (("--playout=fixed", "--margin=5ms"), "give one of them"),
    ],
)
def test_what_prediction_would_leave_out_is_refused(program, words, text):
    done = program("predict", *words)
    assert done.returncode == 2
    assert text in done.stderr


def test_run_says_that_its_hops_are_no_number(program):
    assert "--topology=chain:hops=" in program("run", "--hops=4").stderr
    assert "--topology=chain:hops=" in program.json("run", "--hops=1", "--duration=1s")["notes"]
