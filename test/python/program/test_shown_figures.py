"""What a run shows is what happened, and what was scored."""

import re

import numpy as np
import pandas as pd
import pytest

DIRECT = ("--topology=direct", "--playout=fixed")


def schedule(folder, *rows):
    """rows: from which second on how many percent are lost."""
    path = folder / "schedule.csv"
    path.write_text("time_s,loss_pct\n" + "".join(f"{time},{loss}\n" for time, loss in rows))
    return f"--schedule={path}"


def first_row(text, heading):
    """The first row of the table that has this heading."""
    lines = [re.split(r" {2,}", line.strip()) for line in text.splitlines()]
    start = next(number for number, line in enumerate(lines) if heading in line)
    return dict(zip(lines[start], lines[start + 1], strict=True))


@pytest.mark.parametrize("codec", ["opus", "g722", "amr-wb", "g711", "g729a:ptime=40ms"])
@pytest.mark.parametrize(("start", "end"), [(1, 60), (12, 14), (20, 50)])
def test_an_outage_is_not_averaged_away(program, tmp_path, codec, start, end):
    path = schedule(tmp_path, (0, 0), (start, 100), (end, 0))
    result = program.json("run", *DIRECT, f"--codec={codec}", path, "--windows")
    clean = program.json("run", *DIRECT, f"--codec={codec}")["calls"][0]
    call, windows = result["calls"][0], pd.DataFrame(result["windows"])
    assert call["outage_s"] == windows.outage_s.sum() == end - start
    assert clean["outage_s"] == 0
    assert call["r"] <= windows.r.mean() + 1e-9
    assert call["r"] <= clean["r"] * (1 - (end - start) / 60) + 1e-9
    assert (windows.r <= clean["r"] * (1 - windows.outage_s / 5) + 1e-9).all()
    r = call["r"] / (1.29 if call["scale"] == "wideband" else 1)
    assert call["mos"] == pytest.approx(max(1, 1 + 0.035 * r + 7e-6 * r * (r - 60) * (100 - r)))
    assert end - start < 59 or (call["mos_listening"], call["apu_state"]) == (1, "AU")


def test_an_outage_takes_a_second_of_speech_and_spans_pauses(program, tmp_path):
    short = program.json("run", *DIRECT, schedule(tmp_path, (0, 0), (2, 100), (2.98, 0)))
    assert short["calls"][0]["outage_s"] == 0
    words = ("--talk=p59", "--packet-log", schedule(tmp_path, (0, 0), (10, 100), (40, 0)))
    result = program.json("run", *DIRECT, *words)
    lost = [packet["sent_s"] for packet in result["packets"] if packet["fate"] == "lost"]
    call = result["calls"][0]
    assert call["outage_s"] == pytest.approx(lost[-1] + 0.02 - lost[0])
    assert call["outage_s"] > 1.5 * 0.02 * len(lost)


def test_bursts_and_gaps_last_through_pauses(program):
    result = program.json("run", *DIRECT, "--talk=p59", "--loss=8%", "--packet-log")
    packets = pd.DataFrame(result["packets"])
    slots = (packets.sent_s / 0.02).round().astype(int)
    lost = slots[packets.fate == "lost"].to_numpy()
    groups = np.split(lost, np.flatnonzero(np.diff(lost) > 16) + 1)
    bursts = [(group[0], group[-1]) for group in groups if len(group) > 1]
    inside = sum(last + 1 - first for first, last in bursts)
    gaps = len(bursts) + 1 - (bursts[0][0] == 0) - (bursts[-1][1] == slots.max())
    sent_inside = sum(slots.between(first, last).sum() for first, last in bursts)
    lost_inside = sum(len(group) for group in groups if len(group) > 1)

    call = result["calls"][0]
    assert call["burst_duration_ms"] == pytest.approx(20 * inside / len(bursts))
    assert call["gap_duration_ms"] == pytest.approx(20 * (slots.max() + 1 - inside) / gaps)
    assert call["burst_density_pct"] == pytest.approx(100 * lost_inside / sent_inside)


