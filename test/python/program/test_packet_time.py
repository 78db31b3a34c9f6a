"""One fading channel sounds the same at every packet time, and so it scores the same."""

import math

import pytest

FADING = "--loss=gilbert:loss=12%,fade=60ms"


@pytest.mark.parametrize(
    ("default", "other"),
    [
        ("g729a", "g729a:ptime=10ms"),
        ("g729a", "g729a:ptime=60ms"),
        ("g711", "g711:frame-time=30ms"),
        ("g723.1", "g723.1:frames=2"),
        ("amr", "amr:frames=3"),
        ("opus:rate=8kbps,ie=19,bpl=15", "opus:rate=8kbps,ie=19,bpl=15,frame-time=40ms"),
        ("g722", "g722:ptime=40ms"),
    ],
)
@pytest.mark.parametrize(("loss", "fade"), [(12, 60), (3, 30), (20, 200)])
def test_a_fade_costs_the_same_at_every_packet_time(program, default, other, loss, fade):
    channel = f"--loss=gilbert:loss={loss}%,fade={fade}ms"
    usual, changed = (program.json("predict", f"--codec={c}", channel) for c in (default, other))
    theory = 1 / (1 - math.exp(-usual["ptime_ms"] / (fade * (1 - loss / 100))))
    assert usual["burst_ratio"] == usual["scored_burst_ratio"] == pytest.approx(theory)
    assert changed["scored_burst_ratio"] == pytest.approx(theory)
    assert changed["mos_listening"] == pytest.approx(usual["mos_listening"])
    assert changed["estimated"] and "is converted" in changed["warnings"]
    assert "is converted" not in usual["warnings"]


def test_simulated_calls_and_plans_do_not_reward_long_packets(program):
    words = ("run", "--topology=direct", "--playout=fixed", "--duration=20min", FADING)
    short, long = (
        program.json(*words, f"--codec=g729a:ptime={ms}ms")["calls"][0] for ms in (10, 60)
    )
    assert short["burst_ratio"] > 3 * long["burst_ratio"]
    assert long["r"] < short["r"]
    plan = program.json("plan", "--codec=g729a", "--fec=none", FADING)
    assert [row["ptime_ms"] for row in plan["ranking"]] == [10, 20, 30, 40, 60]
    assert plan["warnings"] == ""


def test_a_plan_says_when_the_packet_clock_favours_short_packets(program):
    words = ("plan", "--loss=gilbert:loss=8%,burst=3", "--fec=none")
    assert "clock=time" in program.json(*words, "--codec=g729a")["warnings"]
    assert "clock=time" in program(*words, "--codec=g729a").stdout
    assert program.json(*words, "--codec=g729a:ptime=20ms")["warnings"] == ""


def test_independent_loss_and_a_given_burstr_are_left_alone(program):
    for words in (("--burst-ratio=1",), ("--burst-ratio=0.95",), ("--BurstR=3",)):
        usual, long = (
            program.json("score", f"--codec=g729a:ptime={ms}ms", "--loss=5%", *words)
            for ms in (20, 200)
        )
        assert long["r"] == usual["r"]
    assert not program.json("score", "--codec=g729a:ptime=60ms")["estimated"]


def test_an_excess_that_chance_could_give_is_not_magnified_without_bound(program):
    score = program.json("score", "--codec=g729a:ptime=200ms", "--loss=5%", "--burst-ratio=1.001")
    assert score["scored_burst_ratio"] == pytest.approx(1.04)
