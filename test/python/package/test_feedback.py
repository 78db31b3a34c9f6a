"""RTCP as tshark reads it, the program's options, and controllers written in Python."""

import csv
import gc

import pytest
from test_scripting import Pair, ns, record  # noqa: F401

import voipfec

MUXED = ["-d", "udp.port==5004,rtp"]


def fields(tshark, capture, where, *names):
    words = [word for name in names for word in ("-e", name)]
    lines = tshark(capture, *MUXED, "-Y", where, "-T", "fields", *words).splitlines()
    return [line.split("\t") for line in lines]


def test_tshark_reads_every_rtcp_packet_as_it_was_meant(ns, tshark, tmp_path):  # noqa: F811
    pair = Pair(ns, lambda helper: helper.SetRetransmit(True))
    ours = record(pair.call.receiver.GetFeedback(), "RtcpSent")
    senders = record(pair.call.sender.GetFeedback(), "RtcpSent")
    ns.PointToPointHelper().EnablePcap(f"{tmp_path}/call", pair.devices)
    ns.Simulator.Run()
    ns.Simulator.Destroy()
    del pair  # The devices close the captures.
    gc.collect()
    near, far = sorted(tmp_path.glob("call-*.pcap"))
    for capture in (near, far):
        assert tshark(capture, *MUXED, "-Y", "_ws.malformed || rtcp.length_check == 0") == ""
        assert tshark(capture, *MUXED, "-Y", "udp && !rtp && !rtcp") == ""

    def number(value):
        return ord(value) if isinstance(value, str) else value  # cppyy's uint8_t

    def compare(capture, where, parts, names):
        read = fields(tshark, capture, where, *names)
        assert len(read) == len(parts) > 5
        for row, part in zip(read, parts, strict=True):
            for text, (name, field) in zip(row, names.items(), strict=True):
                scale = 10 if "mos" in name and text != "127" else 1
                assert round(float(text) * scale) == number(getattr(part, field)), name

    ours, senders = [each for (each,) in ours], [each for (each,) in senders]
    sent = {"rtcp.timestamp.rtp": "timestamp", "rtcp.sender.packetcount": "packets"}
    sent["rtcp.sender.octetcount"] = "octets"
    compare(near, "rtcp.pt == 200", [each.sender.value() for each in senders], sent)
    blocks = {"cum_nr": "cumulativeLost", "ext_high": "highestSequence", "jitter": "jitter"}
    blocks |= {"lsr": "lastReport", "dlsr": "delaySinceLast"}
    compare(
        far,
        "rtcp.pt == 201 && rtcp.rc == 1",
        [each.reception.value() for each in ours if each.reception.has_value()],
        {f"rtcp.ssrc.{name}": field for name, field in blocks.items()},
    )
    metrics = {"burstdensity": "burstDensity", "gapdensity": "gapDensity", "gmin": "gmin"}
    metrics |= {"burstduration": "burstDuration", "gapduration": "gapDuration", "rfactor": "r"}
    metrics |= {"rtdelay": "roundTrip", "esdelay": "endSystemDelay", "jbnominal": "bufferNominal"}
    metrics |= {"moslq": "mosListening", "moscq": "mosConversation", "jbabsmax": "bufferLimit"}
    voip = [each for each in ours if each.voip.has_value()]
    names = {f"rtcp.xr.voipmetrics.{name}": field for name, field in metrics.items()}
    compare(far, "rtcp.xr.bt == 7", [each.voip.value() for each in voip], names)
    assert fields(tshark, far, "rtcp.xr.bt == 7", "rtcp.ssrc.fraction") == [
        [f"{number(each.reception.value().fractionLost)},{number(each.voip.value().lossRate)}"]
        for each in voip
    ]
    asked = [",".join(map(str, each.requests)) for each in ours if len(each.requests)]
    assert [row[0] for row in fields(tshark, far, "rtcp.pt == 205", "rtcp.rtpfb.nack_pid")] == asked


