# SPDX-License-Identifier: GPL-2.0-only
"""The paths on which buffers are compared with the real NetEq."""

from collections.abc import Callable
from pathlib import Path

from common import write_delays

Options = dict[str, object]

SECONDS = 120
RIPPLE = "normal:sd=4ms"
BURSTS = "gilbert:loss=3%,burst=2"
JITTERS = {
    "Light jitter": "exponential:mean=6ms",
    "Normal jitter": "normal:sd=18ms",
    "Exponential jitter": "exponential:mean=28ms",
    "Pareto jitter": "pareto:mean=22ms",
    "Light reordering": "exponential:mean=12ms,reorder=true",
    "Heavy reordering": "uniform:max=130ms,reorder=true",
    "Low spikes": f"{RIPPLE};spikes:rate=10/min,height=140ms,spread=50%",
    "High spikes": f"{RIPPLE};spikes:rate=3/min,height=700ms,spread=50%",
    "Slow spikes": f"{RIPPLE};spikes:rate=5/min,height=280ms,spread=50%,drain=1.5",
}
# The delay in ms at each second.
SCHEDULES: dict[str, Callable[[int], float]] = {
    "Small steps": lambda second: (60, 110, 70, 140, 90, 50)[second // 20],
    "Large steps": lambda second: (40, 330, 80, 460, 40)[second // 24],
    "Queue that comes and goes": lambda second: 50 + (second * 7 % 11) * (second * 3 % 7) * 9,
    "Drift": lambda second: 260 - 3.5 * abs(second - 60),
}


def generate(folder: Path) -> dict[str, Options]:
    paths: dict[str, Options] = {name: {"jitter": spec} for name, spec in JITTERS.items()}
    for name, delay in SCHEDULES.items():
        file = write_delays(folder / f"{name}.csv", delay, SECONDS)
        paths[name] = {"schedule": file, "jitter": RIPPLE}
    paths["Jitter and loss"] = {
        "jitter": "exponential:mean=18ms",
        "loss": BURSTS,
    }
    paths["Loss alone"] = {"loss": BURSTS}
    common = {"topology": "direct:delay=55ms", "duration": f"{SECONDS}s"}
    return {name: common | path for name, path in paths.items()}


def replay(captures: list[Path]) -> dict[str, Options]:
    return {file.stem: {"trace": file, "base_delay": "50ms"} for file in captures}
