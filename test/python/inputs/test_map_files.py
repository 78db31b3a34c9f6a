"""GraphML, GML, BRITE and Rocketfuel, and the names of nodes."""

import random
import unicodedata

import pytest
from input_tools import path_delay_ms
from sample_files import brite, rocketfuel

FRAME_BITS = 202 * 8


@pytest.fixture
def run(program, reader):
    def on(content, keys=""):
        topology = f"--topology=map:file={reader.save(content)},rate=1000Gbps{keys}"
        return program.json("run", topology, "--duration=1s", "--playout=fixed:buffer=20ms")

    return on


def graphml(edge, nodes=({}, {}), whole=None):
    def data(values):
        return "".join(f'<data key="{key}">{value}</data>' for key, value in values.items())

    keys = "".join(
        f'<key id="{key}" attr.name="{key}"/>' for key in {**edge, **nodes[0], **(whole or {})}
    )
    body = "".join(f'<node id="{i}">{data(node)}</node>' for i, node in enumerate(nodes))
    body += f'<edge source="0" target="1">{data(edge)}</edge>'
    return f"<graphml>{keys}<graph>{data(whole or {})}{body}</graph></graphml>"


def gml(edge, nodes=({}, {}), whole=None):
    def data(values):
        return " ".join(
            f'{k} "{v}"' if isinstance(v, str) else f"{k} {v}" for k, v in values.items()
        )

    body = "".join(f"node\n[ id {i} {data(node)} ]\n" for i, node in enumerate(nodes))
    body += f"edge [ source 0 target 1 {data(edge)} ]"
    return f'Creator "a [b"\ngraph\n[ {data(whole or {})}\n{body} ]'


both_formats = pytest.mark.parametrize("write", [graphml, gml])


@both_formats
@pytest.mark.parametrize(
    ("edge", "keys", "guesses"),
    [
        ({"delay_ms": 30, "rate_mbps": 2}, "", 0),
        ({"Latency": "30 ms", "Bandwidth": "2 Mbit/s"}, "", 0),
        ({"delay_s": 0.03, "LinkSpeedRaw": 2e6}, "", 0),
        ({"delay": 30, "bw": 2}, "", 2),
        ({"delay": 30, "capacity": 2000000}, "", 2),
        ({"delay": 0.03, "capacity": 2000}, ",delay-unit=s,rate-unit=kbps", 0),
    ],
)
def test_delay_and_rate(run, write, edge, keys, guesses):
    result = run(write(edge), keys)
    assert path_delay_ms(result) == pytest.approx(30 + FRAME_BITS / 2000, abs=0.002)
    assert result["notes"].count("is a guess") == guesses


@both_formats
def test_units_of_the_whole_graph(run, write):
    result = run(
        write(
            {"delay": 30000, "capacity": 2000}, whole={"delay_unit": "us", "capacity_unit": "kbps"}
        )
    )
    assert path_delay_ms(result) == pytest.approx(30 + FRAME_BITS / 2000, abs=0.002)


@both_formats
@pytest.mark.parametrize(
    ("edge", "keys", "loss"),
    [
        ({"loss_pct": 0.5}, "", "0.5%"),
        ({"loss": "2%"}, "", "2%"),
        ({"loss": 2}, "", "2%"),
        ({"packet_loss": 0.02}, "", "2%"),
        ({"loss": 0.5}, ",loss-unit=%", "0.5%"),
    ],
)
def test_loss(program, reader, write, edge, keys, loss):
    path = program.json("predict", f"--topology=map:file={reader.save(write(edge))}{keys}")["path"]
    assert f" {loss} on 1 link" in path


@both_formats
@pytest.mark.parametrize(
    ("edge", "message"),
    [
        ({"loss": 0.5}, "give loss-unit=% or fraction"),
        ({"delay": 0.03}, "give delay-unit=ms or s"),
        ({"bandwidth": 64000}, "give rate-unit=Mbps or bps"),
        ({"delay": "3 km"}, "'3 km' has no unit of delay"),
        ({"rate": "2MB/s"}, "no unit of rate"),
    ],
)
def test_a_unit_that_cannot_be_told(reader, write, edge, message):
    assert message in reader.refusal("run", f"--topology=map:file={reader.save(write(edge))}")


@both_formats
@pytest.mark.parametrize("names", ["Latitude Longitude", "lat lon", "LAT LNG", "lat long"])
def test_coordinates_give_the_delay_unless_a_key_does(run, write, names):
    nodes = [dict(zip(names.split(), place, strict=True)) for place in ((0, 0), (0, 90))]
    assert path_delay_ms(run(write({}, nodes))) == pytest.approx(10007.5 / 200, abs=0.002)
    assert path_delay_ms(run(write({"delay_ms": 70}, nodes))) == pytest.approx(70, abs=0.002)


@both_formats
def test_each_key_that_is_not_read_is_named(run, write):
    notes = run(
        write({"weight": 3, "speed": "fast", "delay_ms": 1}, [{"x": 1, "Country": "A"}] * 2)
    )["notes"]
    assert "nodes are not read: 'Country', 'x'." in notes
    assert "edges are not read: 'speed', 'weight'." in notes


@pytest.mark.parametrize(
    ("encoding", "name"), [("koi8-r", "Юг"), ("Shift_JIS", "東京"), ("ISO-8859-2", "Łódź")]
)
def test_the_declared_encoding(run, reader, encoding, name):
    text = f'<?xml version="1.0" encoding="{encoding}"?>\n' + graphml({}, [{"label": name}, {}])
    assert f"from '{name}'" in run(text.encode(encoding), f",from={name}")["notes"]
    assert "read as UTF-8" in run(text, f",from={name}")["notes"]
    path = reader.save(text.replace(encoding, "x-none"))
    assert "'x-none'" in reader.refusal("run", f"--topology=map:file={path}")


def test_names_in_another_case_or_form(run):
    apart = unicodedata.normalize("NFD", "Zürich")
    text = f"from,to,delay_ms\nA,Zürich,1\n{apart},Straße,2\nSTRASSE,ÅRHUS,4\nårhus,B,8\n"
    result = run(text, ",from=a,to=b")
    assert "5 nodes" in result["notes"]
    assert path_delay_ms(result) == pytest.approx(15, abs=0.002)
    assert "from 'Zürich'" in run(text, f",from={apart.upper()}")["notes"]


@both_formats
def test_labels_in_another_case_are_one_node_unless_linked(run, write):
    assert "2 nodes" in run(write({}, [{"label": name} for name in ("Hub", "B", "HUB")]))["notes"]
    notes = run(write({}, [{"label": "Hub"}, {"label": "HUB"}]))["notes"]
    assert "2 nodes" in notes
    assert "stay apart" in notes


def test_brite(run):
    result = run(brite(5), ",from=0,to=4")
    assert path_delay_ms(result) == pytest.approx(4 * (1.5 + FRAME_BITS / 2000), abs=0.002)
    assert "take delay=" in run(brite(5).replace(b" 1.5 ", b" -1.0 "))["notes"]
    assert "may be cut off" in run(b"\n".join(brite(5).splitlines()[:-1]))["notes"]


def test_rocketfuel_in_any_order(run):
    lines = [*rocketfuel(9).splitlines(), *(b"-%d =h r1" % i for i in range(2, 1500))]
    for seed in range(3):
        result = run(b"\n".join(random.Random(seed).sample(lines, len(lines))), ",from=0,to=8")
        assert "9 nodes and 8 links" in result["notes"]
        assert path_delay_ms(result) == pytest.approx(80, abs=0.002)
