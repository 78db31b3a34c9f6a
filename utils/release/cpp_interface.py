# SPDX-License-Identifier: GPL-2.0-only
"""Describes the public headers as C++ that compiles only while they offer the same.

Each class gets a subclass, which overrides its virtual functions and names its other members with
their types. The record is compiled and never run.
"""

import subprocess
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from clang.cindex import AccessSpecifier, Cursor, CursorKind, Diagnostic, Index, TranslationUnit

PREAMBLE = """\
#include <type_traits>
#include <utility>
template <typename F, typename Signature> constexpr bool CALLS = false;
template <typename F, typename R, typename... A>
constexpr bool CALLS<F, R(A...)> = std::is_invocable_r_v<R, F, A...>;
template <typename From, typename To> constexpr bool GIVES = std::is_convertible_v<From, To>;
template <typename Is, typename Was> constexpr bool HOLDS = GIVES<Is&, const Was&>;
using std::declval;"""

CLASSES = (CursorKind.CLASS_DECL, CursorKind.STRUCT_DECL)
FUNCTIONS = (CursorKind.FUNCTION_DECL, CursorKind.CXX_METHOD, CursorKind.FUNCTION_TEMPLATE)
ALIASES = (CursorKind.TYPE_ALIAS_DECL, CursorKind.TYPEDEF_DECL)


def short(spelling: str) -> str:
    return spelling.replace("ns3::voip::", "").replace(" &", "&").replace(" *", "*")


def has(cursor: Cursor, kind: CursorKind) -> bool:
    return any(child.kind == kind for child in cursor.get_children())


def parameter_types(function: Cursor) -> list[str]:
    return [short(parameter.type.spelling) for parameter in function.get_arguments()]


def argument_lists(function: Cursor) -> Iterator[list[str]]:
    """The parameters' types, and again without each one that has a default."""
    types = parameter_types(function)
    yield types
    for parameter in reversed(list(function.get_arguments())):
        if not any(token.spelling == "=" for token in parameter.get_tokens()):
            return
        types = types[:-1]
        yield types


def use_function(function: Cursor, scope: str, overloaded: bool) -> Iterator[str]:
    name, result = function.spelling, short(function.result_type.spelling)
    member = function.kind == CursorKind.CXX_METHOD and not function.is_static_method()
    this = [f"{'const ' * function.is_const_method()}{scope}&"] if member else []
    forms = list(argument_lists(function))
    if not overloaded:
        # By its address, as Simulator::Schedule takes it. A new overload would break that.
        signature = f"{result}({', '.join(this + forms.pop(0))})"
        yield f"static_assert(CALLS<decltype(&{scope}::{name}), {signature}>);"
    for types in forms:
        target = f"declval<{this[0]}>()." if member else f"{scope}::"
        arguments = ", ".join(f"declval<{each}>()" for each in types)
        yield f"static_assert(GIVES<decltype({target}{name}({arguments})), {result}>);"


def use_members(members: list[Cursor], scope: str, overloads: Counter[str]) -> Iterator[str]:
    """What is neither a class nor a template."""
    for member in members:
        name = f"{scope}::{member.spelling}"
        if member.kind in (CursorKind.FUNCTION_DECL, CursorKind.CXX_METHOD):
            if not member.is_deleted_method():
                yield from use_function(member, scope, overloads[member.spelling] > 1)
        elif member.kind in (CursorKind.FIELD_DECL, CursorKind.VAR_DECL):
            yield f"static_assert(HOLDS<decltype({name}), {short(member.type.spelling)}>);"
        elif member.kind in ALIASES:
            yield f"static_assert(sizeof({name}*));"
        elif member.kind == CursorKind.ENUM_DECL:
            for value in member.get_children():
                if value.kind == CursorKind.ENUM_CONSTANT_DECL:
                    owner = name if member.is_scoped_enum() else scope
                    yield f"static_assert(GIVES<decltype({owner}::{value.spelling}), {name}>);"


def find_overridable(cursor: Cursor) -> dict[str, Cursor]:
    """The virtual functions that a class introduces, and the inherited ones that are still pure."""
    found: dict[str, Cursor] = {}
    for child in cursor.get_children():
        if child.kind == CursorKind.CXX_BASE_SPECIFIER:
            inherited = find_overridable(child.referenced).items()
            found |= {key: each for key, each in inherited if each.is_pure_virtual_method()}
        elif child.kind == CursorKind.CXX_METHOD and child.is_virtual_method():
            found.pop(child.displayname, None)
            if not any(
                has(child, kind)
                for kind in (CursorKind.CXX_OVERRIDE_ATTR, CursorKind.CXX_FINAL_ATTR)
            ):
                found[child.displayname] = child
    return found


