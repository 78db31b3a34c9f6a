# SPDX-License-Identifier: GPL-2.0-only
"""Writes captures byte by byte, without the library that reads them."""

import socket
from collections.abc import Callable, Iterable
from struct import pack

SENDER, RECEIVER = "192.0.2.1", "198.51.100.2"
PORTS = (16000, 18000)

# A time in seconds, and an Ethernet frame.
Frame = tuple[float, bytes]


def rtp(number: int, timestamp: int, kind: int = 0, size: int = 160, marker: bool = False) -> bytes:
    header = pack(">BBHII", 0x80, kind | marker << 7, number % 2**16, timestamp % 2**32, 0xABC)
    return header + b"\x78" * size


def ip(protocol: int, data: bytes, ends: tuple[str, str] = (SENDER, RECEIVER)) -> bytes:
    header = pack(">BBHIBBH", 0x45, 0, 20 + len(data), 0, 64, protocol, 0)
    return header + socket.inet_aton(ends[0]) + socket.inet_aton(ends[1]) + data


def udp(
    data: bytes, ports: tuple[int, int] = PORTS, ends: tuple[str, str] = (SENDER, RECEIVER)
) -> bytes:
    return ip(17, pack(">HHHH", *ports, 8 + len(data), 0) + data, ends)


def ethernet(data: bytes, kind: int = 0x0800) -> bytes:
    return bytes.fromhex("00005e005302 00005e005301") + pack(">H", kind) + data


def plain(payload: bytes) -> bytes:
    return ethernet(udp(payload))


def _outer_udp(port: int, header: str, data: bytes) -> bytes:
    return ethernet(udp(bytes.fromhex(header) + data, (port, port), ("10.0.0.1", "10.0.0.2")))


def _gre(header: str, data: bytes) -> bytes:
    return ethernet(ip(47, bytes.fromhex(header) + data, ("10.0.0.1", "10.0.0.2")))


def _gtp(flags: int, rest: str, payload: bytes) -> bytes:
    data = bytes.fromhex(rest) + udp(payload)
    return _outer_udp(2152, f"{flags:02x}ff{len(data):04x}00000001", data)


def _mpls(labels: str, data: bytes) -> bytes:
    return ethernet(bytes.fromhex(labels) + data, 0x8847)


def _indication(payload: bytes) -> bytes:
    peer = bytes.fromhex("0012 0008 0001 2112 e112a643")
    body = peer + pack(">HH", 0x13, len(payload)) + payload + bytes(-len(payload) % 4)
    return _outer_udp(3478, f"0017{len(body):04x}2112a442" + "07" * 12, body)


# Each makes a frame of an RTP packet. The name starts with what inspect calls the tunnel.
TUNNELS: dict[str, Callable[[bytes], bytes]] = {
    "TURN channel": lambda p: _outer_udp(3478, f"4000{len(p):04x}", p),
    "TURN indication": _indication,
    "MPLS": lambda p: _mpls("00010040 00020140", udp(p)),
    "MPLS pseudowire": lambda p: _mpls("00020140 00000000", plain(p)),
    "MPLS over UDP": lambda p: _outer_udp(6635, "00020140", udp(p)),
    "VXLAN": lambda p: _outer_udp(4789, "08000000 00002a00", plain(p)),
    "VXLAN GPE": lambda p: _outer_udp(4790, "0c000001 00002a00", udp(p)),
    "Geneve": lambda p: _outer_udp(6081, "01006558 00002a00 01020300", plain(p)),
    "GRE": lambda p: _gre("00000800", udp(p)),
    "GRE with key and number": lambda p: _gre("30006558 0000002a 00000001", plain(p)),
    "GRE and ERSPAN I": lambda p: _gre("000088be", plain(p)),
    "GRE and ERSPAN II": lambda p: _gre("100088be 00000001 10010001 00000000", plain(p)),
    "GRE and ERSPAN III": lambda p: _gre("100022eb 00000001 20010001" + "00" * 8, plain(p)),
    "GRE and ERSPAN III, longer": lambda p: _gre(
        "000022eb 20010001 00000000 00000001 0c000000 00000000", plain(p)
    ),
    "GTP": lambda p: _gtp(0x30, "", p),
    "GTP of 5G": lambda p: _gtp(0x34, "00000085 01000100", p),
    "IP": lambda p: ethernet(ip(4, udp(p), ("10.0.0.1", "10.0.0.2"))),
    "TZSP": lambda p: _outer_udp(37008, "01000001 00 0a01ff 01", plain(p)),
}


def invite(*attributes: str, address: str = RECEIVER) -> bytes:
    """A frame of SIP, whose SDP says what the receiver's port takes."""
    types = " ".join(each.split()[0][7:] for each in attributes if each.startswith("rtpmap:"))
    lines = ["v=0", f"o=- 1 1 IN IP4 {address}", "s=-", f"c=IN IP4 {address}", "t=0 0"]
    lines += [f"m=audio {PORTS[1]} RTP/AVP {types}", *(f"a={each}" for each in attributes), ""]
    body = "\r\n".join(lines)
    head = "INVITE sip:a@example.net SIP/2.0\r\nCall-ID: 1\r\nCSeq: 1 INVITE\r\n"
    head += f"Content-Type: application/sdp\r\nContent-Length: {len(body)}\r\n\r\n"
    return ethernet(udp((head + body).encode(), (5060, 5060), (RECEIVER, SENDER)))


def record(time: float, frame: bytes, snap: int = 65535) -> bytes:
    seconds, micros = divmod(round(1e6 * time) + 1_700_000_000_000_000, 1_000_000)
    return pack("<IIII", seconds, micros, min(len(frame), snap), len(frame)) + frame[:snap]


def capture(frames: Iterable[Frame], snap: int = 65535) -> bytes:
    """A pcap file of the frames in order of time, cut to `snap` bytes each."""
    header = pack("<IHHIIII", 0xA1B2C3D4, 2, 4, 0, 0, snap, 1)
    return header + b"".join(record(time, frame, snap) for time, frame in sorted(frames))
