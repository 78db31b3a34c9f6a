"""Relations that must hold between runs, over seeded random sets of options.

VOIP_RELATION_CASES sets how many sets each relation tries, and VOIP_RELATION_SEED which.
"""

import json
import os
import random
import re
import shlex

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import voipfec

CASES = int(os.environ.get("VOIP_RELATION_CASES", "6"))
SEED = int(os.environ.get("VOIP_RELATION_SEED", "1"))
SPEECH = "/usr/share/asterisk/sounds/en_US_f_Allison/demo-congrats.wav"

CODECS = """g711 g711:ptime=10ms g729a g729a:ptime=40ms g723.1 g726 gsm-fr amr amr:mode=5.9,frames=3
    g722 amr-wb opus opus:rate=8kbps""".split()
SCHEMES = """none none red red:depth=2 xor:data=3 rs:data=5,parity=2 rlc:data=4,parity=2 star:p=3
    rs:data=3,parity=2,placement=spread rs:data=2,parity=1,interleave=2""".split()
PLAYOUTS = """best-r:wait=true best-r fixed fixed:buffer=120ms quantile exp-avg max-delay
    spike:mid-spurt=true previous-optimal webrtc best-r:stretch=0 quantile:stretch=10%""".split()
LOSSES = """random:loss={}% gilbert:loss={}%,burst=2 gilbert:loss={}%,fade=40ms
    gilbert-elliott:p={}%,r=40%,bad-loss=70% four-state:p13={}%,p31=50%,p14=1%""".split()
JITTERS = "uniform:max=30ms exponential:mean=8ms normal:reorder=true spikes:rate=20/min".split()


@pytest.fixture(params=range(CASES))
def dice(request):
    return random.Random(f"{SEED} {request.node.name}")


def draw_call(dice):
    return {
        "codec": dice.choice(CODECS),
        "fec": dice.choice(SCHEMES),
        "playout": dice.choice(PLAYOUTS),
        "talk": dice.choice(["continuous", "p59"]),
        "ipv6": dice.random() < 0.3,
        "retransmit": dice.random() < 0.2,
        "send-jitter": dice.choice(["0ms", "0ms", "15ms"]),
        "clock-drift": dice.choice(["0ppm", "0ppm", "200ppm"]),
        "duration": "20s",
        "RngRun": dice.randrange(1, 10**6),
    }


def draw_path(dice, per="link"):
    return {
        "loss": dice.choice(LOSSES).format(dice.choice([1, 3, 8])) + f",per={per}",
        "jitter": dice.choice(["none", dice.choice(JITTERS) + f",per={per}"]),
    }


def words(options):
    return [f"--{name}={value}" for name, value in options.items()]


def shell(options):
    return shlex.join(words(options))


def calls_of(program, options):
    return pd.DataFrame(program.json("run", *words(options))["calls"])


def assert_no_higher(first, second, options):
    """The calls are paired. A true tie fails once in 10,000 times."""
    gain = first - second
    assert gain.mean() <= stats.t.isf(1e-4, len(gain) - 1) * gain.sem() + 1e-9, shell(options)


def test_more_loss_never_raises_the_score(program, dice):
    options = draw_call(dice) | draw_path(dice, "flow") | {"topology": "direct", "calls": 16}
    loss = dice.choice(LOSSES) + ",per=flow"
    low, high = sorted(dice.sample([0, 1, 3, 8, 20, 40, 65], 2))
    better, worse = (calls_of(program, options | {"loss": loss.format(n)}) for n in (low, high))
    for field in ("r", "mos", "r_window_mean"):
        assert_no_higher(worse[field], better[field], options | {"loss": loss.format((low, high))})


@pytest.mark.parametrize("codec", ["g711", "g726", "g729a", "amr:frames=2", "opus"])
@pytest.mark.parametrize("loss", ["{}%", "gilbert:loss={}%,burst=4", "gilbert:loss={}%,fade=25ms"])
def test_nor_does_it_raise_the_exact_score(codec, loss):
    scores = [voipfec.predict(codec=codec, loss=loss.format(n))["r"] for n in range(0, 81, 5)]
    assert (np.diff(scores) <= 1e-9).all(), scores


