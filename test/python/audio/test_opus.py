"""Opus without speech against libopus with it, and in predictions, plans and the planner."""

import statistics
from pathlib import Path

import pytest

SPEECH = Path("/usr/share/asterisk/sounds/en_US_f_Allison/demo-congrats.wav")
DIRECT = ("run", "--topology=direct", "--playout=fixed")


@pytest.fixture
def call(program):
    def run(*words, speech=False):
        more = (f"--speech={SPEECH}", "--vad=false", "--duration=20s") if speech else ()
        done = program(*DIRECT, *words, *more, "--dry-run")
        if "this build lacks" in done.stderr:
            pytest.skip(done.stderr)
        return program.json(*DIRECT, *words, *more)["calls"][0]

    return run


@pytest.mark.parametrize("speech", [False, True])
def test_in_band_fec_costs_without_loss_and_pays_under_it(call, speech):
    def gain(loss):
        words = ("--codec=opus:rate=40kbps", f"--loss={loss}")
        plain, copied = (call(*words, f"--fec={fec}", speech=speech) for fec in ("none", "opus"))
        assert copied["wire_kbps"] == plain["wire_kbps"] == 56
        assert copied["voice_in_band"] == copied["voice_recovered"]
        assert (copied["copy_cost"] > 0) == (loss != "none")
        return copied["mos_listening"] - plain["mos_listening"]

    assert gain("none") < 0 < gain("15%")


@pytest.mark.parametrize(
    ("keys", "fec"),
    [
        ("rate=32kbps,vbr=true", "none"),
        ("rate=24kbps,vbr=true,dtx=true", "opus"),
        ("rate=32kbps,vbr=true,frame-time=10ms", "red"),
        ("rate=16kbps,vbr=true,frame-time=60ms", "rs"),
        ("rate=48kbps,vbr=true,frame-time=5ms", "none"),
        ("rate=9kbps,vbr=true", "xor"),
        ("rate=400kbps,vbr=true,band=narrow", "opus"),
        ("rate=20kbps,dtx=true", "none"),
    ],
)
def test_the_wire_rate_without_speech_is_near_that_with_it(program, call, keys, fec):
    words = (f"--codec=opus:{keys}", f"--fec={fec}")
    real = call(*words, speech=True)["wire_kbps"]
    assert call(*words)["wire_kbps"] == pytest.approx(real, rel=0.1)
    assert program.json("predict", *words)["wire_kbps"] == pytest.approx(real, rel=0.1)


@pytest.mark.parametrize(("expected", "least"), [("5%", 26), ("20%", 18)])
def test_copies_begin_at_the_rate_where_libopus_makes_them(call, expected, least):
    for kbps in (least - 1, least):
        words = (f"--codec=opus:rate={kbps}kbps", f"--fec=opus:loss={expected}", "--loss=10%")
        for result in (call(*words), call(*words, speech=True)):
            assert (result["voice_in_band"] > 0) == (kbps == least)
            assert (f"rate={least}kbps or more" in result["warnings"]) == (kbps < least)


@pytest.mark.parametrize("loss", ["12%", "gilbert:loss=12%,burst=3,per=flow"])
def test_in_band_fec_is_predicted_as_it_runs(program, loss):
    words = ("--codec=opus:rate=32kbps", "--fec=opus", f"--loss={loss}")
    predicted = program.json("predict", *words)
    assert predicted["method"] == "exact"
    calls = program.json(*DIRECT, *words, "--calls=40", "--duration=120s")["calls"]
    for each in calls:
        each["in_band_pct"] = 100 * each["voice_in_band"] / each["voice_sent"]
    for field in ("residual_loss_pct", "in_band_pct", "burst_ratio", "mos_listening"):
        values = [each[field] for each in calls]
        error = statistics.stdev(values) / len(values) ** 0.5
        assert statistics.mean(values) == pytest.approx(predicted[field], abs=4 * error), field


def test_a_plan_weighs_rates_and_all_three_kinds_of_fec_within_one_total(program):
    words = ("plan", "--codec=opus:ptime=20ms", "--max-rate=56kbps", "--top=1000")
    clean = program.json(*words)["best"]
    assert (clean["fec"], clean["wire_kbps"]) == ("none", 56)
    ranking = program.json(*words, "--loss=10%")["ranking"]
    assert {"none", "opus", "red", "rs"} <= {row["fec"].split(":")[0] for row in ranking}
    assert max(row["wire_kbps"] for row in ranking) <= 56
    assert ranking[0]["fec"] != "none"