def test_the_receivers_report_has_the_pauses_too(program, tmp_path, tshark):
    words = ("--topology=chain:hops=1", "--talk=p59", "--rtcp", "--duration=30s")
    result = program.json("run", *words, f"--pcap={tmp_path}/c", "--packet-log")
    fields = ("-T", "fields", "-e", "frame.time_epoch", "-e", "rtcp.xr.voipmetrics.gapduration")
    reports = tshark(
        tmp_path / "c-1-0.pcap", "-d", "udp.port==5004,rtp", "-Y", "rtcp.xr.bt==7", *fields
    )
    time, gap_ms = map(float, reports.splitlines()[-1].split())
    played = [
        p["sent_s"] for p in result["packets"] if p["sent_s"] + p["playout_delay_ms"] / 1000 < time
    ]
    assert gap_ms == pytest.approx(1000 * played[-1] + 20)


@pytest.mark.parametrize("talk", ["continuous", "p59:talk=200ms,pause=400ms"])
@pytest.mark.parametrize("fec", ["rs:data=7,parity=2", "rs:data=4,parity=2,placement=spread"])
def test_the_windows_hold_every_packet(program, fec, talk):
    words = (f"--fec={fec}", f"--talk={talk}", "--ns3::voip::CallMeter::Window=100ms", "--loss=5%")
    result = program.json("run", *DIRECT, *words, "--duration=40s", "--windows")
    for field in ("packets_sent", "packets_received", "voice_sent"):
        assert sum(window[field] for window in result["windows"]) == result["calls"][0][field]


def test_a_call_resumes_after_half_the_range_of_its_timestamps(program, tmp_path):
    path = schedule(tmp_path, (0, 0), (60, 100), (13 * 3600, 0))
    words = ("--codec=opus:ptime=120ms", "--duration=13.1h", "--ns3::voip::CallMeter::Window=10min")
    call = program.json("run", *DIRECT, *words, path)["calls"][0]
    assert (call["voice_on_time"], call["packets_discarded"]) == ((60 + 360) / 0.12, 0)


def test_the_tables_show_the_loss_that_was_scored(program):
    words = ("--topology=direct", "--jitter=spikes:rate=30/min", "--playout=spike:mid-spurt=true")
    result, text = (
        program.json("run", *words, "--windows"),
        program("run", *words, "--windows").stdout,
    )
    call = result["calls"][0]
    assert call["scored_loss_pct"] > call["residual_loss_pct"] + 1
    assert first_row(text, "loss %")["loss %"] == f"{call['scored_loss_pct']:.2f}"
    assert first_row(text, "gaps")["gaps"] == str(call["playout_gaps"])
    shown = first_row(text, "start_s")["scored_loss_pct"]
    assert shown == f"{result['windows'][0]['scored_loss_pct']:.2f}"
    assert max(len(line) for line in text.splitlines() if not line.startswith("Note")) <= 100


@pytest.mark.parametrize("ipv6", [False, True])
def test_rtcp_has_the_rate_that_a_capture_shows(program, tmp_path, tshark, ipv6):
    words = ("--topology=chain:hops=1", "--codec=g729a", "--retransmit", f"--ipv6={ipv6}")
    words += ("--loss=10%", "--duration=20s")
    result = program.json("run", *words, f"--pcap={tmp_path}/c", "--windows")
    sent = 0
    for node, way in ((0, "dst"), (1, "src")):
        rtcp = ("-d", "udp.port==5004,rtp", "-Y", f"rtcp && udp.{way}port==5004")
        lengths = tshark(tmp_path / f"c-{node}-0.pcap", *rtcp, "-T", "fields", "-e", "frame.len")
        sent += sum(int(length) - 14 for length in lengths.split())
    rate = result["calls"][0]["rtcp_kbps"]
    assert rate == pytest.approx(8 * sent / 20 / 1000)
    assert np.mean([window["rtcp_kbps"] for window in result["windows"]]) == pytest.approx(rate)
    text = program("run", *words).stdout
    assert first_row(text, "RTCP kbit/s")["RTCP kbit/s"] == f"{rate:.2f}"
    assert "--max-rate" in text
    assert program.json("run", "--duration=1s")["calls"][0]["rtcp_kbps"] == 0


