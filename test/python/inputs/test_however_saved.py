"""Every reader, on the same file saved in other ways, and on files past its limits."""

import gzip
import io
import lzma
import re
import zipfile

import pytest
from input_tools import counts
from oversized_files import OVERSIZED
from sample_files import SAMPLES, is_lost

LENGTH = 21
TABLES = ("table", "sheet", "schedule", "edge list")
SPACED = ("BRITE", "Inet", "Orbis")


def resave(name, text):
    yield "gzip", gzip.compress(text.encode())
    yield "two gzip members", gzip.compress(text[:9].encode()) + gzip.compress(text[9:].encode())
    for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"):
        yield encoding, text.encode(encoding)
    yield "CRLF", text.replace("\n", "\r\n")
    yield "CR", text.replace("\n", "\r")
    yield "no last line end", text.rstrip("\n")
    yield "upper case", text.upper().replace("&UUML;", "&Uuml;")
    yield "lower case", text.lower()
    yield "title and blank rows", "Measured at the office\n\n" + text.replace("\n", "\n\n")
    if name in TABLES:
        yield "semicolons", text.replace(",", ";").replace(".", ",")
        yield "tabs", text.replace(",", "\t")
    elif name in SPACED:
        for separator in ",;\t":
            yield (
                repr(separator),
                re.sub(r"(?m)^\d.*", lambda m, s=separator: m[0].replace(" ", s), text),
            )


def figures(program, sample, path):
    result = program.json(*sample.command(path))
    rows = result.get("streams") or result["calls"]
    rows = [{k: v for k, v in row.items() if not isinstance(v, str)} for row in rows]
    return rows, re.findall(r"\d+ nodes and \d+ links", result.get("notes", ""))


@pytest.mark.parametrize("name", [name for name, sample in SAMPLES.items() if sample.is_text])
def test_the_result_is_the_clean_files(program, reader, name):
    sample = SAMPLES[name]
    clean = figures(program, sample, reader.save(sample.make(LENGTH)))
    for how, content in resave(name, sample.make(LENGTH).decode()):
        assert figures(program, sample, reader.save(content)) == clean, how


@pytest.mark.parametrize("name", [name for name in SAMPLES if SAMPLES[name].use == "trace"])
def test_every_trace_has_its_losses_gzipped_or_not(reader, name):
    lost = sum(map(is_lost, range(LENGTH)))
    content = SAMPLES[name].make(LENGTH)
    assert counts(reader.stream(content)) == (LENGTH - lost, lost)
    if "gzip" not in name:
        assert counts(reader.stream(gzip.compress(content))) == (LENGTH - lost, lost)


def test_a_gzipped_file_that_is_cut_off(reader):
    def cut(name):
        packed = gzip.compress(SAMPLES[name].make(2000))
        return packed[: len(packed) // 2]

    assert "gzipped data is cut off" in reader.trace_refusal(cut("table"))
    assert "gzipped data is cut off" in reader.stream(cut("capture"))["warnings"]


@pytest.mark.parametrize("name", [name for name in OVERSIZED if not OVERSIZED[name].is_large])
def test_a_file_past_a_limit_is_refused(reader, name):
    assert OVERSIZED[name].message in reader.refusal(*OVERSIZED[name].write(reader.path))


def workbook():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("xl/workbook.xml", "")
    return file.getvalue()


FOREIGN = {
    ".xlsx": workbook(),
    "xz": lzma.compress(b"seq,delay_ms\n"),
    "snoop": b"snoop\0\0\0\0\0\0\2",
    "traceroute": "traceroute to h (192.0.2.1), 30 hops max\n 1  gw (192.0.2.9)  0.4 ms  0.3 ms\n",
    "mtr": "HOST: h   Loss%   Snt   Last   Avg\n  1.|-- gw  0.0%    10    0.4   0.4\n",
    "iperf": "[ ID] Interval  Transfer  Bitrate\n[  5] 0.00-1.00 sec 128 KBytes 1 Mbits/sec\n",
    "JSON": '{\n "nodes": [],\n "links": []\n}\n',
    "DOT": "digraph G {\n graph [rankdir=LR];\n a -> b;\n}\n",
    "GEXF": '<?xml version="1.0"?>\n<gexf><graph/></gexf>\n',
    "Pajek": '*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2\n',
}


@pytest.mark.parametrize("name", FOREIGN)
def test_a_format_that_is_not_read_is_named(reader, name):
    assert name in reader.trace_refusal(FOREIGN[name])
    assert name in reader.refusal("run", f"--topology=map:file={reader.path}")


def test_an_empty_file_is_called_that(reader):
    assert "is empty" in reader.trace_refusal("")
    assert "is empty" in reader.refusal("run", f"--topology=map:file={reader.path}")


def test_a_schedule_may_have_remarks(program, reader):
    path = reader.save("time_s,loss_pct,Remarks\n0,100,tunnel\n")
    (call,) = program.json("run", f"--schedule={path}", "--duration=1s")["calls"]
    assert (call["packets_sent"], call["packets_received"]) == (50, 0)


def test_a_file_given_to_the_wrong_option_is_named(reader):
    assert "rate-trace=FILE" in reader.trace_refusal(SAMPLES["Mahimahi"].make(9))
    assert "a map in GML" in reader.trace_refusal(SAMPLES["GML"].make(3))
    path = reader.save(SAMPLES["capture"].make(9))
    assert "a packet capture" in reader.refusal("run", f"--schedule={path}")
