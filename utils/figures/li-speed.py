# SPDX-License-Identifier: GPL-2.0-only
"""Li's Table 1, the speed of the array codes, for doc/studies/papers.rst."""

import json
import subprocess

import pandas as pd
from common import ROOT, save_table

# The paper's rates in kbit/s, of encoding and of decoding, by t and K. Its "STAR" is t = 0.
PUBLISHED = {
    (0, 4): (1872, 2368),
    (0, 8): (1880, 2512),
    (0, 10): (1840, 2800),
    (1, 4): (664, 2128),
    (1, 8): (672, 2552),
    (1, 10): (648, 2368),
}


def main() -> None:
    measured = json.loads(subprocess.check_output([ROOT / "build/bench-codes", "--json"]))["rows"]
    table = []
    for (t, k), published in PUBLISHED.items():
        rows = [row for row in measured if row["code"] == f"array(5,{t},{k})"]
        for operation, theirs, row in zip(("encode", "decode"), published, rows, strict=True):
            table.append(
                {
                    "Code": "STAR + RS" if t else "STAR",
                    "K": k,
                    "Operation": operation,
                    "Paper, Mbit/s": theirs / 1000,
                    "Here, Mbit/s": row["ours_mbps"],
                    "Over ISA-L": row["times_isal"],
                    "Over Jerasure": row["times_jerasure"],
                }
            )
    save_table(pd.DataFrame(table), "li-speed")


if __name__ == "__main__":
    main()
