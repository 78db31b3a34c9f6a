"""The planner controller, through the program."""

import statistics
import struct

import pytest


def run(program, *words):
    if not any(word.startswith("--duration") for word in words):
        words = ("--duration=30s", *words)
    return program.json("run", "--control=planner", "--decisions", *words)


def direct(program, *words):
    return run(program, "--topology=direct:delay=50ms", *words)


def changes(result):
    return [decision for decision in result["decisions"] if decision["changed"]]


def mean_r(program, *words, runs=(1, 2, 3)):
    results = (program.json("run", *words, f"--RngRun={each}") for each in runs)
    return statistics.mean(call["r_window_mean"] for each in results for call in each["calls"])


def lead(program, *words, **options):
    """The planner's R over that of the same calls without a controller."""
    planned = mean_r(program, "--control=planner", *words, **options)
    return planned - mean_r(program, *words, **options)


def write_schedule(folder, *rows):
    path = folder / "schedule.csv"
    path.write_text("\n".join(["time_s,loss_pct,burst_ratio,delay_ms", *rows, ""]))
    return f"--schedule={path}"


def test_a_clean_path_is_protected_from_the_first_report_until_it_proves_clean(program):
    result = direct(program)
    protected, stopped = changes(result)
    assert (protected["fec"], stopped["fec"]) == ("xor:data=1", "none")
    # Ten packets and a round trip
    assert protected["time_s"] == pytest.approx(0.3, abs=0.03)
    assert stopped["time_s"] < 2
    assert all(decision["reason"] for decision in result["decisions"])
    plain = program.json("run", "--topology=direct:delay=50ms", "--duration=30s")
    assert result["calls"][0]["r"] == pytest.approx(plain["calls"][0]["r"], abs=0.01)


def test_a_given_scheme_is_kept_until_the_path_is_known(program):
    (stopped,) = changes(direct(program, "--fec=xor:data=2", "--max-rate=130kbps"))
    assert stopped["fec"] == "none"
    assert 1 < stopped["time_s"] < 2


def test_parity_outlasts_the_loss_by_a_minute(program, tmp_path):
    schedule = write_schedule(tmp_path, "0,10,1,50", "10,0,1,50")
    last = changes(direct(program, schedule, "--max-rate=200kbps", "--duration=80s"))[-1]
    assert last["fec"] == "none"
    assert last["time_s"] == pytest.approx(70, abs=2)


def test_bursts_get_a_sliding_window(program):
    result = direct(program, "--loss=gilbert:loss=15%,burst-ratio=2", "--max-rate=300kbps")
    assert changes(result)[-1]["fec"].startswith("rlc")


def test_it_beats_the_fixed_schemes_that_win_each_phase(program, tmp_path):
    schedule = write_schedule(tmp_path, "0,0,1,200", "30,4,1.2,170", "60,15,2.5,30")
    words = ["--topology=direct", schedule, "--duration=90s", "--max-rate=300kbps"]
    rivals = ["none", "rs:data=1,parity=2"]
    rivals += [f"rlc:data=1,parity=2,window={window}" for window in (2, 3, 4, 5, 6)]
    best = max(mean_r(program, *words, f"--fec={fec}") for fec in rivals)
    assert mean_r(program, *words, "--control=planner") > best + 1


@pytest.mark.parametrize(("cap", "least"), [("90kbps", -0.5), ("100kbps", -0.5), ("200kbps", 5)])
def test_retransmission_under_a_cap_is_not_made_worse(program, cap, least):
    words = ["--topology=direct:delay=20ms", "--loss=10%", "--retransmit", f"--max-rate={cap}"]
    assert lead(program, *words, runs=range(1, 9)) > least


@pytest.mark.parametrize("jitter", ["0ms", "20ms"])
@pytest.mark.parametrize(
    ("load", "loss", "least"), [(70, "3%", 0.5), (95, "3%", -0.5), (105, "0%", -0.5)]
)
def test_calls_that_share_a_link_are_no_worse_than_without_fec(program, jitter, load, loss, least):
    words = [f"--topology=dumbbell:rate={80800 // load}kbps", "--lossy-links=bottleneck"]
    words += ["--calls=10", "--duration=40s", f"--loss={loss}", f"--send-jitter={jitter}"]
    assert lead(program, *words) > least


def test_a_slow_link_is_never_taken_for_a_free_one(program):
    words = ["--topology=dumbbell:rate=90kbps", "--loss=5%", "--lossy-links=bottleneck"]
    for number in (1, 2, 3):
        assert not changes(run(program, *words, f"--RngRun={number}"))


