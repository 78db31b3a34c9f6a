"""Wireshark reads the real payloads, and AMR has the Ie that is published for two modes."""

import csv
import itertools
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT

from voipfec import listening

SPEECH = Path("/usr/share/asterisk/sounds/en_US_f_Allison/demo-congrats.wav")
with (ROOT / "doc/figures/amr.csv").open() as file:
    AMR = list(csv.DictReader(file))


def test_the_manuals_table_of_amr_is_the_catalogues(program):
    assert len(AMR) == 8
    for row in AMR:
        score = program.json("score", f"--codec=amr:mode={row['Mode']}")
        assert (score["ie"], score["bpl"]) == (float(row["Ie"]), float(row["Bpl"]))
        assert score["estimated"]
        assert "ViSQOL" in str(score["warnings"])


def test_amr_has_the_published_ie_of_the_codecs_that_it_contains(program):
    ie = {
        row["Mode"]: program.json("score", f"--codec=amr:mode={row['Mode']}")["ie"] for row in AMR
    }
    # G.113 gives GSM-EFR 5 and IS-641 10. Neither took part in the fit.
    assert ie["12.2"] == pytest.approx(5, abs=3)
    assert ie["7.4"] == pytest.approx(10, abs=3)
    assert all(slower > faster for slower, faster in itertools.pairwise(ie.values()))


@pytest.mark.parametrize(
    ("codec", "frame_type", "frames", "aligned"),
    [
        ("amr:mode=12.2", 7, 1, False),
        ("amr:mode=4.75", 0, 1, False),
        ("amr:mode=7.4", 4, 3, False),
        ("amr:mode=12.2", 7, 1, True),
        ("amr:mode=5.9", 2, 3, True),
        ("amr-wb:mode=6.6", 0, 1, False),
        ("amr-wb:mode=23.85", 8, 3, False),
        ("amr-wb:mode=12.65", 2, 2, True),
    ],
)
def test_wireshark_reads_the_amr_payloads(
    program, tshark, tmp_path, codec, frame_type, frames, aligned
):
    if not SPEECH.exists():
        pytest.skip("needs asterisk-core-sounds-en-wav")
    done = program(
        "run",
        "--topology=chain:hops=1",
        "--duration=1.2s",
        f"--codec={codec},frames={frames},octet-align={str(aligned).lower()}",
        f"--speech={SPEECH}",
        "--vad=false",
        f"--pcap={tmp_path}/call",
    )
    if "this build lacks" in done.stderr:
        pytest.skip(done.stderr)
    assert done.returncode == 0, done.stderr

    band, mode, kind = ("wb", "Wideband", 102) if "wb" in codec else ("nb", "Narrowband", 98)
    layout = "RFC 3267 octet aligned" if aligned else "RFC 3267 BW-efficient"
    fields = [f"amr.{band}.cmr", "amr.toc.f", f"amr.{band}.toc.ft", "amr.toc.q", "_ws.expert"]
    lines = tshark(
        min(tmp_path.glob("*.pcap")),
        *("-d", f"rtp.pt=={kind},amr", "-o", f"amr.encoding.version:{layout}"),
        *("-o", f"amr.mode:{mode} AMR", "-Y", f"rtp.p_type=={kind}"),
        *("-T", "fields", *(f"-e{field}" for field in fields)),
    ).splitlines()
    lists = [[15], [1] * (frames - 1) + [0], [frame_type] * frames, [1] * frames, []]
    assert lines == ["\t".join(",".join(map(str, each)) for each in lists)] * (60 // frames)


@pytest.mark.pesq
def test_pesq_agrees_with_amrs_ie_on_speech_that_it_was_not_fitted_to(program, tmp_path):
    def measure(codec):
        """What R lacks by PESQ, and the catalogue's Ie."""
        files = [tmp_path / "spoken.wav", tmp_path / "heard.wav"]
        words = ["--topology=direct", "--playout=fixed", "--duration=30s", "--vad=false"]
        words += [f"--speech={SPEECH}", f"--spoken={files[0]}", f"--heard={files[1]}"]
        (call,) = program.json("run", f"--codec={codec}", *words)["calls"]
        r = np.linspace(7, 100, 1000)
        mos = listening.score_files(*files, stoi=False, visqol=False)["pesq"]
        return 93.2 - np.interp(mos, 1 + 0.035 * r + 7e-6 * r * (r - 60) * (100 - r), r), call["ie"]

    # Against G.729A, whose Ie is G.113's. PESQ itself misses G.113's codecs by up to 6.
    anchor_raw, anchor = measure("g729a")
    for mode in ("4.75", "7.4", "12.2"):
        raw, predicted = measure(f"amr:mode={mode}")
        assert predicted - anchor == pytest.approx(raw - anchor_raw, abs=6), mode
