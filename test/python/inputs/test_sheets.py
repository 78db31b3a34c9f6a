"""Dates, statuses and zeros in tables."""

from datetime import datetime, timedelta

import pytest
from input_tools import counts


def dated(form, start, step=1.0, rows=12):
    times = (start + timedelta(seconds=step * i) for i in range(rows))
    return "seq;sent;delay_ms\n" + "".join(f"{i};{at:{form}};30\n" for i, at in enumerate(times))


@pytest.mark.parametrize(
    "form",
    [
        "%d/%m/%Y %H:%M:%S",
        "%-m/%-d/%Y %-I:%M:%S %p",
        "%d.%m.%y %H:%M:%S",
        "%d-%m-%Y %H:%M:%S,%f",
        "%Y/%m/%d %H:%M:%S",
        "%y/%m/%d %H:%M:%S",
        "%d-%b-%y %H:%M:%S",
        "%b %d, %Y %H:%M:%S.%f CET",
        "%A, %d %B %Y %H:%M:%S",
        "%Y-%m-%d %H:%M:%S-05:00",
        "%d.%m.%Y %H.%M.%S",
        "%I:%M:%S %p",
        "%M:%S.0",
    ],
)
def test_dates_over_the_end_of_a_month(reader, form):
    stream = reader.stream(dated(form, datetime(2025, 3, 31, 23, 59, 55)))
    assert (stream["duration_s"], stream["ptime_ms"]) == (11, 1000)
    assert ("read year first" in stream["warnings"]) == form.startswith("%y")
    assert stream["notes"].count("told apart") == form.startswith("%y")


@pytest.mark.parametrize(
    ("form", "order"), [("%d/%m/%Y", "day first"), ("%m/%d/%Y", "month first")]
)
def test_a_doubt_about_day_and_month_is_told_if_it_matters(reader, form, order):
    form += " %H:%M:%S"
    assert "told apart" not in reader.stream(dated(form, datetime(2025, 3, 1, 12)))["notes"]
    stream = reader.stream(dated(form, datetime(2025, 3, 1, 23, 59, 55)))
    assert stream["duration_s"] == 11
    assert f"read {order}" in stream["warnings"]
    settled = reader.stream(dated(form, datetime(2025, 3, 5), 86400))
    assert (settled["duration_s"], "told apart" in settled["notes"]) == (11 * 86400, False)


def test_dates_without_seconds_or_as_numbers(reader):
    stream = reader.stream(dated("%d/%m/%Y %H:%M", datetime(2025, 3, 25, 12, 0, 40), rows=300))
    assert (stream["duration_s"], stream["ptime_ms"]) == (299, 1000)
    assert "spaced evenly" in stream["warnings"]
    assert reader.stream("sent_days,delay_ms\n45741.5,30\n45741.75,30\n")["duration_s"] == 21600


def test_a_change_of_zone_is_no_gap(reader):
    text = "sent,delay_ms\n2025-03-30T01:59:59+01:00,30\n2025-03-30T03:00:00+02:00,30\n"
    assert reader.stream(text)["duration_s"] == 1


def test_bad_dates(reader):
    head = "sent,delay_ms\n25/03/2025 12:00:00,30\n"
    assert "another order" in reader.trace_refusal(head + "03/26/2025 12:00:00,30\n")
    for cell in ("30/02/2025 12:00:00", "25/03/2025", "25/03/2025 12:61:00", "12:00"):
        assert f"line 3: '{cell}'" in reader.trace_refusal(f"{head}{cell},30\n")


@pytest.mark.parametrize(
    ("heading", "good", "bad"),
    [
        ("Status", "Success", "TimedOut"),
        ("result", "OK", "Destination host unreachable"),
        ("StatusCode", "0", "11010"),
        ("success", "TRUE", "FALSE"),
        ("ok", "1", "0"),
        ("status", "up", "down"),
        ("result", "ERROR_SUCCESS", "not ok"),
    ],
)
def test_a_status_says_that_a_packet_was_lost(reader, heading, good, bad):
    text = f"seq,rtt_ms,{heading}\n1,40,{good}\n2,4000,{bad}\n3,,{bad}\n4,44,{good}\n"
    stream = reader.stream(text)
    assert (counts(stream), stream["max_delay_ms"]) == ((2, 2), 22)


def test_other_statuses(reader):
    assert counts(reader.stream("seq,status\n1,ok\n2,timeout\n3,ok\n")) == (2, 1)
    stream = reader.stream("seq,rtt_ms,status\n1,40,gut\n2,4000,weg\n3,0,weg\n")
    assert counts(stream) == (2, 1)
    assert "not known: 'gut', 'weg'" in stream["warnings"]


@pytest.mark.parametrize(
    ("column", "cells", "lost", "warning"),
    [
        ("rtt_ms", "40 0 47 0.0 45", 2, "count as timeouts"),
        ("delay_ms", "40 0 47 43 45", 1, "count as timeouts"),
        ("rtt_ms", "1 0 0 2 1", 0, None),  # A LAN
        ("rtt_ms", "0 0 16 0 15", 0, "count as arrivals"),
        ("rtt_ms", "1.23 0.00 1.41 1.30 1.27", 1, "count as timeouts"),
        ("latency_ms", "20 0 0 79 35", 2, "count as timeouts"),
        ("delay_ms", "0.4 0 12 3 7", 0, None),  # Above the least
        ("delay_ms", "0 0 50 0 0", 0, "count as arrivals"),
    ],
)
def test_a_delay_of_zero(reader, column, cells, lost, warning):
    stream = reader.stream("\n".join([column, *cells.split()]))
    assert counts(stream) == (5 - lost, lost)
    assert warning in stream["warnings"] if warning else "exactly 0" not in stream["warnings"]


def test_dates_and_times_in_two_columns(reader):
    text = "Date,Time,delay_ms\n25/03/2025,20:00:00,30\n26/03/2025,04:00:00,30\n"
    assert reader.stream(text)["duration_s"] == 8 * 3600


def test_times_that_are_too_coarse_or_jump_are_told(reader):
    rows = (f"{i},00:{i // 5 / 10:04.1f},00:{(i + 2) // 5 / 10:04.1f}\n" for i in range(50))
    stream = reader.stream("seq,sent,arrival\n" + "".join(rows))
    assert stream["ptime_ms"] == 20
    assert "given only to 100ms" in stream["warnings"]
    two_minutes = dated("%d/%m/%Y %H:%M", datetime(2025, 3, 25, 12, 0, 55), rows=60)
    assert reader.stream(two_minutes)["duration_s"] is None
    spring = dated("%H:%M:%S", datetime(2025, 3, 30, 1, 59, 55)).replace(";02:", ";03:")
    assert "summer time" in reader.stream(spring)["warnings"]


def test_a_table_that_quotes_ping_is_a_table(reader):
    text = "Made with ping -s 160 (160 data bytes)\nseq,rtt_ms,raw\n1,40,time=40ms TTL=5\n3,44,x\n"
    assert counts(reader.stream(text)) == (2, 1)
