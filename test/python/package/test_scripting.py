"""Scenario scripts: ns-3's classes, the helpers and trace sinks, from Python."""

import gc
import weakref

import pytest

import voipfec


@pytest.fixture
def ns():
    namespace = voipfec.load()
    yield namespace
    namespace.Simulator.Destroy()


class Pair:
    """A protected 10 s call over one lossy link."""

    def __init__(self, ns, configure=lambda helper: None):
        self.nodes = ns.NodeContainer()
        self.nodes.Create(2)
        ns.InternetStackHelper().Install(self.nodes)
        link = ns.PointToPointHelper()
        link.SetDeviceAttribute("DataRate", ns.StringValue("1Mbps"))
        self.devices = link.Install(self.nodes)
        network = ns.Ipv4AddressHelper(ns.Ipv4Address("10.0.0.0"), ns.Ipv4Mask("/24"))
        network.Assign(self.devices)
        loss = ns.voip.LossHelper("20%")
        self.models = loss.Install(self.devices)
        loss.AssignStreams(0)
        self.helper = ns.voip.CallHelper()
        self.helper.SetFec("rs:data=5,parity=2")
        configure(self.helper)
        self.ends = self.nodes.Get(0), self.nodes.Get(1)
        self.call = self.helper.Install(*self.ends, ns.Seconds(0), ns.Seconds(10))


@pytest.fixture
def pair(ns):
    return Pair(ns)


def record(target, name):
    events = []
    voipfec.connect(target, name, lambda *arguments: events.append(arguments))
    return events


def test_sinks_agree_with_the_result_and_may_keep_their_arguments(ns, pair):
    played, lost, sent = (record(pair.call, name) for name in ("Played", "Lost", "Tx"))
    active = record(pair.call.sender, "Active")
    dropped = record(pair.models[1], "Drop")
    gc.collect()
    ns.Simulator.Run()
    result = pair.call.GetResult()
    assert len(played) == result.voiceOnTime + result.voiceRecovered
    assert sum(frame.repaired for (frame,) in played) == result.voiceRecovered > 0
    assert len({frame.sequence for (frame,) in played}) == len(played)
    assert len({when.GetTimeStep() for _, when in lost}) == result.voiceLost > 0
    assert len(dropped) == result.packetsSent - result.packetsReceived
    assert [packet.GetSize() for (packet,) in sent].count(12 + 160) == 500
    assert active == [(False, True), (True, False)]


def test_sinks_connect_to_ns3s_own_objects(ns, pair):
    frames = record(pair.devices.Get(0), "MacTx")
    datagrams = record(pair.ends[0].GetObject[ns.Ipv4L3Protocol](), "SendOutgoing")
    ns.Simulator.Run()
    assert len(frames) == 700
    assert [(header.GetProtocol(), interface) for header, _, interface in datagrams] == [
        (17, 1)
    ] * 700


@pytest.mark.parametrize("error", [KeyError("mine"), KeyboardInterrupt()])
def test_an_exception_in_a_sink_comes_out_of_run(ns, pair, error):
    def fail(frame):
        raise error

    voipfec.connect(pair.call, "Played", fail)
    with pytest.raises(type(error)) as caught:
        ns.Simulator.Run()
    assert caught.value is error
    assert caught.traceback[-1].name == "fail"
    assert ns.Simulator.Now() < ns.Seconds(1)
    ns.Simulator.Destroy()
    assert voipfec.run(duration="1s").voice_on_time[0] == 50


def test_a_sink_is_released_with_its_source(ns):
    def sink(packet):
        pass

    alive = weakref.ref(sink)
    voipfec.connect(Pair(ns).call, "Tx", sink)
    del sink
    assert alive()
    ns.Simulator.Destroy()
    gc.collect()
    voipfec.connect(Pair(ns).call, "Tx", print)
    assert not alive()


def test_bad_input_is_a_value_error(ns, pair):
    start = ns.Seconds(0)
    for action, message in [
        (lambda: pair.helper.SetFec("rs:data=0"), "data"),
        (lambda: ns.voip.LossHelper("150%"), "150%"),
        (lambda: pair.helper.Install(*pair.ends, start, ns.Seconds(-1)), "-1"),
        (lambda: voipfec.connect(pair.call, "Plaid", print), "'Plaid'.*Played"),
        (lambda: voipfec.connect(pair.call, "Played", 3), "not a function"),
        (lambda: voipfec.connect("call", "Played", print), "no trace sources"),
        (lambda: voipfec.connect(ns.voip.Call(), "Played", print), "no trace sources"),
        (lambda: voipfec.to_frame(pair.nodes.Get(0)), "no results"),
        (lambda: voipfec.load("wify"), "'wify'.*wifi"),
        (lambda: voipfec.run(), "Simulator::Destroy"),
    ]:
        with pytest.raises(ValueError, match=message):
            action()
    ns.Simulator.Run()
    assert pair.call.GetResult().voiceSent == 500


def test_frames_have_the_columns_of_run(ns, pair):
    pair.helper.SetLabel("Zoë")
    both = pair.helper.InstallDuplex(*pair.ends, ns.Seconds(0), ns.Seconds(5))
    ns.Simulator.Run()
    frame = voipfec.to_frame(pair.helper.GetMonitor())
    assert list(frame.voice_sent) == [500, 250, 250]
    assert list(frame.label) == ["", "Zoë", "Zoë"]
    assert frame.r[0] == pytest.approx(pair.call.GetResult().score.r)
    assert frame.equals(voipfec.to_frame([pair.call, both]))
    assert list(voipfec.to_frame(pair.call, windows=True).voice_sent) == [250, 250]
    ns.Simulator.Destroy()
    assert list(frame.columns) == list(voipfec.run(duration="1s").columns)


def test_each_monitor_gives_its_own_rows(ns, pair, tmp_path):
    coder = ns.voip.LinkFecHelper("rs:data=4,parity=1")
    coder.Install(pair.devices)
    links = ns.voip.LinkFecMonitor(coder)
    hops = ns.voip.HopMonitor(pair.helper.GetMonitor())
    ns.Simulator.Run()
    frame, calls = voipfec.to_frame(hops), voipfec.to_frame(hops.GetMonitor())
    assert "mos" not in frame
    assert list(frame.entered) == list(calls.packets_sent) == [700]
    assert list(frame.dropped) == list(calls.dropped_error_model)
    assert voipfec.to_frame([hops]).equals(frame)
    assert voipfec.to_frame([hops.GetMonitor()]).equals(calls)
    assert list(voipfec.to_frame(hops, windows=True).voice_sent) == [250, 250]
    assert list(voipfec.to_frame(links).packets) == [700]
    with pytest.raises(ValueError, match="hops and calls do not go in one frame"):
        voipfec.to_frame([hops, pair.call])
    with pytest.raises(ValueError, match="no windows"):
        voipfec.to_frame(links, windows=True)
    page = voipfec.report.write_report(frame, tmp_path / "r.html").read_text()
    assert "<th>mos</th>" in page
    assert "Where packets were dropped" in page


def test_more_modules_load_on_request(ns):
    nodes = ns.NodeContainer()
    nodes.Create(3)
    assert voipfec.load("csma").CsmaHelper().Install(nodes).GetN() == 3


def test_times_compare_by_value(ns):
    assert ns.Seconds(1) == ns.MilliSeconds(1000)
    assert ns.Seconds(1) < ns.Seconds(2) <= ns.Seconds(2) != ns.Seconds(3)
