"""RED, ULPFEC and retransmission against GStreamer, in both directions and through files."""

import random
import re
import struct
import subprocess
import sys

import gstreamer_driver
import pytest
from conftest import PROGRAM
from gstreamer_driver import is_rtcp, split

VOICE, REPAIR, RESENT = 0x10000000, 0x10000001, 0x10000002
RED, ULPFEC, RTX = 99, 122, 124
CAPS = f"application/x-rtp,media=audio,clock-rate=8000,ssrc=(uint){VOICE}"
RTX_MAPS = f'payload-type-map="map,0=(uint){RTX}" ssrc-map="map,{VOICE}=(uint){RESENT}"'
SINK = "filesink async=false buffer-mode=unbuffered"
SPURTS = "--talk=p59:talk=300ms,pause=100ms"
UDP_PAYLOAD_AT = 14 + 20 + 8


def kind(packet):
    return packet[1] & 0x7F


def number(packet):
    return int.from_bytes(packet[2:4], "big")


def stamp(packet):
    return packet[4:8]


def ssrc(packet):
    return None if is_rtcp(packet) else int.from_bytes(packet[8:12], "big")


def of(source, packets):
    return [packet for packet in packets if ssrc(packet) == source]


def put16(packet, at, value):
    return packet[:at] + (value % 65536).to_bytes(2, "big") + packet[at + 2 :]


def unmarked(packet):
    return packet[:1] + bytes([kind(packet)]) + packet[2:]


def records(capture):
    """Each record's header and frame."""
    data, at = capture.read_bytes(), 24
    while at < len(data):
        (size,) = struct.unpack_from("=I", data, at + 8)
        yield data[at : at + 16], data[at + 16 : at + 16 + size]
        at += 16 + size


def datagrams(capture):
    return [frame[UDP_PAYLOAD_AT:] for _, frame in records(capture)]


class Bench:
    """Our program, our receiver and GStreamer, with a folder for the files between them."""

    def __init__(self, program, folder):
        self.program, self.folder = program, folder
        self.result = self.printed = None

    def call(self, name, *words):
        """The captures of a call at its sender and at its receiver."""
        common = ("--topology=chain:hops=1", "--duration=8s", f"--pcap={self.folder}/{name}")
        (self.result,) = self.program.json("run", *common, *words)["calls"]
        return (self.folder / f"{name}-{node}-0.pcap" for node in (0, 1))

    def plain(self, *words):
        """The capture of the same speech with no protection and no loss."""
        return next(self.call("plain", *words))

    def write(self, packets):
        path = self.folder / "in.rtp"
        path.write_bytes(b"".join(len(packet).to_bytes(2, "big") + packet for packet in packets))
        return path

    def rewrite(self, capture, change):
        """A capture with each UDP payload replaced by change(payload), or left out for None."""
        parts = [capture.read_bytes()[:24]]
        for header, frame in records(capture):
            if payload := change(frame[UDP_PAYLOAD_AT:]):
                parts += [header, frame[: UDP_PAYLOAD_AT - 2], b"\0\0", payload]
        path = self.folder / "rewritten.pcap"
        path.write_bytes(b"".join(parts))
        return path

    def output(self, *words):
        done = subprocess.run(words, capture_output=True, text=True, timeout=120, check=False)
        assert done.returncode == 0, done.stdout + done.stderr
        self.printed = done.stdout
        packets = split((self.folder / "out.rtp").read_bytes())
        (self.folder / "out.rtp").unlink()
        return packets

    def pipeline(self, source, elements):
        """From a capture, or from a list of packets."""
        if isinstance(source, list):
            caps = CAPS.replace("x-rtp", "x-rtp-stream")
            start = f"filesrc location={self.write(source)} ! {caps} ! rtpstreamdepay"
        else:
            start = f"filesrc location={source} ! pcapparse ! {CAPS}"
        return f"{start} ! {elements} ! {self.sink()}"

    def sink(self):
        # Buffered, the filesink of GStreamer 1.22.0 leaves out a packet now and then.
        return f"rtpstreampay ! {SINK} location={self.folder}/out.rtp"

    def gstreamer(self, source, elements):
        return self.output("gst-launch-1.0", "-q", *self.pipeline(source, elements).split())

    def tone(self):
        """A G.711 stream that is all GStreamer's. Its sequence numbers and timestamps wrap."""
        pipeline = (
            "audiotestsrc freq=441.7 num-buffers=400 samplesperbuffer=160"
            " ! audio/x-raw,rate=8000,channels=1 ! mulawenc"
            f" ! rtppcmupay ssrc={VOICE} seqnum-offset=65400 timestamp-offset={2**32 - 8000}"
            f" ! {self.sink()}"
        )
        return self.output("gst-launch-1.0", "-q", *pipeline.split())

    def voice(self, source):
        return self.tone() if source == "tone" else datagrams(self.plain(SPURTS))

    def drive(self, *words):
        return self.output(sys.executable, gstreamer_driver.__file__, *words)

    def gstreamer_ulpfec(self, capture):
        # The file is read long before the latency is up, so all parity is stored by then.
        elements = (
            "rtpstorage name=storage size-time=60000000000"
            " ! rtpjitterbuffer do-lost=true mode=none latency=1000"
            f" ! rtpulpfecdec name=decoder pt={ULPFEC}"
        )
        return self.drive("ulpfec", self.pipeline(capture, elements))

    def receive(self, packets, *words):
        """What our Receiver plays, and how many of those it has restored."""
        files = (f"--in={self.write(packets)}", f"--out={self.folder}/out.rtp")
        played = self.output(PROGRAM.with_name("voip-fec-receive"), *files, *words)
        _, restored, discarded = map(int, re.findall(r"\d+", self.printed))
        assert discarded == 0
        return played, restored


