"""FEC on links and segments, through the program."""

import csv
import math

import pytest

WAIT = "--playout=fixed:buffer=500ms"
RS = "--link-fec=rs:data=10,parity=3,timeout=20ms"


def total(result, name):
    return sum(call[name] for call in result["calls"])


def lost_in_a_block(data, parity, loss):
    """Mean and variance of the data packets that a block leaves lost, for independent loss."""

    def chance(n, k):
        return math.comb(n, k) * loss**k * (1 - loss) ** (n - k)

    left = {
        i: chance(data, i) * sum(chance(parity, j) for j in range(parity + 1) if i + j > parity)
        for i in range(1, data + 1)
    }
    mean = sum(i * p for i, p in left.items())
    return mean, sum(i * i * p for i, p in left.items()) - mean**2


@pytest.mark.parametrize(
    ("code", "data", "parity", "hops", "more"),
    [
        ("rs:data=10,parity=3", 10, 3, 1, []),
        ("xor:data=4", 4, 1, 1, ["--ipv6"]),
        ("star:p=5", 5, 3, 2, ["--fec-links=0+1", "--ChecksumEnabled=true"]),
        ("rs:data=5,parity=2", 5, 2, 2, ["--fec-links=n1-n2+n0-n1", "--ipv6"]),
    ],
)
def test_residual_loss_is_that_of_theory(program, code, data, parity, hops, more):
    path = [f"--topology=chain:hops={hops}", "--loss=15%", "--calls=4", "--duration=40s"]
    result = program.json("run", *path, f"--link-fec={code},timeout=400ms", WAIT, *more)
    mean, variance = lost_in_a_block(data, parity, 1 - 0.85**hops)
    blocks = total(result, "voice_sent") / data
    assert abs(total(result, "voice_lost") - blocks * mean) < 4 * math.sqrt(blocks * variance)
    assert total(result, "voice_late") == total(result, "packets_discarded") == 0
    assert total(result, "link_restored") == result["link_fec"][0]["restored"] > 0


@pytest.mark.parametrize("timeout", [5, 50])
def test_the_timer_bounds_the_delay(program, timeout):
    code = f"--link-fec=rs:data=50,parity=3,timeout={timeout}ms"
    path = ["--topology=chain:hops=1,rate=1Gbps", "--loss=10%", "--calls=3", "--duration=5s"]
    result = program.json("run", *path, code, WAIT, "--packet-log")
    added = sorted(p["network_delay_ms"] - 10 for p in result["packets"] if p["network_delay_ms"])
    assert added[len(added) * 3 // 4] < 0.02  # Packets that arrive are not held.
    assert timeout < added[-1] < timeout + 0.02


def test_the_overhead_is_what_tshark_sees(program, tshark, tmp_path):
    words = ["--calls=3", "--duration=2s", "--rtcp", "--fec=xor", f"--out={tmp_path}"]
    result = program.json("run", RS, *words, f"--pcap={tmp_path}/c")
    sizes = ["-T", "fields", "-e", "ip.len", "-Y"]
    parity, data = (
        sum(map(int, tshark(tmp_path / "c-0-0.pcap", *sizes, f"ip.src==10.0.0.1&&{kind}").split()))
        for kind in ("ip.proto==253", "udp")
    )
    first = result["link_fec"][0]
    assert (first["parity_bytes"], first["bytes"]) == (parity, data)
    with (tmp_path / "link-fec.csv").open() as file:
        assert float(next(csv.DictReader(file))["overhead_pct"]) == pytest.approx(
            100 * parity / data
        )


def test_scaled_short_blocks_keep_the_ratio(program):
    link = program.json("run", RS + ",short=scaled", "--duration=4s")["link_fec"][0]
    assert link["timeouts"] == link["blocks"]
    assert link["parity_sent"] == link["packets"] * 3 // 10


def test_parity_can_overload_a_link(program):
    path = ["run", "--topology=chain:hops=1,rate=100kbps", "--duration=10s"]
    assert program.json(*path)["calls"][0]["network_delay_ms"] < 30
    coded = program.json(*path, RS)
    assert coded["calls"][0]["network_delay_ms"] > 1000
    assert coded["link_fec"][0]["parity_received"] < coded["link_fec"][0]["parity_sent"]


def test_an_original_that_its_parity_overtakes_is_dropped(program):
    words = [
        "--topology=chain:hops=1",
        "--calls=4",
        "--duration=3s",
        "--jitter=uniform:reorder=true",
    ]
    result = program.json("run", RS, WAIT, *words)
    assert result["link_fec"][0]["restored"] == result["link_fec"][0]["duplicates"] > 0
    assert total(result, "link_restored") == total(result, "voice_lost") == 0


@pytest.mark.parametrize(("cross", "coded"), [("udp,cross-rate=500kbps", True), ("tcp", False)])
def test_packets_near_the_mtu_pass_uncoded(program, cross, coded):
    topology = f"--topology=dumbbell:rate=2Mbps,aqm=fq-codel,cross={cross}"
    result = program.json("run", RS, topology, "--fec-links=bottleneck", "--duration=2s")
    link = result["link_fec"][0]
    assert link["packets"] > 150
    assert (link["uncoded"] == 0) == coded


def test_a_segment_leaves_out_packets_that_turn_off(program):
    words = ["--topology=dumbbell", "--calls=2", "--duration=2s", "--fec-links=bottleneck+right0"]
    result = program.json("run", RS, *words)
    link = result["link_fec"][0]
    assert (link["packets"], link["uncoded"], link["restored"]) == (200, 100, 0)


def test_the_default_playout_learns_to_wait_under_a_schedule(program, tmp_path):
    (tmp_path / "s.csv").write_text("time_s,loss_pct,burst_ratio,delay_ms\n0,10,1,60\n")
    call = program.json("run", RS, f"--schedule={tmp_path}/s.csv", "--duration=20s")["calls"][0]
    assert call["link_restored"] > 60
    assert call["residual_loss_pct"] < 1


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([RS, "--topology=direct"], "--topology=chain"),
        ([RS, "--fec-links=0+2"], "in a row"),
        ([RS, "--fec-links=0+1,1"], "only one segment"),
        ([RS, "--fec-links=9"], "unknown link"),
        ([RS + ",timeout=1ms"], "twice"),
        (["--link-fec=red"], "block code"),
        (["--link-fec=rs:timeout=20"], "timeout"),
        (["--link-fec=rs:parity=0"], "at least 1 parity"),
        (["--link-fec=rs:interleave=2"], "interleaving"),
        (["--link-fec=rs:placement=spread"], "placement"),
        (["--link-fec=rs:short=half"], "full or scaled"),
    ],
)
def test_refusals(program, words, message):
    done = program("run", *words, "--dry-run")
    assert done.returncode == 2
    assert message in done.stderr.split(": ", 2)[-1]


def test_wifi_is_refused(program):
    if program("run", "--topology=wifi", "--dry-run").returncode != 0:
        pytest.skip("built without Wi-Fi")
    done = program("run", RS, "--topology=wifi", "--dry-run")
    assert done.returncode == 2
    assert "point-to-point" in done.stderr
