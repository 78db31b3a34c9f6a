"""Real speech through the program and Python: input formats, the playout timeline, errors."""

import csv
import ctypes
import ctypes.util
import itertools
import resource
import shutil
import subprocess
import wave
from pathlib import Path

import numpy as np
import pytest

import voipfec

SPEECH = Path("/usr/share/asterisk/sounds/en_US_f_Allison/demo-congrats.wav")
WAV, AIFF, FLAC = 0x010000, 0x020000, 0x170000
PCM_16, PCM_24, PCM_32, PCM_U8, FLOAT, DOUBLE, ULAW, ALAW = 2, 3, 4, 5, 6, 7, 0x10, 0x11
PACKET = 160

pytestmark = pytest.mark.skipif(not SPEECH.exists(), reason="needs asterisk-core-sounds-en-wav")


def write(path, samples, rate=8000, form=WAV | PCM_16):
    """Through libsndfile. Full scale is 1, and each column is a channel."""
    samples = np.ascontiguousarray(samples, float)
    library = ctypes.CDLL(ctypes.util.find_library("sndfile"))
    library.sf_open.restype = ctypes.c_void_p
    channels = samples.shape[1] if samples.ndim > 1 else 1
    info = (ctypes.c_int * 8)(0, 0, rate, channels, form)  # The first two are a 64-bit count.
    file = ctypes.c_void_p(library.sf_open(bytes(path), 0x20, info))
    assert file
    data = ctypes.c_void_p(samples.ctypes.data)
    library.sf_write_double(file, data, ctypes.c_int64(samples.size))
    library.sf_close(file)
    return path


def read(path):
    with wave.open(str(path)) as file:
        assert (file.getnchannels(), file.getsampwidth()) == (1, 2)
        return np.frombuffer(file.readframes(file.getnframes()), np.int16)


def chord(rate, tones=(300, 1100, 2500)):
    time = np.arange(rate) / rate
    return sum(0.2 * np.sin(2 * np.pi * tone * time) for tone in tones)


def snr(reference, signal):
    return 10 * np.log10(np.sum(reference**2.0) / np.sum((reference * 1.0 - signal) ** 2))


@pytest.fixture
def call(program, tmp_path):
    """Runs a call, and returns its result with the samples of its three files."""

    def run(*words, speech=SPEECH, duration="10s"):
        files = {name: tmp_path / f"{name}.wav" for name in ("heard", "lost-audio", "spoken")}
        options = [f"--{name}={path}" for name, path in files.items()]
        (result,) = program.json(
            "run", f"--speech={speech}", f"--duration={duration}", *options, *words
        )["calls"]
        return result | {name: read(path) for name, path in files.items()}

    return run


# The least SNR is that of the format's own steps, or else of 16 bits at this level.
@pytest.mark.parametrize(
    ("rate", "channels", "form", "least"),
    [
        (8000, 1, WAV | PCM_U8, 33),
        (8000, 1, WAV | ULAW, 33),
        (8000, 2, WAV | ALAW, 33),
        (6000, 1, WAV | PCM_16, 70),
        (11025, 1, WAV | PCM_16, 70),
        (16000, 2, AIFF | PCM_16, 70),
        (22050, 1, WAV | PCM_24, 70),
        (44100, 2, FLAC | PCM_16, 70),
        (48000, 6, WAV | PCM_32, 70),
        (96000, 2, FLAC | PCM_24, 70),
        (44100, 2, WAV | FLOAT, 70),
        (192000, 1, WAV | DOUBLE, 70),
    ],
)
def test_any_format_gives_the_same_speech(call, tmp_path, rate, channels, form, least):
    tones = (300, 1100, 2100)
    # A tone above 4 kHz must go, not fold back. The channels differ, and their mean is the chord.
    mono = chord(rate, (*tones, 5000) if rate > 11025 else tones)
    sides = np.outer(chord(rate, [700]) / 2, np.linspace(-1, 1, channels) * (channels > 1))
    path = write(tmp_path / "in put é.snd", mono[:, None] + sides, rate, form)
    spoken = call(speech=path, duration="1s")["spoken"]
    assert len(spoken) == 8000
    assert snr(32768 * chord(8000, tones)[200:-200], spoken[200:-200]) > least


