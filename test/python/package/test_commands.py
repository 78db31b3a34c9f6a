"""voipfec.run and the other commands, against the program."""

import os
import signal
import struct
import subprocess
import sys
import time
import wave
from datetime import timedelta

import numpy as np
import pytest

import voipfec
from voipfec import commands

CALL = {"fec": "rs:data=5,parity=2", "loss": "gilbert:loss=10%,burst=2", "duration": "5s"}


def test_run_equals_the_program(program):
    words = [f"--{name}={value}" for name, value in CALL.items()]
    words += ["--RngRun=3", "--RngSeed=2", "--duplex", "--lossy-links=0,2", "--TELR=47.5"]
    expected = program.json("run", *words)
    frame = voipfec.run(**CALL, run=3, seed=2, duplex=True, lossy_links=[0, 2], TELR=47.5)
    assert frame.to_dict("records") == expected["calls"]
    assert frame.attrs["config"] == expected["config"]
    assert frame.equals(voipfec.run(**frame.attrs["config"]))


def test_score_gives_g107s_default_rating(program):
    assert voipfec.score()["r"] == pytest.approx(93.2, abs=0.05)
    expected = program.json("score", "--loss=2%", "--burst-ratio=1.5", "--delay=180ms")
    assert voipfec.score(loss="2%", burst_ratio=1.5, delay=timedelta(seconds=0.18)) == expected


def test_values_from_a_table_and_paths(tmp_path):
    out = tmp_path / "Zoë's results"
    frame = voipfec.run(
        duration="1s", calls=np.float64(2), run=np.int64(4), duplex=np.True_, fec=None, out=out
    )
    assert len(frame) == 4
    assert frame.attrs["config"]["RngRun"] == 4
    assert (out / "calls.csv").exists()


def test_an_attribute_default_holds_for_one_run():
    default = {"ns3::voip::CallMeter::Window": "1s"}
    assert len(voipfec.run(**CALL, windows=True, **default).attrs["windows"]) == 5
    assert len(voipfec.run(**CALL, windows=True).attrs["windows"]) == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fec": "rs:data=0"}, "--fec=rs:data=0"),
        ({"fec": "caf\udce9"}, "--fec=caf"),
        ({"fec": "none\0--help"}, "NUL"),
        ({"fec": {"data": 5}}, "give text"),
        ({"fec": ""}, "needs a value"),
        ({"duration": 60}, "--duration=60"),
        ({"calls": 1.5}, "--calls=1.5"),
        ({"seed": 0}, "RngSeed"),
        ({"run": -1}, "RngRun"),
        ({"run": 1, "RngRun": 2}, "twice"),
        ({"los": "1%"}, "unknown option"),
        ({"help": True}, "for the voip-fec program"),
        ({"version": True}, "for the voip-fec program"),
        ({"PrintTypeIds": True}, "for the voip-fec program"),
        ({"help=1": True}, "not an option's name"),
    ],
)
def test_bad_input_raises_and_changes_nothing(options, message):
    before = voipfec.run(**CALL)
    with pytest.raises(ValueError, match=message):
        voipfec.run(**CALL | options)
    assert before.equals(voipfec.run(**CALL))


def test_commands_are_listed_and_checked():
    assert {"fec", "lossy-links", "TELR"} <= set(commands.option_names("run"))
    with pytest.raises(ValueError, match="unknown command 'walk'"):
        commands.execute("walk", {})


def test_ctrl_c_ends_a_long_run():
    before = voipfec.run(**CALL)
    handler = signal.signal(signal.SIGVTALRM, lambda *_: signal.raise_signal(signal.SIGINT))
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.1)
            voipfec.run(duration="1h", calls=20, run=9)
    finally:
        signal.signal(signal.SIGVTALRM, handler)
    assert before.equals(voipfec.run(**CALL))


def test_progress_rises_to_one_and_may_raise():
    seen = []
    commands.execute("run", CALL, seen.append)
    assert seen == sorted(seen) and (seen[0], seen[-1]) == (0, 1)
    with pytest.raises(ZeroDivisionError, match="^float division by zero$|^division by zero$"):
        commands.execute("run", CALL, lambda done: 1 / done)


def test_versions(program):
    versions = voipfec.versions()
    assert versions["voipfec"] == voipfec.__version__
    assert versions["voipfec"] == program.json("run", "--dry-run")["version"]
    assert versions["ns3"].startswith("3")


def test_import_is_light():
    code = "import sys, voipfec; print({'cppyy', 'pandas', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_speech_that_is_kept_between_runs_follows_its_file(tmp_path):
    path, spoken = tmp_path / "speech.wav", tmp_path / "spoken.wav"

    def write(level, age):
        samples = struct.pack("<4h", level, level, -level, -level) * 2000
        with wave.open(str(path), "wb") as file:
            file.setparams((1, 2, 8000, 0, "NONE", ""))
            file.writeframes(samples)
        os.utime(path, (time.time() - age,) * 2)
        return samples

    for level, age in [(1000, 100), (2000, 50), (3000, 0), (4000, 0)]:
        samples = write(level, age)
        for _ in range(2):
            voipfec.run(speech=path, spoken=spoken, duration="1s", topology="direct")
            assert spoken.read_bytes()[44:] == samples
