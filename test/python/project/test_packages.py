"""The package as pip installs it, used from outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest

import voipfec
from voipfec import _build, _ns3

ROOT = Path(__file__).resolve().parents[3]
EXAMPLE = ROOT / "examples" / "voip-fec-own-topology.py"
OPTIONS = {"fec": "rs:data=5,parity=2", "loss": "10%", "duration": "5s", "run": 2}
JOB = f"""
import json, voipfec
print(json.dumps([voipfec.__file__, voipfec.commands.execute("run", {OPTIONS})["calls"]]))
"""


def call(*words, cwd, **environment):
    done = subprocess.run(
        words, cwd=cwd, env=os.environ | environment, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def check_job(python, folder, **environment):
    origin, calls = json.loads(call(python, "-c", JOB, cwd=folder, **environment))
    assert Path(origin).is_relative_to(folder)
    assert calls == voipfec.commands.execute("run", OPTIONS)["calls"]


def check_commands(folder, program):
    """The two commands that pip has installed run a call and a sweep, as the checkout does."""
    words = ["run", "--loss=10%", "--fec=rs", "--duration=5s"]
    printed = call(folder / "env/bin/voip-fec", *words, "--json", cwd=folder)
    assert json.loads(printed)["calls"] == program.json(*words)["calls"]

    study = 'runs = 2\n[fixed]\nloss = "10%"\nduration = "5s"\n[grid]\nfec = ["none", "rs"]\n'
    (folder / "study.toml").write_text(study)
    call(folder / "env/bin/voip-fec-sweep", "study.toml", cwd=folder)
    runs = pd.read_csv(folder / "study-results/results.csv").set_index(["fec", "run"])
    assert len(runs) == 4
    assert runs.mos["rs", 1] == pytest.approx(json.loads(printed)["calls"][0]["mos"])
    assert (folder / "study-results/report.html").exists()


def new_environment(folder, *requirements):
    call(sys.executable, "-m", "venv", folder / "env", cwd=folder)
    python = folder / "env/bin/python"
    call(python, "-m", "pip", "install", *requirements, cwd=folder)
    return python


def test_a_wheel_holds_the_library_and_its_sources(tmp_path, program):
    """Offline and quick: the compiled tree and the dependencies are those that make prepared."""
    pip = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
    offline = ["--no-deps", "--no-index", "--no-build-isolation"]
    reuse = "--config-settings=cmake.define.VOIP_BUILD_TREE=build"
    call(*pip, "wheel", *offline, reuse, ROOT, cwd=tmp_path)
    (wheel,) = tmp_path.glob("voipfec-*.whl")
    assert f"-{voipfec.__version__}-" in wheel.name
    call(*pip, "install", *offline, "--target=site", wheel, cwd=tmp_path)

    # With -S, the checkout's editable install is out of sight.
    python = tmp_path / "python"
    python.write_text(f'#!/bin/sh\nexec "{sys.executable}" -S "$@"\n')
    python.chmod(0o755)
    dependencies = Path(pytest.__file__).parents[1]
    environment = {
        "PYTHONPATH": f"{tmp_path / 'site'}:{dependencies}",
        "VOIPFEC_CACHE": str(tmp_path / "cache"),
    }
    check_job(python, tmp_path, **environment)
    assert "had been repaired" in call(python, EXAMPLE, cwd=tmp_path, **environment)
    command = [python, tmp_path / "site/bin/voip-fec", "score", "--loss=2%"]
    assert call(*command, cwd=tmp_path, **environment) == program(*command[2:]).stdout
    assert not list(tmp_path.glob("cache/ns-*"))
    code = "from voipfec import _build, _ns3; print(_build.fingerprint(_ns3.from_system()))"
    shipped = call(python, "-c", code, cwd=tmp_path, **environment).strip()
    assert shipped == _build.fingerprint(_ns3.from_system())
    program.require("lte")  # It is a library of its own.
    code = "import voipfec; print(voipfec.run(topology='lte', duration='100ms').voice_on_time[0])"
    assert call(python, "-c", code, cwd=tmp_path, **environment) == "5\n"


@pytest.fixture
def toy(tmp_path, monkeypatch):
    """A one-line project in the module's place, so that the cache is tested in a second."""
    source = tmp_path / "source"
    (source / "model").mkdir(parents=True)
    (source / "model/toy.cc").write_text("int toy = 1;\n")
    (source / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.16)\nproject(toy CXX)\n"
        "file(MAKE_DIRECTORY ${CMAKE_BINARY_DIR}/include)\n"
        "add_library(voip-fec SHARED model/toy.cc)\n"
        "set_target_properties(voip-fec PROPERTIES OUTPUT_NAME ns3-voip-fec)\n"
    )
    monkeypatch.setattr(_build, "SOURCE", source)
    monkeypatch.setenv("VOIPFEC_CACHE", str(tmp_path / "cache"))
    return source / "model/toy.cc"