def test_float_past_full_scale_is_turned_down_and_not_clipped(call, tmp_path):
    samples = chord(8000)
    path = write(tmp_path / "in.wav", 30000 * samples, form=WAV | FLOAT)
    spoken = call(speech=path, duration="1s")["spoken"]
    assert snr(32768 * samples / np.abs(samples).max(), spoken) > 70


@pytest.mark.parametrize("rate", [6000, 44100])
def test_the_resamplers_overshoot_clips_and_does_not_wrap(call, tmp_path, rate):
    def square(rate):
        return np.where(np.arange(rate) * 200 // rate % 2 == 0, 1, -1)

    spoken = call(speech=write(tmp_path / "in.wav", square(rate), rate), duration="1s")["spoken"]
    assert (spoken.min(), spoken.max()) == (-32768, 32767)
    between_edges = (spoken * square(8000)).reshape(-1, 40)[:, 1:-1]
    assert between_edges.min() > 16384


def test_short_speech_repeats(call):
    short = SPEECH.with_name("added.wav")
    result = call(speech=short)
    assert np.array_equal(result["spoken"], np.resize(read(short), 80000))
    assert len(result["heard"]) == 80000


@pytest.mark.parametrize(
    "codec", ["g711", "g722", "g726", "gsm-fr", "g729a", "amr", "amr-wb", "opus"]
)
def test_repaired_speech_is_the_lossless_speech(call, codec):
    words = f"--codec={codec}", "--fec=rs:data=4,parity=6", "--playout=fixed"
    clean = call(*words, duration="4s")
    repaired = call(*words, "--loss=3%", duration="4s")
    assert repaired["voice_recovered"] > 5
    assert repaired["residual_loss_pct"] == 0
    assert np.array_equal(clean["heard"], repaired["heard"])
    assert len(clean["heard"]) == len(clean["spoken"])
    assert 0.5 < clean["heard"].std() / clean["spoken"].std() < 1.5
    assert not repaired["lost-audio"].any()


def test_the_default_playout_leaves_lossless_speech_alone(call):
    result = call("--vad=false")
    assert np.array_equal(result["heard"], call("--vad=false", "--playout=fixed")["heard"])
    assert snr(result["spoken"], result["heard"]) > 33  # That of mu-law


@pytest.mark.parametrize("codec", ["g711", "g729a"])
def test_pauses_are_not_sent_and_the_speech_is(call, tmp_path, codec):
    noise = np.random.default_rng(1).normal(0, 0.0005, 40000)
    speech = np.pad(read(SPEECH)[:16000] / 32768, (16000, 8000))
    path = write(tmp_path / "in.wav", speech + noise)
    words = f"--codec={codec}", "--playout=fixed"
    detected = call(*words, speech=path, duration="5s")
    everything = call(*words, "--vad=false", speech=path, duration="5s")
    assert everything["voice_sent"] == 250
    assert 80 < detected["voice_sent"] < 140  # Of 100 packets with speech
    sent = detected["heard"].reshape(-1, PACKET).any(axis=1)
    assert np.sum(speech.reshape(-1, PACKET)[sent] ** 2) > 0.999 * np.sum(speech**2)


@pytest.mark.parametrize(
    "playout", ["fixed", "best-r:stretch=0", "spike:mid-spurt=true", "quantile", "max-delay"]
)
def test_each_packet_is_heard_when_the_meter_says(call, tmp_path, playout):
    decoded = call("--vad=false", "--playout=fixed", duration="30s")
    words = f"--playout={playout}", "--loss=4%", "--jitter=exponential:mean=15ms", "--fec=xor"
    result = call(*words, "--conceal=silence", "--packet-log", f"--out={tmp_path}", duration="30s")
    with open(tmp_path / "packets.csv") as file:
        packets = [row for row in csv.DictReader(file) if row["kind"] == "voice"]
    heard, lost, delays = result["heard"].copy(), np.zeros(240000), []
    for packet in packets:
        start = round(float(packet["sent_s"]) * 8000)
        if not packet["playout_delay_ms"]:
            lost[start : start + PACKET] = decoded["spoken"][start : start + PACKET]
            continue
        delays.append(float(packet["playout_delay_ms"]))
        expected = decoded["heard"][start : start + PACKET]
        about = start + round(8 * (delays[-1] - delays[0]))
        places = [at for at in (about, about - 1) if np.array_equal(heard[at:][:PACKET], expected)]
        assert places, packet
        heard[places[0] :][:PACKET] = 0
    assert not heard.any()
    assert abs(len(heard) - 240000 - 8 * (delays[-1] - delays[0])) <= 1
    assert lost.any()
    assert np.array_equal(result["lost-audio"], lost)
    assert (len(set(delays)) > 1) == (playout != "fixed")

    for conceal in ("codec", "repeat", "wsola", "wsola:window=5s"):
        other = call(*words, f"--conceal={conceal}", duration="30s")
        assert len(other["heard"]) == len(heard)
        assert np.count_nonzero(other["heard"]) > np.count_nonzero(result["heard"])


@pytest.mark.parametrize("playout", ["best-r", "webrtc", "quantile:stretch=10%"])
@pytest.mark.parametrize("vad", ["true", "false"])
def test_stretched_speech_is_spliced_and_stays_where_the_meter_says(call, tmp_path, playout, vad):
    decoded = call("--vad=false", "--playout=fixed", duration="30s")["heard"]
    words = f"--playout={playout}", f"--vad={vad}", "--jitter=spikes:rate=20/min,height=300ms"
    result = call(*words, "--packet-log", f"--out={tmp_path}", duration="30s")
    assert result["stretched_pct"] > 1
    with open(tmp_path / "packets.csv") as file:
        played = [row for row in csv.DictReader(file) if row["playout_delay_ms"]]
    heard, reach = result["heard"].tobytes(), 8 * 45
    whole = 0
    for packet in played:
        start = round(float(packet["sent_s"]) * 8000)
        moved = float(packet["playout_delay_ms"]) - float(played[0]["playout_delay_ms"])
        about = start + round(8 * moved)
        near = heard[2 * max(about - reach, 0) : 2 * (about + PACKET + reach)]
        whole += decoded[start : start + PACKET].tobytes() in near
    # Between the splices it is the decoder's sound, so the pitch is the talker's. A splice takes
    # 2.5 ms or more, and touches two packets at most.
    spliced = 1 - whole / len(played)
    assert result["stretched_pct"] / 100 < spliced < 16 * result["stretched_pct"] / 100 + 0.02
    assert whole > len(played) / 2


def test_the_files_begin_with_each_call_and_not_with_the_simulation(program, call, tmp_path):
    if program("run", "--topology=wifi", "--dry-run").returncode != 0:
        pytest.skip("built without Wi-Fi")
    alone = call("--playout=fixed", duration="2s")
    words = [f"--speech={SPEECH}", "--duration=2s", "--playout=fixed", "--calls=2"]
    words += [f"--{name}={tmp_path}/{name}.wav" for name in ("heard", "lost-audio", "spoken")]
    program.json("run", "--topology=wifi:hops=1,warm-up=8s", *words)
    for name, number in itertools.product(("heard", "lost-audio", "spoken"), range(2)):
        assert np.array_equal(read(tmp_path / f"{name}-{number}.wav"), alone[name])


def test_many_calls_need_few_descriptors(program, call, tmp_path):
    words = ["--topology=direct", "--playout=fixed"]
    alone = call(*words, duration="5s")["heard"]
    words += [f"--speech={SPEECH}", "--duration=5s", "--calls=50", "--duplex"]
    subprocess.run(
        [program.path, "run", *words, f"--heard={tmp_path}/new/h.wav"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (40, 40)),
        capture_output=True,
        check=True,
    )
    for number in range(100):
        assert np.array_equal(read(tmp_path / "new" / f"h-{number}.wav"), alone)


def refusal(program, *words):
    done = program("run", "--duration=1s", *words)
    assert done.returncode == 2
    return done.stderr


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda path: None, "No such file"),
        (lambda path: path.mkdir(), "folder"),
        (lambda path: path.touch(), "empty"),
        (lambda path: path.write_text("time,loss\n" * 99), "cannot read it as a sound file"),
        (lambda path: write(path, []), "no samples"),
        (lambda path: write(path, chord(8000)[:50]), "shorter than 20ms"),
        (lambda path: write(path, np.zeros(8000)), "silent"),
        (lambda path: write(path, np.full(8000, 0.25)), "silent"),
        (lambda path: write(path, np.zeros(8000), form=WAV | ALAW), "silent"),
        (lambda path: write(path, [*chord(8000), np.nan], form=WAV | FLOAT), "sample 8000 is not"),
        (lambda path: write(path, [np.inf, *chord(8000)], form=WAV | FLOAT), "sample 0 is not"),
        (lambda path: write(path, chord(8000), rate=20), "factor of 256"),
    ],
)
def test_bad_speech_is_refused_before_anything_is_written(program, tmp_path, make, message):
    make(path := tmp_path / "in.wav")
    error = refusal(program, f"--speech={path}", f"--heard={tmp_path}/heard.wav")
    assert f"--speech={path}" in error
    assert message in error.replace(str(path), "")
    assert not (tmp_path / "heard.wav").exists()