def test_more_delay_never_raises_the_score(program, dice):
    options = draw_call(dice) | draw_path(dice, "flow") | {"calls": 16}
    delays = sorted(dice.sample([0, 20, 80, 150, 300, 700], 2))
    near, far = (calls_of(program, options | {"topology": f"direct:delay={n}ms"}) for n in delays)
    for field in ("r", "mos", "r_window_mean"):
        assert_no_higher(far[field], near[field], options | {"delays": delays})


def test_calls_with_their_own_chains_equal_single_calls(program, dice):
    options = draw_call(dice) | draw_path(dice, "flow") | {"topology": "direct"}
    together = calls_of(program, options | {"calls": 64})
    shared = {name: str(value).replace("=flow", "=link") for name, value in options.items()}
    alone = pd.concat(
        calls_of(program, shared | {"RngRun": options["RngRun"] + 1 + run}) for run in range(16)
    )
    for field in ("network_burst_ratio", "network_delay_ms", "scored_loss_pct", "r"):
        ranks = stats.mannwhitneyu(together[field].round(6), alone[field].round(6))
        assert ranks.pvalue > 1e-4, (field, shell(options))


def test_direct_equals_an_idle_chain(program, dice):
    options = draw_call(dice) | draw_path(dice)
    if "fade" in options["loss"]:
        # The chain meets a fade at the link's far end, and the direct path as it sends.
        options |= {"jitter": "none"}
    delay = 0 if "fade" in options["loss"] else dice.choice([10, 60])
    if "reorder" in options["jitter"]:
        options |= {"loss": "none"}  # And so it steps a chain in the order of arrival.
    # The link's nanoseconds would decide ties between an arrival and a playout.
    options |= {"send-jitter": "3ms"}
    direct = calls_of(program, options | {"topology": f"direct:delay={delay}ms"}).iloc[0]
    link = f"chain:hops=1,rate=1000Gbps,delay={delay}ms"
    chain = calls_of(program, options | {"topology": link}).iloc[0]
    for field in ("packets_sent", "packets_received", "voice_lost", "wire_kbps", "rtcp_kbps"):
        assert chain[field] == pytest.approx(direct[field]), (field, shell(options))
    for field in ("network_delay_ms", "mouth_to_ear_ms", "scored_loss_pct", "r"):
        assert chain[field] == pytest.approx(direct[field], abs=0.01), (field, shell(options))


def test_every_form_of_the_result_agrees(program, dice, tmp_path):
    options = draw_call(dice) | draw_path(dice) | {"calls": 2, "duration": "8s"}
    result = program.json("run", *words(options), f"--out={tmp_path}", "--windows")
    calls = pd.DataFrame(result["calls"])
    assert json.loads((tmp_path / "run.json").read_text()) == result
    for name in ("calls", "windows"):
        written = pd.read_csv(tmp_path / f"{name}.csv", keep_default_na=False)
        pd.testing.assert_frame_equal(written, pd.DataFrame(result[name]), rtol=1e-12, atol=0)
    pd.testing.assert_frame_equal(voipfec.run(**result["config"]), calls, check_exact=True)

    lines = [
        re.split(r" {2,}", line) for line in program("run", *words(options)).stdout.splitlines()
    ]
    table = pd.DataFrame(lines[1:3], columns=lines[0])
    shown = {"kbit/s": "wire_kbps", "net loss %": "network_loss_pct", "loss %": "scored_loss_pct"}
    shown |= {"BurstR": "scored_burst_ratio", "delay ms": "mouth_to_ear_ms", "R": "r", "MOS": "mos"}
    for heading, field in shown.items():
        assert np.allclose(table[heading].astype(float), calls[field], rtol=0, atol=0.00501)

    # The figures shown give the score shown.
    for call in calls[~calls.warnings.str.contains("lower")].itertuples():
        figures = {"loss": f"{call.scored_loss_pct}%", "burst-ratio": call.burst_ratio}
        figures |= {"delay": f"{call.mouth_to_ear_ms:.6f}ms", "codec": options["codec"]}
        figures["stretched"] = f"{call.stretched_pct}%"
        assert max(program.json("score", *words(figures))["r"], 0) == pytest.approx(call.r)


