# SPDX-License-Identifier: GPL-2.0-only
"""MOS against loss for three schemes, with 95 % confidence intervals."""

import voipfec

frame = voipfec.sweep(
    {
        "fec": ["none", "red:depth=1", "rs:data=5,parity=2"],
        "loss": [f"gilbert:loss={percent}%,burst=1.5" for percent in (1, 2, 5, 10)],
    },
    runs=10,
    topology="chain:hops=2,rate=2Mbps,delay=15ms",
    lossy_links=[1],
    codec="g729a",
    duration="30s",
    out="first-results",
)
figure = voipfec.plots.curve(frame, "loss.loss", "mos")
figure.savefig("first-results/mos.png")

gains = voipfec.sweeps.paired_differences(frame, "fec", baseline="none", measures=["mos"])
print(gains[["fec", "loss", "mos", "mos_low", "mos_high"]].round(2).to_string(index=False))
