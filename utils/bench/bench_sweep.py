# SPDX-License-Identifier: GPL-2.0-only
"""What a sweep adds to its simulations: 200 one-minute calls over 3 hops, on two workers."""

import os
import pickle
import sqlite3
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from voipfec.sweeps.driver import sweep
from voipfec.sweeps.local import LocalPool
from voipfec.sweeps.messages import Request, Setup

WORKERS = 2
MAX_RATIO = 1.15
MAX_START_S = 5.0
GRID = {"fec": ["none", "rs:data=5,parity=2"], "loss": ["1%", "gilbert:loss=3%,burst=2"]}


def start_up() -> float:
    """Seconds until every worker has answered a request that simulates nothing."""
    start = time.perf_counter()
    with closing(LocalPool(Setup("", os.getcwd(), (), None), WORKERS)) as pool:
        for _, reply in pool.map([Request(pickle.dumps({}), None)] * WORKERS):
            if reply.error:
                sys.exit(reply.error)
        return time.perf_counter() - start


def main() -> int:
    start_up()  # Warms cppyy's cache.
    starting = start_up()
    with tempfile.TemporaryDirectory() as out:
        start = time.perf_counter()
        sweep(GRID, 50, WORKERS, out, topology="chain:hops=3", duration="60s", progress=False)
        elapsed = time.perf_counter() - start
        with closing(sqlite3.connect(Path(out) / "runs.sqlite")) as store:
            runs, summed = store.execute("SELECT count(*), sum(seconds) FROM runs").fetchone()
    ratio = (elapsed - starting) / (summed / WORKERS)
    print(f"{runs} runs on {WORKERS} workers: {elapsed:.2f} s; simulations sum to {summed:.2f} s")
    print(f"start-up of a worker: {starting:.2f} s (target: under {MAX_START_S:g})")
    print(f"sweep / simulations per worker: {ratio:.3f} (target: at most {MAX_RATIO})")
    return 0 if runs == 200 and ratio <= MAX_RATIO and starting < MAX_START_S else 1


if __name__ == "__main__":
    sys.exit(main())
