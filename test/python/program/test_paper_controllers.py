"""The controllers star and amr, and apu's limit, seen from the program's logs."""

import itertools
import math
from collections import Counter
from pathlib import Path

import pytest
from conftest import ROOT

EXAMPLES = ROOT / "examples"
SPEECH = Path("/usr/share/asterisk/sounds/en_US_f_Allison/demo-congrats.wav")
STAR = "star:layout=array,p=3"
ROWS = f"{STAR},t=1"
IP_AND_UDP = 28
# TS 26.101's bits in a frame, by the size of its RTP packet in RFC 4867's efficient format.
FRAME_BITS = {12 + math.ceil((10 + b) / 8): b for b in (95, 103, 118, 134, 148, 159, 204, 244)}
EXTRA_BYTES = {"voice": 0, "repair": 14, "retransmission": 2}


def run(program, *words, delay="100ms"):
    return program.json("run", f"--topology=direct:delay={delay}", "--decisions", *words)


def amr(program, control, *words, **path):
    call = ["--codec=amr", "--playout=fixed:buffer=300ms", "--duration=30s", "--packet-log"]
    return run(program, f"--control={control}", *call, *words, **path)


def schedule(tmp_path, *losses):
    rows = [f"{20 * i},{loss},1,50\n" for i, loss in enumerate(losses)]
    (tmp_path / "path.csv").write_text("time_s,loss_pct,burst_ratio,delay_ms\n" + "".join(rows))
    return f"--schedule={tmp_path / 'path.csv'}", f"--duration={20 * len(losses)}s"


def changes(result):
    return [d["fec"] for d in result["decisions"] if d["changed"]]


def wire_bits(packet):
    return 8 * (packet["bytes"] + IP_AND_UDP)


def frame_bits(packet):
    return FRAME_BITS[packet["bytes"] - EXTRA_BYTES[packet["kind"]]]