@pytest.fixture
def bench(program, tmp_path):
    return Bench(program, tmp_path)


def lose(packets, share):
    dice = random.Random(1)
    return [packet for packet in packets if dice.random() >= share]


def stamps(packets):
    return {stamp(packet) for packet in packets}


def pick(packets, wanted):
    return [packet for packet in packets if stamp(packet) in wanted]


def unnumbered(packets):
    return [put16(packet, 2, 0) for packet in packets]


def copied(sent, arrived, distances):
    """The timestamps of the lost packets that have a copy in one that arrived."""
    came = stamps(arrived)
    return {
        stamp(sent[at - distance])
        for at, packet in enumerate(sent)
        for distance in distances
        if at >= distance and stamp(packet) in came
    } - came


@pytest.mark.parametrize(
    ("fec", "distances"),
    [("red", [1]), ("red:depth=3", [1, 2, 3]), ("red:depth=2,interleave=3", [3, 6])],
)
def test_gstreamer_restores_our_red(bench, fec, distances):
    loss = "--loss=gilbert:loss=15%,burst=2"
    voice = datagrams(bench.plain())
    _, capture = bench.call("red", f"--fec={fec}", loss)
    arrived = datagrams(capture)
    restorable = copied(voice, arrived, distances)
    assert len(restorable) == bench.result["voice_recovered"] > 20
    # It passes on each copy of a lost packet, so a packet can come several times.
    out = bench.gstreamer(capture, f"rtpreddec pt={RED}")
    assert set(out) == set(pick(voice, stamps(arrived) | restorable))

    _, bare = bench.call("bare", loss)
    assert bench.gstreamer(bare, f"rtpreddec pt={RED}") == pick(voice, stamps(arrived))


def test_gstreamer_restores_our_red_unless_the_gap_holds_a_pause(bench):
    voice = datagrams(bench.plain(SPURTS))
    _, capture = bench.call("red", SPURTS, "--fec=red", "--loss=gilbert:loss=15%,burst=2")
    came = stamps(datagrams(capture))
    restorable, hidden, pause = set(), set(), False
    for packet, following in zip(voice, voice[1:], strict=False):
        pause = stamp(packet) not in came and (pause or packet != unmarked(packet))
        if stamp(packet) not in came and stamp(following) in came:
            if following == unmarked(following):
                (hidden if pause else restorable).add(stamp(packet))
    assert len(restorable) > 10 and hidden
    assert len(restorable | hidden) == bench.result["voice_recovered"]
    assert bench.gstreamer(capture, f"rtpreddec pt={RED}") == pick(voice, came | restorable)


