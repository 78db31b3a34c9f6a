# SPDX-License-Identifier: GPL-2.0-only
"""How the readers' time grows with a file, and what it costs to refuse one that is past a limit.

The largest file takes 2.4 GB in the temporary folder.
"""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from instructions import count_instructions
from oversized_files import OVERSIZED
from sample_files import SAMPLES

PROGRAM = os.environ.get("VOIP_FEC", "build/voip-fec")
MAX_GROWTH = 11
MAX_SECONDS = 1
MAX_MB = 200
ROUNDS = 5

# The shorter file. Maps are as large as their limit lets the longer one be.
LENGTHS = {"trace": 30_000, "schedule": 30_000, "link": 300_000, "map": 499, "speech": 30_000}


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float
    error: str


def measure(words: list[str]) -> Cost:
    # GNU time reports the peak of the program alone; wait4 would add that of this process.
    command = ["/usr/bin/time", "--format=%M", PROGRAM, *words]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as child:
        assert child.stderr
        *error, kilobytes = child.stderr.read().decode().splitlines()
        usage = os.wait4(child.pid, 0)[2]
    cpu = usage.ru_utime + usage.ru_stime
    return Cost(time.perf_counter() - start, cpu, int(kilobytes) / 1000, " ".join(error))


def measure_growth(folder: Path) -> bool:
    """Takes the cost of a tiny file off both lengths, or the start-up would flatter the ratio."""
    print(f"{'format':<16}{'length':>8}{'CPU s':>8}{'10 times':>10}{'ratio':>7}{'in instr.':>11}")
    worst = 0.0
    for name, sample in SAMPLES.items():
        length = LENGTHS[sample.use]
        tiny = length // 100
        commands = []
        for size in (tiny, tiny + length, tiny + 10 * length):
            (folder / str(size)).write_bytes(sample.make(size))
            commands.append(sample.command(folder / str(size)))
            if sample.use == "map":  # A call along the whole line would pass the hop limit.
                ends = "{0}1,to={0}2".format("" if b"rich" not in sample.make(2) else "Zürich ")
                commands[-1][-1] += f",from={ends}"
        rounds = [[measure(command) for command in commands] for _ in range(ROUNDS)]
        if error := "".join(cost.error for cost in rounds[0]):
            sys.exit(f"{name}: {error}")
        times = [min(cost.cpu_seconds for cost in each) for each in zip(*rounds, strict=True)]
        short, long = times[1] - times[0], times[2] - times[0]
        counts = [count_instructions([PROGRAM, *command]) for command in commands]
        growth = (counts[2] - counts[0]) / (counts[1] - counts[0])
        print(
            f"{name:<16}{length:>8}{short:>8.3f}{long:>10.3f}{long / short:>7.1f}{growth:>11.1f}",
            flush=True,
        )
        worst = max(worst, growth)
    print(f"The largest ratio of instructions is {worst:.1f} (target at most {MAX_GROWTH})\n")
    return worst <= MAX_GROWTH


def measure_refusals(folder: Path) -> bool:
    print(f"{'past the limit':<22}{'file MB':>9}{'s':>7}{'MB':>6}")
    missed = []
    for name, oversized in OVERSIZED.items():
        command = oversized.write(folder / "file")
        cost = min((measure(command) for _ in range(3)), key=lambda cost: cost.seconds)
        if oversized.message not in cost.error:
            sys.exit(f"{name}: the refusal lacks '{oversized.message}': {cost.error}")
        size = (folder / "file").stat().st_size / 1e6
        print(f"{name:<22}{size:>9.1f}{cost.seconds:>7.2f}{cost.megabytes:>6.0f}", flush=True)
        if cost.seconds > MAX_SECONDS or cost.megabytes > MAX_MB:
            missed.append(name)
    print(f"Over the target of {MAX_SECONDS} s and {MAX_MB} MB: {', '.join(missed) or 'none'}")
    return not missed


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        met = [measure_growth(Path(folder)), measure_refusals(Path(folder))]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
