"""The voip-fec command that pip installs, beside the compiled program."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

COMMAND = Path(sys.executable).with_name("voip-fec")


def run(*words, **environment):
    return subprocess.run(
        [COMMAND, *words], env=os.environ | environment, capture_output=True, text=True
    )


@pytest.mark.parametrize(
    "line",
    [
        "",
        "--version",
        "run --loss=10% --fec=rs --duration=5s --json",
        "run --loss=10",
        "run --topology=lte --duration=100ms",
        "inspect Zürich.pcap",
        "plan --help",
    ],
)
def test_it_is_the_program(program, line):
    ours, compiled = run(*line.split()), program(*line.split())
    assert (ours.returncode, ours.stdout) == (compiled.returncode, compiled.stdout)
    assert ours.stderr == compiled.stderr
    assert ours.stdout + ours.stderr != ""


def test_a_missing_ns3_is_named():
    done = run("score", VOIPFEC_NS3="nowhere")
    assert done.returncode == 1
    assert "VOIPFEC_NS3=nowhere" in done.stderr and "Traceback" not in done.stderr


def test_ctrl_c_ends_a_run():
    with subprocess.Popen(
        [COMMAND, "run", "--duration=24h", "--calls=100"],
        env=os.environ | {"NS_LOG": "VoipSender=level_debug"},
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert b"starts" in process.stderr.readline()
            process.send_signal(signal.SIGINT)
            assert process.wait(timeout=30) == -signal.SIGINT
        finally:
            process.kill()