def by_group(result, bits):
    """What was sent in each 80 ms."""
    sums = Counter()
    for packet in result["packets"]:
        sums[round(packet["sent_s"] * 1e6) // 80_000] += bits(packet)
    return [sums[group] for group in range(max(sums) + 1)]


@pytest.mark.parametrize(
    ("limit", "expected"),
    [("1Mbps", [STAR, ROWS, STAR, "none"]), ("200kbps", [STAR, "none"]), ("100kbps", [])],
)
def test_star_climbs_and_comes_back_within_the_limit(program, tmp_path, limit, expected):
    path = schedule(tmp_path, 0, 3, 25, 3, 0)
    result = run(program, "--control=star", f"--max-rate={limit}", *path)
    assert changes(result) == expected
    assert all(d["fec"] == "none" for d in result["decisions"] if d["time_s"] < 20)
    assert (result["calls"][0]["voice_recovered"] > 0) == bool(expected)


def test_star_keeps_its_rows_until_the_loss_is_half_of_heavy(program, tmp_path):
    # Over 250 packets, 30 % is three standard errors from both 20 % and 40 %.
    result = run(program, "--control=star:heavy=40%", *schedule(tmp_path, 60, 30, 30, 5))
    assert {d["fec"] for d in result["decisions"] if 10 < d["time_s"] < 60} == {ROWS}
    assert result["decisions"][-1]["fec"] == STAR


@pytest.mark.parametrize("control", ["apu", "star", "amr:payload-rate=15kbps"])
def test_the_setting_is_kept_when_reports_stop(program, tmp_path, control):
    result = run(program, f"--control={control}", "--codec=amr", *schedule(tmp_path, 20, 100))
    last = result["decisions"][-1]
    assert "no reports" in last["reason"]
    assert last["fec"] != "none"


@pytest.mark.parametrize("codes", ["red", "rs"])
def test_apu_keeps_within_the_limit(program, codes):
    path = [f"--schedule={EXAMPLES / 'assem-1.csv'}", "--duration=175s", "--windows"]
    result = run(program, f"--control=apu:codes={codes}", "--max-rate=150kbps", *path)
    assert 100 < max(w["wire_kbps"] for w in result["windows"]) <= 150


@pytest.mark.parametrize(
    ("payload", "wire"), [(5, 99), (9, 99), (15, 99), (29, 99), (99, 30), (99, 62), (15, 45)]
)
def test_amr_keeps_both_limits_in_every_group(program, payload, wire):
    path = [f"--max-rate={wire}kbps", "--loss=gilbert:loss=20%,burst=2"]
    result = amr(program, f"amr:payload-rate={payload}kbps", *path)
    assert max(by_group(result, frame_bits)) <= 80 * payload
    assert max(by_group(result, wire_bits)) <= 80 * wire
    assert (result["calls"][0]["packets_resent"] > 0) == (payload > 5)


@pytest.mark.parametrize(
    "source", [["--talk=p59"], [f"--speech={SPEECH}"], [f"--speech={SPEECH}", "--vad=false"]]
)
def test_amr_with_pauses_and_with_speech(program, source):
    if "--talk=p59" not in source and not SPEECH.exists():
        pytest.skip("needs asterisk-core-sounds-en-wav")
    result = amr(program, "amr", *source, "--max-rate=52kbps", "--loss=15%")
    assert len({d["codec"] for d in result["decisions"]}) > 1
    assert result["calls"][0]["voice_recovered"] > 0
    # After a pause blocks straddle the groups, so one block's parity can fall in the next.
    parity = 4 * max(wire_bits(p) for p in result["packets"] if p["kind"] == "repair")
    over = itertools.accumulate(
        by_group(result, wire_bits), lambda debt, bits: max(0, debt + bits - 80 * 52), initial=0
    )
    assert max(over) <= (0 if "--vad=false" in source else parity)


@pytest.mark.parametrize("at_once", ["true", "false"])
@pytest.mark.parametrize("round_trip", [100, 200, 250, 290, 400, 600])
def test_amr_resends_only_what_arrives_in_time(program, round_trip, at_once):
    # At the IP layer this leaves room for a resend in each group but never for parity. So every
    # resend that arrives is a packet's first copy, and shows as recovered or as late.
    words = ["--max-rate=28kbps", "--loss=10%", "--Ie=10"]  # One Ie, so no higher mode takes it.
    result = amr(program, f"amr:at-once={at_once}", *words, delay=f"{round_trip // 2}ms")
    call = result["calls"][0]
    kinds = Counter(p["kind"] for p in result["packets"] if p["fate"] != "lost")
    assert kinds["repair"] == 0
    assert kinds["retransmission"] == call["voice_recovered"]
    assert call["voice_late"] == 0
    assert (call["packets_resent"] > 0) == (round_trip + 20 < 300)


@pytest.mark.parametrize(("kbps", "loss"), [(15, 0), (15, 20), (10, 20), (29, 10)])
def test_amr_finds_the_best_row_of_table_one(program, kbps, loss):
    rows = (EXAMPLES.parent / "doc" / "figures" / "amr.csv").read_text().splitlines()[1:]
    modes = [[float(row.split(",")[column]) for column in (0, 2, 3)] for row in rows]
    result = amr(program, f"amr:payload-rate={kbps}kbps,resend=false", f"--loss={loss}%")
    for decision in result["decisions"][-10:]:
        p = float(decision["reason"].split()[1].rstrip("%:")) / 100
        table = {
            "none": (1, p),
            "xor:mode=1": (1.25, p * (1 - (1 - p) ** 4)),
            "xor:mode=2": (1.5, p * (1 - (1 - p) ** 2)),
            "xor:mode=3": (2, p * p),
        }
        impairment = {
            (f"amr:mode={rate:g}", fec): ie + (95 - ie) * 100 * left / (100 * left + bpl)
            for rate, ie, bpl in modes
            for fec, (cost, left) in table.items()
            if rate * cost <= kbps
        }
        # The reason rounds the loss to 0.1 %, which moves an impairment by less than this.
        assert impairment[decision["codec"], decision["fec"]] < min(impairment.values()) + 0.2


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--control=amr"], "use --codec=amr"),
        (["--control=amr:payload-rate=4kbps", "--codec=amr"], "4.75kbps of payload"),
        (["--control=amr", "--codec=amr", "--max-rate=15kbps"], "at the IP layer"),
        (["--control=star:p=4"], "odd prime"),
        (["--control=star:window=250ms"], "the least window"),
        (["--control=apu:codes=xor"], "red"),
    ],
)
def test_bad_input_is_explained(program, words, message):
    done = program("run", "--topology=direct", *words)
    assert done.returncode == 2
    assert message in done.stderr
