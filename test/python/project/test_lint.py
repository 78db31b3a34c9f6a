"""The project's own checks find the faults that they are for."""

import re

import check_includes
import check_std_headers
import pytest
from conftest import ROOT


@pytest.mark.parametrize(
    ("files", "fault"),
    [
        ({"model/base/voip-a.h": "", "helper/maps/b.cc": '#include "ns3/voip-a.h"'}, None),
        (
            {"helper/hops/voip-a.h": "", "helper/b.cc": '#include "ns3/voip-a.h"'},
            "helper/b.cc:1: helper may not include ns3/voip-a.h from hops",
        ),
        ({"helper/b.cc": '#include "hops/a.h"'}, "another folder's header"),
        ({"model/new/a.cc": ""}, "add the folder model/new"),
        ({"helper/voip-a.h": "#include <boost/any.hpp>"}, "a public header may not"),
        (
            {"helper/a.h": "", "helper/a.cc": '#include "b.h"', "helper/b.h": '#include "a.h"'},
            "a -> b -> a",
        ),
        (
            {
                "python/voipfec/a.py": "def f():\n    from .sub.b import g",
                "python/voipfec/sub/b.py": "from .. import a",
            },
            "voipfec.a -> voipfec.sub.b -> voipfec.a",
        ),
        ({f"helper/{number}.cc": "" for number in range(21)}, "helper has 21 sources"),
    ],
)
def test_the_layout_check(tmp_path, files, fault):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    found = list(check_includes.find_faults(tmp_path))
    assert [fault in each for each in found] == ([True] if fault else [])


@pytest.mark.parametrize(
    ("code", "missing"),
    [
        ("#include <vector>\nint n = std::count(a, b, 1);", {"count": "algorithm"}),
        ("#include <algorithm>\nint n = std::count(a, b, 1);", {}),
        ('// std::count\nauto text = "std::map";', {}),
        ("int n = 1'000; uint8_t m = 1'000;", {"uint32_t": "cstdint"}),
        ("std::string inherited;", {}),
        ("std::unheard_of x;", {"unheard_of": None}),
    ],
)
def test_the_check_of_standard_headers(tmp_path, code, missing):
    (tmp_path / "a.h").write_text("#include <string>\n")
    (source := tmp_path / "a.cc").write_text(code)
    assert check_std_headers.find_missing(source) == missing


def test_each_public_header_is_in_the_doxygen_group_of_its_folder():
    defined = re.findall(r"@defgroup (\S+)", (ROOT / "doc/groups.h").read_text())
    assert defined[1:] == [f"voip-{layer.split('/')[-1]}" for layer in check_includes.LAYERS]
    for layer, group in zip(check_includes.LAYERS, defined[1:], strict=True):
        for header in (ROOT / layer).glob("voip-*.h"):
            assert set(re.findall(r"@ingroup (\S+)", header.read_text())) == {group}, header
