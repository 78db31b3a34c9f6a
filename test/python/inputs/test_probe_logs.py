"""The logs of ping, fping and irtt."""

import json
import re
import subprocess
from datetime import timedelta

import pytest
from input_tools import counts
from sample_files import START, fping, irtt, irtt_json, is_lost, round_trip_ms, windows_ping

BANNER = "PING h (192.0.2.1) 56(84) bytes of data."


def unix_ping(prefix=lambda at: "", count=40, step=1.0, summary=None, leave_out=()):
    """It runs over midnight."""
    came = [i for i in range(count) if not is_lost(i)]
    lines = [prefix(START) + BANNER]
    for i in sorted(set(came) - set(leave_out)):
        at = START + timedelta(seconds=step * i, milliseconds=round_trip_ms(i))
        reply = f"64 bytes from 192.0.2.1: icmp_seq={i + 1} ttl=57 time={round_trip_ms(i)}.0 ms"
        lines.append(prefix(at) + reply)
    sent, received = summary or (count, len(came))
    lines.append(f"{prefix(at)}{sent} packets transmitted, {received} received, 15% packet loss")
    return "\n".join(lines) + "\n"


STAMPS = [
    "%Y-%m-%d %H:%M:%S ",
    "[%Y-%m-%d %H:%M:%S.%f] ",
    "%Y-%m-%dT%H:%M:%S.%f+02:00 host ping[812]: ",
    "%b %d %H:%M:%S router7 ping[812]: ",
    "%a %b %d %H:%M:%S UTC %Y: ",
    "%a %d %b %Y %I:%M:%S %p CET - ",
    "%d/%m/%Y %H:%M:%S\t",
    "%m/%d/%y %I:%M:%S %p | ",
    "%d.%m.%Y %H:%M:%S,%f ",
    "%H:%M:%S.%f ",
    "%Y%m%d-%H%M%S ",
    "%Y-%m-%d_%H-%M-%S ",
    "%s ",
    "%s%f: ",
    "%m-%d %H:%M:%S.%f I/ping(123): ",
]


@pytest.mark.parametrize("stamp", STAMPS)
def test_a_stamp_gives_the_send_time(reader, stamp):
    stream = reader.stream(unix_ping(lambda at: at.strftime(stamp)))
    assert (counts(stream), stream["duration_s"], stream["ptime_ms"]) == ((34, 6), 39, 1000)


@pytest.mark.parametrize(
    "prefix", ["17: ", "site-3 | ", "192.0.2.77 ", "[eth0] ", "> ", "# ", "2025 "]
)
def test_another_prefix_is_passed_over(reader, prefix):
    stream = reader.stream(unix_ping(lambda at: prefix))
    assert (counts(stream), stream["duration_s"]) == ((34, 6), None)


def test_stamps_of_whole_seconds_are_spread(reader):
    stream = reader.stream(unix_ping(lambda at: f"{at:%H:%M:%S} ", 200, 0.2))
    assert stream["ptime_ms"] == pytest.approx(200, abs=1)
    assert "spaced evenly" in stream["warnings"]


@pytest.mark.parametrize(
    ("prefix", "why"),
    [
        (lambda at: f"{at:%Y-%m-%d %H:%M}:00.{at.second:06} ", "bunches"),
        (lambda at: f"{at - timedelta(hours=at.day - 25)} ", "go back"),
    ],
)
def test_stamps_that_cannot_be_send_times_are_not_used(reader, prefix, why):
    stream = reader.stream(unix_ping(prefix))
    assert (counts(stream), stream["duration_s"]) == ((34, 6), None)
    assert why in stream["notes"]


def test_a_count_that_disagrees_with_the_summary_is_noted(reader):
    assert "summary" not in reader.stream(unix_ping())["notes"]
    stream = reader.stream(unix_ping(leave_out=[8]))
    assert counts(stream) == (33, 7)
    assert "summary has 40 probes and 34 replies (15% loss)" in stream["warnings"]
    assert "summary has 30 probes" in reader.stream(unix_ping(summary=(30, 26)))["warnings"]
    # What the log lacks at its start was cut off, and not lost.
    assert counts(reader.stream(unix_ping(leave_out=range(20)))) == (17, 3)


def test_an_implausible_loss_is_not_printed(reader):
    assert "but the lines show" in reader.trace_refusal(unix_ping(leave_out=range(2, 35)))
    again = "64 bytes from h: icmp_seq=1 ttl=9 time={} ms\n"
    assert "a second run" in reader.trace_refusal("".join(map(again.format, range(1, 9))))