def test_no_output_overwrites_the_speech(program, tmp_path):
    speech = shutil.copy(SPEECH, tmp_path / "in-1.wav")
    (tmp_path / "soft.wav").symlink_to(speech)
    (tmp_path / "hard.wav").hardlink_to(speech)
    for words in (
        [f"--heard={speech}"],
        [f"--lost-audio={tmp_path}/soft.wav"],
        [f"--spoken={tmp_path}/hard.wav"],
        [f"--heard={tmp_path}/new/../in-1.wav"],
        [f"--heard={tmp_path}/in.wav", "--calls=2"],
    ):
        assert "would be overwritten" in refusal(program, f"--speech={speech}", *words)
    assert speech.read_bytes() == SPEECH.read_bytes()
    assert len(list(tmp_path.iterdir())) == 3


def test_options_that_do_not_fit_are_refused(program, tmp_path):
    (tmp_path / "file").touch()
    for words, message in (
        (["--talk=p59"], "its own pauses"),
        (["--codec=g723.1"], "no encoder"),
        (["--conceal=guess"], "wsola"),
        ([f"--heard={tmp_path}/a.flac"], ".wav"),
        ([f"--heard={tmp_path}/file/a.wav"], "not a folder"),
        ([f"--heard={tmp_path}/a.wav", f"--spoken={tmp_path}/./a.wav"], "written twice"),
    ):
        assert message in refusal(program, f"--speech={SPEECH}", *words)
    assert "give --speech too" in refusal(program, f"--heard={tmp_path}/a.wav")


