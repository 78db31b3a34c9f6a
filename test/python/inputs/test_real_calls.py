"""What real senders and networks do to a capture."""

import random

import pytest
from capture_files import TUNNELS, capture, ethernet, invite, ip, plain, rtp, udp
from input_tools import counts, tshark_counts


def call(
    delay=lambda t: 0,
    count=1000,
    ticks=lambda i: 160 * i,
    marked=(),
    jitter=0.001,
    wait=lambda i: 0,
):
    """G.711. `delay` is that of a packet sent at a time, and `wait` all pauses before a packet."""
    luck = random.Random(1)
    times = (i / 50 + wait(i) for i in range(count))
    return capture(
        (
            (t + delay(t) + jitter * luck.random(), plain(rtp(i, ticks(i), marker=i in marked)))
            for i, t in enumerate(times)
        ),
        54,
    )


@pytest.mark.parametrize("name", TUNNELS)
@pytest.mark.parametrize("snap", [65535, 128])
def test_tunnels(reader, tshark, name, snap):
    frames = [(i / 50, TUNNELS[name](rtp(i, 160 * i))) for i in range(50) if i not in (7, 8)]
    stream = reader.stream(capture(frames, snap))
    assert counts(stream) == (48, 2)
    assert f"inside {name.split()[0]}" in stream["notes"]
    if snap == 65535:
        assert counts(stream) == tshark_counts(tshark, reader.path)


@pytest.mark.parametrize("port", [2152, 3478, 4754, 4789, 6081, 6635])
def test_a_call_on_a_tunnels_port(reader, port):
    frames = [(i / 50, ethernet(udp(rtp(i, 160 * i), (port, port)))) for i in range(9)]
    assert "inside" not in reader.stream(capture(frames))["notes"]


def test_a_tunnel_that_is_not_read_is_named(reader):
    frames = [(i / 50, ethernet(ip(50, bytes(200)))) for i in range(9)]
    assert "not read inside IPsec (9 packets)" in reader.trace_refusal(capture(frames))


@pytest.mark.parametrize(
    ("attributes", "ticks", "size", "codec", "guessed"),
    [
        (["rtpmap:96 opus/48000/2"], 960, 80, "opus:rate=32kbps", False),
        (
            ["rtpmap:96 AMR-WB/16000", "fmtp:96 mode-set=2; octet-align=1"],
            320,
            34,
            "amr-wb:mode=12.65",
            False,
        ),
        (["rtpmap:96 GSM-EFR/8000"], 160, 31, "gsm-efr", False),
        (["rtpmap:96 AAL2-G726-16/8000"], 160, 40, "g726:mode=16", False),
        (["rtpmap:96 iLBC/8000"], 160, 38, "g711", True),
    ],
)
def test_sdp_gives_codec_and_clock(reader, attributes, ticks, size, codec, guessed):
    # They come in one burst, from which no clock could be inferred.
    frames = [(1 + i / 1e4, plain(rtp(i, ticks * i, 96, size))) for i in range(9)]
    stream = reader.stream(capture([(0, invite(*attributes)), *frames]))
    assert (stream["codec"], stream["clock_hz"], stream["clock_inferred"]) == (
        codec,
        50 * ticks,
        False,
    )
    assert ("(--codec)" in stream["warnings"]) == guessed


def test_the_sdp_that_counts(reader):
    frames = [(9 + i / 50, plain(rtp(i, 160 * i, 96, 31))) for i in range(50)]
    earlier_call = (0, invite("rtpmap:96 opus/48000/2"))
    stream = reader.stream(capture([earlier_call, (8, invite("rtpmap:96 GSM-EFR/8000")), *frames]))
    assert stream["codec"] == "gsm-efr"
    stream = reader.stream(
        capture([(8, invite("rtpmap:96 GSM-EFR/8000", address="10.1.1.1")), *frames])
    )
    assert stream["codec"] == "gsm-efr"
    assert "NAT" in stream["warnings"]
    for wrong in ("H264/90000", "telephone-event/8000"):
        stream = reader.stream(capture([(8, invite(f"rtpmap:96 {wrong}")), *frames]))
        assert (stream["clock_hz"], "do not fit" in stream["warnings"]) == (8000, True)


