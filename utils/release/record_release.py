# SPDX-License-Identifier: GPL-2.0-only
"""Records in test/release what the checked-out commit offers. CONTRIBUTING.md has the method."""

import json
import shutil
import subprocess

import cpp_interface
import offered_names
import seeded_runs
from seeded_runs import ROOT

from voipfec.sweeps import cli
from voipfec.sweeps.study import read_study

RECORDS = ROOT / "test/release"
PROGRAM = ROOT / "build/voip-fec"


def main() -> None:
    commit = subprocess.check_output(["git", "rev-parse", "--short=7", "HEAD"], text=True).strip()
    lines = [f"// What {commit} offers. Made by make record-release.", ""]
    lines += cpp_interface.describe(ROOT / "build/include")
    (RECORDS / "cpp-interface.txt").write_text("\n".join(lines) + "\n")

    names = offered_names.collect(PROGRAM, seeded_runs.run_all(PROGRAM))
    (RECORDS / "names.txt").write_text("\n".join(sorted(names)) + "\n")

    folder = RECORDS / commit
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    study = folder / "study.toml"
    shutil.copy(RECORDS / "study.toml", study)
    (folder / "settings.json").write_text(json.dumps(read_study(study).settings) + "\n")
    if cli.main([str(study), "--no-report"]) != 0:
        raise SystemExit("the study has failed")


if __name__ == "__main__":
    main()