def test_the_config_repeats_the_run_and_a_dry_run_writes_nothing(program, tmp_path):
    words = ["run", f"--speech={SPEECH}", "--duration=3s", "--loss=5%", f"--heard={tmp_path}/a.wav"]
    config = program.json(*words, "--dry-run")["config"]
    assert not list(tmp_path.iterdir())
    assert (config["vad"], config["conceal"]) == (True, "codec")
    program.json(*words)
    options = {name: value for name, value in config.items() if not name.startswith("Rng")}
    voipfec.run(**options, heard=tmp_path / "b.wav", run=1)
    assert np.array_equal(read(tmp_path / "a.wav"), read(tmp_path / "b.wav"))


def test_a_script_hears_what_the_program_does(call, tmp_path):
    ns = voipfec.load()
    try:
        nodes = ns.NodeContainer()
        nodes.Create(2)
        ns.InternetStackHelper().Install(nodes)
        link = ns.PointToPointHelper()
        link.SetDeviceAttribute("DataRate", ns.StringValue("1Mbps"))
        network = ns.Ipv4AddressHelper(ns.Ipv4Address("10.0.0.0"), ns.Ipv4Mask("/24"))
        network.Assign(link.Install(nodes))
        calls = ns.voip.CallHelper()
        calls.SetPlayout("fixed")
        with pytest.raises(ValueError, match="No such file"):
            ns.voip.SpeechHelper(str(tmp_path / "absent.wav"))
        speech = ns.voip.SpeechHelper(str(SPEECH))
        speech.SetHeard(str(tmp_path / "script.wav"))
        speech.Install(
            calls.InstallDuplex(nodes.Get(0), nodes.Get(1), ns.Seconds(1), ns.Seconds(10))
        )
        ns.Simulator.Run()
        heard = read(tmp_path / "script-1.wav")
    finally:
        ns.Simulator.Destroy()
    assert np.array_equal(heard, call("--playout=fixed")["heard"])
