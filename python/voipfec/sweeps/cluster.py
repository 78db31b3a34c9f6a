# SPDX-License-Identifier: GPL-2.0-only
"""Runs requests on a Dask cluster.

Each of Dask's threads drives a worker process of its own, as ns-3 has one simulator for a
process, and a crash must not take Dask's worker down.
"""

import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any

from .local import Worker
from .messages import Reply, Request, SettingError, Setup

_workers: dict[int, Worker] = {}  # By thread


def _perform(request: Request, setup: Setup) -> Reply:
    worker = _workers.get(threading.get_ident())
    if worker is None or worker.setup.token != setup.token:
        if worker:
            worker.close()
        worker = _workers[threading.get_ident()] = Worker(setup)
    worker.send(request)
    return worker.receive()


def _release(token: str) -> None:
    for thread, worker in list(_workers.items()):
        if worker.setup.token == token:
            _workers.pop(thread, worker).close()


class DaskPool:
    def __init__(self, setup: Setup, scheduler: str | None, client: Any) -> None:  # noqa: ANN401
        try:
            self._dask = import_module("distributed")
        except ImportError:
            raise SettingError(
                "scheduler", "a scheduler needs Dask: install voipfec[dask]"
            ) from None
        self._setup = setup
        self._owns_client = client is None
        self._futures: dict[Any, int] = {}
        try:
            self._client = client or self._dask.Client(scheduler, set_as_default=False)
        except (OSError, ValueError) as error:
            raise SettingError("scheduler", f"scheduler={scheduler!r}: {error}") from None

    def map(self, requests: Sequence[Request]) -> Iterator[tuple[int, Reply]]:
        futures = self._client.map(_perform, list(requests), setup=self._setup, pure=False)
        self._futures = {future: index for index, future in enumerate(futures)}
        for future in self._dask.as_completed(futures, loop=self._client.loop):
            try:
                reply = future.result()
            except Exception as error:
                reply = Reply(f"Dask failed: {type(error).__name__}: {error}")
            yield self._futures.pop(future), reply
            future.release()

    def close(self) -> None:
        with suppress(OSError, RuntimeError):  # The cluster may be gone.
            self._client.cancel(list(self._futures))
            self._client.run(_release, self._setup.token, on_error="ignore")
        if self._owns_client:
            self._client.close()
