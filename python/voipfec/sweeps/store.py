# SPDX-License-Identifier: GPL-2.0-only
"""The SQLite file of finished runs, which is only added to. See doc/reference/results.rst."""

import json
import sqlite3
from collections.abc import Iterator
from pathlib import Path

from .messages import Record

FILE_NAME = "runs.sqlite"
FORMAT = 1
_APPLICATION_ID = 0x56464543  # "VFEC"
_TABLES = (
    """CREATE TABLE runs (
    options TEXT NOT NULL,
    origin TEXT NOT NULL,
    run INTEGER NOT NULL,
    rows TEXT NOT NULL,
    seconds REAL NOT NULL,
    ended TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP,
    PRIMARY KEY (options, origin, run))""",
    """CREATE TABLE failures (
    options TEXT NOT NULL,
    origin TEXT NOT NULL,
    run INTEGER NOT NULL,
    error TEXT NOT NULL,
    ended TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP)""",
)

Key = tuple[str, str]  # The columns options and origin


def make_key(options: Record, origin: Record) -> Key:
    return json.dumps(options, sort_keys=True), json.dumps(origin, sort_keys=True)


class Store:
    def __init__(self, folder: Path | None) -> None:
        """Without a folder, the runs are kept in memory."""
        path = folder / FILE_NAME if folder else ":memory:"
        try:
            self._db = sqlite3.connect(path, timeout=60, isolation_level=None)
            try:
                self._prepare(str(path))
            except BaseException:
                self._db.close()
                raise
        except sqlite3.Error as error:
            raise ValueError(f"{path} cannot be used as a store of runs: {error}") from None

    def _number(self, query: str) -> int:
        return int(self._db.execute(query).fetchone()[0])

    def _prepare(self, path: str) -> None:
        count_tables = "SELECT count(*) FROM sqlite_master"
        if not self._number(count_tables):
            self._db.execute("BEGIN IMMEDIATE")
            if not self._number(count_tables):  # Another sweep may have been quicker.
                for table in _TABLES:
                    self._db.execute(table)
                self._db.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
                self._db.execute(f"PRAGMA user_version = {FORMAT}")
            self._db.execute("COMMIT")
        if self._number("PRAGMA application_id") != _APPLICATION_ID:
            raise ValueError(f"{path} is another program's database: choose another folder")
        if (found := self._number("PRAGMA user_version")) > FORMAT:
            raise ValueError(
                f"{path} has format {found}, and this release reads up to {FORMAT}: upgrade voipfec"
            )

    def add(self, key: Key, run: int, rows: list[Record], seconds: float) -> None:
        self._db.execute(
            "INSERT OR IGNORE INTO runs (options, origin, run, rows, seconds) VALUES (?,?,?,?,?)",
            (*key, run, json.dumps(rows), seconds),
        )

    def add_failure(self, key: Key, run: int, error: str) -> None:
        self._db.execute(
            "INSERT INTO failures (options, origin, run, error) VALUES (?,?,?,?)",
            (*key, run, error.encode(errors="replace").decode()),
        )

    def runs(self, key: Key) -> dict[int, list[Record]]:
        found = self._db.execute("SELECT run, rows FROM runs WHERE options=? AND origin=?", key)
        return {run: json.loads(rows) for run, rows in found}

    def other_origins(self, key: Key) -> list[Record]:
        """Where else runs with these options have come from."""
        query = "SELECT DISTINCT origin FROM runs WHERE options=? AND origin!=?"
        return [json.loads(origin) for (origin,) in self._db.execute(query, key)]

    def everything(self) -> Iterator[tuple[Record, Record, int, list[Record]]]:
        query = "SELECT options, origin, run, rows FROM runs ORDER BY origin, options, run"
        for options, origin, run, rows in self._db.execute(query):
            yield json.loads(options), json.loads(origin), run, json.loads(rows)

    def close(self) -> None:
        self._db.close()
