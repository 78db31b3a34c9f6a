import os
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path

import pandas as pd
import pytest

import voipfec
from voipfec.sweeps import functions, read_store, summarize

GRID = {"codec": ["g711", "amr:mode=12.2"], "fec": ["none", "rs:data=2,parity=1"]}
FIXED = {"duration": "2s", "loss": "5%", "calls": 2}


def query(out, text):
    with closing(sqlite3.connect(out / "runs.sqlite")) as store:
        return store.execute(text).fetchall()


def old_store(out, extra=""):
    with closing(sqlite3.connect(out / "runs.sqlite")) as store:
        store.executescript((Path(__file__).parent / "data/store-format-1.sql").read_text() + extra)


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    out = tmp_path_factory.mktemp("swept")
    return out, voipfec.sweep(GRID, runs=2, workers=2, out=out, **FIXED)


def test_rows_equal_the_program(swept, program):
    out, frame = swept
    assert list(frame.columns[:3]) == ["codec", "fec", "run"]
    assert frame.attrs["parameters"] == ["codec", "fec"]
    assert frame.attrs["fixed"] == FIXED
    assert len(frame) == 16
    for (codec, fec, run), rows in frame.groupby(["codec", "fec", "run"]):
        options = {**FIXED, "codec": codec, "fec": fec, "RngRun": run}
        calls = program.json("run", *(f"--{k}={v}" for k, v in options.items()))["calls"]
        rows = rows.drop(columns=["codec", "fec", "run"]).rename(columns={"codec_result": "codec"})
        assert rows.to_dict("records") == calls
    assert len(pd.read_csv(out / "summary.csv")) == 4
    assert list(pd.read_csv(out / "differences.csv")["fec_baseline"]) == ["none", "none"]


def test_a_new_axis_runs_only_its_new_points(swept):
    out, frame = swept
    before = query(out, "SELECT * FROM runs")
    wider = voipfec.sweep({**GRID, "talk": ["continuous", "p59"]}, 2, 1, out, **FIXED)
    after = query(out, "SELECT * FROM runs")
    assert (len(after), after[:8]) == (16, before)
    old = wider[wider["talk"] == "continuous"].drop(columns="talk")
    assert old.to_dict("records") == frame.to_dict("records")


def test_dask_gives_the_same_rows(swept):
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        worker_dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        frame = voipfec.sweep(GRID, runs=2, scheduler=cluster.scheduler_address, **FIXED)
    assert frame.equals(swept[1])


def test_precision_adds_runs_only_where_needed():
    frame = voipfec.sweep(
        {"loss": ["none", "2%"]}, 3, 1, duration="2s", precision={"residual_loss_pct": 1}
    )
    table = summarize(frame)
    assert table["runs"][0] == 3 < table["runs"][1] < 100
    assert table["residual_loss_pct_high"][1] - table["residual_loss_pct"][1] <= 1
    assert frame.attrs["imprecise"] == []


def test_a_format_1_store_opens_and_its_rows_are_not_mixed_in(tmp_path):
    old_store(tmp_path)
    assert read_store(tmp_path)[["duration", "voice_sent"]].values.tolist() == [["2s", 100]]
    frame = voipfec.sweep({}, runs=1, out=tmp_path, duration="2s")
    assert frame["mos"].notna().all()
    assert len(read_store(tmp_path)) == 2


def test_a_run_of_another_build_is_kept_and_made_again(tmp_path, caplog):
    voipfec.sweep({}, runs=1, out=tmp_path, duration="2s")
    with closing(sqlite3.connect(tmp_path / "runs.sqlite")) as store, store:
        store.execute("UPDATE runs SET origin = json_set(origin, '$.build', '0')")
    voipfec.sweep({}, runs=1, out=tmp_path, duration="2s")
    assert len(read_store(tmp_path)) == 2
    assert "the module's build" in caplog.text


def test_a_newer_store_is_refused(tmp_path):
    old_store(tmp_path, "PRAGMA user_version = 2;")
    with pytest.raises(ValueError, match="format 2.*upgrade"):
        read_store(tmp_path)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"grid": {"fec": "none"}}, "give a list"),
        ({"grid": {"fec": []}}, "no values"),
        ({"grid": {"calls": [1, 1]}}, "twice"),
        ({"grid": {"calls": [1]}, "calls": 2}, "twice"),
        ({"grid": {"run": [1]}}, "cannot be a parameter"),
        ({"grid": {}, "runs": 0}, "runs=0"),
        ({"grid": dict.fromkeys("abcd", range(100))}, "limit"),
        ({"grid": GRID, "baseline": "xor"}, "not in the grid"),
        ({"grid": {}, "precision": {"mos": 0}}, "above 0"),
    ],
)
def test_bad_settings_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        voipfec.sweep(**arguments)


SCRIPT = """
import os, pathlib, time, voipfec

def scenario(how, data, run):
    ns = voipfec.load()
    if how == "abort" and not os.path.exists("mended"):
        os.abort()
    if how == "hang" and not os.path.exists("mended"):
        pathlib.Path("pids.new").write_text(f"{os.getpid()} {os.getppid()}")
        os.rename("pids.new", "pids")
        time.sleep(100)
    with open("log", "a") as log:
        print(how, file=log)
    return {"stream": ns.RngSeedManager.GetNextStreamIndex(), "rng": ns.RngSeedManager.GetRun()}

grid = {"how": ["abort", "fine", "hang"], "data": ["a.txt", "b.txt"]}
voipfec.sweep(grid, runs=1, workers=1, out="out", scenario=scenario)
"""


def is_alive(pid):
    with suppress(FileNotFoundError, ProcessLookupError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    return False


def test_a_script_survives_crashes_and_resumes_after_a_kill(tmp_path):
    for name, text in {"script.py": SCRIPT, "a.txt": "1", "b.txt": "1"}.items():
        (tmp_path / name).write_text(text)
    command, out = [sys.executable, "script.py"], tmp_path / "out"
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as first:
        try:
            wait_for(lambda: (tmp_path / "pids").exists() or first.poll() is not None)
            assert first.poll() is None, first.stderr.read()
            wait_for(lambda: len(query(out, "SELECT run FROM runs")) == 2)
        finally:
            first.kill()
        wait_for(lambda: not any(map(is_alive, (tmp_path / "pids").read_text().split())))
        assert "how=abort data=b.txt failed: crashed: Aborted" in first.stderr.read()

    (tmp_path / "mended").touch()
    (tmp_path / "b.txt").write_text("2")
    os.remove(tmp_path / "log")
    second = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert "differ in an input file" in second.stderr
    assert (tmp_path / "log").read_text().split() == ["abort", "abort", "fine", "hang", "hang"]
    frame = pd.read_csv(out / "results.csv")
    assert frame[["stream", "rng"]].values.tolist() == [[0, 1]] * 6


def test_a_function_is_known_by_what_it_does(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "own_links.py").write_text("RATE = 1")
    text = (
        "from dataclasses import dataclass\n"
        "HOPS = {3}\n"
        "@dataclass\nclass Link:\n delay: int = 10\n"
        "def helper(): return [HOPS, Link(), 7]\n"
        "def scenario(a=5):\n import own_links\n return helper()\n"
    )

    def digest(source):
        exec(source, names := {"__name__": "__main__"})
        return functions.digest(names["scenario"])

    first = digest(text)
    assert digest("# Moved\n\n" + text) == first
    for number in ("3", "10", "7", "5"):
        assert digest(text.replace(number, "4")) != first
    (tmp_path / "own_links.py").write_text("RATE = 2")
    assert digest(text) != first