def test_inspect_finds_in_the_capture_what_the_run_measured(program, dice, tmp_path):
    options = draw_call(dice) | draw_path(dice) | {"topology": "chain:hops=2", "duration": "10s"}
    options |= {
        "clock-drift": "0ppm",
        "link-fec": dice.choice(["none", "none", "rs:data=3,parity=2"]),
    }
    result = program.json("run", *words(options), f"--pcap={tmp_path}/c", "--packet-log")
    call, packets = result["calls"][0], pd.DataFrame(result["packets"])
    arrived = packets[packets.kind == "voice"].network_delay_ms.notna().to_numpy()
    seen = np.trim_zeros(arrived)  # A capture cannot show losses at either end.

    streams = program.json("inspect", f"{tmp_path}/c-2-0.pcap", f"--codec={options['codec']}")[
        "streams"
    ]
    (voice,) = [stream for stream in streams if stream.get("r") is not None]
    assert voice["network_loss_pct"] == pytest.approx(100 * (1 - seen.mean())), shell(options)
    # A packet that came after a link had restored it is in the capture twice, but reached IP once.
    if voice["packets_duplicated"] == 0:
        assert voice["mean_jitter_ms"] == pytest.approx(call["jitter_ms"], abs=0.01), shell(options)


def draw_anything(dice, folder):
    """Options of which some go ill together."""
    (folder / "file").touch()
    (folder / "path.csv").write_text("time_s,loss_pct,delay_ms\n0,5,40\n")
    choices = {
        "topology": "direct chain:hops=2 dumbbell:cross=udp detour grid mixed wifi:warm-up=1s",
        "codec": "amr amr amr-wb g729a g723.1 opus g711:ptime=170ms g711:frames=1",
        "fec": "red:depth=8 opus xor:mode=2 rs:data=200,parity=50 rlc star",
        "control": "apu star planner amr amr:payload-rate=4kbps amr:payload-rate=9kbps",
        "max-rate": "15kbps 25kbps 90kbps 1Mbps",
        "link-fec": "rs xor:data=200",
        "fec-links": "0 0+1 0+2",
        "lossy-links": "0 1 5",
        "loss": "20% gilbert:loss=30%,burst=2,per=flow",
        "jitter": "normal spikes:per=flow",
        "schedule": f"{folder}/path.csv",
        "speech": SPEECH,
        "talk": "p59",
        "conceal": "wsola",
        "heard": f"{folder}/new/heard.wav {folder}/file/heard.wav",
        "pcap": f"{folder}/c {folder}/missing/c",
        "out": f"{folder}/a/b {folder}/file {folder}/file/b",
        "ipv6": "true",
        "duplex": "true",
        "hops": "true",
        "retransmit": "true",
        "calls": "3",
    }
    names = dice.sample(sorted(choices), dice.randint(1, 4)) + dice.choice(
        [[], ["codec", "control"]]
    )
    return {name: dice.choice(choices[name].split()) for name in names}


def assert_dry_run_agrees(program, options, folder):
    before = set(folder.rglob("*"))
    given = ("run", "--duration=7s", "--report-interval=500ms", *words(options))
    dry = program(*given, "--dry-run")
    assert set(folder.rglob("*")) == before, given
    real = program(*given)
    assert real.returncode in (0, 2), given
    assert dry.returncode == real.returncode, (given, dry.stderr, real.stderr)


def test_a_dry_run_accepts_exactly_what_runs(program, dice, tmp_path):
    for number in range(8):
        (folder := tmp_path / str(number)).mkdir()
        assert_dry_run_agrees(program, draw_anything(dice, folder), folder)


@pytest.mark.parametrize(
    "options",
    [
        {"topology": "direct", "pcap": "c"},
        {"codec": "amr", "control": "amr:payload-rate=4kbps"},
        {"codec": "amr", "control": "planner", "max-rate": "15kbps"},
        {"out": "/proc/voip-fec"},
    ],
)
def test_a_dry_run_refuses_what_fails_only_at_the_start(program, options):
    assert program("run", *words(options), "--dry-run").returncode == 2


def test_a_dry_run_sees_the_result_folder_as_the_run_will(program, tmp_path):
    options = {"out": tmp_path / "new", "pcap": tmp_path / "new/c"}
    assert_dry_run_agrees(program, options, tmp_path)
    assert (tmp_path / "new/c-0-0.pcap").exists()
    (tmp_path / "other/calls.csv").mkdir(parents=True)
    assert_dry_run_agrees(program, {"out": tmp_path / "other"}, tmp_path)