def test_the_planner_turns_to_in_band_fec_where_the_buffer_waits_one_packet(program):
    words = (*DIRECT[:2], "--playout=fixed:buffer=30ms", "--codec=opus:rate=32kbps", "--loss=10%")
    (planned,) = program.json(*words, "--control=planner", "--max-rate=48kbps")["calls"]
    assert planned["wire_kbps"] <= 48 + 1e-9
    assert planned["voice_in_band"] > planned["voice_recovered"] / 2 > 50
    assert planned["r"] > program.json(*words)["calls"][0]["r"]


def test_the_planner_lowers_the_rate_to_fit(program):
    words = ("--codec=opus:rate=64kbps", "--control=planner", "--max-rate=48kbps")
    (result,) = program.json("run", "--topology=direct", *words)["calls"]
    assert 40 < result["wire_kbps"] <= 48 + 1e-9


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--codec=opus:rate=600kbps"], "6kbps to 510kbps"),
        (["--codec=opus:frame-time=25ms"], "2.5ms, 5ms, 10ms"),
        (["--codec=opus:frame-time=5ms", "--fec=opus"], "10, 20, 40 or 60 ms"),
        (["--codec=opus", "--fec=opus:loss=150%"], "loss"),
        (["--codec=amr-wb", "--fec=opus"], "needs Opus"),
    ],
)
@pytest.mark.parametrize("command", ["run", "predict"])
def test_a_setting_that_opus_lacks_is_named(program, command, words, cause):
    done = program(command, *words)
    assert done.returncode == 2
    assert cause in done.stderr


def test_score_gives_the_r_of_a_call_with_copies(program, call):
    run = call("--codec=opus:rate=32kbps", "--fec=opus:loss=10%", "--loss=10%")
    score = program.json(
        "score",
        "--codec=opus:rate=32kbps",
        "--expected-loss=10%",
        f"--in-band={100 * run['voice_in_band'] / run['voice_sent']}%",
        f"--loss={run['scored_loss_pct']}%",
        f"--burst-ratio={run['burst_ratio']}",
        f"--delay={run['mouth_to_ear_ms']}ms",
    )
    assert (score["r"], score["copy_cost"]) == pytest.approx((run["r"], run["copy_cost"]))
    assert "no copies to play" in program("score", "--codec=opus", "--in-band=5%").stderr


@pytest.mark.parametrize(
    "given", [("--codec=opus:rate=32kbps,ie=3",), ("--codec=opus:rate=32kbps", "--Ie=3")]
)
def test_a_given_ie_makes_neither_a_lower_rate_nor_copies_free(program, given):
    words = (*given, "--loss=10%", "--max-rate=48kbps")
    plan = program.json("plan", *words, "--top=1000")
    assert not any(row["fec"].startswith("opus") for row in plan["ranking"])
    (planned,) = program.json("run", "--topology=direct", "--control=planner", *words)["calls"]
    assert (planned["wire_kbps"], planned["setting_changes"]) == (48, 0)
    assert "given Ie is not raised" in program.json("predict", *given, "--fec=opus")["warnings"]


def test_a_plan_keeps_the_rate_for_which_the_scorer_has_constants(program):
    plan = program.json("plan", "--codec=opus:frames=1", "--Ie=3", "--loss=10%", "--top=1000")
    assert {row["codec"] for row in plan["ranking"]} == {"opus:frames=1"}


def test_a_plan_says_why_it_tried_no_copies(program):
    text = program("plan", "--codec=opus:rate=15kbps", "--fec=opus", "--loss=10%").stdout
    assert "No FEC could be tried" in text
    assert "room for copies" in text


def test_the_cap_does_not_count_on_dtx(program):
    done = program("run", "--codec=opus:rate=32kbps,dtx=true", "--max-rate=47.5kbps")
    assert "max-rate" in done.stderr


@pytest.mark.parametrize(
    ("keys", "fec"),
    [
        ("rate=24kbps", "opus"),
        ("rate=24kbps", "none"),
        ("rate=8kbps,vbr=true", "none"),
        ("rate=24kbps,band=narrow", "none"),
    ],
)
def test_inspect_reads_the_band_and_tells_of_copies(program, tmp_path, keys, fec):
    words = (f"--codec=opus:{keys}", f"--fec={fec}", "--duration=10s", f"--pcap={tmp_path}/c")
    (run,) = program.json("run", *words)["calls"]
    (stream,) = program.json("inspect", tmp_path / "c-3-0.pcap")["streams"]
    assert stream["scale"] == run["scale"]
    assert ("in-band copies" in stream["warnings"]) == (fec == "opus")