def test_srtps_tag_is_no_speech(reader):
    offer = invite("rtpmap:96 opus/48000/2", "crypto:1 AES_CM_128_HMAC_SHA1_80 inline:x")
    frames = [(1 + i / 50, plain(rtp(i, 960 * i, 96, 40))) for i in range(9)]
    secure = offer.replace(b"RTP/AVP 96", b"RTP/SAVP 9")
    assert reader.stream(capture([(0, secure), *frames]))["codec"] == "opus:rate=12kbps"


@pytest.mark.parametrize(
    ("kind", "ticks", "size", "quiet_kind", "quiet_size", "every"),
    [
        (96, 160, 32, 96, 7, 8),  # AMR's descriptions of silence
        (96, 160, 42, 96, 17, 8),  # The same in SRTP
        (111, 960, 80, 111, 25, 20),  # Opus's comfort noise
        (18, 160, 20, 18, 2, 3),  # G.729 Annex B
        (0, 160, 160, 13, 1, 10),  # RFC 3389
    ],
)
def test_silence_is_not_scored(reader, kind, ticks, size, quiet_kind, quiet_size, every):
    slots = [i for i in range(3000) if i % 1000 < 20 or i % every == 0]
    frames = []
    for number, i in enumerate(slots):
        form = (kind, size) if i % 1000 < 20 else (quiet_kind, quiet_size)
        if i != 120 * 5:
            frames.append((i / 50, plain(rtp(number, ticks * i, *form, marker=i % 1000 == 0))))
    stream = reader.stream(capture(frames))
    assert (stream["ptime_ms"], stream["packets_lost"], stream["residual_loss_pct"]) == (20, 1, 0)
    assert "packet time varies" not in stream["notes"]


def test_long_packets_are_not_silence(reader):
    stream = reader.stream(capture((i / 5, plain(rtp(i, 1600 * i, 18, 200))) for i in range(20)))
    assert (stream["ptime_ms"], "DTX" in stream["notes"]) == (200, False)


