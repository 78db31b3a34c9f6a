"""inspect of a run's own capture tells what was sent, or says that it guessed."""

import pytest

KNOWN = """g711 g711:law=a,ptime=30ms g711:frame-time=2500us,frames=1 gsm-fr:frames=2 g723.1
    g723.1:mode=5.3 g723.1:mode=5.3,frames=6 g723.1:frames=5""".split()
BY_SIZE = [
    *(f"g726:mode={mode}" for mode in (16, 24, 32, 40)),
    *(f"amr:mode={mode}" for mode in (4.75, 5.15, 5.9, 6.7, 7.4, 7.95, 10.2, 12.2)),
    *(f"amr-wb:mode={m}" for m in (6.6, 8.85, 12.65, 14.25, 15.85, 18.25, 19.85, 23.05, 23.85)),
    *(f"opus:rate={kbps}kbps" for kbps in (*range(6, 16), 24, 64)),
    *"""gsm-efr gsm-efr:frames=3 amr:mode=5.9,octet-align=true,frames=2 g726:mode=24,ptime=30ms
        opus:rate=9kbps,frame-time=40ms opus:rate=13kbps,frames=3 g729a:ptime=50ms g722""".split(),
]
ALIKE = "g729 g722:mode=48 g722:mode=56 custom:size=7,interval=22.5ms,ie=30,bpl=15".split()


@pytest.fixture
def inspect(program, tmp_path):
    def both(*words):
        (call,) = program.json("run", *words, f"--pcap={tmp_path}/call")["calls"]
        capture = tmp_path / "call-3-0.pcap"
        return call, program.json("inspect", capture, "--base-delay=30ms")["streams"]

    return both


def guesses(stream):
    return [warning for warning in stream["warnings"].split("; ") if "(--codec)" in warning]


@pytest.mark.parametrize("codec", KNOWN + BY_SIZE + ALIKE)
def test_the_codec_is_named_and_a_guess_is_marked(program, inspect, codec):
    call, (stream,) = inspect(f"--codec={codec}", "--duration=3s")
    assert stream["ptime_ms"] == pytest.approx(3000 / call["voice_sent"], rel=0.06)
    assert (stream["codec"] == call["codec"]) == (codec not in ALIKE)
    assert (stream["ie"] == call["ie"]) == (codec not in ALIKE)
    assert len(guesses(stream)) == (codec not in KNOWN)


@pytest.mark.parametrize(
    ("fec", "kinds"),
    [
        ("none", ["retransmission"]),
        ("red:depth=1", ["retransmission"]),
        ("rs:data=4,parity=1,placement=inside", ["retransmission"]),
        *(
            (fec, ["repair", "retransmission"])
            for fec in ("rs:data=5,parity=1", "xor:data=4", "star:p=5", "rlc:data=4,parity=1")
        ),
    ],
)
def test_only_the_voice_is_scored(inspect, fec, kinds):
    words = ["--codec=g723.1:mode=5.3", "--loss=gilbert:loss=8%,burst=4", "--duration=30s"]
    call, (voice, *others) = inspect(
        *words, f"--fec={fec}", "--retransmit", "--playout=fixed:buffer=250ms"
    )
    assert (voice["kind"], voice["codec"], voice["ptime_ms"]) == ("voice", call["codec"], 30)
    assert "which the score leaves out" in voice["warnings"]
    assert sorted(stream["kind"] for stream in others) == kinds
    assert all(stream["protects_stream"] == 0 and "r" not in stream for stream in others)
    (resent,) = (stream for stream in others if stream["kind"] == "retransmission")
    assert 0 < resent["packets_received"] <= call["packets_resent"]
    assert resent["max_jitter_ms"] is resent["ptime_ms"] is None


def test_warnings_hold_the_guesses_until_options_settle_them(program, inspect, tmp_path):
    inspect("--loss=3%", "--jitter=uniform:max=30ms", "--duration=10s")
    words = ["inspect", tmp_path / "call-3-0.pcap"]
    (stream,) = program.json(*words)["streams"]
    for option in ("(--base-delay)", "(--buffer)", "(--codec=g711:plc=false)"):
        assert option in stream["warnings"]
        assert program(*words).stdout.count(option) == 1
    (told,) = program.json(*words, "--base-delay=30ms", "--buffer=40ms", "--codec=g711")["streams"]
    assert "(--" not in told["warnings"]


def test_a_sound_capture_has_no_warning(inspect):
    _, (stream,) = inspect("--duration=5s", "--talk=p59", "--rtcp")
    assert stream["warnings"] == ""


def test_a_change_of_mode_is_a_warning(inspect):
    words = ["--codec=amr", "--control=amr:payload-rate=16kbps", "--playout=fixed:buffer=200ms"]
    call, (stream, *_) = inspect(*words, "--loss=5%", "--duration=30s")
    assert call["setting_changes"] > 0
    assert stream["codec"].startswith("amr:")
    assert "The mode changes" in stream["warnings"]


def test_what_is_guessed_about_a_text_trace_is_a_warning(program, tmp_path):
    (table := tmp_path / "path.csv").write_text("seq,rtt_ms\n1,40\n2,40\n3,40\n")
    (stream,) = program.json("inspect", table)["streams"]
    assert "round" in stream["warnings"].lower()
    assert "g711 is assumed" in stream["warnings"]
