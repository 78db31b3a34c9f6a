import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("VOIP_FEC", ROOT / "build" / "voip-fec"))


class Program:
    """The voip-fec program, run as a user runs it."""

    path = PROGRAM

    def __call__(self, *words):
        return subprocess.run([PROGRAM, *words], capture_output=True, text=True, check=False)

    def json(self, *words):
        done = self(*words, "--json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)


@pytest.fixture(scope="session")
def program():
    return Program()


@pytest.fixture(scope="session")
def tshark():
    def read(capture, *words):
        command = ["tshark", "-n", "-r", capture, "-o", "rtp.heuristic_rtp:TRUE", *words]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    return read
