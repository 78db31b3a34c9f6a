# SPDX-License-Identifier: GPL-2.0-only
"""A made-up file of any length in each format that is read, for the tests, fuzzers and benchmark.

In the traces, every seventh packet from the fourth on is lost. The maps are lines of nodes.
"""

import gzip
import io
import json
import math
import wave
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from struct import pack

from capture_files import TUNNELS, capture, invite, rtp

START = datetime(2025, 3, 25, 23, 59, 50)


def is_lost(packet: int) -> bool:
    return packet % 7 == 3


def round_trip_ms(packet: int) -> int:
    return 40 + packet * 7 % 9


def _arrived(count: int) -> list[int]:
    return [i for i in range(count) if not is_lost(i)]


def _lines(*parts: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for part in parts for line in part).encode()


def table(count: int) -> bytes:
    rows = (f"{i},{i / 50},{round_trip_ms(i) + 0.5}" for i in _arrived(count))
    return _lines(["seq,sent_s,delay_ms"], rows)


def sheet(count: int) -> bytes:
    def row(i: int) -> str:
        outcome = "0,TimedOut" if is_lost(i) else f"{round_trip_ms(i)},Success"
        return f"{i},{START + timedelta(seconds=i):%d/%m/%Y %H:%M:%S},{outcome}"

    return _lines(["seq,sent,rtt_ms,status"], map(row, range(count)))


def ping(count: int) -> bytes:
    def reply(i: int) -> str:
        at = START + timedelta(seconds=i, milliseconds=round_trip_ms(i))
        words = f"64 bytes from 192.0.2.1: icmp_seq={(i + 1) % 65536} ttl=57"
        return f"[{at:%Y-%m-%d %H:%M:%S.%f}] {words} time={round_trip_ms(i)}.0 ms"

    arrived = _arrived(count)
    summary = f"{count} packets transmitted, {len(arrived)} received, 14% packet loss, time 9ms"
    banner = "PING 192.0.2.1 (192.0.2.1) 56(84) bytes of data."
    return _lines([banner], map(reply, arrived), ["", "--- 192.0.2.1 ping statistics ---", summary])


def windows_ping(count: int) -> bytes:
    def probe(i: int) -> str:
        reply = f"Antwort von 192.0.2.1: Bytes=32 Zeit={round_trip_ms(i)}ms TTL=57"
        return "Zeitüberschreitung der Anforderung." if is_lost(i) else reply

    came = len(_arrived(count))
    counts = f"    Pakete: Gesendet = {count}, Empfangen = {came}, Verloren = {count - came}"
    banner = "Ping wird ausgeführt für 192.0.2.1 mit 32 Bytes Daten:"
    return _lines([banner], map(probe, range(count)), ["", "Ping-Statistik für 192.0.2.1:", counts])


def fping(count: int) -> bytes:
    def probe(i: int) -> str:
        outcome = "timed out" if is_lost(i) else f"64 bytes, {round_trip_ms(i)}.0 ms"
        at = 1_700_000_000 + i + round_trip_ms(i) / 1000
        return f"[{at:.5f}] 192.0.2.1 : [{i}], {outcome} (44.0 avg, 0% loss)"

    summary = f"192.0.2.1 : xmt/rcv/%loss = {count}/{len(_arrived(count))}/14%"
    return _lines(map(probe, range(count)), ["", summary])


def irtt(count: int) -> bytes:
    arrived = _arrived(count)
    replies = (
        f"seq={i} rtt={round_trip_ms(i)}ms rd=900µs sd={round_trip_ms(i) - 0.9}ms ipdv=n/a"
        for i in arrived
    )
    return _lines(replies, ["", f"   packets sent/received: {count}/{len(arrived)} (14.00% loss)"])


def irtt_json(count: int) -> bytes:
    def probe(i: int) -> dict[str, object]:
        total = round_trip_ms(i) * 10**6
        delay = {} if is_lost(i) else {"receive": 900_000, "rtt": total, "send": total - 900_000}
        sent = {"wall": 1_700_000_000 * 10**9 + i * 20_000_000, "monotonic": i * 20_000_000}
        lost = "true_up" if is_lost(i) else "false"
        return {"seqno": i, "lost": lost, "timestamps": {"client": {"send": sent}}, "delay": delay}

    stats = {"packets_sent": count, "packets_received": len(_arrived(count))}
    probes = ",\n".join(json.dumps(probe(i)) for i in range(count))
    return f'{{\n"stats": {json.dumps(stats)},\n"round_trips": [\n{probes}\n]\n}}\n'.encode()


def pattern(count: int) -> bytes:
    return _lines(str(int(is_lost(i))) for i in range(count))


def g192(count: int) -> bytes:
    return b"".join(b"\x20\x6b" if is_lost(i) else b"\x21\x6b" for i in range(count))


def call(count: int) -> bytes:
    """Opus in VXLAN, with its SDP and a clock that is 100 ppm slow."""
    frames = [
        (i * 0.020002 + round_trip_ms(i) / 2000, TUNNELS["VXLAN"](rtp(i, 960 * i, 111, 40)))
        for i in _arrived(count)
    ]
    return capture([(0, invite("rtpmap:111 opus/48000/2")), *frames])


def schedule(count: int) -> bytes:
    return _lines(["time_s,loss_pct,delay_ms"], (f"{i / 2},{i % 9},40.5" for i in range(count)))


