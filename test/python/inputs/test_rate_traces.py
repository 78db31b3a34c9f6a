"""Mahimahi's traces as a link's rate."""

import itertools
import random

import pytest


def deliver(times, arrivals, size):
    """When each packet leaves, by the rule in mm-link's manual, one opportunity after another."""
    left, waiting, departures = size, list(arrivals), []
    for at in (t + turn * times[-1] for turn in itertools.count() for t in times):
        room = 1504
        while waiting and waiting[0] <= at and room > 0:
            used = min(room, left)
            room, left = room - used, left - used
            if left == 0:
                departures.append(at)
                waiting.pop(0)
                left = size
        if not waiting:
            return departures


@pytest.mark.parametrize(("payload", "offset"), [(160, 0), (1200, 0), (160, 1234)])
@pytest.mark.parametrize("aqm", ["none", "codel,queue=1000p"])
def test_each_packet_leaves_at_its_opportunity(program, reader, payload, offset, aqm):
    luck = random.Random(payload)
    gaps = [0, 0, 1, 7, 20, 45] if aqm == "none" else [0, 1, 4]  # CoDel drops after 5 ms.
    times = list(itertools.accumulate(luck.choice(gaps) for _ in range(60)))
    path = reader.save("".join(f"{t}\n" for t in times))
    keys = f"hops=1,delay=7ms,aqm={aqm},rate-trace={path},rate-trace-offset={offset}ms"
    codec = f"--codec=custom:size={payload},interval=20ms,ie=0,bpl=20"
    log = program.json("run", f"--topology=chain:{keys}", codec, "--duration=5s", "--packet-log")[
        "packets"
    ]
    sent = [round(1000 * row["sent_s"], 6) + offset for row in log]
    expected = [at + 7 - offset for at in deliver(times, sent, payload + 44)]
    assert [1000 * row["sent_s"] + row["network_delay_ms"] for row in log] == pytest.approx(
        expected, abs=1e-6
    )


def test_an_outage_overflows_the_links_own_queue(program, reader):
    path = reader.save("".join(f"{t}\n" for t in [*range(1, 1000), *range(3000, 9000)]))
    topology = f"--topology=chain:queue=30p,rate-trace={path},rate-trace-links=n1-n2,delay=1ms"
    result = program.json("run", topology, "--duration=5s", "--duplex", "--hops")
    # 100 packets come in the outage. One is being sent, and 30 wait.
    assert [call["packets_sent"] - call["packets_received"] for call in result["calls"]] == [69, 0]
    assert {hop["link"]: hop["dropped_queue"] for hop in result["hops"] if hop["dropped"]} == {
        "n1-n2": 69
    }
    assert "gaps of up to 2.001s" in result["notes"]


@pytest.mark.parametrize("kind", ["chain:", "chain:from=n3,to=n1,", "grid:from=r2c2,to=r1c1,"])
def test_the_way_back_has_its_own_trace(program, reader, kind):
    topology = f"--topology={kind}rate-trace-back={reader.save('200')}"
    result = program.json("run", topology, "--duration=30s", "--duplex")
    there, back = (call["packets_received"] for call in result["calls"])
    # 1,504 bytes each 200 ms, in packets of 204; and at the end the queue of 100 drains.
    assert (there, back) == (1500, pytest.approx(30 * 5 * 1504 / 204 + 100, abs=8))
    assert "0.06Mbps on average" in result["notes"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("5\n3\n", "line 2: 3 ms comes after 5 ms"),
        ("0\n0\n", "a time after 0 ms"),
        ("0.0 4.5\n1.0 3.2\n", "line 1: '0.0 4.5' is not one whole number"),
        ("1\n2.5\n", "line 2"),
    ],
)
def test_bad_traces(reader, text, message):
    assert message in reader.refusal("run", f"--topology=chain:rate-trace={reader.save(text)}")


def test_keys_and_commands_that_do_not_fit(reader):
    assert "need a trace" in reader.refusal("run", "--topology=chain:rate-trace-links=1")
    assert "fixed rates" in reader.refusal(
        "predict", f"--topology=chain:rate-trace={reader.save('1')}"
    )
