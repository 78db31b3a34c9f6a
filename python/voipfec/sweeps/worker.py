# SPDX-License-Identifier: GPL-2.0-only
"""A worker process: loads ns-3 once, and simulates in forks so that it outlives their crashes.

The built-in scenario puts ns-3's global state back, so one fork serves many runs. A user's
function may change anything, and gets a fork for each. The worker then compiles what that fork had
to, so that the next one need not.
"""

import ctypes
import gc
import multiprocessing
import os
import signal
import sys
import tempfile
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from multiprocessing.connection import Connection
from typing import IO, Any

from .. import _precompile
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


def _answer(
    work: Callable[[Any], object], connection: Connection, errors: IO[bytes], parent: int
) -> None:
    _end_with(parent, signal.SIGKILL)
    os.dup2(errors.fileno(), 2)
    # cppyy's handlers would hide the signal, or carry on in a damaged process.
    for name in ("SIGTERM", "SIGABRT", "SIGSEGV", "SIGBUS", "SIGILL", "SIGFPE"):
        signal.signal(signal.Signals[name], signal.SIG_DFL)
    while True:
        reply = work(connection.recv())
        sys.stdout.flush()
        sys.stderr.flush()
        ctypes.CDLL(None).fflush(None)
        connection.send(reply)


class _Fork:
    """A copy of this process, which does `work` on what it is sent."""

    def __init__(self, work: Callable[[Any], object]) -> None:
        self._errors = tempfile.TemporaryFile(buffering=0)
        self._connection, theirs = multiprocessing.Pipe()
        self._process = multiprocessing.get_context("fork").Process(
            target=_answer, args=(work, theirs, self._errors, os.getpid())
        )
        self._process.start()
        theirs.close()

    def _take_errors(self) -> str:
        self._errors.seek(0)
        text = self._errors.read().decode(errors="replace")
        self._errors.seek(0)
        self._errors.truncate()
        return text

    def ask(self, question: object) -> tuple[Any, str]:
        """The answer, and what was printed to standard error. Raises ChildProcessError."""
        try:
            self._connection.send(question)
            return self._connection.recv(), self._take_errors()
        except (EOFError, OSError):
            self._process.join()
            last_words = " ".join(self._take_errors()[-_QUOTED_CHARACTERS:].split())
            end = describe_end(self._process.exitcode)
            raise ChildProcessError(f"{end} {last_words}".strip()) from None

    def close(self) -> None:
        self._process.kill()
        self._process.join()
        self._process.close()
        self._connection.close()
        self._errors.close()


def _perform(
    setup: Setup, known: set[_precompile.Step], request: Request
) -> tuple[Reply, list[_precompile.Step]]:
    reply = jobs.perform(setup, request)
    return reply, [step for step in _precompile.take_steps() if step not in known]


def _compile(steps: list[_precompile.Step]) -> None:
    """Tries them in a fork first, so that one which fails leaves no mark on the worker."""
    sound = []
    with closing(_Fork(_precompile.is_harmless)) as fork, suppress(ChildProcessError):
        sound = [step for step in steps if fork.ask(step) == (True, "")]
    for step in sound:
        with suppress(Exception):
            _precompile.repeat(step)
    _precompile.take_steps()
    gc.freeze()  # Or each fork's collector would copy every page that has an object.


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
    known = set(_precompile.take_steps())
    steps: list[_precompile.Step] = []
    while True:
        request: Request = connection.recv()
        if problem:
            connection.send(Reply(problem))
            continue
        if steps:
            known.update(steps)
            _compile(steps)
        fork = fork or _Fork(partial(_perform, setup, known))
        try:
            (reply, steps), errors = fork.ask(request)
            print(errors, end="", file=sys.stderr, flush=True)
        except ChildProcessError as crash:
            reply, steps = Reply(str(crash)), []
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
