import json
import os
import subprocess
from importlib.util import find_spec
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("VOIP_FEC", ROOT / "build" / "voip-fec"))


def pytest_runtest_setup(item):
    if item.get_closest_marker("pesq") and not (find_spec("pesq") and find_spec("pystoi")):
        pytest.skip("needs pesq, whose licence restricts use: make test-listening installs it")


class Program:
    """The voip-fec program, run as a user runs it."""

    path = PROGRAM

    def __call__(self, *words):
        return subprocess.run([PROGRAM, *words], capture_output=True, text=True, check=False)

    def require(self, topology):
        if "unknown kind" in self("run", f"--topology={topology}", "--dry-run").stderr:
            pytest.skip(f"this ns-3 lacks the modules for {topology}")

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


class Reader:
    """Saves a file, and gives it to the program."""

    def __init__(self, program, folder):
        self.program = program
        self.path = folder / "input"

    def save(self, content):
        self.path.unlink(missing_ok=True)  # Some file systems flush a file that is overwritten.
        self.path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return self.path

    def streams(self, content, *words):
        return self.program.json("inspect", self.save(content), *words)["streams"]

    def stream(self, content, *words):
        (stream,) = self.streams(content, *words)
        return stream

    def refusal(self, *words):
        done = self.program(*words)
        assert done.returncode == 2, done.stdout + done.stderr
        return done.stderr

    def trace_refusal(self, content, *words):
        return self.refusal("inspect", self.save(content), *words)


@pytest.fixture
def reader(program, tmp_path):
    return Reader(program, tmp_path)
