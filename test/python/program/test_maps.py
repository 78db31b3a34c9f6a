"""Unlike links, failures and maps, through the program."""

import math

import pytest
from conftest import ROOT

ATLANTIC = ROOT / "examples" / "atlantic.graphml"
FAST = "rate=1000Gbps"
both_stacks = pytest.mark.parametrize("stack", ["--ipv6=false", "--ipv6=true"])


def run(program, topology, *words, seconds=1):
    return program.json("run", f"--topology={topology}", f"--duration={seconds}s", *words)


def delays(program, topology, *words):
    """Each call's one-way delay in ms, as what it adds to a path of no delay."""
    words = ("--playout=fixed:buffer=20ms", *words)
    base = run(program, "direct:delay=0ms", words[0])["calls"][0]["mouth_to_ear_ms"]
    return [call["mouth_to_ear_ms"] - base for call in run(program, topology, *words)["calls"]]


def lost(result):
    return [call["packets_sent"] - call["packets_received"] for call in result["calls"]]


def refusal(program, topology, *words):
    done = program("run", f"--topology={topology}", "--dry-run", *words)
    assert done.returncode == 2, done.stdout + done.stderr
    return done.stderr


@pytest.fixture
def map_of(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "map").write_text(text, encoding=encoding)
        return f"map:file={tmp_path / 'map'},{FAST}"

    return write


def graphml(nodes, edges):
    text = '<graphml><key id="x" attr.name="Longitude"/><key id="y" attr.name="Latitude"/><graph>\n'
    for name, place in nodes.items():
        data = '<data key="x">{}</data><data key="y">{}</data>'.format(*place) if place else ""
        text += f'<node id="{name}">{data}</node>\n'
    text += "".join(f'<edge source="{a}" target="{b}"/>\n' for a, b in edges)
    return text + "</graph></graphml>"


@both_stacks
def test_unlike_links_add_up(program, stack):
    frame = 160 + 12 + 8 + (40 if "true" in stack else 20) + 2
    topology = f"mixed:delays=3ms;250ms;,rates=;1Mbps;,delay=7ms,{FAST}"
    assert delays(program, topology, stack) == pytest.approx([260 + frame * 8e-3], abs=0.002)


@pytest.mark.parametrize(("option", "expected"), [("none", 0.2), ("25%", 1 - 0.8 * 0.75)])
def test_a_links_loss_combines_with_the_option(program, map_of, option, expected):
    for topology in ("mixed:delays=1ms,losses=20%", map_of("from,to,loss\nA,B,20%\n")):
        (count,) = lost(run(program, topology, f"--loss={option}", seconds=100))
        assert abs(count / 5000 - expected) < 4 * math.sqrt(expected * (1 - expected) / 5000)


@both_stacks
@pytest.mark.parametrize(
    ("topology", "packets"),
    [
        ("detour:detect=0ms", 0),
        ("detour:detect=200ms", 10),
        ("detour:detect=1s,restore-at=3s,detour-hops=9", 50),
        ("detour:detect=2s,restore-at=1.5s", 25),
        ("detour:fail=none", 0),
        ("detour:fail=main;detour1,restore-at=3s", 100),
        ("grid:fail=r0c2-r1c2,detect=400ms", 20),
        ("chain:fail=0,detect=100ms,restore-at=2s", 50),
        ("dumbbell:fail=bottleneck,restore-at=2s", 50),
    ],
)
def test_the_outage_lasts_until_it_is_detected_or_over(program, stack, topology, packets):
    assert lost(run(program, f"{topology},fail-at=1s", stack, seconds=6)) == [packets]


@both_stacks
def test_routes_move_and_come_back(program, map_of, stack):
    # The way round loses everything, so the count shows how long it was in use.
    topology = map_of("from,to,delay,loss\nA,B,1ms,0\nA,C,1ms,100%\nC,B,1ms,0\n")
    keys = ",from=A,to=B,fail=A-B,fail-at=1s,detect=200ms,restore-at=2s"
    result = run(program, topology + keys, stack, "--duplex", seconds=4)
    assert lost(result) == [60, 60]
    assert "Routes change at 1.2s, and back at 2.2s" in result["notes"]


def test_a_failure_that_changes_nothing_is_noted(program):
    assert "No call takes that way" in run(program, "detour:fail=detour0")["notes"]
    assert "no way round" in run(program, "chain:fail=1")["notes"]


def test_a_schedule_needs_one_path(program):
    schedule = f"--schedule={ATLANTIC.with_name('assem-1.csv')}"
    assert "one fixed path" in refusal(program, "detour", schedule)


@both_stacks
def test_delay_is_the_great_circle(program, map_of, stack):
    nodes = {"a": (0, 0), "pole": (0, 90), "w": (179, 0), "e": (-179, 0), "p": (0, 60)}
    nodes |= {"q": (180, 60)}
    topology = map_of(graphml(nodes, [("a", "pole"), ("w", "e"), ("p", "q")]))
    found = delays(program, topology + ",from=a;w;p,to=pole;e;q", "--calls=3", stack)
    assert found == pytest.approx([d * math.pi / 180 * 6371 / 200 for d in (90, 2, 60)], abs=0.002)


