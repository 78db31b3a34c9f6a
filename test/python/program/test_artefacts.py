"""Artefacts of simulation: senders in step, and chains that calls share."""

import numpy as np
import pandas as pd
import pytest

CROWDED = ("--topology=dumbbell:rate=1Mbps,queue=20p", "--calls=15", "--duration=20s")
BURSTY = "gilbert:loss=8%,burst=3"


def calls_of(program, *words):
    return pd.DataFrame(program.json("run", *words)["calls"])


def packets_of(program, *words):
    return pd.DataFrame(program.json("run", "--packet-log", *words)["packets"])


def test_senders_in_step_are_named_everywhere(program):
    result = program.json("run", *CROWDED)
    calls = pd.DataFrame(result["calls"])
    assert calls.network_loss_pct.max() > calls.network_loss_pct.min() + 30
    for text in (result["notes"], *calls.warnings, program("run", *CROWDED).stdout):
        assert text.count("phase effect") == text.count("--send-jitter=20ms") == 1


@pytest.mark.parametrize(
    "words",
    [
        ("--topology=chain:hops=1,rate=150kbps,queue=5p", "--calls=2"),
        (
            "--topology=dumbbell:rate=500kbps,queue=10p",
            "--calls=15",
            "--talk=p59",
            "--duration=40s",
        ),
        ("--topology=wifi:hops=1,rate=2Mbps,warm-up=8s", "--calls=14", "--duration=5s"),
    ],
)
def test_other_queues_lock_too(program, words):
    assert "phase effect" in program.json("run", *words)["notes"]


def test_send_jitter_shares_the_loss_of_a_full_queue(program):
    calls = calls_of(program, *CROWDED, "--send-jitter=20ms")
    excess = 1 - 1e6 / (15 * 50 * 202 * 8)
    error = np.sqrt(excess * (1 - excess) / 1000)
    # The calls start and end within a second of each other, when the link has room.
    assert calls.network_loss_pct.mean() == pytest.approx(100 * excess, abs=100 * excess / 20)
    assert np.abs(calls.network_loss_pct - calls.network_loss_pct.mean()).max() < 400 * error
    assert not calls.warnings.str.contains("phase").any()


@pytest.mark.parametrize(
    "words",
    [
        ("--topology=dumbbell:rate=2Mbps", "--calls=10", "--loss=gilbert:loss=3%,fade=200ms"),
        ("--topology=grid", "--calls=4", "--loss=20%", "--lossy-links=0"),
        ("--topology=dumbbell:rate=2Mbps,cross=udp,cross-rate=2Mbps", "--calls=4", "--talk=p59"),
        ("--topology=dumbbell:rate=1Mbps,aqm=red", "--calls=14"),
    ],
)
def test_other_unequal_loss_is_not_blamed_on_phases(program, words):
    result = program.json("run", "--duration=20s", *words)
    assert any(call["network_loss_pct"] > 0 for call in result["calls"])
    assert "phase" not in result["notes"]


@pytest.mark.parametrize("most", [5, 20, 70])
def test_packets_leave_late_in_order_and_the_listener_pays(program, most):
    words = ("--topology=direct", "--duration=20s", "--fec=xor", f"--send-jitter={most}ms")
    fixed = "--playout=fixed:buffer=200ms"
    packets = packets_of(program, *words, fixed)
    voice = packets[packets.kind == "voice"]
    late = 1000 * voice.sent_s.to_numpy() - 20 * np.arange(1000)
    assert packets.sent_s.is_monotonic_increasing
    assert 0 <= late.min() and 0.95 * most < late.max() <= most
    assert late == pytest.approx(voice.send_jitter_ms.to_numpy(), abs=1e-6)
    if most <= 20:
        assert late.mean() == pytest.approx(most / 2, abs=4 * most / np.sqrt(12 * 1000))

    call = calls_of(program, *words, fixed).iloc[0]
    assert (call.voice_on_time, call.playout_gaps, call.network_delay_ms) == (1000, 0, 50)
    assert call.mouth_to_ear_ms == pytest.approx(20 + late[0] + 50 + 200)
    assert call.jitter_ms > most / 8


def test_the_scheme_does_not_change_when_voice_leaves(program):
    words = ("--duration=2s", "--send-jitter=20ms", "--clock-drift=100ppm")
    plain, coded = (packets_of(program, *words, f"--fec={fec}") for fec in ("none", "rs"))
    assert list(plain.sent_s) == list(coded[coded.kind == "voice"].sent_s)
    assert (coded.fate != "lost").all()


def test_each_end_has_a_clock_of_its_own(program):
    words = ("--topology=direct", "--calls=60", "--duration=4s", "--clock-drift=500ppm")
    packets = packets_of(program, *words, "--playout=fixed")
    packets["played_s"] = packets.sent_s + packets.playout_delay_ms / 1000
    steps = packets.groupby("call")[["sent_s", "played_s"]].agg(lambda times: times.diff().mean())
    ppm = 1e6 * (0.02 / steps - 1)
    assert (ppm.abs() <= 500.1).all(axis=None)
    assert ppm.std().to_numpy() == pytest.approx(500 / np.sqrt(3), rel=4 * 0.45 / np.sqrt(60))
    assert abs(ppm.sent_s.corr(ppm.played_s)) < 4 / np.sqrt(60)
    assert packets.playout_gaps.sum() == 0
    assert set(packets.fate) == {"on-time"}