def use_class(cursor: Cursor) -> Iterator[str]:
    name = short(cursor.type.spelling)
    children = list(cursor.get_children())
    overloads = Counter(child.spelling for child in children if child.kind in FUNCTIONS)
    overloads["operator="] += 1  # The compiler declares one too.
    public = [child for child in children if child.access_specifier == AccessSpecifier.PUBLIC]
    protected = [
        child
        for child in children
        if child.access_specifier == AccessSpecifier.PROTECTED
        and not (child.kind == CursorKind.CXX_METHOD and child.is_virtual_method())
    ]
    subclass = "Use" + name.replace("::", "")
    yield f"struct {subclass} : {name} {{ using Self = voip::{name}; using Sub = {subclass};"
    for method in find_overridable(cursor).values():
        declared = f"{method.spelling}({', '.join(parameter_types(method))})"
        const = " const" * method.is_const_method()
        yield f"{short(method.result_type.spelling)} {declared}{const} override;"
    for template in dict.fromkeys(c.spelling for c in public if c.kind == FUNCTIONS[2]):
        yield f"using Self::{template};"
    yield "static void Use() { static_assert(!std::is_abstract_v<Sub>);"
    for child in public:
        if child.kind == CursorKind.CXX_BASE_SPECIFIER:
            yield f"static_assert(GIVES<Self*, {child.referenced.type.spelling}*>);"
        elif child.kind == CursorKind.CONSTRUCTOR and not (
            child.is_deleted_method() or cursor.is_abstract_record()
        ):
            for types in argument_lists(child):
                yield f"static_assert(std::is_constructible_v<{', '.join(['Self', *types])}>);"
    yield from use_members(public, "Self", overloads)
    yield from use_members(protected, "Sub", overloads)
    yield "}"
    for child in public:
        if child.kind in CLASSES and child.is_definition():
            yield from use_class(child)
    yield "};"


def find_declarations(parent: Cursor, scope: str = "") -> Iterator[tuple[str, Cursor]]:
    """All that is declared in ns3::voip and below, each with its namespace."""
    for child in parent.get_children():
        if child.kind == CursorKind.NAMESPACE:
            yield from find_declarations(child, f"{scope}::{child.spelling}")
        elif child.kind == CursorKind.LINKAGE_SPEC:
            yield from find_declarations(child, scope)
        elif scope.startswith("::ns3::voip") and child.semantic_parent.kind not in CLASSES:
            yield scope.removeprefix("::ns3::"), child


def describe(include: Path) -> Iterator[str]:
    """The lines of the record, for the headers that a build has linked into `include`."""
    built_in = subprocess.check_output(["c++", "-print-file-name=include"], text=True).strip()
    unit = Index.create().parse(
        include / "ns3/voip-fec-module.h",
        ["-xc++", "-std=c++17", f"-I{include}", f"-isystem{built_in}"],
        options=TranslationUnit.PARSE_DETAILED_PROCESSING_RECORD,
    )
    if errors := [str(each) for each in unit.diagnostics if each.severity >= Diagnostic.Error]:
        raise RuntimeError("\n".join(errors))

    yield from (f'#include "ns3/{path.name}"' for path in sorted(include.glob("ns3/voip-*.h")))
    yield PREAMBLE
    for macro in unit.cursor.get_children():
        name = macro.spelling
        if macro.kind == CursorKind.MACRO_DEFINITION and name[:5] == "VOIP_" and name[-2:] != "_H":
            yield f"#ifndef {name}\n#error {name}\n#endif"
    declared = list(find_declarations(unit.cursor))
    overloads = Counter(each.spelling for _, each in declared if each.kind in FUNCTIONS)
    for namespace in dict.fromkeys(scope for scope, _ in declared):
        yield f"namespace ns3::{namespace}::released {{"
        for each in (cursor for scope, cursor in declared if scope == namespace):
            if each.kind in (CursorKind.FUNCTION_TEMPLATE, CursorKind.CLASS_TEMPLATE):
                yield f"using {namespace}::{each.spelling};"
            elif each.kind in CLASSES and each.is_definition():
                yield from use_class(each)
            else:
                yield from use_members([each], namespace, overloads)
        yield "}"
