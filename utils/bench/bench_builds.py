# SPDX-License-Identifier: GPL-2.0-only
"""What the allocator and `make fast` buy: the same runs in each build of the program."""

import os
import resource
import subprocess
import sys

from instructions import count_instructions

ROUNDS = 5
CALL = ["run", "--json", "--fec=rs:data=5,parity=2", "--loss=2%"]
RUNS = {"chain": 600, "direct": 12000}  # With the seconds of the call
# The first library that has malloc, or operator new, is the one that counts.
BUILDS = {
    "the C library's allocator": ("build/voip-fec", {"LD_PRELOAD": "libstdc++.so.6 libc.so.6"}),
    "make": ("build/voip-fec", {}),
    "make fast": ("build-fast/voip-fec", {}),
}


def make_command(build: str, topology: str, seconds: int) -> tuple[list[str], dict[str, str]]:
    program, variables = BUILDS[build]
    return [program, *CALL, f"--topology={topology}", f"--duration={seconds}s"], variables


def run(build: str, topology: str, seconds: int) -> bytes:
    command, variables = make_command(build, topology, seconds)
    return subprocess.check_output(command, env=os.environ | variables)


def cpu_so_far() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def count_further(build: str, topology: str, seconds: int) -> int:
    """The instructions of that many seconds more, which leaves the start-up out."""
    commands = (make_command(build, topology, length) for length in (seconds, 2 * seconds))
    shorter, longer = (count_instructions(*command) for command in commands)
    return longer - shorter


def main() -> int:
    print(f"{'topology':<10}{'build':<28}{'speed':>6}{'by instructions':>17}")
    alike = True
    for topology, seconds in RUNS.items():
        least = dict.fromkeys(BUILDS, float("inf"))
        results = set()
        for build in [*BUILDS] * ROUNDS:
            before = cpu_so_far()
            results.add(run(build, topology, seconds))
            least[build] = min(least[build], cpu_so_far() - before)
        counts = {build: count_further(build, topology, seconds // 20) for build in BUILDS}
        first = next(iter(BUILDS))
        for build in BUILDS:
            speeds = least[first] / least[build], counts[first] / counts[build]
            print(f"{topology:<10}{build:<28}{speeds[0]:>6.2f}{speeds[1]:>17.2f}", flush=True)
        alike = alike and len(results) == 1
    print("The results are", "the same in every build." if alike else "NOT the same.")
    return 0 if alike else 1


if __name__ == "__main__":
    sys.exit(main())