def test_drift_empties_a_fixed_buffer_and_an_adaptive_one_follows(program):
    words = ("--topology=direct", "--calls=8", "--duration=200s", "--clock-drift=1000")
    fixed = calls_of(program, *words, "--playout=fixed:buffer=20ms")
    assert fixed.voice_late.min() == 0 and fixed.voice_late.max() > 1000
    # Each packet time of drift costs one packet, and 2,000 ppm make 20 of those.
    assert calls_of(program, *words).scored_loss_pct.max() < 100 * 2 * 20 / 10000


@pytest.mark.parametrize(
    ("word", "text"),
    [
        ("--send-jitter=2s", "1s"),
        ("--send-jitter=20", "unit"),
        ("--clock-drift=1001ppm", "1000ppm"),
        ("--clock-drift=-1", "0ppm"),
        ("--clock-drift=1%", "100ppm"),
        ("--loss=random:loss=1%,per=call", "flow"),
    ],
)
def test_bad_values_are_refused(program, word, text):
    done = program("run", word)
    assert done.returncode == 2
    assert word.split("=")[0] in done.stderr and text in done.stderr


def test_calls_with_chains_of_their_own_have_the_exact_residual_loss(program):
    words = ("--topology=direct", "--fec=rs:data=5,parity=2", "--playout=fixed")
    exact = program.json("predict", *words, f"--loss={BURSTY}")["residual_loss_pct"]
    own = calls_of(program, *words, "--calls=40", f"--loss={BURSTY},per=flow")
    assert own.residual_loss_pct.mean() == pytest.approx(exact, abs=4 * own.residual_loss_pct.sem())
    assert own.residual_loss_pct.nunique() > 25
    assert not own.warnings.str.contains("per=flow").any()

    shared = program.json("run", *words, "--calls=10", f"--loss={BURSTY}")
    assert np.mean([call["residual_loss_pct"] for call in shared["calls"]]) < exact / 2
    for text in (shared["notes"], *(call["warnings"] for call in shared["calls"])):
        assert "add per=flow to --loss" in text


@pytest.mark.parametrize("topology", ["direct", "chain:hops=2,rate=100Gbps"])
def test_a_call_with_its_own_models_does_not_notice_other_calls(program, topology):
    words = (
        f"--topology={topology}",
        "--duration=10s",
        f"--loss={BURSTY},per=flow",
        "--jitter=exponential:per=flow;spikes:rate=30/min,per=flow",
        "--retransmit",
        "--playout=fixed:buffer=300ms",
    )
    fields = ["packets_resent", "network_loss_pct", "voice_late", "voice_lost", "r"]
    alone = calls_of(program, *(word.replace("per=flow", "per=link") for word in words))
    few, many = (calls_of(program, *words, f"--calls={count}") for count in (3, 6))
    assert alone.packets_resent[0] > 0
    pd.testing.assert_frame_equal(alone[fields], many[fields][:1])
    pd.testing.assert_frame_equal(few[fields], many[fields][:3])
    assert many.r.nunique() == 6


@pytest.mark.parametrize(
    ("words", "option"),
    [
        (("--calls=2", "--loss=four-state:p13=2%,p31=30%"), "--loss"),
        (("--calls=2", "--loss=burst:count=5,length=4,window=100"), "--loss"),
        (("--topology=dumbbell:cross=udp,cross-rate=1Mbps", f"--loss={BURSTY}"), "--loss"),
        (("--calls=5", "--jitter=exponential"), "--jitter"),
        (("--calls=5", "--loss=10%"), None),
        (("--calls=5", "--loss=gilbert:loss=10%,burst-ratio=1"), None),
        (("--calls=5", "--loss=gilbert:loss=10%,fade=40ms"), None),
        (("--calls=5", "--jitter=exponential:reorder=true;spikes"), None),
        (("--duplex", "--rtcp", "--fec=rs", f"--loss={BURSTY}", "--jitter=uniform:max=80ms"), None),
        (("--topology=dumbbell", "--calls=2", f"--loss={BURSTY}", "--lossy-links=left0"), None),
        (("--link-fec=rs", "--calls=3", f"--loss={BURSTY}"), None),
    ],
)
def test_the_note_on_sharing_comes_only_where_sharing_matters(program, words, option):
    notes = program.json("run", "--duration=10s", *words)["notes"]
    assert f"add per=flow to {option}" in notes if option else "per=flow" not in notes


def test_a_links_parity_must_share_the_calls_chain(program):
    words = ("--link-fec=rs", "--duration=1s", f"--loss={BURSTY},per=flow")
    assert "leave out per=flow" in calls_of(program, *words).warnings[0]