STEPS = {
    "forward at a marker": dict(ticks=lambda i: 160 * i + 400 * (i >= 500), marked=[500]),
    "forward with no marker": dict(ticks=lambda i: 160 * i + 4000 * (i >= 500)),
    "hold": dict(wait=lambda i: 1.513 * (i >= 500), marked=[500]),
    "hold with no marker": dict(wait=lambda i: 1.2 * (i >= 500)),
    "twice, and at the end": dict(
        ticks=lambda i: 160 * i + 3200 * ((i >= 500) + (i >= 502) + (i >= 998)),
        marked=[500, 502, 998],
    ),
    "each silence": dict(wait=lambda i: 0.1 * (i // 40), marked=range(0, 1000, 40)),
    "there and back": dict(
        ticks=lambda i: 160 * i + 1600 * (i >= 600),
        wait=lambda i: 0.2 * (i >= 500),
        marked=[500, 600],
    ),
}


@pytest.mark.parametrize("name", STEPS)
@pytest.mark.parametrize("drift", [0, -0.0125])
def test_steps_of_the_timestamps(reader, name, drift):
    stream = reader.stream(call(lambda t: drift * t, **STEPS[name]))
    assert stream["max_delay_ms"] < 5
    assert "Steps of the timestamps" in stream["warnings"]


@pytest.mark.parametrize("ppm", [-12500, -100, 100, 12500, 50000])
@pytest.mark.parametrize("jitter", [0.001, 0.02])
def test_drift(reader, ppm, jitter):
    def delay(t):  # The 300 ms of a queue in mid-call must stay.
        return t / (1 + ppm / 1e6) - t + max(0.3 - abs(t - 100) / 50, 0)

    stream = reader.stream(call(delay, 10000, jitter=jitter))
    # The lowest of n packets is about jitter / n above the line; 1,000 lie near each end.
    assert stream["clock_drift_ppm"] == pytest.approx(ppm, abs=1e6 * 10 * jitter / 1000 / 200)
    assert stream["max_delay_ms"] == pytest.approx(300 + 1000 * jitter, abs=500 * jitter)


@pytest.mark.parametrize("ppm", [-5000, 12500])
@pytest.mark.parametrize("move", [lambda t: 0.03 * (t < 12), lambda t: 0.03 * (t > 35)])
def test_drift_beside_a_change_of_route(reader, ppm, move):
    stream = reader.stream(call(lambda t: t / (1 + ppm / 1e6) - t + move(t), 3000))
    assert stream["clock_drift_ppm"] == pytest.approx(ppm, abs=50)
    assert stream["max_delay_ms"] == pytest.approx(31, abs=3)


def test_a_step_inside_a_queue(reader):
    def queue(t):
        return max(0.3 - abs(t - 10) / 20, 0)

    stream = reader.stream(call(queue, ticks=lambda i: 160 * i + 3200 * (i >= 500), marked=[500]))
    assert stream["max_delay_ms"] == pytest.approx(300, abs=3)


PATHS = {
    "a queue that fills from mid-call": (lambda t: max(t - 5, 0) / 80, 187, 0.001),
    "a queue that fills and stays full": (lambda t: min(t, 16) / 80, 200, 0.001),
    "a queue that fills too fast for drift": (lambda t: t / 20, 999, 0.001),
    "a backlog at the link's pace": (lambda t: t / 80, 250, 0),
    "a longer route": (lambda t: 0.5 * (t >= 10), 500, 0.001),
    "a stall": (lambda t: max(11.5 - t, 0) * 0.99 * (t >= 10), 1485, 0.001),
}


@pytest.mark.parametrize("name", PATHS)
def test_what_the_path_did_stays(reader, name):
    delay, most_ms, jitter = PATHS[name]
    stream = reader.stream(call(delay, jitter=jitter))
    assert (stream["clock_drift_ppm"], "Steps" in stream["notes"]) == (None, False)
    assert stream["max_delay_ms"] == pytest.approx(most_ms, abs=1.5)
    assert ("taken as a queue" in stream["notes"]) == (name != "a stall")
    assert ("may be a step" in stream["warnings"]) == (name == "a longer route")


@pytest.mark.parametrize(
    "words",
    [
        ["--topology=chain:rate=80kbps"],
        ["--topology=chain:rate=60kbps", "--talk=p59"],
        ["--topology=dumbbell:rate=2Mbps,cross=tcp", "--talk=p59"],
        ["--topology=dumbbell:rate=1Mbps,cross=udp,cross-rate=1Mbps", "--talk=p59"],
        ["--topology=chain:rate=80kbps", "--jitter=uniform:max=2ms"],
        ["--topology=detour:delay=150ms,detour-hops=4,fail-at=10s,detect=200ms"],
        ["--jitter=handover", "--talk=p59"],
    ],
)
def test_simulated_queues_are_left_as_they_are(program, tmp_path, words):
    program.json("run", *words, "--duration=60s", f"--pcap={tmp_path}/call")
    for path in tmp_path.glob("*.pcap"):
        mended, trusted = (
            program.json("inspect", path, f"--timestamps={way}")["streams"]
            for way in ("mend", "trust")
        )
        assert mended[0]["max_delay_ms"] == trusted[0]["max_delay_ms"]


@pytest.mark.parametrize("restart", [None, 0, 123456789, 8000 * 6 + 2000])
def test_each_codec_is_a_part(reader, tshark, restart):
    frames, ticks = [], 0
    for i in range(600):
        kind, step, size = (0, 160, 160) if i < 300 or i >= 500 else (111, 960, 60)
        ticks = restart if i == 300 and restart is not None else ticks
        if kind == 0 or i % 10 != 5:
            frames.append((i / 50, plain(rtp(i, ticks, kind, size))))
        ticks += step
    stream = reader.stream(capture(frames))
    assert counts(stream) == tshark_counts(tshark, reader.path) == (580, 20)
    assert (stream["duration_s"], stream["max_delay_ms"]) == pytest.approx((11.98, 0), abs=1e-3)
    parts = [(part["payload_type"], part["start_s"], *counts(part)) for part in stream["parts"]]
    assert parts == [(0, 0, 400, 0), (111, 6, 180, 20)]


def test_what_a_brief_part_lost_is_in_the_score(reader):
    came = [i for i in range(1000) if not 510 < i < 540]
    stream = reader.stream(
        capture((i / 50, plain(rtp(i, 160 * i, 8 * (500 < i < 550)))) for i in came)
    )
    assert (len(stream["parts"]), stream["scored_loss_pct"]) == (2, pytest.approx(2.9))


@pytest.mark.parametrize(("missing", "warned"), [(499, False), (1700, True)])
def test_a_long_gap_may_be_a_hold(reader, missing, warned):
    came = [*range(100), *range(100 + missing, 200 + missing)]
    stream = reader.stream(capture((i / 50, plain(rtp(i, 160 * i))) for i in came))
    assert counts(stream) == (200, missing)
    assert ("1700 packets in a row (34s)" in stream["warnings"]) == warned
    assert ("hold" in stream["warnings"]) == warned
