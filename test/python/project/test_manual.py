"""The manual's commands and code, run as they stand, with the output that it shows."""

import json
import os
import re
import shutil
import subprocess
import sys
import textwrap

import pytest
from conftest import PROGRAM, ROOT

import voipfec

DOC = ROOT / "doc"
SPEECH = "/usr/share/asterisk/sounds/en_US_f_Allison/demo-congrats.wav"
TUTORIAL = [DOC / f"tutorial/{name}.rst" for name in ("first-study", "own-script", "own-scheme")]
# That page needs an ns-3 tree.
OTHERS = sorted(set(DOC.glob("*/*.rst")) - {*TUTORIAL, DOC / "how-to/sem.rst"})


def blocks(page, language):
    pattern = rf"^\.\. code-block:: {language}\n\n((?:   .*\n|\n)+)"
    return [textwrap.dedent(block) for block in re.findall(pattern, page.read_text(), re.M)]


def pages_with(language):
    pages = [page for page in OTHERS if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.stem)


@pytest.fixture
def shell(tmp_path):
    """Runs a command in a stand-in for the checkout, whose make takes the set-up as done."""
    for name in ("examples", "Makefile"):
        (tmp_path / name).symlink_to(ROOT / name)
    (tmp_path / "build").symlink_to(PROGRAM.parent)
    (tmp_path / ".venv").symlink_to(sys.prefix)
    (tmp_path / "in.wav").symlink_to(SPEECH)
    make = tmp_path / "tools/make"
    make.parent.mkdir()
    make.write_text(
        f'#!/bin/sh\nexec {shutil.which("make")} -o configure -o program -o venv-run "$@"\n'
    )
    make.chmod(0o755)
    environment = os.environ | {"PATH": f"{make.parent}:{os.environ['PATH']}", "MAKELEVEL": "0"}

    def run(command):
        done = subprocess.run(
            ["sh", "-c", command], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, command + done.stdout + done.stderr
        return done.stdout

    return run


def follow(page, shell):
    """A line of three dots stands for any lines."""
    text = "".join(blocks(page, "console")).replace("\\\n", "")
    steps = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M)
    assert len(steps) == len(re.findall(r"^ +\$ ", page.read_text(), re.M)) > 0
    for command, shown in steps:
        printed = shell(command)
        lines = [line for line in shown.splitlines() if line]
        pattern = "".join(r"(.*\n)*" if s == "..." else re.escape(s) + r"\n" for s in lines)
        assert not lines or re.fullmatch(pattern, printed), f"{command}\n{printed}"


def test_the_tutorial(shell, tmp_path):
    for page in TUTORIAL:
        follow(page, shell)
    assert (tmp_path / "first-results/mos.png").read_bytes().startswith(b"\x89PNG")

    # What the reader is told to try.
    (command,) = re.findall(r"\$ (build/voip-fec run .*\n.*)", TUTORIAL[0].read_text())
    assert " 3.74 " in shell(f"{command} --RngRun=2")
    script = tmp_path / "scratch/my-call.cc"
    script.write_text(script.read_text().replace("rs:data=5,parity=2", "red:depth=1"))
    assert " at +95." in shell("make scratch/my-call && scratch/my-call")


@pages_with("console")
def test_the_commands(page, shell):
    follow(page, shell)


@pages_with("python")
def test_the_python(page, shell, tmp_path):
    (tmp_path / "page.py").write_text("".join(blocks(page, "python")) + "print('finished')\n")
    assert shell(".venv/bin/python page.py").endswith("finished\n")


def test_the_cpp(shell, tmp_path):
    code = "".join(f"{{\n{block}}}\n" for page in OTHERS for block in blocks(page, "cpp"))
    (tmp_path / "scratch").mkdir()
    (tmp_path / "scratch/pages.cc").write_text(
        '#include "ns3/network-module.h"\n#include "ns3/pointer.h"\n'
        '#include "ns3/voip-fec-module.h"\nusing namespace ns3;\n'
        f"int main() {{\nauto device = CreateObject<SimpleNetDevice>();\n{code}"
        'std::cout << "finished";\n}\n'
    )
    assert "CreateComponent" in code
    assert shell("make scratch/pages && scratch/pages").endswith("finished")


def test_the_components_for_contributors(shell, tmp_path):
    classes = re.findall(r"^```cpp\n(.*?)^```", (ROOT / "CONTRIBUTING.md").read_text(), re.M | re.S)
    (tmp_path / "scratch").mkdir()
    (tmp_path / "scratch/parts.cc").write_text(
        '#include "ns3/voip-fec-module.h"\nusing namespace ns3;\nusing namespace ns3::voip;\n'
        + "".join(classes)
        + "int main(int argc, char** argv) { return VoipFecMain(argc, argv); }\n"
    )
    shell("make scratch/parts")
    options = "--codec=melpe --playout=slowest --topology=ring --duration=9s --json"
    (call,) = json.loads(shell(f"scratch/parts run {options}"))["calls"]
    assert call["voice_on_time"] == 400
    # The packet time, two links of 10 ms, and the policy's margin
    assert call["mouth_to_ear_ms"] == pytest.approx(22.5 + 20 + 10, abs=0.2)


def test_the_example_for_sem_prints_only_json(shell):
    """SEM writes every option as --name=value."""
    words = "build/voip-fec-compare --topology=chain:hops=3 --duration=30s --RngRun=3"
    calls = json.loads(shell(f"{words} --json=true"))["calls"]
    rows = [line.split() for line in shell(f"{words} --json=false").splitlines()[3:7]]
    assert [(call["label"], f"{call['mos']:.2f}") for call in calls] == [
        (row[0], row[-3]) for row in rows
    ]


def test_every_result_of_a_call_is_explained(program):
    text = "".join(
        (DOC / name).read_text() for name in ("reference/results.rst", "how-to/find-losses.rst")
    )
    (call,) = program.json("run", "--duration=1s", "--hops", "--link-fec=xor")["calls"]
    assert [name for name in call if f"``{name}``" not in text] == []


def test_the_sources_name_pages_that_exist():
    folders = ("model", "helper", "python", "utils", "examples")
    files = [ROOT / "Makefile", *(path for name in folders for path in (ROOT / name).rglob("*"))]
    texts = [path.read_text() for path in files if path.is_file() and path.suffix != ".pyc"]
    named = {page for text in texts for page in re.findall(r"doc/[\w/-]+\.rst", text)}
    assert named and [page for page in named if not (ROOT / page).exists()] == []


def test_the_version_is_the_same_everywhere():
    assert f"\nversion: {voipfec.__version__}\n" in (ROOT / "CITATION.cff").read_text()
    newest = re.findall(r"^## (\S+)", (ROOT / "CHANGELOG.md").read_text(), re.M)[0]
    assert newest == voipfec.__version__
