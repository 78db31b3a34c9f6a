"""Captures at routers, which only a script can ask for. They hold the cross traffic too."""

import gc

import pytest
from test_scripting import ns  # noqa: F401


def capture(ns, folder, ipv6, form):  # noqa: F811
    """Captures TCP at the bottleneck's first device, by the module and by ns-3's own helper."""
    topology = ns.voip.CreateComponent[ns.voip.Topology]("dumbbell:cross=tcp,rate=1Mbps")
    topology.Build(1, ipv6)
    topology.StartTraffic(ns.Seconds(0), ns.Seconds(2))
    device = topology.SelectLinks("bottleneck").Get(0)
    topology.SetPcapFormat(getattr(ns.voip.Topology.PcapFormat, form))
    topology.EnablePcap(f"{folder}/ours", ns.NodeContainer(device.GetNode()))
    ns.PointToPointHelper().EnablePcap(f"{folder}/theirs", device)
    name = f"{device.GetNode().GetId()}-{device.GetIfIndex()}.pcap"
    ns.Simulator.Stop(ns.Seconds(2))
    ns.Simulator.Run()
    ns.Simulator.Destroy()
    del topology, device  # The device closes the helper's capture.
    gc.collect()
    return folder / f"ours-{name}", folder / f"theirs-{name}"


@pytest.mark.parametrize("ipv6", [False, True])
def test_tshark_finds_the_tcp_checksums_true(ns, tshark, tmp_path, ipv6):  # noqa: F811
    ours, _ = capture(ns, tmp_path, ipv6, "ETHERNET")
    verdicts = tshark(
        ours, "-otcp.check_checksum:TRUE", "-Tfields", "-etcp.checksum.status"
    ).split()
    assert len(verdicts) > 100
    assert set(verdicts) == {"1"}


def test_a_native_capture_is_that_of_ns3(ns, tmp_path):  # noqa: F811
    ours, theirs = capture(ns, tmp_path, False, "NATIVE")
    assert ours.stat().st_size > 100_000
    assert ours.read_bytes() == theirs.read_bytes()