def test_both_make_the_same_red_of_continuous_speech(bench):
    ours, _ = bench.call("red", "--fec=red")
    theirs = bench.gstreamer(bench.plain(), f"rtpredenc pt={RED} distance=1")
    assert len(theirs) == 400
    assert theirs == datagrams(ours)


@pytest.mark.parametrize("source", ["tone", "spurts"])
@pytest.mark.parametrize("distance", [0, 1, 2])
def test_we_restore_gstreamers_red(bench, source, distance):
    """With a distance of 0 there are no copies, and nothing is restored."""
    voice = bench.voice(source)
    arrived = lose(bench.gstreamer(voice, f"rtpredenc pt={RED} distance={distance}"), 0.2)
    assert {kind(packet) for packet in arrived} == {RED}
    restorable = copied(voice, arrived, [distance])
    assert len(restorable) > 30 or distance == 0
    # RFC 2198 does not carry a copy's marker bit.
    expected = [
        unmarked(packet) if stamp(packet) in restorable else packet
        for packet in pick(voice, stamps(arrived) | restorable)
    ]
    assert len(expected) < len(voice)
    assert bench.receive(arrived) == (expected, len(restorable))


def share_sequence(sent):
    """A function that moves a packet of a call with ULPFEC into the voice's SSRC and sequence."""
    place = {(ssrc(packet), number(packet)): number(sent[0]) + i for i, packet in enumerate(sent)}

    def move(packet):
        moved = put16(packet, 2, place[ssrc(packet), number(packet)])
        if ssrc(packet) == VOICE:
            return moved
        base = place[VOICE, int.from_bytes(packet[14:16], "big")]
        return put16(moved[:8] + VOICE.to_bytes(4, "big") + moved[12:], 14, base)

    return move


def of_kind(wanted, packets):
    return [packet for packet in packets if kind(packet) == wanted]