@pytest.mark.parametrize("words", [(), ("--ipv6",), ("--fec-links=0+1+2",)])
def test_a_capture_has_what_the_last_link_restored(program, tmp_path, tshark, words):
    words += ("--loss=10%", "--lossy-links=2", "--link-fec=rs:data=4,parity=3", "--duration=10s")
    call = program.json("run", *words, f"--pcap={tmp_path}/c")["calls"][0]
    numbers = tshark(tmp_path / "c-3-0.pcap", "-Y", "rtp", "-T", "fields", "-e", "rtp.seq").split()
    assert call["link_restored"] > 20
    assert len(set(numbers)) == call["packets_received"]


def test_a_reused_folder_holds_one_run_and_keeps_what_is_not_ours(program, tmp_path):
    all_files = (
        "--hops",
        "--spurts",
        "--packet-log",
        "--decisions",
        "--control=apu",
        "--link-fec=rs",
    )
    program.json("run", "--duration=1s", *all_files, f"--out={tmp_path}")
    assert len(list(tmp_path.iterdir())) == 8
    (tmp_path / "copy.csv").write_text((tmp_path / "hops.csv").read_text())
    program.json("run", "--duration=1s", f"--out={tmp_path}")
    kept = {"calls.csv", "windows.csv", "run.json", "copy.csv"}
    assert {path.name for path in tmp_path.iterdir()} == kept

    released = "call,kind,sequence,bytes,sent_s,network_delay_ms,playout_delay_ms,fate,playout_gaps"
    (tmp_path / "packets.csv").write_text(released + "\n")
    (tmp_path / "decisions.csv").write_text("call,time_s,fec,codec,changed,reason,my_remark\n")
    (tmp_path / "hops.csv").symlink_to("copy.csv")
    (tmp_path / "spurts.csv").mkdir()
    program.json("run", "--duration=1s", f"--out={tmp_path}")
    others = {"decisions.csv", "hops.csv", "spurts.csv"}
    assert {path.name for path in tmp_path.iterdir()} == kept | others


@pytest.mark.parametrize("codec", ["g711", "opus"])
@pytest.mark.parametrize("loss", ["0.2%", "3%", "10%"])
def test_random_loss_raises_no_warning_about_bursts(program, codec, loss):
    result = program.json(
        "run", *DIRECT, f"--codec={codec}", f"--loss={loss}", "--calls=30", "--windows"
    )
    calls = pd.DataFrame(result["calls"])
    assert (calls.burst_ratio < 1).any()
    assert not calls.warnings.str.contains("BurstR").any()
    assert not any("BurstR" in window["warnings"] for window in result["windows"])
    simulated = program.json(
        "predict", f"--codec={codec}", f"--loss={loss}", "--simulate", "--packets=20000"
    )
    assert "BurstR" not in simulated["warnings"]


@pytest.mark.parametrize(
    ("codec", "bursts"),
    [("g711", "burst=1"), ("g711", "burst-ratio=2.8"), ("opus", "burst-ratio=1.5")],
)
def test_bursts_beyond_chance_still_raise_one(program, codec, bursts):
    words = (f"--codec={codec}", f"--loss=gilbert:loss=15%,{bursts}")
    assert "BurstR" in program.json("run", *DIRECT, *words)["calls"][0]["warnings"]


def test_inspect_does_not_average_an_outage_away_either(program, tmp_path):
    words = ("--topology=chain:hops=1", "--codec=opus", "--duration=20s", f"--pcap={tmp_path}/c")
    book = "--wideband-bursts=ignore"  # Or the call's windows, which inspect lacks, set its R.
    (call,) = program.json("run", *words, book, schedule(tmp_path, (0, 0), (2, 100), (18, 0)))[
        "calls"
    ]
    capture = tmp_path / "c-1-0.pcap"
    (stream,) = program.json("inspect", capture, "--base-delay=10ms", book)["streams"]
    assert stream["outage_s"] == call["outage_s"] == 16
    assert stream["r"] == pytest.approx(call["r"], abs=0.1)


@pytest.mark.parametrize("playout", ["webrtc", "best-r", "quantile", "best-r:wait=true", "fixed"])
def test_a_buffer_that_leaves_retransmission_idle_is_flagged(program, playout):
    options = "--duration=2s", "--loss=5%", "--retransmit", f"--playout={playout}"
    (call,) = program.json("run", *options)["calls"]
    flagged = "no room for retransmissions" in call["warnings"]
    assert flagged == (playout not in ("best-r:wait=true", "fixed"))
