"""The build files agree with each other, and the installed package can be used."""

import re
import runpy
import subprocess

from conftest import PROGRAM, ROOT

WAF = runpy.run_path(ROOT / "wscript")


def call(*words):
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def cmake_calls(command):
    """The arguments of each call of a command at the top level of sources.cmake."""
    text = (ROOT / "utils/cmake/sources.cmake").read_text()
    return [found.split() for found in re.findall(rf"^{command}\((.*?)\)", text, re.M | re.S)]


def test_waf_and_cmake_take_the_same_files():
    globs = {name.removeprefix("voip_"): rest for name, *rest in cmake_calls("voip_glob")}
    assert globs.pop("example_sources") == ["examples/*.cc"]
    assert 'ant_glob("*.cc")' in (ROOT / "examples/wscript").read_text()
    assert globs == WAF["FILES"]


def test_no_source_file_is_left_out():
    taken = {path for globs in WAF["FILES"].values() for glob in globs for path in ROOT.glob(glob)}
    programs = {ROOT / "test/test-runner.cc", ROOT / "test/receive-rtp.cc"}
    for folder in ("model", "helper", "cli", "test"):
        assert set((ROOT / folder).rglob("*.cc")) - taken <= programs


def test_public_headers_differ_in_name():
    names = [path.name for glob in WAF["FILES"]["headers"] for path in ROOT.glob(glob)]
    assert len(names) == len(set(names)) > 0


def test_every_build_needs_the_same_modules():
    assert ["voip_ns3_modules", *WAF["MODULES"]] in cmake_calls("set")
    named = re.findall(r"\$\{lib([\w-]+)\}", (ROOT / "CMakeLists.txt").read_text())
    assert set(named) == {"voip-fec", *WAF["MODULES"]}


def test_waf_and_cmake_have_the_same_optional_parts():
    libraries = {name: tuple(rest) for name, *rest in cmake_calls("voip_optional_library")}
    modules = {name: rest for name, *rest in cmake_calls("voip_optional_modules")}
    assert (libraries, modules) == (WAF["OPTIONAL_LIBRARIES"], WAF["OPTIONAL_MODULES"])


def test_test_py_knows_every_example():
    listed = runpy.run_path(ROOT / "test/examples-to-run.py")["cpp_examples"]
    names = {command.split()[0] for command, _, _ in listed}
    assert names == {path.stem for path in ROOT.glob("examples/*.cc")}


def test_an_outside_project_uses_the_installed_package(tmp_path, program):
    call("cmake", "--install", PROGRAM.parent, "--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "moved prefix")
    version = program("--version").stdout
    assert call(prefix / "bin/voip-fec", "--version") == version

    example = "voip-fec-first-call"
    (tmp_path / "main.cc").write_bytes((ROOT / f"examples/{example}.cc").read_bytes())
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.16)\n"
        "project(study CXX)\n"
        "find_package(voip-fec 0.1 REQUIRED)\n"  # As written for the first release.
        f"find_package(voip-fec {version.split()[1]} EXACT REQUIRED)\n"
        "add_executable(study main.cc)\n"
        "target_link_libraries(study PRIVATE voip-fec::voip-fec)\n"
    )
    call("cmake", "-S", tmp_path, "-B", tmp_path / "out", "-GNinja", f"-Dvoip-fec_ROOT={prefix}")
    call("cmake", "--build", tmp_path / "out")
    assert call(tmp_path / "out/study") == call(PROGRAM.parent / example) != ""
    program.require("lte")  # It is a library of its own.
    assert "are valid" in call(prefix / "bin/voip-fec", "run", "--topology=lte", "--dry-run")


def test_the_program_has_the_allocator_that_was_found():
    cache = (PROGRAM.parent / "CMakeCache.txt").read_text()
    found = "VOIP_WITH_TCMALLOC:BOOL=ON" in cache and "VOIP_TCMALLOC_LIBRARY-NOTFOUND" not in cache
    assert ("libtcmalloc" in call("ldd", PROGRAM)) == found


def test_only_targets_that_say_so_install_pesq():
    def installs_pesq(target):
        planned = call("make", "-C", ROOT, "--dry-run", target)
        lists = set(re.findall(r"install .* -r (\S+)", planned))
        return any(re.search(r"^(pesq|-r)", (ROOT / name).read_text(), re.M) for name in lists)

    assert [name for name in ("test", "lint", "format", "docs") if installs_pesq(name)] == []
    assert not installs_pesq("calibrate")
    assert installs_pesq("figure-li")
