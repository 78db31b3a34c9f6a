"""The planner controller, through the program."""

import pytest


def run(program, *words):
    return program.json("run", "--control=planner", "--decisions", "--duration=30s", *words)


def direct(program, *words):
    return run(program, "--topology=direct:delay=50ms", *words)


def changes(result):
    return [decision for decision in result["decisions"] if decision["changed"]]


def test_a_clean_path_gets_no_parity(program):
    result = direct(program)
    assert not changes(result)
    assert all(decision["reason"] for decision in result["decisions"])


@pytest.mark.parametrize(
    "words",
    [[], ["--talk=p59"], ["--report-interval=40ms"], ["--playout=fixed:buffer=60ms"]],
)
def test_loss_is_repaired_within_the_cap_without_flapping(program, words):
    result = direct(program, "--loss=10%", "--max-rate=200kbps", *words)
    call = result["calls"][0]
    assert call["wire_kbps"] <= 200
    assert call["residual_loss_pct"] < call["network_loss_pct"] / 3
    assert 1 <= len(changes(result)) <= 4


def test_a_short_fixed_buffer_gets_only_schemes_that_it_waits_for(program):
    result = direct(program, "--loss=10%", "--max-rate=200kbps", "--playout=fixed:buffer=10ms")
    assert {decision["fec"] for decision in changes(result)} == {"xor:data=1"}


def test_amr_gives_up_its_mode_for_parity(program):
    last = changes(direct(program, "--codec=amr", "--loss=15%", "--max-rate=30kbps"))[-1]
    assert last["fec"] != "none"
    assert last["codec"] != "amr:mode=12.2"


def test_a_start_above_the_cap_is_lowered(program):
    first = direct(program, "--fec=red:depth=3", "--max-rate=100kbps")["decisions"][0]
    assert (first["time_s"], first["fec"]) == (0, "none")


def test_it_backs_off_when_its_parity_fills_the_queue(program):
    result = run(program, "--topology=dumbbell:rate=90kbps", "--loss=5%", "--lossy-links=0")
    tried, stopped = changes(result)[:2]
    assert tried["fec"] != "none"
    assert stopped["fec"] == "none"
    assert "a queue is filling" in stopped["reason"]
    assert stopped["time_s"] - tried["time_s"] < 4


def test_an_overloaded_link_gets_no_parity(program):
    result = run(program, "--topology=dumbbell:rate=220kbps,queue=20p", "--calls=3")
    assert sum(call["voice_lost"] for call in result["calls"]) > 0
    assert not changes(result)


def test_without_reports_the_setting_is_kept(program, tmp_path):
    schedule = tmp_path / "outage.csv"
    schedule.write_text(
        "time_s,loss_pct,burst_ratio,delay_ms\n0,10,1,50\n10,100,1,50\n20,10,1,50\n"
    )
    decisions = direct(program, f"--schedule={schedule}", "--max-rate=200kbps")["decisions"]
    (silent,) = [each for each in decisions if "no reports" in each["reason"]]
    assert 10 < silent["time_s"] < 20
    assert silent["fec"] != "none"
    assert not silent["changed"]


def test_a_wideband_call_is_planned_too(program):
    words = ["--codec=amr-wb", "--loss=10%", "--topology=direct", "--duration=30s"]
    plain = program.json("run", *words)["calls"][0]
    assert run(program, *words[:3], "--max-rate=60kbps")["calls"][0]["r"] > plain["r"] + 10
