# SPDX-License-Identifier: GPL-2.0-only
"""A worker process: loads ns-3 once, and simulates in forks so that it outlives their crashes.

The built-in scenario puts ns-3's global state back, so one fork serves many runs. A user's
function may change anything, and gets a fork for each.
"""

import ctypes
import multiprocessing
import os
import signal
import sys
import tempfile
from multiprocessing.connection import Connection
from typing import IO

from . import jobs
from .messages import Reply, Request, Setup

_PR_SET_PDEATHSIG = 1
_QUOTED_CHARACTERS = 600


def _end_with(parent: int, how: signal.Signals) -> None:
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(how), 0, 0, 0)
    if os.getppid() != parent:
        os._exit(1)


def describe_end(code: int | None) -> str:
    if code is not None and code < 0:
        return f"crashed: {signal.strsignal(-code)} (signal {-code})"
    return f"crashed: exit status {code}"


def _simulate(setup: Setup, connection: Connection, errors: IO[bytes], parent: int) -> None:
    _end_with(parent, signal.SIGKILL)
    os.dup2(errors.fileno(), 2)
    # cppyy's handlers would hide the signal, or carry on in a damaged process.
    for name in ("SIGTERM", "SIGABRT", "SIGSEGV", "SIGBUS", "SIGILL", "SIGFPE"):
        signal.signal(signal.Signals[name], signal.SIG_DFL)
    while True:
        reply = jobs.perform(setup, connection.recv())
        sys.stdout.flush()
        sys.stderr.flush()
        ctypes.CDLL(None).fflush(None)
        connection.send(reply)


class _Fork:
    def __init__(self, setup: Setup) -> None:
        self._errors = tempfile.TemporaryFile(buffering=0)
        self._connection, theirs = multiprocessing.Pipe()
        self._process = multiprocessing.get_context("fork").Process(
            target=_simulate, args=(setup, theirs, self._errors, os.getpid())
        )
        self._process.start()
        theirs.close()

    def _take_errors(self) -> str:
        self._errors.seek(0)
        text = self._errors.read().decode(errors="replace")
        self._errors.seek(0)
        self._errors.truncate()
        return text

    def ask(self, request: Request) -> Reply:
        try:
            self._connection.send(request)
            reply: Reply = self._connection.recv()
        except (EOFError, OSError):
            self._process.join()
            last_words = " ".join(self._take_errors()[-_QUOTED_CHARACTERS:].split())
            return Reply(f"{describe_end(self._process.exitcode)} {last_words}".strip())
        print(self._take_errors(), end="", file=sys.stderr, flush=True)
        return reply

    def close(self) -> None:
        self._process.kill()
        self._process.join()
        self._process.close()
        self._connection.close()
        self._errors.close()


def _serve(connection: Connection) -> None:
    setup: Setup = connection.recv()
    sys.path += [path for path in setup.import_path if path not in sys.path]
    if os.path.isdir(setup.folder):  # A cluster's node may not have it.
        os.chdir(setup.folder)
    problem = ""
    try:
        jobs.warm_up(setup)
    except Exception as error:
        problem = f"a worker cannot load ns-3: {error}"
    fork = None
    while True:
        request: Request = connection.recv()
        if problem:
            connection.send(Reply(problem))
            continue
        fork = fork or _Fork(setup)
        reply = fork.ask(request)
        connection.send(reply)
        if reply.error or setup.scenario:
            fork.close()
            fork = None


def main(descriptor: int, parent: int) -> None:
    """The worker leads a process group, which also holds whatever a scenario starts."""

    def end(*_: object) -> None:
        os.killpg(os.getpid(), signal.SIGKILL)

    signal.signal(signal.SIGTERM, end)
    _end_with(parent, signal.SIGTERM)
    try:
        _serve(Connection(descriptor))
    except (EOFError, ConnectionError):
        end()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
