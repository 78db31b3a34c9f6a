# SPDX-License-Identifier: GPL-2.0-only
"""The table of doc/models/calibration.rst: what stretched speech costs, by two listening scores."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path

import judges
import numpy as np
import pandas as pd
from common import TALKERS, save_table
from judges import RATE, Sound
from numpy.lib.stride_tricks import sliding_window_view

FADE = 80  # Samples in the cross-fade of a splice
LONGEST = 120  # Samples in a pitch period
SLOPES_PCT = [1.25, 2.5, 3.75, 5]


def hold_timeline(plain: Sound, stretched: Sound) -> Sound:
    """`plain` with each splice of `stretched`, and straight after it another that undoes its shift.

    Between its splices, `stretched` is `plain` to the bit, which is how they are found.
    """
    held = plain.astype(float)
    ramp = np.linspace(0, 1, FADE)
    at, shift = 4 * LONGEST, 0  # stretched[at + shift] is plain[at]
    while (size := min(len(plain), len(stretched) - shift) - at - RATE // 4) > 0:
        differs = plain[at : at + size] != stretched[at + shift : at + shift + size]
        if not differs.any():
            break
        at += int(differs.argmax())
        # Splices can follow each other closely, so the sound may have moved by several periods.
        reach = 3 * LONGEST
        after = stretched[at + shift + FADE :][: FADE // 4].astype(float)
        places = sliding_window_view(
            plain[at + FADE - reach :][: 2 * reach + len(after)], len(after)
        )
        lags = np.arange(-reach, reach + 1)
        errors = np.abs(places - after).sum(axis=1) + np.abs(lags) / (reach + 1)
        if errors.min() >= 1:
            held[at : at + FADE // 4] = stretched[at + shift :][: FADE // 4]
            at += FADE // 4  # Still within a splice
            continue
        lag = int(lags[errors.argmin()])
        back = at + FADE
        held[at:back] = stretched[at + shift : back + shift]
        held[back : back + FADE] = (1 - ramp) * plain[back + lag :][:FADE] + ramp * plain[back:][
            :FADE
        ]
        at, shift = back + lag, shift - lag
    return held.round().astype(np.int16)


def stretch(job: tuple[float, Path]) -> dict[str, float]:
    """The path's delay goes up and down at this slope, and the default buffer follows it."""
    slope, talker = job
    with tempfile.TemporaryDirectory() as folder:
        schedule = Path(folder, "schedule.csv")
        rows = (f"{n / 50},0,1,{50 + slope / 5 * abs(n % 500 - 250)}\n" for n in range(5000))
        schedule.write_text("time_s,loss_pct,burst_ratio,delay_ms\n" + "".join(rows))
        moved = judges.hear(talker, schedule=schedule)
    if moved.call["concealed_pct"] > 0:
        raise SystemExit(f"a slope of {slope} % leaves gaps, which PESQ would hear too")
    _, spoken, plain = judges.hear(talker, playout="fixed")
    clean = judges.pesq(spoken, plain)
    return {
        "slope": slope,
        "Stretched, %": moved.call["stretched_pct"],
        "PESQ lost, as played": clean - judges.pesq(spoken, moved.sound),
        "PESQ lost, timeline held": clean - judges.pesq(spoken, hold_timeline(plain, moved.sound)),
        "PLCMOS lost": judges.plcmos(plain) - judges.plcmos(moved.sound),
    }


def main() -> None:
    with ProcessPoolExecutor(2) as pool:
        scale = judges.Scale(pool)
        calls = pd.DataFrame(pool.map(stretch, product(SLOPES_PCT, TALKERS)))
    table = calls.groupby("slope").mean()
    share = table["Stretched, %"]
    # Holding the timeline doubles the splices.
    table["R for 1 %, by PESQ"] = (
        scale.r_lost("PESQ", table["PESQ lost, timeline held"]) / share / 2
    )
    table["R for 1 %, by PLCMOS"] = scale.r_lost("PLCMOS", table["PLCMOS lost"]) / share
    save_table(table, "stretching")


if __name__ == "__main__":
    main()
