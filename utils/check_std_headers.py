# SPDX-License-Identifier: GPL-2.0-only
"""Checks that C++ files include the standard headers whose names they use.

Which standard headers come along with ns-3's changes with each release of ns-3 and of the compiler,
so a file that builds here may not build there. A source may rely on its own header.
"""

import argparse
import re
import sys
from pathlib import Path

NAMES = {
    "algorithm": """adjacent_find all_of any_of binary_search clamp copy copy_if copy_n count
        count_if equal fill fill_n find find_if find_if_not for_each generate generate_n
        is_permutation is_sorted is_sorted_until
        lower_bound max max_element min min_element minmax minmax_element none_of nth_element
        partition_point remove remove_if replace replace_if reverse rotate shuffle sort
        stable_partition stable_sort transform unique upper_bound""",
    "array": "array",
    "bitset": "bitset",
    "cctype": "isalpha isupper toupper",
    "cerrno": "errno",
    "charconv": "from_chars to_chars",
    "chrono": "chrono",
    "cmath": """abs acos asin atan2 ceil cos erfc exp expm1 floor fmax fmod hypot isfinite isinf
        isnan ldexp llround log log10 log1p log2 lround nan pow remainder rint round sin sqrt
        HUGE_VAL""",
    "complex": "complex polar",
    "cstddef": "ptrdiff_t size_t",
    "cstdint": "uint32_t",
    "cstdio": "fclose fgets fprintf printf remove rename snprintf tmpfile",
    "cstdlib": "abort getenv abs exit free",
    "cstring": "memcmp memcpy strerror",
    "ctime": "clock clock_t tm time",
    "deque": "deque",
    "exception": "current_exception exception exception_ptr rethrow_exception",
    "filesystem": "filesystem",
    "fstream": "ifstream ofstream",
    "functional": "function greater plus",
    "initializer_list": "initializer_list",
    "iomanip": "get_time quoted setfill setprecision setw",
    "ios": "fixed hex ios left streamoff streamsize uppercase",
    "iostream": "cerr cin clog cout",
    "istream": "istream",
    "iterator": "back_inserter distance end input_iterator_tag next prev size",
    "limits": "numeric_limits",
    "list": "list",
    "locale": "locale",
    "map": "map multimap",
    "memory": "make_shared make_unique shared_ptr unique_ptr",
    "new": "bad_alloc",
    "numeric": "accumulate gcd inner_product iota",
    "optional": "nullopt optional",
    "ostream": "flush ostream",
    "random": "bernoulli_distribution minstd_rand mt19937 uniform_real_distribution",
    "set": "set",
    "sstream": "istringstream ostringstream",
    "stdexcept": "invalid_argument out_of_range",
    "streambuf": "streambuf",
    "string": "basic_string getline stod stoi stoll stoull string to_string u16string",
    "string_view": "string_view string_view_literals u16string_view",
    "system_error": "errc error_code",
    "tuple": "get tie tuple",
    "type_traits": "decay_t enable_if_t is_arithmetic is_floating_point is_same is_same_v",
    "unordered_map": "unordered_map",
    "utility": "declval exchange get in_place make_pair move pair swap",
    "vector": "vector",
}
HEADERS = {
    name: [header for header, names in NAMES.items() if name in names.split()]
    for name in " ".join(NAMES.values()).split()
}
NOT_CODE = re.compile(r"""//.*|/\*[\s\S]*?\*/|R"\([\s\S]*?\)"|"(?:\\.|[^"\\\n])*"|'(?:\\.|.)'""")


def find_names(text: str) -> set[str]:
    code = NOT_CODE.sub("", text)
    names = {*re.findall(r"\bstd::(\w+)", code), *re.findall(r"\b(?:errno|HUGE_VAL)\b", code)}
    if re.search(r"\bu?int\d+_t\b|\bU?INT\d+_M(AX|IN)\b", code):
        names.add("uint32_t")  # It stands for all the fixed-width integers.
    return names


def find_missing(path: Path) -> dict[str, str | None]:
    """Each name that lacks its header, with that header if NAMES has it."""
    text, own = path.read_text(encoding="utf-8"), path.with_suffix(".h")
    seen = text + "\n" + (own.read_text(encoding="utf-8") if own.exists() else "")
    included = set(re.findall(r"^#include <(\w+)>", seen, re.M))
    return {
        name: HEADERS[name][0] if name in HEADERS else None
        for name in sorted(find_names(text))
        if included.isdisjoint(HEADERS.get(name, []))
    }


def add_includes(path: Path, headers: set[str]) -> None:
    """Puts them after the first include. clang-format then moves them to their place."""
    lines = "".join(f"#include <{header}>\n" for header in sorted(headers))
    text = path.read_text(encoding="utf-8")
    first = re.search(r"^#include.*\n|^(?=namespace)", text, re.M)
    at = first.end() if first else 0
    path.write_text(text[:at] + lines + text[at:], encoding="utf-8")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fix", action="store_true", help="add the includes")
    parser.add_argument("files", nargs="+", type=Path)
    options = parser.parse_args()
    faults = []
    for path in sorted(options.files, key=lambda file: file.suffix != ".h"):
        if options.fix and (headers := set(filter(None, find_missing(path).values()))):
            add_includes(path, headers)
        faults += [
            f"{path}: include <{header}> for {name}; make format does that"
            if header
            else f"{path}: add std::{name} to NAMES in utils/check_std_headers.py"
            for name, header in find_missing(path).items()
        ]
    print("\n".join(faults) or "standard headers: each file includes those that it uses")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