def test_a_broadcast_is_named(reader):
    replies = (f"64 bytes from 192.0.2.{i}: icmp_seq=0 ttl=64 time={i}.5 ms\n" for i in (1, 2))
    assert "several hosts answer" in reader.trace_refusal("".join(replies))


def test_a_last_line_that_is_cut_off(reader):
    text = unix_ping()
    stream = reader.stream(text[: text.index("icmp_seq=31 ") + 10])
    assert counts(stream) == (26, 4)
    assert "cut off" in stream["notes"]


# The code page, the banner, a reply, a timeout and the counts.
WINDOWS = {
    "English": (
        "cp437",
        "Pinging {} with 32 bytes of data:",
        "Reply from {}: bytes=32 time={}ms TTL=57",
        "Request timed out.",
        "Packets: Sent = {}, Received = {}, Lost = {} (9% loss),",
    ),
    "French": (
        "cp850",
        "Envoi d'une requête 'Ping'  {} avec 32 octets de données\xa0:",
        "Réponse de {}\xa0: octets=32 temps={} ms TTL=57",
        "Délai d'attente de la demande dépassé.",
        "Paquets\xa0: envoyés = {}, reçus = {}, perdus = {} (perte 9%),",
    ),
    "Spanish": (
        "cp850",
        "Haciendo ping a {} con 32 bytes de datos:",
        "Respuesta desde {}: bytes=32 tiempo={}ms TTL=57",
        "Tiempo de espera agotado para esta solicitud.",
        "Paquetes: enviados = {}, recibidos = {}, perdidos = {}",
    ),
    "Russian": (
        "cp866",
        "Обмен пакетами с {} по с 32 байтами данных:",
        "Ответ от {}: число байт=32 время={}мс TTL=57",
        "Превышен интервал ожидания для запроса.",
        "Пакетов: отправлено = {}, получено = {}, потеряно = {}",
    ),
    "Japanese": (
        "cp932",
        "{} に ping を送信しています 32 バイトのデータ:",
        "{} からの応答: バイト数 =32 時間 ={}ms TTL=57",
        "要求がタイムアウトしました。",
        "パケット数: 送信 = {}、受信 = {}、損失 = {} (9% の損失)、",
    ),
    "Chinese": (
        "gbk",
        "正在 Ping {} 具有 32 字节的数据:",
        "来自 {} 的回复: 字节=32 时间={}ms TTL=57",
        "请求超时。",
        "数据包: 已发送 = {}，已接收 = {}，丢失 = {} (9% 丢失)，",
    ),
    "German, IPv6": (
        "cp850",
        "Ping wird ausgeführt für {} mit 32 Bytes Daten:",
        "Antwort von {}: Zeit={}ms ",
        "Zeitüberschreitung der Anforderung.",
        "Pakete: Gesendet = {}, Empfangen = {}, Verloren = {}",
    ),
}


@pytest.mark.parametrize("language", WINDOWS)
def test_windows_in_any_language(reader, language):
    page, banner, reply, timeout, summary = WINDOWS[language]
    host = "2001:db8::1" if "IPv6" in language else "192.0.2.1"
    probes = [reply.format(host, ms) if ms else timeout for ms in (0, 40, 0, 0, 44, 48, 0)]
    end = [
        "",
        f"Ping {host}:",
        "    " + summary.format(7, 3, 4),
        "  Min = 40ms, Max = 48ms, = 44ms",
    ]
    whole = ["C:\\>ping -t h", banner.format(host), *probes, *end, "C:\\>"]
    stamped = [f"25.03.2025  9:00:{i:02},25 {line}" for i, line in enumerate(whole)]
    for lines in (whole, probes, stamped):
        for encoding in (page, "utf-16"):
            stream = reader.stream("\r\n".join(lines).encode(encoding))
            assert (counts(stream), stream["max_delay_ms"]) == ((3, 4), 24), (encoding, lines)
            assert "but the lines show" not in stream["notes"]
            assert (stream["duration_s"] is not None) == (lines is stamped)


