# SPDX-License-Identifier: GPL-2.0-only
"""The figure of doc/tutorial/first-study.rst, from the script that the reader runs."""

import contextlib
import runpy
import tempfile

from common import ROOT, save_small

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        names = runpy.run_path(str(ROOT / "examples/voip-fec-first-figure.py"))
    save_small(names["figure"], "tutorial")
