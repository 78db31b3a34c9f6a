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
        assert "PESQ" in str(score["warnings"])


def test_amr_has_the_published_ie_of_the_codecs_that_it_contains(program):
    ie = {
        row["Mode"]: program.json("score", f"--codec=amr:mode={row['Mode']}")["ie"] for row in AMR
    }
    # G.113 gives GSM-EFR 5 and IS-641 10. The scale misses its own seven anchors by 3 RMS.
    assert ie["12.2"] == pytest.approx(5, abs=3)
    assert ie["7.4"] == pytest.approx(10, abs=3)
    assert all(slower > faster for slower, faster in itertools.pairwise(ie.values()))


@pytest.mark.parametrize(
    ("frame_type", "frames", "aligned"),
    [(7, 1, False), (0, 1, False), (4, 3, False), (7, 1, True), (2, 3, True)],
)
def test_wireshark_reads_the_amr_payloads(program, tshark, tmp_path, frame_type, frames, aligned):
    if not SPEECH.exists():
        pytest.skip("needs asterisk-core-sounds-en-wav")
    codec = f"amr:mode={AMR[frame_type]['Mode']},frames={frames},octet-align={str(aligned).lower()}"
    done = program(
        "run",
        "--topology=chain:hops=1",
        "--duration=1.2s",
        f"--codec={codec}",
        f"--speech={SPEECH}",
        "--vad=false",
        f"--pcap={tmp_path}/call",
    )
    if "this build lacks" in done.stderr:
        pytest.skip(done.stderr)
    assert done.returncode == 0, done.stderr

    layout = "RFC 3267 octet aligned" if aligned else "RFC 3267 BW-efficient"
    fields = ["amr.nb.cmr", "amr.toc.f", "amr.nb.toc.ft", "amr.toc.q", "_ws.expert"]
    lines = tshark(
        min(tmp_path.glob("*.pcap")),
        *("-d", "rtp.pt==98,amr", "-o", f"amr.encoding.version:{layout}"),
        *("-Y", "rtp.p_type==98", "-T", "fields", *(f"-e{field}" for field in fields)),
    ).splitlines()
    lists = [[15], [1] * (frames - 1) + [0], [frame_type] * frames, [1] * frames, []]
    assert lines == ["\t".join(",".join(map(str, each)) for each in lists)] * (60 // frames)


@pytest.mark.pesq
def test_amrs_constants_predict_speech_that_they_were_not_fitted_to(program, tmp_path):
    def measure(codec, loss):
        """What R lacks by PESQ, and the Ie-eff of the catalogue's constants."""
        files = [tmp_path / "spoken.wav", tmp_path / "heard.wav"]
        words = ["--topology=direct", "--playout=fixed", "--duration=30s", "--vad=false"]
        words += [f"--speech={SPEECH}", f"--spoken={files[0]}", f"--heard={files[1]}"]
        (call,) = program.json("run", f"--codec={codec}", f"--loss={loss}%", *words)["calls"]
        r = np.linspace(7, 100, 1000)
        mos = listening.score_files(*files, stoi=False)["pesq"]
        raw = 93.2 - np.interp(mos, 1 + 0.035 * r + 7e-6 * r * (r - 60) * (100 - r), r)
        lost = call["residual_loss_pct"]
        return raw, call["ie"] + (95 - call["ie"]) * lost / (lost + call["bpl"])

    # Against G.729A under the same losses, whose constants are G.113's. Each of the two may be off
    # by the scale's worst miss of an anchor, 6, but they share the speech and much of their error.
    for loss in (0, 5):
        anchor_raw, anchor = measure("g729a", loss)
        for mode in ("4.75", "7.4", "12.2"):
            raw, predicted = measure(f"amr:mode={mode}", loss)
            assert predicted - anchor == pytest.approx(raw - anchor_raw, abs=6), (mode, loss)