def test_the_lists_in_a_capture_tell_what_arrived_before_them(program, tshark, tmp_path):
    run(
        program,
        "--duration=10s",
        "--loss=3%",
        "--jitter=uniform",
        "--fec=xor",
        f"--pcap={tmp_path}/c",
    )
    capture = next(tmp_path.glob("c-3-*.pcap"))
    muxed = ["-d", "udp.port==5004,rtp"]
    faults = "_ws.malformed || rtcp.length_check == 0 || (udp && !rtp && !rtcp)"
    assert tshark(capture, *muxed, "-Y", faults) == ""
    names = "frame.time_relative rtp.ssrc rtp.seq rtp.timestamp rtcp.app.subtype rtcp.app.data"
    lines = tshark(capture, *muxed, "-T", "fields", *(f"-e{name}" for name in names.split()))
    transits_us, repairs_seen, fates = {}, set(), []
    for line in lines.splitlines():
        time, ssrc, sequence, timestamp, subtypes, data = line.split("\t")
        if ssrc == "0x10000000":
            transits_us[int(sequence)] = 1e6 * float(time) - 125 * int(timestamp)
        elif ssrc:
            repairs_seen.add(int(sequence))
        elif subtypes == "0,3":
            path, lists = (bytes.fromhex(each.replace(":", "")) for each in data.split(","))
            least, most = struct.unpack_from("!ii", path, 28)
            last_voice, voice, last_repair, repairs = struct.unpack_from("!4H", lists)
            first = next(iter(transits_us.values()))
            for age, value in enumerate(reversed(struct.unpack_from(f"!{voice}H", lists, 8))):
                seen = transits_us.get((last_voice - age) % 65536)
                fates.append(seen is not None)
                assert (value != 0xFFFF) == fates[-1]
                if seen is not None:
                    listed = least + (most - least) * value / 0xFFFE
                    assert listed == pytest.approx(seen - first, abs=4)
            bits = "".join(f"{byte:08b}" for byte in lists[8 + 2 * voice :])[:repairs]
            for age, bit in enumerate(reversed(bits)):
                assert (bit == "1") == ((last_repair - age) % 65536 in repairs_seen)
    assert len(fates) > 400
    assert fates.count(False) > 20
    assert repairs_seen


@pytest.mark.parametrize(
    "words",
    [[], ["--talk=p59"], ["--report-interval=40ms"], ["--playout=fixed:buffer=60ms"]],
)
def test_loss_is_repaired_within_the_cap_without_flapping(program, words):
    result = direct(program, "--loss=10%", "--max-rate=200kbps", *words)
    call = result["calls"][0]
    assert call["wire_kbps"] <= 200
    assert call["residual_loss_pct"] < call["network_loss_pct"] / 3
    assert 1 <= len(changes(result)) <= 4


def test_a_short_fixed_buffer_gets_only_schemes_that_it_waits_for(program):
    result = direct(program, "--loss=10%", "--max-rate=200kbps", "--playout=fixed:buffer=10ms")
    assert {decision["fec"] for decision in changes(result)} == {"xor:data=1"}


def test_amr_gives_up_its_mode_for_parity(program):
    last = changes(direct(program, "--codec=amr", "--loss=15%", "--max-rate=30kbps"))[-1]
    assert last["fec"] != "none"
    assert last["codec"] != "amr:mode=12.2"


def test_a_start_above_the_cap_is_lowered(program):
    first = direct(program, "--fec=red:depth=3", "--max-rate=100kbps")["decisions"][0]
    assert (first["time_s"], first["fec"]) == (0, "none")


def test_it_backs_off_when_its_parity_fills_the_queue(program):
    words = ["--topology=dumbbell:rate=90kbps", "--loss=5%", "--lossy-links=0"]
    result = run(program, *words, "--jitter=uniform:max=8ms")  # It hides how full the link is.
    tried, stopped = changes(result)[:2]
    assert tried["fec"] != "none"
    assert stopped["fec"] == "none"
    assert "a queue is filling" in stopped["reason"]
    assert stopped["time_s"] - tried["time_s"] < 4


def test_an_overloaded_link_gets_no_parity(program):
    result = run(program, "--topology=dumbbell:rate=220kbps,queue=20p", "--calls=3")
    assert sum(call["voice_lost"] for call in result["calls"]) > 0
    assert not changes(result)


def test_without_reports_the_setting_is_kept(program, tmp_path):
    schedule = tmp_path / "outage.csv"
    schedule.write_text(
        "time_s,loss_pct,burst_ratio,delay_ms\n0,10,1,50\n10,100,1,50\n20,10,1,50\n"
    )
    decisions = direct(program, f"--schedule={schedule}", "--max-rate=200kbps")["decisions"]
    (silent,) = [each for each in decisions if "no reports" in each["reason"]]
    assert 10 < silent["time_s"] < 20
    assert silent["fec"] != "none"
    assert not silent["changed"]


def test_a_wideband_call_is_planned_too(program):
    words = ["--codec=amr-wb", "--loss=10%", "--topology=direct", "--duration=30s"]
    plain = program.json("run", *words)["calls"][0]
    assert run(program, *words[:3], "--max-rate=60kbps")["calls"][0]["r"] > plain["r"] + 10


def test_loss_on_a_longer_route_with_jitter_is_repaired(program, tmp_path):
    schedule = write_schedule(tmp_path, "0,0,1,40", "5,0,1,150", "10,10,1,150")
    result = run(program, "--topology=direct", schedule, "--jitter=normal:sd=4ms")
    assert 10 < changes(result)[0]["time_s"] < 13
    assert result["decisions"][-1]["fec"] != "none"


@pytest.mark.parametrize(
    "words",
    [
        ("--topology=dumbbell:rate=90kbps",),
        ("--topology=dumbbell:rate=425kbps", "--calls=5", "--duplex", "--send-jitter=20ms"),
    ],
)
def test_a_nearly_full_link_is_not_made_worse(program, words):
    assert lead(program, *words, "--lossy-links=bottleneck", "--loss=3%", "--duration=40s") > -0.5
