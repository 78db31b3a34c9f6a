# SPDX-License-Identifier: GPL-2.0-only
"""Runs the targets of fuzz-targets.cc. What they learn and find stays in build-fuzz/TARGET."""

import argparse
import os
import re
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from capture_files import TUNNELS, capture, invite, plain, rtp
from sample_files import SAMPLES

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build-fuzz"
FIELD_CASES = ROOT / "test/python/inputs/field-cases"
MAX_BYTES = 16384

OPTIONS = """20ms 64kbps 2.5% gilbert:loss=2%,burst=3 gilbert-elliott:p=1%,r=20%,bad-loss=50%
    normal:sd=5ms;spikes:rate=6/min,height=200ms handover:period=15s AA=9,AP=7
    random:variable=ns3::GammaRandomVariable[Alpha=2|Beta=5],unit=ms opus:rate=24kbps,vbr=true
    custom:size=7,interval=22.5ms,ie=30,bpl=15 amr:mode=12.2,frames=2""".split()
PACKETS = [
    "81c8000c00000abc" + "00" * 44 + "81cd000300000abc0000000100050003",  # Report and NACK
    "80cf000a00000abc07000008" + "00" * 32,  # Extended report
    "b1630001000000a000000abc00000001bede000110ff0000" + "8002800200" + "01020304" + "0002",  # RED
    "000000000000000000180018" + "8000" + "01" * 24,  # ULPFEC
]
CASES = {
    ".txt": ["ping", "irtt"],
    ".csv": ["table", "edges"],
    ".pcap": ["capture"],
    ".graphml": ["graphml", "text"],
    ".gml": ["gml"],
    ".cch": ["routers"],
    ".wav": ["wav"],
}


def make_seeds() -> dict[str, list[bytes]]:
    seeds: dict[str, list[bytes]] = defaultdict(list)
    for sample in SAMPLES.values():
        seeds[sample.fuzz_target] += [sample.make(3), sample.make(12)]
    for path in FIELD_CASES.iterdir():
        for target in CASES.get(path.suffix, []):
            seeds[target].append(path.read_bytes()[:MAX_BYTES])
    table = SAMPLES["table"].make(5).decode()
    seeds["text"] += [table.encode(name) for name in ("utf-16", "utf-16-be", "utf-32")]
    seeds["fping"].append(b"a : 1.5 - 2.5\nb : - - 0.1\n")
    seeds["table"] += [
        b"time;rtt_ms\nMar 25, 2025 11:59:59.5 PM +01:00;1,5\n20250326T000001;0\n",
        b"seq,sent,arrival\n1,01/03/25 59:59.5,01/03/25 0:00:01\n2,02/03/25 0:00,59:59.9\n",
    ]
    seeds["frame"] += [wrap(rtp(0, 0, size=4)) for wrap in TUNNELS.values()]
    sdp = ["rtpmap:96 AMR/8000", "fmtp:96 octet-align=1", "ptime:20", "ssrc:2748 cname:a"]
    sdp.append("candidate:1 1 UDP 1 2001:db8::1 9 typ host")
    seeds["sdp"].append(invite(*sdp)[42:])
    # A clock that drifts, a step at a marker, and then another codec.
    first = [
        (i * 0.0402, plain(rtp(i, 320 * i + 999 * (i > 50), 0, 9, i == 51))) for i in range(110)
    ]
    second = [(4.4 + i / 50, plain(rtp(110 + i, 320 * i, 96, 9))) for i in range(9)]
    seeds["capture"].append(capture([*first, *second], 54))
    seeds["packet"] += [bytes.fromhex(packet) for packet in PACKETS]
    seeds["options"] += [text.encode() for text in OPTIONS]
    return seeds


def fuzz(target: str, seeds: dict[str, list[bytes]], seconds: int) -> bool:
    corpus = BUILD / target / "corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds[target]):
        (corpus / f"seed-{number}").write_bytes(seed)
    log = corpus.with_name("log")
    command = [str(BUILD / "voip-fec-fuzz"), str(corpus), f"-artifact_prefix={corpus.parent}/"]
    command += [f"-max_total_time={seconds}", f"-max_len={MAX_BYTES}"]
    command += ["-timeout=25", "-rss_limit_mb=4096"]
    with log.open("w") as file:
        done = subprocess.run(command, stderr=file, env=os.environ | {"VOIP_FUZZ": target})
    text = log.read_text(errors="replace")
    runs, edges = (re.findall(r"^#(\d+)\s.*cov: (\d+)", text, re.M) or [("0", "0")])[-1]
    verdict = "clean" if done.returncode == 0 else f"FAILED: see {log.relative_to(ROOT)}"
    print(f"{target:<10}{runs:>10} inputs{edges:>6} edges  {verdict}", flush=True)
    return done.returncode == 0


def main() -> int:
    known = subprocess.check_output([BUILD / "voip-fec-fuzz"], text=True).split()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--seconds", type=int, default=300, help="for each target")
    parser.add_argument("targets", nargs="*", help=f"of {', '.join(known)}; all if none")
    options = parser.parse_args()
    if unknown := set(options.targets) - set(known):
        parser.error(f"{', '.join(unknown)}: give any of {', '.join(known)}")
    run = partial(fuzz, seeds=make_seeds(), seconds=options.seconds)
    with ThreadPoolExecutor(options.jobs) as pool:
        return 0 if all(list(pool.map(run, options.targets or known))) else 1


if __name__ == "__main__":
    sys.exit(main())
