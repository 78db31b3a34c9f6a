"""The program from outside: exit status, output streams, files, and captures read by tshark."""

import csv
import json
import os
import pty
import re
import subprocess

import pytest

LOSSY = ["--duration=20s", "--loss=gilbert:loss=3%,burst=2", "--fec=rs:data=5,parity=2"]


@pytest.mark.parametrize("family", ["--ipv6=false", "--ipv6"])
def test_tshark_counts_the_same_packets_losses_and_jitter(program, tshark, tmp_path, family):
    # A slow link makes voice queue behind parity, so there is jitter to compare.
    words = [*LOSSY, family, "--topology=chain:rate=160kbps", f"--pcap={tmp_path}/call"]
    call = program.json("run", *words)["calls"][0]
    sent, received = (next(tmp_path.glob(f"call-{node}-*.pcap")) for node in (0, 3))

    def streams(capture):
        rows = re.findall(
            r"0x(1000000[01]) +\S+ +(\d+) +(-?\d+) \(.*?\)((?: +-?[\d.]+){6})",
            tshark(capture, "-q", "-z", "rtp,streams"),
        )
        return [(int(n), int(lost), float(rest.split()[5])) for _, n, lost, rest in sorted(rows)]

    def numbers(capture, ssrc):
        fields = tshark(capture, "-Y", f"rtp.ssrc=={ssrc}", "-T", "fields", "-e", "rtp.seq")
        return fields.split()

    assert [stream[:2] for stream in streams(sent)] == [(1000, 0), (400, 0)]
    voice, repair = streams(received)
    assert voice[0] + repair[0] == call["packets_received"] < call["packets_sent"] == 1400
    assert voice[2] == pytest.approx(call["max_jitter_ms"], abs=0.002)
    assert voice[2] > 0.5

    # tshark cannot know of losses before a stream's first packet or after its last.
    unseen = 0
    for ssrc in ("0x10000000", "0x10000001"):
        before, after = numbers(sent, ssrc), numbers(received, ssrc)
        unseen += before.index(after[0]) + before[::-1].index(after[-1])
    assert voice[1] + repair[1] + unseen == call["packets_sent"] - call["packets_received"]
    assert tshark(received, "-Y", "_ws.malformed || !rtp") == ""


def test_config_repeats_the_run(program):
    words = [*LOSSY, "--calls=2", "--duplex", "--talk=p59", "--TELR=50", "--RngRun=9"]
    first = program("run", *words, "--ns3::voip::CallMeter::Window=2s", "--json")
    config = json.loads(first.stdout)["config"]
    again = program("run", *(f"--{name}={value}" for name, value in config.items()), "--json")
    assert json.loads(again.stdout)["calls"] == json.loads(first.stdout)["calls"]
    assert first.stderr == ""


def test_same_run_gives_the_same_bytes(program):
    words = ["run", *LOSSY, "--topology=dumbbell:cross=tcp,rate=1Mbps", "--calls=2", "--json"]
    outputs = [program(*words, f"--RngRun={run}").stdout for run in (3, 3, 4)]
    assert outputs[0] == outputs[1]
    assert json.loads(outputs[0])["calls"] != json.loads(outputs[2])["calls"]


def test_out_holds_the_same_results(program, tmp_path):
    folder = tmp_path / "my results" / "one"
    result = program.json("run", *LOSSY, f"--out={folder}")
    assert json.loads((folder / "run.json").read_text()) == result
    (call,) = csv.DictReader((folder / "calls.csv").read_text().splitlines())
    windows = list(csv.DictReader((folder / "windows.csv").read_text().splitlines()))
    assert float(call["mos"]) == result["calls"][0]["mos"]
    assert sum(float(window["r"]) for window in windows) / 4 == pytest.approx(
        float(call["r_window_mean"])
    )


@pytest.mark.parametrize(
    "option", ["--fec=rs:parity=-1", "--out=/dev/null/x", "--pcap=/dev/null/x"]
)
def test_bad_input_exits_with_2(program, option):
    done = program("run", option, "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert option in done.stderr


def test_help_has_examples_and_components(program):
    assert "score" in program("--help").stdout
    done = program("run", "--PrintHelp")
    assert done.returncode == 0
    for part in ("voip-fec run --loss=", "gilbert-elliott", "data=5, parity=2", "--lossy-links"):
        assert part in done.stdout


def test_progress_shows_on_a_terminal(program):
    reader, terminal = pty.openpty()
    with subprocess.Popen([program.path, "run", "--duration=24h"], stderr=terminal) as process:
        os.close(terminal)
        shown = os.read(reader, 200)
        process.kill()
    os.close(reader)
    assert b"Simulating" in shown


def test_tshark_decodes_redundancy(program, tshark, tmp_path):
    program.json(
        "run", "--duration=1s", "--codec=g729a", "--fec=red:depth=2", f"--pcap={tmp_path}/c"
    )
    capture = next(tmp_path.glob("c-3-*.pcap"))
    fields = ["rtp.p_type", "rtp.timestamp-offset", "rtp.block-length", "rtp.payload"]
    rows = tshark(capture, "-T", "fields", *(f"-e{name}" for name in fields)).splitlines()
    rows = [row.split("\t") for row in rows]
    assert len(rows) == 50
    assert {tuple(row[:3]) for row in rows[2:]} == {("99,18,18,18", "320,160", "20,20")}
    blocks = [row[3].split(",") for row in rows]
    for n in range(2, 50):
        assert blocks[n][-3:-1] == [blocks[n - 2][-1], blocks[n - 1][-1]]
    assert tshark(capture, "-Y", "_ws.malformed") == ""


def test_predict_and_plan(program):
    loss = "--loss=gilbert:loss=10%,burst=2"
    exact = program.json("predict", loss, "--fec=rs:data=5,parity=2")
    assert exact["method"] == "exact"
    assert exact["residual_loss_pct"] == pytest.approx(4.9744, abs=5e-5)
    assert exact["burst_ratio"] == pytest.approx(2.4908, abs=5e-5)

    plan = program.json("plan", loss, "--delay=60ms", "--max-rate=100kbps")
    assert plan["candidates"] > 1000
    assert plan["baseline"]["fec"] == "none"
    assert plan["best"] == plan["ranking"][0] == plan["frontier"][-1]
    assert program("plan", loss).stdout.startswith("FEC helps")


def test_tcp_that_closes_on_a_lossy_link_does_not_crash(program):
    # With this run number, ns-3 would probe the window of a connection that has no data left.
    words = ["--topology=dumbbell:cross=tcp", "--loss=gilbert:loss=10%,fade=500ms", "--RngRun=8"]
    (call,) = program.json("run", *words, "--link-fec=rs", "--duration=2s")["calls"]
    assert call["voice_sent"] == 100
