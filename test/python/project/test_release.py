"""What a release offered is still offered, and what it stored still opens whole."""

import json
import re
import shutil
import sqlite3
import subprocess
from contextlib import closing

import offered_names
import pandas as pd
import pytest
import seeded_runs
from conftest import PROGRAM, ROOT

from voipfec.sweeps import cli, read_store
from voipfec.sweeps.study import read_study

RECORDS = ROOT / "test/release"
RELEASES = sorted(path.parent.name for path in RECORDS.glob("*/study.toml"))
RECORDED = seeded_runs.read_record()


@pytest.fixture(scope="module")
def results():
    return seeded_runs.run_all(PROGRAM)


@pytest.fixture(params=RELEASES)
def stored(request, tmp_path):
    """A copy of a release's study, with the results that the release wrote for it."""
    return shutil.copytree(RECORDS / request.param, tmp_path / "study")


def differences(old, new, path=""):
    """New fields are no difference. The last digits of a float may depend on the processor."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name in old.keys() - {"version"}:
            yield from differences(old[name], new.get(name, "no such field"), f"{path}.{name}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{path}[{index}]")
    elif new != (pytest.approx(old, rel=1e-10) if isinstance(old, float) else old):
        yield f"{path}: was {old!r}, is {new!r}"


def test_code_written_for_the_release_compiles():
    record = RECORDS / "cpp-interface.txt"
    flags = ["-std=c++17", "-fsyntax-only", f"-I{PROGRAM.parent}/include", "-xc++"]
    done = subprocess.run(["c++", *flags, record], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr


def test_no_released_name_is_gone(results):
    released = (RECORDS / "names.txt").read_text().splitlines()
    assert released
    assert sorted(set(released) - offered_names.collect(PROGRAM, results)) == []


@pytest.mark.parametrize("command", seeded_runs.COMMANDS)
def test_a_seeded_run_gives_the_recorded_result(results, command):
    assert list(differences(RECORDED[command], results[command])) == []


def test_the_seeded_runs_use_every_scheme_playout_controller_and_topology():
    used = {found for run in RECORDED for found in re.findall(r"--[a-z]+=[a-z-]+", run)}
    offered = {name.removeprefix("component ") for name in offered_names.components(PROGRAM)}
    wanted = {name for name in offered if re.match("--(fec|playout|control|topology)=", name)}
    assert wanted
    assert wanted - used == set()


def test_a_released_store_opens_whole(stored):
    with closing(sqlite3.connect(stored / "results/runs.sqlite")) as store:
        rows = store.execute("SELECT options, run, rows FROM runs ORDER BY options, run").fetchall()
    written = pd.DataFrame(
        json.loads(options) | {"run": run} | call
        for options, run, calls in rows
        for call in json.loads(calls)
    )
    assert len(written) == len(pd.read_csv(stored / "results/results.csv")) > 0
    pd.testing.assert_frame_equal(read_store(stored / "results")[written.columns], written)


def test_a_released_study_runs_again_and_keeps_what_was_stored(stored):
    settings = json.loads((stored / "settings.json").read_text())
    assert read_study(stored / "study.toml").settings == settings
    before, table = read_store(stored / "results"), pd.read_csv(stored / "results/results.csv")

    assert cli.main([str(stored / "study.toml"), "--no-report"]) == 0
    after = read_store(stored / "results")
    kept = after[after.origin.isin(before.origin)].reset_index(drop=True)
    pd.testing.assert_frame_equal(kept[before.columns], before, check_dtype=False)
    again = pd.read_csv(stored / "results/results.csv")
    assert set(table.columns) <= set(again.columns)
    assert set(zip(again.fec, again.loss, strict=True)) == set(
        zip(table.fec, table.loss, strict=True)
    )
