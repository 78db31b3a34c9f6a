# SPDX-License-Identifier: GPL-2.0-only
"""Runs requests on this machine's cores."""

import multiprocessing
import os
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import wait

from .messages import Reply, Request, Setup
from .worker import describe_end

# They would change results without being parameters.
_HIDDEN_VARIABLES = ("NS_ATTRIBUTE_DEFAULT", "NS_GLOBAL_VALUE")


class Worker:
    """A fresh interpreter: it has none of the caller's ns-3 state, and never runs its script."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self._start()

    def _start(self) -> None:
        self._connection, theirs = multiprocessing.Pipe()
        environment = {k: v for k, v in os.environ.items() if k not in _HIDDEN_VARIABLES}
        environment["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, sys.path))
        environment["PYTHONHASHSEED"] = "0"  # The order of a scenario's sets
        for name in ("VOIPFEC_NS3", "VOIPFEC_CACHE"):  # The worker changes folder.
            if environment.get(name):
                environment[name] = os.path.abspath(environment[name])
        arguments = [f"{__package__}.worker", str(theirs.fileno()), str(os.getpid())]
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", *arguments],
                stdin=subprocess.DEVNULL,
                env=environment,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
            )
        self.send(self.setup)

    def fileno(self) -> int:
        return self._connection.fileno()

    def send(self, message: Setup | Request) -> None:
        with suppress(ConnectionError):  # receive() reports it.
            self._connection.send(message)

    def receive(self) -> Reply:
        try:
            reply: Reply = self._connection.recv()
        except (EOFError, ConnectionError):
            self.close()
            reply = Reply(f"the worker {describe_end(self._process.returncode)}")
            self._start()
        return reply

    def close(self) -> None:
        if self._process.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
        self._connection.close()


class LocalPool:
    def __init__(self, setup: Setup, size: int) -> None:
        self._workers = [Worker(setup) for _ in range(size)]

    def map(self, requests: Sequence[Request]) -> Iterator[tuple[int, Reply]]:
        waiting = enumerate(requests)
        busy: dict[int, tuple[Worker, int]] = {}

        def feed(worker: Worker) -> None:
            if job := next(waiting, None):
                worker.send(job[1])
                busy[worker.fileno()] = (worker, job[0])

        for worker in self._workers:
            feed(worker)
        while busy:
            ready = wait(list(busy))
            worker, index = busy.pop(next(each for each in busy if each in ready))
            reply = worker.receive()
            feed(worker)  # It simulates while the caller stores.
            yield index, reply

    def close(self) -> None:
        for worker in self._workers:
            worker.close()
