"""The two formats of --pcap, as tshark and our own reader see them."""

from collections import Counter

import pytest

CHECKS = [f"-o{name}.check_checksum:TRUE" for name in ("ip", "udp")]
LAYERS = ("ip", "udp", "icmp", "icmpv6")
GOOD = "1"
LINK_FEC = "--topology=chain:hops=1 --link-fec=rs:data=4,parity=2 --loss=10%"


def capture(program, folder, words, form=None):
    """The result of a run, and its files."""
    folder = folder / str(form)
    folder.mkdir()
    chosen = [f"--pcap-format={form}"] if form else []
    result = program.json("run", "--duration=2s", *words.split(), f"--pcap={folder}/c", *chosen)
    return result, sorted(folder.glob("*.pcap"))


@pytest.mark.parametrize(
    ("words", "layers"),
    [
        ("--fec=rs --retransmit --codec=g723.1 --loss=5%", "ip udp"),
        ("--fec=red --rtcp --ipv6", "udp"),
        ("--topology=grid --calls=2 --duplex", "ip udp"),
        ("--topology=wifi:hops=2,routing=aodv", "ip udp"),
        (LINK_FEC, "ip udp"),
        (LINK_FEC + " --ipv6", "udp"),
    ],
)
def test_tshark_finds_every_checksum_true(program, tshark, tmp_path, words, layers):
    _, files = capture(program, tmp_path, words)
    whole = tmp_path / "whole.pcap"
    whole.write_bytes(files[0].read_bytes() + b"".join(f.read_bytes()[24:] for f in files[1:]))
    fields = [f"-e{layer}.checksum.status" for layer in LAYERS]
    rows = tshark(whole, *CHECKS, "-Tfields", "-eeth.type", *fields).splitlines()
    verdicts = Counter()
    for ethertype, *statuses in (row.split("\t") for row in rows):
        assert ethertype == ("0x86dd" if "--ipv6" in words else "0x0800")
        verdicts.update(pair for pair in zip(LAYERS, statuses, strict=True) if pair[1])
    assert set(verdicts) == {(layer, GOOD) for layer in layers.split()}
    assert min(verdicts.values()) > 100


@pytest.mark.parametrize("words", ["--fec=rs --loss=5% --retransmit", "--ipv6 --loss=5%", LINK_FEC])
def test_the_formats_hold_the_same_packets(program, tshark, tmp_path, words):
    plain = program.json("run", "--duration=2s", *words.split())
    fields = ("-Tfields", "-eframe.time_epoch", "-eip.id", "-eudp.payload", "-edata.data")
    seen = []
    for form in ("ethernet", "native"):
        result, files = capture(program, tmp_path, words, form)
        assert result == plain
        streams = program.json("inspect", files[-1], "--base-delay=30ms")["streams"]
        replayed = program.json("run", f"--trace={files[-1]}", "--base-delay=30ms")["calls"]
        assert streams[0]["packets_received"] > 50
        seen.append((tshark(files[-1], *fields), streams, replayed))
    assert seen[0] == seen[1]


def test_wifi_has_each_packet_once_though_its_frames_are_repeated(program, tshark, tmp_path):
    words = "--topology=wifi:hops=1 --loss=10%"
    result, files = capture(program, tmp_path, words)
    (call,) = result["calls"]
    for file, count in zip(files, ("packets_sent", "packets_received"), strict=True):
        numbers = tshark(file, "-Yudp.dstport==5004", "-Tfields", "-ertp.seq").split()
        assert len(numbers) == len(set(numbers)) == call[count] > 90
    (stream,) = program.json("inspect", files[-1])["streams"]
    assert stream["max_jitter_ms"] == pytest.approx(call["max_jitter_ms"], abs=0.002)

    same, frames = capture(program, tmp_path, words, "native")
    assert same == result
    assert tshark(frames[0], "-Yudp.dstport==5004 && wlan.fc.retry==1") != ""


def test_native_is_ppp_without_checksums(program, tshark, tmp_path):
    _, files = capture(program, tmp_path, LINK_FEC, "native")
    rows = tshark(
        files[-1], "-Yudp", "-Tfields", "-eppp.protocol", "-eip.checksum", "-eudp.checksum"
    )
    assert set(rows.splitlines()) == {"0x0021\t0x0000\t0x0000"}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--pcap={folder}/c --pcap-format=ppp", "--pcap-format=ppp: give ethernet or native"),
        ("--pcap-format=native", "no capture without --pcap"),
    ],
)
def test_a_bad_format_is_refused(program, tmp_path, words, message):
    done = program("run", *words.format(folder=tmp_path).split())
    assert done.returncode == 2
    assert message in done.stderr
    assert list(tmp_path.iterdir()) == []
