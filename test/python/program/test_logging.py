"""NS_LOG tells what became of each packet, and why."""

import json
import os
import re
import subprocess

import offered_names
import pytest
from conftest import PROGRAM

CALL = "--topology=direct --duration=10s --loss=gilbert:loss=15%,burst=2 --packet-log".split()


def run(*words, log=""):
    done = subprocess.run(
        [PROGRAM, "run", *words, "--json"],
        env=os.environ | {"NS_LOG": log},
        capture_output=True,
        text=True,
        check=True,
    )
    return json.loads(done.stdout), done.stderr


def everything(level):
    return ":".join(f"{name}={level}" for name in offered_names.log_components())


@pytest.mark.parametrize("fec", ["rs:data=5,parity=2", "xor", "red", "rlc"])
def test_each_packets_lines_agree_with_its_fate(fec):
    words = [*CALL, f"--fec={fec}", "--jitter=uniform:max=60ms", "--playout=fixed:buffer=50ms"]
    result, log = run(*words, log=everything("level_logic"))
    assert result == run(*words)[0]
    voice = [packet for packet in result["packets"] if packet["kind"] == "voice"]
    assert {packet["fate"] for packet in voice} == {"on-time", "recovered", "late", "lost"}
    for packet in voice:
        story = "\n".join(re.findall(rf"^call 0 voice {packet['sequence']} (.*)", log, re.M))
        uid = re.search(r"is sent: \d+ bytes, uid (\d+)", story)[1]
        assert (f"uid {uid} is lost to ns3::voip::GilbertLossModel" in log) == (
            packet["network_delay_ms"] is None
        )
        expected = {
            "on-time": ["arrives", "is played", "counts as on time"],
            "recovered": ["is restored", "is played", "counts as recovered"],
            "late": ["is late: ", "counts as late"],
            "lost": ["counts as lost"],
        }
        assert all(part in story for part in expected[packet["fate"]]), story


def test_a_block_says_what_it_lacks_for_a_lost_packet():
    result, log = run(*CALL, "--fec=rs:data=4,parity=1", log="VoipBlockDecoder=level_debug")
    named = set(re.findall(r"voice (\d+)", "".join(re.findall("needs for .*", log))))
    lost = {str(each["sequence"]) for each in result["packets"] if each["fate"] == "lost"}
    assert set() < named <= lost


def test_a_controller_gives_its_reasons():
    result, log = run(*CALL, "--control=planner", "--decisions", log=everything("level_info"))
    assert all(decision["reason"] in log for decision in result["decisions"])
    assert result["decisions"]