def deliveries(count: int) -> bytes:
    return _lines(str(3 + i * 7 // 3) for i in range(count))


def graphml(count: int) -> bytes:
    head = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        '<key id="l" for="node" attr.name="label"/><key id="x" for="node" attr.name="lon"/>',
        '<key id="y" for="node" attr.name="lat"><default>50.5</default></key>',
        '<key id="d" for="edge" attr.name="delay_ms"/><key id="r" for="edge" attr.name="bw"/>',
        '<graph edgedefault="undirected">',
    ]
    nodes = (
        f'<node id="n{i}"><data key="l">Zürich {i}</data><data key="x">{i / 100}</data></node>'
        for i in range(count)
    )
    edges = (
        f'<edge source="n{i - 1}" target="n{i}"><data key="d">1.5</data>'
        '<data key="r">2Mbps</data></edge>'
        for i in range(1, count)
    )
    return _lines(head, nodes, edges, ["</graph></graphml>"])


def gml(count: int) -> bytes:
    nodes = (f'node [ id {i} label "Z&uuml;rich {i}" graphics [ x 1.0 ] ]' for i in range(count))
    edges = (f"edge [ source {i - 1} target {i} delay_ms 1.5 bw_mbps 2 ]" for i in range(1, count))
    return _lines(["graph ["], nodes, edges, ["]"])


def edge_list(count: int) -> bytes:
    rows = (f"Zürich {i - 1},Zürich {i},1.5,2" for i in range(1, count))
    return _lines(["from,to,delay_ms,rate_mbps"], rows)


def brite(count: int) -> bytes:
    head = [f"Topology: ( {count} Nodes, {count - 1} Edges )", "Model (1 - RTWaxman): 9 1 0.2 \0"]
    nodes = (f"{i} {i}.00 5.00 2 2 -1 RT_NODE" for i in range(count))
    edges = (f"{i} {i} {i + 1} 450.0 1.5 2.0 -1 -1 E_RT U" for i in range(count - 1))
    return _lines(head, ["", f"Nodes: ( {count} )"], nodes, ["", f"Edges: ( {count - 1} ):"], edges)


def inet(count: int) -> bytes:
    nodes = (f"{i} {i} 5" for i in range(count))
    return _lines([f"{count} {count - 1}"], nodes, (f"{i - 1} {i} 7" for i in range(1, count)))


def orbis(count: int) -> bytes:
    return _lines(f"{i - 1} {i}" for i in range(1, count))


def rocketfuel(count: int) -> bytes:
    routers = (
        f"{i} @Place,+AA + bb (1) &1 -> <{i - 1}> {{-1}} =r{i}.example.net r0"
        for i in range(1, count)
    )
    return _lines(["-1 =203.0.113.1 r1"], routers)


def unfinished_wav(count: int) -> bytes:
    """`count` times 20 ms of a tone, under a header that says there is none."""
    file = io.BytesIO()
    with wave.open(file, "wb") as sound:
        sound.setparams((1, 2, 8000, 0, "NONE", ""))
    tone = b"".join(pack("<h", round(8000 * math.sin(i * math.pi / 10))) for i in range(160))
    return file.getvalue() + tone * count


@dataclass(frozen=True)
class Sample:
    make: Callable[[int], bytes]
    fuzz_target: str
    use: str  # A key of COMMANDS
    is_text: bool = True

    def command(self, path: Path) -> list[str]:
        return [word.format(path) for word in COMMANDS[self.use]]


COMMANDS = {
    "trace": ["inspect", "{}"],
    "schedule": ["run", "--topology=direct", "--duration=2s", "--schedule={}"],
    "link": ["run", "--duration=1s", "--topology=chain:rate-trace={}"],
    "map": ["run", "--duration=1s", "--topology=map:file={}"],
    "speech": ["run", "--topology=direct", "--duration=1s", "--speech={}"],
}

SAMPLES = {
    "table": Sample(table, "table", "trace"),
    "gzipped table": Sample(lambda n: gzip.compress(table(n), 1, mtime=0), "text", "trace", False),
    "sheet": Sample(sheet, "table", "trace"),
    "ping": Sample(ping, "ping", "trace"),
    "Windows ping": Sample(windows_ping, "ping", "trace"),
    "fping": Sample(fping, "fping", "trace"),
    "irtt": Sample(irtt, "irtt", "trace"),
    "irtt JSON": Sample(irtt_json, "irtt-json", "trace"),
    "pattern": Sample(pattern, "pattern", "trace"),
    "G.192": Sample(g192, "pattern", "trace", False),
    "capture": Sample(call, "capture", "trace", False),
    "schedule": Sample(schedule, "schedule", "schedule"),
    "Mahimahi": Sample(deliveries, "mahimahi", "link"),
    "GraphML": Sample(graphml, "graphml", "map"),
    "GML": Sample(gml, "gml", "map"),
    "edge list": Sample(edge_list, "edges", "map"),
    "BRITE": Sample(brite, "brite", "map"),
    "Inet": Sample(inet, "routers", "map"),
    "Orbis": Sample(orbis, "routers", "map"),
    "Rocketfuel": Sample(rocketfuel, "routers", "map"),
    "WAV": Sample(unfinished_wav, "wav", "speech", False),
}
