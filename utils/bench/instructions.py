# SPDX-License-Identifier: GPL-2.0-only
"""Counts a command's instructions, which a busy machine does not change as it does the time."""

import os
import re
import subprocess
from collections.abc import Mapping

_TOOL = ["valgrind", "--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=/dev/null"]


def count_instructions(command: list[str], variables: Mapping[str, str] | None = None) -> int:
    environment = {**os.environ, **(variables or {})}
    report = subprocess.run(
        [*_TOOL, *command], env=environment, capture_output=True, text=True, check=True
    )
    return int(re.findall(r"I +refs: +([\d,]+)", report.stderr)[-1].replace(",", ""))
