"""The README's code, run as it stands."""

import re
import subprocess
import sys

from conftest import PROGRAM, ROOT

README = (ROOT / "README.md").read_text()


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", README, re.M | re.S)


def call(*words, cwd):
    done = subprocess.run(words, cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_commands(tmp_path):
    (tmp_path / "build").symlink_to(PROGRAM.parent)
    lines = [line for block in blocks("sh") for line in block.splitlines()]
    for line in lines:
        if line.startswith("make "):
            assert re.search(rf"^{line.split()[1]}:", (ROOT / "Makefile").read_text(), re.M)
        else:
            assert "mos" in call("sh", "-c", line, cwd=tmp_path).lower(), line
    assert len(lines) > 5


def test_the_python(tmp_path):
    (code,) = blocks("python")
    check = "assert calls.mos[0] > 4 and len(table) == 30"
    call(sys.executable, "-c", code + check, cwd=tmp_path)


def test_the_cpp(tmp_path):
    """The lines take the place of the call in the first example."""
    (code,) = blocks("cpp")
    example = (ROOT / "examples/voip-fec-first-call.cc").read_text()
    network, _ = example.split("    // The call:")
    ends = "auto alice = nodes.Get(0);\nauto bob = nodes.Get(2);\n"
    (tmp_path / "main.cc").write_text(f"{network}{ends}{code}Simulator::Destroy();\n}}\n")
    build = PROGRAM.parent
    modules = ("voip-fec", "internet", "point-to-point", "network", "core")
    links = [f"-L{build}", f"-Wl,-rpath,{build}", *(f"-lns3-{name}" for name in modules)]
    call("c++", "-std=c++17", f"-I{build}/include", "main.cc", *links, cwd=tmp_path)
    assert 3.5 < float(call("./a.out", cwd=tmp_path)) < 4.5


def test_the_links_lead_to_files():
    for name in ("README.md", "CONTRIBUTING.md", "CHANGELOG.md"):
        targets = re.findall(r"\]\((?!https?:)(.*?)\)", (ROOT / name).read_text())
        assert [target for target in targets if not (ROOT / target).exists()] == []


def test_the_readme_leads_to_every_part_of_the_manual():
    linked = set(re.findall(r"\]\(doc/([\w-]+)", README))
    assert {page.parent.name for page in ROOT.glob("doc/*/*.rst")} - linked == set()
