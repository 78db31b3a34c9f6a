# SPDX-License-Identifier: GPL-2.0-only
"""What a sweep and its workers say to each other."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any, Protocol

Record = dict[str, Any]


class SettingError(ValueError):
    """Bad input. `name` is the setting or option at fault, so a study file can give its line."""

    def __init__(self, name: str, message: str) -> None:
        super().__init__(message)
        self.name = name

    def __reduce__(self) -> tuple[type, tuple[str, str]]:
        return type(self), (self.name, str(self))


def unknown(name: str, what: str, known: Iterable[str]) -> SettingError:
    names = {each.lower(): each for each in known}
    close = get_close_matches(name.lower(), names, 1)
    hint = f"did you mean {names[close[0]]!r}?" if close else f"use {', '.join(names.values())}"
    return SettingError(name, f"{name!r} is not {what}: {hint}")


@dataclass(frozen=True)
class Setup:
    """The same for every run of a sweep."""

    token: str
    folder: str  # Relative paths count from here.
    import_path: tuple[str, ...]
    scenario: bytes | None


@dataclass(frozen=True)
class Request:
    options: bytes  # Pickled, as they may hold objects that only the user's code defines
    run: int | None  # None asks for a check of the options.


@dataclass
class Reply:
    error: str = ""
    culprit: str = ""  # The option that a check refused, if it can tell
    rows: list[Record] = field(default_factory=list)
    config: Record = field(default_factory=dict)  # From a check: options with their defaults
    origin: Record = field(default_factory=dict)  # The versions, the build and the input files
    seconds: float = 0.0


class Pool(Protocol):
    def map(self, requests: Sequence[Request]) -> Iterator[tuple[int, Reply]]:
        """Each request's index and reply, as they end."""

    def close(self) -> None: ...