def test_the_example_takes_the_shortest_way(program):
    def km(*places):  # By the spherical law of cosines
        (a, x), (b, y) = [map(math.radians, place) for place in places]
        cosine = math.sin(a) * math.sin(b) + math.cos(a) * math.cos(b) * math.cos(x - y)
        return 6371 * math.acos(cosine)

    york, london, frankfurt = (40.71, -74.01), (51.51, -0.13), (50.11, 8.68)
    expected = (km(york, london) + km(london, frankfurt)) / 200 + 2 * 202 * 8 / 1e7
    found = delays(program, f"map:file={ATLANTIC},from=new york,to=Frankfurt Main")
    assert found == pytest.approx([expected], abs=0.002)


@pytest.mark.parametrize(
    ("text", "keys", "expected"),
    [
        ("from,to,delay_ms\n1,3,30\n1,2,4\n2,3,5\n", "", 9),
        ("Source;Target;Latency (ms);Bandwidth (Mbit/s)\n1;3;2,5;1\n", "", 2.5 + 1.616),
        ("from to delay weight\n1 3 30ms 1\n1 2 4ms 1\n2 3 5ms 1\n", "", 30),
        ("from,to,delay_ms\n1,3,30\n3,1,20\n1,1,1\n", "", 20),
        ("3 3\n1 0 0\n2 5 5\n3 9 9\n1 2 1\n2 3 1\n1 3 7\n", "", 20),
        ("1 2\n2 4\n4 3\n", "", 30),
        ("1 2 1\n2 1 1\n2 3 1\n1 3 2.5\n", ",format=rocketfuel", 20),
        ("1 2 1\n2 1 1\n2 3 2\n1 3 2.5\n", ",format=rocketfuel-latencies", 2.5),
        ("1 @A,+B + bb (1) -> <2> =a r0\n2 @C (2) &1 -> <1> <3> {-9} =b! r0\n", "", 20),
    ],
)
def test_text_formats(program, map_of, text, keys, expected):
    topology = map_of(text.replace("\n", "\r\n"), "utf-16") + keys + ",from=1,to=3"
    assert delays(program, topology) == pytest.approx([expected], abs=0.002)


def test_defaults_are_noted(program, map_of):
    nodes = {"a": (0, 0), "b": None, "c": None}
    topology = map_of(graphml(nodes, ["ab", "ba", "aa"])) + ",delay=3ms"
    notes = run(program, topology)["notes"]
    for part in ("itself", "Parallel", "take delay=3ms", "take rate=", "2 unconnected parts"):
        assert part in notes
    assert delays(program, topology, "--calls=6") == pytest.approx([3] * 6, abs=0.002)
    assert "no links join them" in refusal(program, topology + ",from=a,to=c")
    assert "has no link" in refusal(program, topology + ",to=c")


def test_random_pairs_follow_only_the_run(program):
    def pairs(*words):
        return run(program, f"map:file={ATLANTIC}", "--calls=4", *words)["notes"].split("Drawn")[1]

    assert pairs() == pairs("--fec=xor:data=2", "--loss=5%", "--ipv6") != pairs("--RngRun=2")


BAD_FILES = {
    "is empty": "",
    "no GraphML, GML": "a b c d\n",
    "nest deeper": "<a>" * 100_000,
    "line 1: elements nest": '<a x="/>"><!-- </a> -->' * 10_000,
    "malformed": '<a" x="/>">' * 10_000,
    "DOCTYPE": '<!DOCTYPE g [<!ENTITY a "b"><!ENTITY c "&a;&a;">]><graphml>&c;</graphml>',
    "not XML": graphml({"a": None, "b": None}, ["ab"])[:-12],
    "line 3: the edge's target 'b'": graphml({"a": None}, ["ab"]),
    "no place on Earth": graphml({"a": (0, 91)}, []),
    "has no unit": "from,to,delay\nA,B,10\n",
    "unit in bits": "from,to,rate\nA,B,10MBps\n",
    "not a percentage": "from,to,loss\nA,B,0.1\n",
    "line 2: a link's delay": "from,to,delay\nA,B,-1ms\n",
    "named like a unit": "from,to\ns,u\nu,v\n",
    "a weight or a delay": "A B 3\n",
    "promises 2 nodes and 2 links": "2 2\n0 0 0\n1 1 1\n0 1 5\n",
    "limit of 5000": "".join(f"{i} {i + 1}\n" for i in range(5001)),
}


@pytest.mark.parametrize("message", BAD_FILES)
def test_bad_files(program, map_of, message):
    assert message in refusal(program, map_of(BAD_FILES[message]))


@pytest.mark.parametrize(
    ("topology", "message"),
    [
        ("map", "needs its file"),
        (f"map:file={ATLANTIC},from=York", "use one of 'New York'"),
        (f"map:file={ATLANTIC},from=Paris,to=paris", "two different nodes"),
        ("mixed:rates=1Mbps", "each of the 3 links"),
        ("mixed:delays=1ms;6s", "delays: '6s'"),
        ("chain:detect=50ms", "need a link that fails"),
        ("chain:fail=7", "unknown link '7'"),
        ("detour:restore-at=5s", "must be after"),
    ],
)
def test_bad_keys(program, topology, message):
    assert message in refusal(program, topology)


def test_a_route_longer_than_the_ttl_is_refused(program, map_of):
    topology = map_of("".join(f"{i} {i + 1}\n" for i in range(256))) + ",from=0,to=256"
    assert "255 links" in refusal(program, topology)


@both_stacks
def test_hops_puts_an_outage_on_its_link(program, stack):
    hops = run(program, "detour:fail-at=1s,detect=200ms", "--hops", stack, seconds=2)["hops"]
    assert {hop["link"]: hop["dropped"] for hop in hops if hop["dropped"]} == {"main": 10}
    assert sum(hop["dropped_unexplained"] for hop in hops) == 0
