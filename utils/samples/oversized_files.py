# SPDX-License-Identifier: GPL-2.0-only
"""A file past each limit that the manual states, with what its refusal must say."""

import gzip
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import sample_files as samples
from capture_files import TUNNELS, capture, ethernet, ip, plain, record, rtp, udp

PACKETS = 2**25
MIB = 2**20


@dataclass(frozen=True)
class Oversized:
    use: str  # A key of sample_files.COMMANDS
    message: str
    pieces: Callable[[], Iterable[bytes]]
    is_large: bool = False  # Too large for the tests

    def write(self, path: Path) -> list[str]:
        """Returns the command that reads it."""
        with path.open("wb") as file:
            file.writelines(self.pieces())
        return [word.format(path) for word in samples.COMMANDS[self.use]]


def _repeated(head: bytes, piece: bytes, times: int) -> Callable[[], Iterator[bytes]]:
    def pieces() -> Iterator[bytes]:
        yield head
        many = max(MIB // len(piece), 1)
        yield from [piece * many] * (times // many)
        yield piece * (times % many)

    return pieces


def _bomb(head: bytes, piece: bytes) -> Callable[[], Iterable[bytes]]:
    """A gigabyte, in members so that it is quick to make."""
    return lambda: [gzip.compress(head), gzip.compress(piece * (8 * MIB // len(piece))) * 128]


def _text(text: str) -> Callable[[], Iterable[bytes]]:
    return lambda: [text.encode()]


def _outages() -> Iterator[bytes]:
    """Pairs of packets with ten minutes of loss between."""
    numbers = (30_000 * (i // 10) + i % 10 for i in range(12_000))
    yield capture(((n / 50, plain(rtp(n, 160 * n))) for n in numbers), 54)


def _many_packets() -> Iterator[bytes]:
    yield capture([], 54)
    piece = b"".join(record(i / 50, plain(rtp(i, 160 * i)), 54) for i in range(2**16))
    yield from [piece] * (PACKETS // 2**16 + 1)


def _nested_tunnels() -> Iterator[bytes]:
    def wrap(packet: bytes) -> bytes:
        for _ in range(2000):
            packet = ip(4, packet)
        return ethernet(packet)

    yield capture((i / 50, wrap(udp(rtp(i, 160 * i)))) for i in range(5))


_HEADER = b"seq,delay_ms\n"
_REPLY = b"64 bytes from h: seq=1 time=4 ms\n"
_EDGE = '<edge source="a" target="b"/>'
_KEYS = "".join(f"k{i} 1 " for i in range(1001))

OVERSIZED = {
    "gzip bomb, table": Oversized("trace", "200 times its size", _bomb(b"delay_ms\n", b"1\n")),
    "gzip bomb, capture": Oversized(
        "trace", "200 times", _bomb(capture([]), record(0, TUNNELS["GRE"](rtp(0, 0))))
    ),
    "gzip bomb, map": Oversized("map", "200 times its size", _bomb(b"graph [", b" ")),
    "gzip bomb, link": Oversized("link", "200 times its size", _bomb(b"", b"1\n")),
    "line": Oversized("trace", "64 MiB", _repeated(b"", b"x", 64 * MIB + 1), True),
    "line in UTF-16": Oversized("trace", "64 MiB", _repeated(b"", b"x\0", 64 * MIB + 1), True),
    "row": Oversized("trace", "64 KiB", _repeated(_HEADER + b"1,", b"5", 2**16)),
    "title": Oversized("trace", "no header", _text("Title\n" * 1000 + "seq,delay_ms\n1,5\n")),
    "rows": Oversized("trace", "at most", _repeated(_HEADER, b"1234567,30.5\n", PACKETS + 1), True),
    "lines of ping": Oversized("trace", "at most", _repeated(b"", _REPLY, PACKETS + 1), True),
    "pattern": Oversized("trace", "at most", _repeated(b"", b"0\n", PACKETS + 1), True),
    "pattern on a line": Oversized("trace", "at most", _repeated(b"", b"0", PACKETS + 1), True),
    "G.192": Oversized("trace", "at most", _repeated(b"", b"\x21\x6b", PACKETS + 1), True),
    "one gap": Oversized("trace", "100000 at once", _text("seq,delay_ms\n0,5\n100002,5\n")),
    "all gaps": Oversized(
        "trace", "in all", _text("seq,delay_ms\n" + "".join(f"{i}00000,5\n" for i in range(1, 20)))
    ),
    "delay": Oversized("trace", "an hour", _text("seq,delay_s\n1,1\n2,3602\n")),
    "length": Oversized("trace", "a year", _text("sent_s,delay_ms\n0,1\n40000000,1\n")),
    "hosts of fping": Oversized(
        "trace", "limit of 1000", _text("".join(f"h{i} : 1.0 2.0\n" for i in range(1001)))
    ),
    "probes of fping": Oversized(
        "trace",
        "at most",
        _text("".join(f"h{i} : xmt/rcv/%loss = 90000/0/100%\n" for i in range(400))),
    ),
    "JSON": Oversized("trace", "1024 MiB", _repeated(b"{\n", b'"seqno": 1,\n', 90_000_000), True),
    "JSON, nesting": Oversized("trace", "limit of 64", _repeated(b"", b'{"a":', MIB)),
    "JSON, a value": Oversized("trace", "1 MiB", _repeated(b'{"a":"', b"x", MIB + 1)),
    "RTP packets": Oversized("trace", "RTP packets", _many_packets, True),
    "RTP packets, lost": Oversized("trace", "lost ones included", _outages),
    "tunnels": Oversized("trace", "more than 8 tunnels", _nested_tunnels),
    "schedule": Oversized("schedule", "at most", lambda: [samples.schedule(10**6 + 1)], True),
    "Mahimahi, lines": Oversized("link", "limit", _repeated(b"", b"100000\n", PACKETS + 1), True),
    "Mahimahi, length": Oversized("link", "a week", _text("1\n604800001\n")),
    "map": Oversized("map", "16 MiB", _repeated(b"", b"1 2\n", 4 * MIB + 1), True),
    "nodes, GraphML": Oversized("map", "limit of 5000", lambda: [samples.graphml(5001)]),
    "nodes, GML": Oversized("map", "limit of 5000", lambda: [samples.gml(5001)]),
    "nodes, edge list": Oversized("map", "limit of 5000", lambda: [samples.edge_list(5001)]),
    "nodes, BRITE": Oversized("map", "limit of 5000", lambda: [samples.brite(5001)]),
    "links, GraphML": Oversized("map", "of 20000", _text("<graphml><graph>" + _EDGE * 20001)),
    "links, Orbis": Oversized("map", "limit of 20000", _text("1 2\n" * 20001)),
    "name": Oversized("map", "200 bytes", _text("from,to\na," + "b" * 201)),
    "keys": Oversized("map", "limit of 1000", _text(f"graph [ node [ {_KEYS} ] ]")),
    "attributes": Oversized("map", "limit of 10000", _repeated(b"<graphml", b' a=""', MIB)),
    "XML, nesting": Oversized("map", "limit of 64", _repeated(b"<graphml>", b"<a>", MIB)),
    "XML, entities": Oversized(
        "map", "DOCTYPE", _text('<!DOCTYPE g [<!ENTITY a "b"><!ENTITY c "&a;&a;">]><g>&c;</g>')
    ),
    "GML, nesting": Oversized("map", "limit of 64", _repeated(b"graph [", b" a [", MIB)),
}
