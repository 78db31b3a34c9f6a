"""A worker compiles ahead for a scenario's later runs. That must not show in them."""

import subprocess
import sys

import pandas as pd
import pytest

import voipfec
from voipfec import _precompile
from voipfec.sweeps import jobs


def meddler(delay):
    """Reports the state that it finds, and leaves all of it changed."""
    import cppyy

    ns = voipfec.load("csma")
    cppyy.cppdef("namespace ns3 { struct Own { int Next() { static int n; return ++n; } }; }")
    owns = cppyy.gbl.std.vector["ns3::Own"](1)
    found = {
        "own": owns[0].Next(),
        "python": getattr(voipfec, "meddled", False),
        "stream": ns.RngSeedManager.GetNextStreamIndex(),
        "uid": ns.Packet().GetUid(),
        "nodes": ns.NodeList.GetNNodes(),
    }
    voipfec.meddled = True
    nodes = ns.NodeContainer()
    nodes.Create(2)
    ns.InternetStackHelper().Install(nodes)
    link = ns.CsmaHelper()
    link.SetChannelAttribute("Delay", ns.StringValue(delay))
    devices = link.Install(nodes)
    ns.Ipv4AddressHelper(ns.Ipv4Address("10.1.1.0"), ns.Ipv4Mask("255.255.255.0")).Assign(devices)
    ns.voip.LossHelper("10%").Install(devices)
    call = ns.voip.CallHelper().Install(nodes.Get(0), nodes.Get(1), ns.Seconds(0), ns.Seconds(2))
    played = []
    voipfec.connect(call, "Played", lambda frame: played.append(frame.sequence))
    ns.Simulator.Run()
    ns.Config.SetDefault("ns3::CsmaChannel::DataRate", ns.StringValue("1kbps"))
    return {**found, "played": sum(played), "mos": call.GetResult().score.mos}


def test_a_later_run_equals_a_first_one(capfd):
    grid = {"delay": ["1ms", "2ms", "3ms", "4ms"]}
    together = voipfec.sweep(grid, runs=1, workers=1, scenario=meddler, progress=False)
    alone = voipfec.sweep({"delay": ["4ms"]}, runs=1, workers=1, scenario=meddler, progress=False)
    assert together.iloc[-1].to_dict() == alone.iloc[0].to_dict()
    assert together[["own", "python", "nodes"]].to_numpy().tolist() == [[1, False, 0]] * 4
    assert together["stream"].nunique() == together["uid"].nunique() == 1
    assert "error" not in capfd.readouterr().err


COUNT_WRAPPERS = """
import os, pickle, voipfec
from voipfec import _precompile
ns = voipfec.load()
_precompile.watch()
import cppyy

def use():
    nodes = ns.NodeContainer()
    nodes.Create(2)
    ns.PointToPointHelper().Install(nodes.Get(0), nodes.Get(1)).GetN()
    ns.Seconds(1).GetMilliSeconds()

def in_fork(work):
    reading, writing = os.pipe()
    if os.fork() == 0:
        os.write(writing, pickle.dumps(work()))
        os._exit(0)
    return pickle.loads(os.read(reading, 1 << 20))

def compiled(work):
    # The interpreter numbers the wrappers as it writes them.
    cppyy.cppdef("int probe_before() { return 0; } int probe_after() { return 0; }")
    first = serial("probe_before")
    work()
    return serial("probe_after") - first - 1

def serial(name):
    return int(str(cppyy.gbl.WrapperCode(name)).split("__cf_")[1].split("(")[0])

cppyy.cppdef('''std::string WrapperCode(const char* name) {
    auto* call = gInterpreter->CallFunc_Factory();
    gInterpreter->CallFunc_SetFunc(
        call, gInterpreter->MethodInfo_Factory(gInterpreter->GetFunction(nullptr, name)));
    return gInterpreter->CallFunc_GetWrapperCode(call, true); } int probe() { return 0; }''')
serial("probe")
cold = in_fork(lambda: compiled(use))
for step in in_fork(lambda: use() or _precompile.take_steps()):
    _precompile.repeat(step)
print(cold, in_fork(lambda: compiled(use)), ns.NodeList.GetNNodes())
"""


def test_repeated_steps_leave_nothing_to_compile_and_run_nothing():
    done = subprocess.run([sys.executable, "-c", COUNT_WRAPPERS], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    cold, warm, nodes = map(int, done.stdout.split())
    assert (cold >= 8, warm, nodes) == (True, 0, 0)


@pytest.mark.parametrize(
    ("signature", "scope"),
    [
        ("ns3::Seconds(double)", "ns3"),
        ("ns3::Ptr<ns3::Node>::operator bool() const", "ns3::Ptr<ns3::Node>"),
        ("ns3::Time::operator<(ns3::Time const&)", "ns3::Time"),
        ("ns3::Ptr<ns3::Ipv4> ns3::Object::GetObject<ns3::Ipv4>() const", "ns3::Object"),
        ("auto a::B<c::D<void (int)> >::Copy<0>()", "a::B<c::D<void (int)> >"),
    ],
)
def test_the_scope_of_a_signature(signature, scope):
    assert _precompile._scope_of(signature) == scope


def test_a_frame_keeps_the_types_of_its_cells():
    frame = pd.DataFrame({"n": [1, 2], "x": [0.5, 2.0], "on": [True, False], "name": ["a", "b"]})
    frame["some"] = pd.array([7, None], dtype="Int64")
    for each in (frame, frame[["n", "x"]], frame.set_index("name")):
        expected = each.reset_index(drop=not any(each.index.names)).to_dict("records")
        assert repr(jobs._records(each)) == repr(expected)
