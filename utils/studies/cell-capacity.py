# SPDX-License-Identifier: GPL-2.0-only
"""An 802.11b cell's capacity beside published figures, for doc/models/radios.rst."""

from concurrent.futures import ThreadPoolExecutor

import pandas as pd
from common import program, save_table

# Codec, the cell's rate, the published number of duplex calls, and its source
PUBLISHED = [
    ("g711", "11Mbps", 12, "Garg and Kappes, analysis"),
    ("g711", "1Mbps", 3, "Garg and Kappes, analysis"),
    ("g711:ptime=10ms", "11Mbps", 6, "Garg and Kappes, test bed"),
    ("gsm-fr", "11Mbps", 12, "Chan and Liew"),
]


def measure(case: tuple[str, str, int, str]) -> dict[str, object]:
    codec, rate, published, source = case
    found = program(
        "capacity",
        topology=f"wlan:standard=802.11b,rate={rate}",
        codec=codec,
        duplex="true",
        duration="30s",
        send_jitter="10ms" if "10ms" in codec else "20ms",
        # GSM starts only 0.1 above 3.6, so a little delay would pass for a full cell. It is allowed
        # the fall that G.711 is.
        mos=2.95 if codec == "gsm-fr" else 3.6,
    )
    least = {trial["calls"]: trial["least_mos"] for trial in found["tried"]}
    calls = found["capacity"]
    return {
        "Codec": codec,
        "Rate": rate,
        "Published": published,
        "Source": source,
        "Simulated": calls,
        "Least MOS": least[calls],
        "With one more": least[calls + 1],
    }


def main() -> None:
    with ThreadPoolExecutor(2) as pool:
        table = pd.DataFrame(pool.map(measure, PUBLISHED))
    print(table.to_string(index=False))
    save_table(table, "cell-capacity")


if __name__ == "__main__":
    main()