def protected(parity):
    """The sequence numbers in the mask of an RFC 5109 packet."""
    bits = 48 if parity[12] & 0x40 else 16
    base, mask = (
        int.from_bytes(field, "big") for field in (parity[14:16], parity[24:][: bits // 8])
    )
    return {(base + i) % 65536 for i in range(bits) if mask >> (bits - 1 - i) & 1}


def within_reach(voice, arrived):
    """The voice that arrived, and that of which a parity lacks nothing else."""
    known = {number(packet) for packet in of_kind(0, arrived)}
    masks = [protected(parity) for parity in of_kind(ULPFEC, arrived)]
    while found := [mask - known for mask in masks if len(mask - known) == 1]:
        known.update(*found)
    return [packet for packet in voice if number(packet) in known]


@pytest.mark.parametrize(
    "words",
    [
        ["--fec=xor:data=1"],
        ["--fec=xor:data=4"],
        ["--fec=xor:data=20"],
        ["--fec=xor:mode=2"],
        ["--fec=xor:data=4", SPURTS],
    ],
    ids=" ".join,
)
def test_gstreamer_restores_our_ulpfec_once_it_is_renumbered(bench, words):
    sent, capture = bench.call("xor", "--loss=6%", *words)
    sent, arrived = datagrams(sent), datagrams(capture)
    expected = within_reach(of(VOICE, sent), arrived)
    assert len(expected) - len(of(VOICE, arrived)) == bench.result["voice_recovered"] > 5

    def decode(change):
        # rtpulpfecdec numbers its output anew, from a random start.
        return unnumbered(of_kind(0, bench.gstreamer_ulpfec(bench.rewrite(capture, change))))

    move = share_sequence(sent)
    assert decode(move) == unnumbered(expected)
    without_parity = decode(lambda packet: move(packet) if ssrc(packet) == VOICE else None)
    assert without_parity == unnumbered(of(VOICE, arrived))


def test_gstreamer_does_not_use_ulpfec_in_a_stream_of_its_own(bench):
    _, capture = bench.call("xor", "--fec=xor:data=4", "--loss=6%")
    assert bench.result["voice_recovered"] > 5
    out = of(VOICE, bench.gstreamer_ulpfec(capture))
    assert unnumbered(out) == unnumbered(of(VOICE, datagrams(capture)))


@pytest.mark.parametrize(
    ("source", "options", "wrapper"),
    [
        ("tone", "percentage=100 multipacket=false", "identity"),
        ("spurts", "percentage=50", "identity"),
        ("spurts", "percentage=25", "identity"),
        ("spurts", "percentage=25", f"rtpredenc pt={RED}"),
    ],
)
def test_we_restore_gstreamers_ulpfec(bench, source, options, wrapper):
    voice = bench.voice(source)
    sent = bench.gstreamer(voice, f"rtpulpfecenc pt={ULPFEC} {options}")
    assert unnumbered(of_kind(0, sent)) == unnumbered(voice)
    widest = max(len(protected(parity)) for parity in of_kind(ULPFEC, sent))
    assert widest == 1 if source == "tone" else widest > 1
    # The same dice fall on the packets as they are, and as they travel.
    arrived, carried = lose(sent, 0.1), lose(bench.gstreamer(sent, wrapper), 0.1)
    expected = within_reach(of_kind(0, sent), arrived)
    restorable = len(expected) - len(of_kind(0, arrived))
    assert restorable > 10
    assert bench.receive(carried, "--shared-sequence") == (expected, restorable)

    without_parity = [b for a, b in zip(arrived, carried, strict=True) if kind(a) == 0]
    assert bench.receive(without_parity, "--shared-sequence") == (of_kind(0, arrived), 0)


@pytest.fixture
def resending(bench):
    """The packets at the sender of a call with retransmission, and the capture at its receiver."""
    words = ("--retransmit", "--playout=fixed:buffer=200ms", "--loss=10%")
    sent, capture = bench.call("resent", *words)
    return datagrams(sent), capture


def test_gstreamer_restores_our_retransmissions(bench, resending):
    sent, capture = resending
    voice, arrived = of(VOICE, sent), datagrams(capture)
    restorable = stamps(of(RESENT, arrived)) - stamps(of(VOICE, arrived))
    assert len(restorable) == bench.result["voice_recovered"] > 20
    by_stamp = {stamp(packet): packet for packet in voice}
    expected = [by_stamp[stamp(packet)] for packet in arrived if not is_rtcp(packet)]
    assert bench.gstreamer(capture, f"rtprtxreceive {RTX_MAPS}") == expected

    without = bench.rewrite(capture, lambda packet: None if ssrc(packet) == RESENT else packet)
    assert bench.gstreamer(without, f"rtprtxreceive {RTX_MAPS}") == of(VOICE, arrived)


def test_gstreamer_answers_our_requests_and_we_restore_its_retransmissions(bench, resending):
    sent, capture = resending
    voice, came = of(VOICE, sent), stamps(of(VOICE, datagrams(capture)))
    receivers_rtcp = 201
    script = bench.write([p for p in sent if ssrc(p) == VOICE or p[1] == receivers_rtcp])
    pipeline = (
        f"rtprtxsend name=sender {RTX_MAPS} ! session.send_rtp_sink"
        f" rtpsession name=session session.send_rtp_src ! {bench.sink()}"
        " identity name=requests ! session.recv_rtcp_sink"
    )
    out = bench.drive("resend", pipeline, script)
    assert unnumbered(of(RESENT, out)) == unnumbered(of(RESENT, sent))

    restorable = stamps(of(RESENT, out)) - came
    assert len(restorable) > 20
    arrived = [packet for packet in out if ssrc(packet) == RESENT or stamp(packet) in came]
    assert bench.receive(arrived) == (pick(voice, came | restorable), len(restorable))
    assert bench.receive(of(VOICE, arrived)) == (pick(voice, came), 0)


@pytest.mark.parametrize("topology", ["chain:hops=1", "wifi:hops=1"])
def test_pcapparse_reads_a_capture(bench, tshark, topology):
    bench.program.json("run", f"--topology={topology}", "--duration=1s", f"--pcap={bench.folder}/c")
    capture = bench.folder / "c-1-0.pcap"
    pipeline = f"filesrc location={capture} ! pcapparse dst-port=5004 ! {CAPS} ! {bench.sink()}"
    out = bench.output("gst-launch-1.0", "-q", *pipeline.split())
    shown = tshark(capture, "-Yudp.dstport==5004", "-Tfields", "-eudp.payload").split()
    assert len(out) == 50
    assert [packet.hex() for packet in out] == shown
