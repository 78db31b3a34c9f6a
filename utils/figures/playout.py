# SPDX-License-Identifier: GPL-2.0-only
"""The tables of doc/models/playout.rst. Captures given as arguments get one of their own."""

import argparse
import itertools
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
from common import program, save_table, write_delays

Options = dict[str, object]

OURS = ["best-r", "best-r:wait=true", "best-r:stretch=0"]
CLASSIC = ["exp-avg", "spike", "previous-optimal"]
RIVALS = ["fixed", "webrtc", "quantile", *CLASSIC, *(f"{kind}:mid-spurt=true" for kind in CLASSIC)]
BOUND = "max-delay"
SECONDS = 120
FEC = "rs:data=4,parity=2"

RIPPLE = "normal:sd=3ms"
JITTERS = {
    "Low spikes": f"{RIPPLE};spikes:rate=12/min,height=120ms,spread=50%",
    "High spikes": f"{RIPPLE};spikes:rate=3/min,height=500ms,spread=50%",
    "Slow spikes": f"{RIPPLE};spikes:rate=4/min,height=250ms,spread=50%,drain=1.5",
    "Normal jitter": "normal:sd=15ms",
    "Reordering": "exponential:mean=25ms,reorder=true",
    "Pareto jitter": "pareto:mean=30ms",
}
# The delay in ms at each second.
SCHEDULES: dict[str, Callable[[int], float]] = {
    "Steps": lambda second: (50, 170, 90, 250, 50)[second // 24],
    "Drift": lambda second: 200 - 2.5 * abs(second - 60),
}


def make_paths(folder: Path) -> dict[str, Options]:
    paths: dict[str, Options] = {name: {"jitter": spec} for name, spec in JITTERS.items()}
    for name, delay in SCHEDULES.items():
        file = write_delays(folder / f"{name}.csv", delay, SECONDS)
        paths[name] = {"schedule": file, "jitter": RIPPLE}
    return paths


def score(call: Options) -> dict[str, float]:
    """The R of each estimator on the same packets."""
    return {
        kind: program("run", playout=kind, **call)["calls"][0]["r"]
        for kind in [*OURS, *RIVALS, BOUND]
    }


def compare(calls: list[tuple[str, Options]]) -> pd.DataFrame:
    """A column for each path: mean R, then how ours do against the best rival of each call."""
    names, options = zip(*calls, strict=True)
    with ThreadPoolExecutor(2) as pool:
        r = pd.DataFrame(pool.map(score, options), index=list(names))
    rows = {kind: r[kind].groupby(level=0, sort=False).mean().map("{:.1f}".format) for kind in r}
    for kind in OURS:
        lead = (r[kind] - r[RIVALS].max(axis="columns")).groupby(level=0, sort=False)
        rows[f"{kind}, least lead"] = lead.min().map("{:+.1f}".format)
        rows[f"{kind}, misses"] = lead.agg(lambda leads: f"{(leads < -1).sum()}/{len(leads)}")
    return pd.DataFrame(rows).T.reset_index(names="Playout")


def generated(folder: Path) -> list[tuple[str, Options]]:
    cases = itertools.product(
        make_paths(folder).items(),
        ["continuous", "p59"],
        ["g711", "g729a"],
        [("none", "0%"), ("none", "3%"), (FEC, "0%"), (FEC, "3%")],
    )
    common = {"topology": "direct:delay=50ms", "duration": f"{SECONDS}s"}
    return [
        (
            name,
            {
                **common,
                **path,
                "talk": talk,
                "codec": codec,
                "fec": fec,
                "loss": loss,
                "RngRun": run,
            },
        )
        for run, ((name, path), talk, codec, (fec, loss)) in enumerate(cases, start=1)
    ]


def captured(files: list[Path]) -> list[tuple[str, Options]]:
    return [
        (f"{file.stem}, {codec}", {"trace": file, "base_delay": "50ms", "codec": codec, "fec": fec})
        for file, codec, fec in itertools.product(files, ["g711", "g729a", "opus"], ["none", FEC])
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("captures", nargs="*", type=Path)
    if captures := parser.parse_args().captures:
        save_table(compare(captured(captures)), "playout-captures")
        return
    with tempfile.TemporaryDirectory() as folder:
        save_table(compare(generated(Path(folder))), "playout")


if __name__ == "__main__":
    main()
