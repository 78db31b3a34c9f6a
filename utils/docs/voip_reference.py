# SPDX-License-Identifier: GPL-2.0-only
"""Sphinx directives that write the reference from the built library, so that it cannot go stale."""

import re
import subprocess
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from docutils import nodes
from offered_names import log_components
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

import voipfec
from voipfec.scripting import Cpp

ROOT = Path(__file__).resolve().parents[2]
PREFIX = "ns3::voip::"

# Each option that takes a component, with the base class of its kinds.
FAMILIES = {
    "topology": "ns3::voip::Topology",
    "codec": "ns3::voip::Codec",
    "talk": "ns3::voip::TalkModel",
    "fec": "ns3::voip::FecScheme",
    "loss": "ns3::ErrorModel",
    "jitter": "ns3::voip::Impairment",
    "playout": "ns3::voip::PlayoutPolicy",
    "control": "ns3::voip::Controller",
    "conceal": "ns3::voip::Concealment",
}


def plain(text: object) -> str:
    return re.sub(r"([\\*`|_])", r"\\\1", str(text))


def code(text: object) -> str:
    return f"``{text}``" if str(text) else ""


def heading(title: str, underline: str) -> list[str]:
    return [title, underline * len(title), ""]


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    if listed := list(rows):
        yield from (".. list-table::", "   :header-rows: 1", "   :class: reference", "")
        for first, *others in (header, *listed):
            yield f"   * - {first}"
            yield from (f"     - {cell}" for cell in others)
        yield ""


def describe_values(checker: Cpp) -> str:
    """The choices or the range that a checker allows. A limit that is only the type's is none."""
    ns = voipfec.load()
    kind = str(checker.GetValueTypeName())
    if not checker.HasUnderlyingTypeInformation():
        return ""
    information = str(checker.GetUnderlyingTypeInformation())
    if "EnumValue" in kind:
        return ", ".join(map(code, information.split("|")))
    limits = re.fullmatch(r"\w+ (\S+?)(?:ns)?:(\S+?)(?:ns)?", information)
    if not limits:
        return ""
    least, most = map(float, limits.groups())

    def show(limit: float) -> str:
        if "TimeValue" in kind:
            return str(ns.voip.FormatTime(ns.NanoSeconds(max(round(limit), 0))))
        if "DoubleValue" in kind:
            return str(ns.voip.FormatAttribute(ns.DoubleValue(limit), checker))
        return str(round(limit))

    if most < 1e18 and most != 2**32 - 1:
        return f"{show(least)} to {show(most)}"
    return f"from {show(least)}" if 0 < least < most else ""


def attribute_row(name: object, attribute: Cpp) -> list[str]:
    value = attribute.initialValue.__deref__()
    default = str(voipfec.load().voip.FormatAttribute(value, attribute.checker))
    if default == "unset" or re.search(
        "Pointer|Address", str(attribute.checker.GetValueTypeName())
    ):
        default = ""
    return [code(name), code(default), describe_values(attribute.checker), plain(attribute.help)]


def kinds_of(family: str) -> Cpp:
    ns = voipfec.load()
    return ns.voip.ListComponents(ns.TypeId.LookupByName(family))


def components() -> Iterator[str]:
    for option, family in FAMILIES.items():
        yield from (f".. _kinds-{option}:", "", *heading(code(f"--{option}"), "-"))
        for kind in kinds_of(family):
            yield from (f".. _{option}-{kind.name}:", "", *heading(code(kind.name), "~"))
            yield from (f"{code(kind.type.GetName())}: {plain(kind.summary)}.", "")
            rows = (attribute_row(key.name, key.attribute) for key in kind.keys)
            yield from table(("Key", "Default", "Values", "Meaning"), rows)


def objects() -> Iterator[str]:
    """The trace sources of every class, and the attributes that are no component's keys."""
    ns = voipfec.load()
    kinds = [kind.type for family in FAMILIES.values() for kind in kinds_of(family)]
    types = map(ns.TypeId.GetRegistered, range(ns.TypeId.GetRegisteredN()))
    for name, each in sorted((str(each.GetName()), each) for each in types):
        if not name.startswith(PREFIX):
            continue
        has_keys = any(kind.GetUid() == each.GetUid() or kind.IsChildOf(each) for kind in kinds)
        attributes = [each.GetAttribute(i) for i in range(0 if has_keys else each.GetAttributeN())]
        sources = [each.GetTraceSource(i) for i in range(each.GetTraceSourceN())]
        if attributes or sources:
            yield from heading(code(name), "-")
            rows = (attribute_row(attribute.name, attribute) for attribute in attributes)
            yield from table(("Attribute", "Default", "Values", "Meaning"), rows)
            yield from table(
                ("Trace source", "Signature", "Fires when"),
                ((code(s.name), code(s.callback), plain(s.help)) for s in sources),
            )


def logs() -> Iterator[str]:
    folders: dict[str, list[str]] = {}
    for name, path in sorted(log_components().items(), key=lambda item: item[1]):
        folders.setdefault(str(path.parent.relative_to(ROOT)), []).append(code(name))
    rows = ((code(folder), ", ".join(names)) for folder, names in folders.items())
    yield from table(("Folder", "Log components"), rows)


def commands() -> Iterator[str]:
    def ask(*words: str) -> str:
        return subprocess.check_output([ROOT / "build/voip-fec", *words, "--help"], text=True)

    for name, summary in re.findall(r"^  (\w+)  +(.*)", ask(), re.M):
        yield from (f".. _command-{name}:", "", *heading(code(name), "-"), plain(summary), "")
        listed = ask(name).split("Program Options:")[1].split("General Arguments:")[0]
        options = re.findall(r"^ +(--\S+): +(.*?)(?: \[(\S*)\])?$", listed, re.M)
        rows = ((code(option), code(default), plain(text)) for option, text, default in options)
        yield from table(("Option", "Default", "Meaning"), rows)


def directive(write: Callable[[], Iterator[str]]) -> type[SphinxDirective]:
    class Generated(SphinxDirective):
        def run(self) -> list[nodes.Node]:
            return self.parse_text_to_nodes("\n".join(write()), allow_section_headings=True)

    return Generated


def setup(app: Sphinx) -> None:
    for write in (components, objects, logs, commands):
        app.add_directive(f"voip-{write.__name__}", directive(write))