def test_lines_that_are_no_probes(reader):
    assert counts(
        reader.stream(unix_ping() + "keepalive seq=900 sent\nLoad 10, 5, 50% idle\n")
    ) == (34, 6)
    lines = windows_ping(21).decode().splitlines()
    remarks = [*lines[:5], "Kabel getauscht.", *lines[5:], "Weiter mit beliebiger Taste . . ."]
    assert counts(reader.stream("\n".join(remarks))) == (18, 3)
    interim = [*windows_ping(7).decode().splitlines(), "STRG-UNTBR", *lines[8:]]
    assert counts(reader.stream("\n".join(interim))) == (18, 3)
    assert "a second run" in reader.trace_refusal("\n".join(lines[:8] + lines))
    assert counts(reader.stream("".join(f"{line} 12:00:01\n" for line in lines[:22]))) == (18, 3)
    unknown = "\n".join(line.rstrip(".") for line in lines[:22])
    assert "Line 5 is no reply" in reader.stream(unknown)["warnings"]
    wrapped = "\n".join(lines).replace(", Verloren", ",\n Verloren")
    assert "no summary" not in reader.stream(wrapped)["notes"]


def test_linux_in_another_language(reader):
    text = unix_ping().replace("bytes from", "Bytes von").replace("time=", "Zeit=")
    text = text.replace(
        "40 packets transmitted, 34 received", "--- h ---\n42 Pakete übertragen, 34 empfangen"
    )
    assert counts(reader.stream(text.replace("15% packet loss", "19,0476% Paketverlust"))) == (
        34,
        8,
    )


@pytest.mark.parametrize(
    "command",
    ["ping -D -c 5 -i 0.2", "fping -D -c 5 -p 200", "fping -C 5 -p 20", "fping -qC5 -p20"],
)
def test_the_real_programs(reader, command):
    done = subprocess.run(
        [*command.split(), "127.0.0.1"], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    if done.returncode != 0:
        pytest.skip(f"this user cannot ping loopback: {done.stdout}")
    stream = reader.stream(done.stdout)
    assert counts(stream) == (5, 0)
    assert (stream["ptime_ms"] is not None) == ("-D" in command)
    assert "summary" not in stream["notes"]
    if "-C" not in command.replace("-qC", "-C"):
        least = float(re.search(r"min/avg/max\S* = ([\d.]+)", done.stdout)[1])
        assert stream["min_delay_ms"] == pytest.approx(least / 2, abs=0.01)


def test_each_host_of_fping_is_a_stream(reader):
    text = "Interval : 0.02\na.example : 10.0 - 12.0 14.0\nb         : - - 30.0 -\n"
    assert [counts(stream) for stream in reader.streams(text)] == [(3, 1), (1, 3)]
    assert reader.stream(text, "--stream=b")["min_delay_ms"] == 15


def test_old_fping_prints_no_timeouts(reader):
    lines = [line for line in fping(18).decode().splitlines() if "timed out" not in line]
    stream = reader.stream("\n".join(lines).replace("] 192", "]192"))
    assert (counts(stream), stream["duration_s"]) == ((15, 3), 17)


@pytest.mark.parametrize("make", [irtt, irtt_json])
@pytest.mark.parametrize(("way", "least"), [("send", 39.1), ("receive", 0.9), ("both", 20)])
def test_irtt_gives_either_direction(reader, make, way, least):
    assert reader.stream(make(21), f"--trace-direction={way}")["min_delay_ms"] == least


def test_irtts_json_tells_which_way_a_probe_was_lost(reader):
    run = json.loads(irtt_json(28))
    for index, way in {10: "true_down", 17: "true_down", 24: "true"}.items():
        run["round_trips"][index]["lost"] = way
    for way, lost in {"send": 2, "receive": 3, "both": 4}.items():
        stream = reader.stream(json.dumps(run, indent=4), f"--trace-direction={way}")
        assert (counts(stream), stream["ptime_ms"]) == ((28 - lost, lost), 20)
        assert ("other direction" in stream["warnings"]) == (way != "both")
        assert "summary" not in stream["notes"]


@pytest.mark.parametrize("stats", [None, {"packets_sent": None, "packets_received": 18}])
def test_irtts_json_needs_no_statistics(reader, stats):
    run = json.loads(irtt_json(21)) | {"stats": stats}
    assert counts(reader.stream(json.dumps(run))) == (18, 3)


def test_irtt_with_clocks_that_disagree(reader):
    text = "seq=0 rtt=40ms rd=-1m2.98s sd=1m3.02s ipdv=n/a\n"
    text += "seq=1 rtt=50ms rd=-1m2.98s sd=1m3.03s ipdv=10ms\n"
    stream = reader.stream(text)
    assert (stream["min_delay_ms"], stream["max_delay_ms"]) == (20, 30)
    assert "clocks disagree" in stream["warnings"]