def test_the_library_is_compiled_once_for_each_content(toy, capsys):
    ns3 = _ns3.from_system()
    with ThreadPoolExecutor() as pool:
        (library,) = set(pool.map(_build.cached, [ns3] * 3))
    assert library.exists()
    assert capsys.readouterr().err.count("compiling for ns-") == 1
    toy.write_text("int toy = missing;\n")
    with pytest.raises(voipfec.BuildError, match="toy.cc.*missing"):
        _build.cached(ns3)
    toy.write_text("int toy = 1;\n")
    capsys.readouterr()
    assert _build.cached(ns3) == library
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("environment", "message"),
    [
        ({"CXX": "no-such-compiler"}, "no C++ compiler"),
        ({"VOIPFEC_CMAKE_ARGS": "-DVOIP_BOOST_INCLUDE_DIR=OFF"}, "libboost-dev"),
        ({"VOIPFEC_NS3": "nowhere"}, "VOIPFEC_NS3=nowhere"),
        ({"VOIPFEC_CACHE": str(EXAMPLE)}, "set VOIPFEC_CACHE"),
    ],
)
def test_what_is_missing_is_named(tmp_path, environment, message):
    base = {"VOIPFEC_NS3": str(_ns3.from_system().prefix), "VOIPFEC_CACHE": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-m", "voipfec", "build"],
        env=os.environ | base | environment,
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert done.returncode == 1
    assert message in done.stderr and "Traceback" not in done.stderr


@pytest.mark.packages
@pytest.mark.parametrize("route", ["folder", "wheel", "git"])
def test_a_clean_environment(tmp_path, route, program):
    requirement = f"git+{ROOT.as_uri()}" if route == "git" else ROOT
    if route == "wheel":
        call(sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT, cwd=tmp_path)
        (requirement,) = tmp_path.glob("voipfec-*.whl")
    python = new_environment(tmp_path, requirement)
    check_job(python, tmp_path)
    assert "had been repaired" in call(python, EXAMPLE, cwd=tmp_path)
    check_commands(tmp_path, program)
    shutil.rmtree(tmp_path / "env")


@pytest.fixture
def plain_folder():
    """Unlike pytest's own, its path has no "test", for which ns-3's loader skips a library."""
    with tempfile.TemporaryDirectory(prefix="voipfec-") as folder:
        yield Path(folder)


@pytest.mark.packages
def test_the_ns3_package(plain_folder, program):
    python = new_environment(plain_folder, f"{ROOT}[ns3]", "pytest")
    check_job(python, plain_folder)
    check_commands(plain_folder, program)
    theirs, ours = "from ns import ns", "import voipfec; voipfec.score(); voipfec.load()"
    shared = "assert ns is voipfec.load(); assert voipfec.versions()['ns3'] == '3.44'"
    for first, second in [(theirs, ours), (ours, theirs)]:
        code = f"{first}; {second}; {shared}; import runpy; runpy.run_path({str(EXAMPLE)!r})"
        assert "had been repaired" in call(python, "-c", code, cwd=plain_folder)
    tests = [ROOT / "test/python/package/test_scripting.py"]
    tests += [ROOT / "test/python/sweeps/test_own_scenario.py"]
    call(python, "-m", "pytest", *tests, cwd=plain_folder)
