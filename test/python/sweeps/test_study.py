import pandas as pd
import pytest
from conftest import ROOT

from voipfec.sweeps.cli import main
from voipfec.sweeps.study import read_study

STUDY = 'title = "Café"\nruns = 2\n[fixed]\nduration = "2s"\n[grid]\nfec = ["none"]\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    (path := tmp_path / "s.toml").write_text(STUDY, encoding, newline=newline)
    expected = {"title": "Café", "runs": 2, "fixed": {"duration": "2s"}, "grid": {"fec": ["none"]}}
    assert read_study(path).settings == expected


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("runs", "rnus", "line 2: 'rnus' is not a setting: did you mean 'runs'?"),
        ("[grid]", "[gird]", "line 5: 'gird'"),
        ("runs = 2", "format = 2\nnew = 1", "line 2: format 2 is unknown to this release: upgrade"),
        ("runs = 2", "runs = 0", "line 2: runs=0"),
        ('"2s"', "2s", "line 4"),
        ("runs = 2", "runs =\u00a02", "no-break space"),
        ('"2s"', '"2s"\nworkers = 1', "line 5: workers is under [fixed]"),
        ("duration", "duraton", "line 4: 'duraton' is not an option: did you mean 'duration'?"),
        ('"none"', '"none", "sr"', "line 6: --fec=sr"),
        ("[grid]", "[precision]\nmso = 1\n[grid]", "line 6: 'mso' is not a numeric result"),
    ],
)
def test_a_mistake_is_named_with_its_line_before_anything_runs(tmp_path, capsys, old, new, message):
    (path := tmp_path / "s.toml").write_text(STUDY.replace(old, new), "utf-8")
    assert main([str(path), "--workers=1"]) == 2
    assert message in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [path]


def test_paths_count_from_the_study_and_failures_set_the_status(tmp_path):
    (tmp_path / "n.txt").write_text("6")
    (tmp_path / "own.py").write_text(
        "import voipfec\nns = voipfec.load()\n"
        "def f(n, file): return {'y': ns.RngSeedManager.GetRun() * int(open(file).read()) / n}"
    )
    (path := tmp_path / "s.toml").write_text(
        'scenario = "own.py:f"\nruns = 1\nfixed.file = "n.txt"\ngrid.n = [0, 2]'
    )
    assert main([str(path), "--workers=1"]) == 1
    assert pd.read_csv(tmp_path / "s-results/results.csv").values.tolist() == [[2, 1, 3]]
    assert "ZeroDivisionError" in (tmp_path / "s-results/report.html").read_text()


def test_the_terminal_shows_the_scored_loss_and_the_files_have_both(tmp_path, capsys):
    (path := tmp_path / "s.toml").write_text(STUDY, "utf-8")
    assert main([str(path), "--workers=1", "--no-report"]) == 0
    assert capsys.readouterr().out.split()[:4] == ["fec", "runs", "mos", "scored_loss_pct"]
    summary = pd.read_csv(tmp_path / "s-results/summary.csv")
    assert {"scored_loss_pct_low", "residual_loss_pct_low"} <= set(summary.columns)


def test_the_examples_read():
    paths = list((ROOT / "examples").glob("*.toml"))
    assert paths
    assert all(read_study(path).arguments()["grid"] for path in paths)