@pytest.mark.parametrize("family", ["--ipv6=false", "--ipv6"])
def test_reports_and_retransmissions_agree_with_the_capture(program, tshark, tmp_path, family):
    words = ["--duration=10s", "--loss=3%", "--retransmit", family, f"--pcap={tmp_path}/call"]
    (call,) = program.json("run", *words)["calls"]
    near, far = (next(tmp_path.glob(f"call-{node}-*.pcap")) for node in (0, 3))
    sent = fields(tshark, near, "rtp", "rtp.p_type", "rtp.seq", "rtp.timestamp", "rtp.payload")
    voice = {f"{int(seq):04x}{data}": time for kind, seq, time, data in sent if kind == "0"}
    resent = [(data, time) for kind, _, time, data in sent if kind == "124"]
    assert len(resent) == call["packets_resent"] >= call["voice_recovered"] > 20
    assert all(voice[data] == time for data, time in resent)

    # Each report's count of losses is that of the packets captured before it.
    seen = []
    where = "rtp.p_type == 0 || rtcp.ssrc.cum_nr"
    for sequence, lost in fields(tshark, far, where, "rtp.seq", "rtcp.ssrc.cum_nr"):
        if sequence:
            seen.append(int(sequence))
        else:
            assert int(lost) == (seen[-1] - seen[0]) % 65536 + 1 - len(seen)


def test_a_python_object_steers_a_call(ns):  # noqa: F811
    class Cautious:
        def on_start(self, call):
            call.Decide("none", "nothing is known")

        def on_report(self, call, report):
            loss = call.GetPath().Pool(5).GetLoss()
            call.Decide("red:depth=2" if loss > 0.02 else "none", f"{loss:.1%} loss")

    pair = Pair(ns)
    with pytest.raises(ValueError, match="on_report"):
        voipfec.control(pair.call, object())
    voipfec.control(pair.call, Cautious())
    decisions = record(pair.call, "Decision")
    ns.Simulator.Run()
    assert [str(each.fec) for (each,) in decisions if each.changed] == ["none", "red:depth=2"]
    assert pair.call.GetResult().voiceRecovered > 50


def test_what_an_overloaded_method_refuses_is_a_value_error(ns):  # noqa: F811
    class Wrong:
        def on_report(self, call, report):
            call.Decide("rs:parity=-1", "")

    pair = Pair(ns)
    with pytest.raises(ValueError, match="cannot start"):
        pair.helper.Install(*pair.ends, ns.Seconds(0), ns.Seconds(0))
    voipfec.control(pair.call, Wrong())
    with pytest.raises(ValueError, match="parity"):
        ns.Simulator.Run()


def test_decisions_are_listed_and_saved(program, tmp_path):
    words = ["--topology=direct", "--loss=20%", "--control=apu", "--duration=20s", "--decisions"]
    result = program.json("run", *words, f"--out={tmp_path}")
    saved = list(csv.DictReader((tmp_path / "decisions.csv").read_text().splitlines()))
    assert [row["reason"] for row in saved] == [each["reason"] for each in result["decisions"]]
    changes = sum(each["changed"] for each in result["decisions"])
    assert changes == result["calls"][0]["setting_changes"] > 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--control=smart", "planner"),
        ("--max-rate=200", "--max-rate=200"),
        ("--max-rate=50kbps --control=planner", "needs 80kbps"),
        ("--max-rate=100kbps --fec=red", "max-rate is 100kbps"),
        ("--report-interval=1ms", "--report-interval=1ms"),
    ],
)
def test_bad_feedback_options_are_named(program, words, message):
    done = program("run", *words.split(), "--dry-run")
    assert done.returncode == 2
    assert message in done.stderr


def test_a_scheme_that_a_script_sets_before_the_start_is_held_to_the_rate_limit(ns):  # noqa: F811
    pair = Pair(ns, lambda helper: helper.SetMaxRate("120kbps"))
    pair.call.sender.SetFec(ns.voip.CreateComponent[ns.voip.FecScheme]("red"))
    with pytest.raises(ValueError, match="max-rate is 120kbps"):
        ns.Simulator.Run()
