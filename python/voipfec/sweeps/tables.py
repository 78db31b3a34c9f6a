# SPDX-License-Identifier: GPL-2.0-only
"""Makes the tidy frame, and writes frames as CSV."""

import json
import os
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

import pandas as pd

from ..commands import records_to_frame
from .messages import Record
from .store import FILE_NAME, Store


def tidy(parameters: Record, run: int, rows: Iterable[Record]) -> list[Record]:
    """A parameter keeps its name; a result that has the same gets the suffix _result."""
    head = {**parameters, "run": run}
    return [head | {f"{k}_result" if k in head else k: v for k, v in row.items()} for row in rows]


def read_store(folder: str | os.PathLike[str]) -> pd.DataFrame:
    """Every stored run, from any version: its options, `origin`, `run` and results."""
    if not (Path(folder) / FILE_NAME).is_file():
        raise ValueError(f"{folder} has no {FILE_NAME}: give the folder that was a sweep's `out`")
    with closing(Store(Path(folder))) as store:
        stored = list(store.everything())
    blank = dict.fromkeys(name for options, *_ in stored for name in options)
    records = []
    for options, origin, run, rows in stored:
        records += tidy(blank | options | {"origin": json.dumps(origin)}, run, rows)
    return records_to_frame(records)


def _as_text(value: object) -> object:
    """Spreadsheets run a cell that starts like a formula, unless an apostrophe is in front."""
    if isinstance(value, str) and (
        value.startswith(("\t", "\r")) or value.lstrip().startswith(("=", "+", "-", "@"))
    ):
        return f"'{value}"
    return value


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    safe = frame.copy()
    safe.attrs = {}
    for name in safe.select_dtypes(exclude=["number", "bool"]):
        safe[name] = safe[name].map(_as_text)
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    # With CRLF as the line's end, a lone CR in a label is quoted too.
    safe.rename(columns=_as_text).to_csv(partial, index=False, lineterminator="\r\n")
    partial.replace(path)
