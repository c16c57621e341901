"""Calls that this process shares with worker processes, where it has many that are worth sending."""

from __future__ import annotations

import pickle
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Self

import cloudpickle

from mafsal.batch.job import FAILED, Task
from mafsal.batch.worker import StoppedError, Worker
from mafsal.common.errors import MafsalError
from mafsal.store.entry import Entry
from mafsal.store.run_file import unpack_run

_ANY_KEY = "0" * 8
_POLL_S = 0.02
_EARLY_HELPERS = 3


class SharedCalls:
    """Up to `helpers` workers take the calls as they are added, and `results` makes those that are left.

    Use it in a `with` block. A call that fails in a worker is made again here, so that its error is raised
    as if nothing were shared. The function is as a `Job`'s.
    """

    def __init__(self, function: Callable[..., Entry], helpers: int) -> None:
        self._function, self._helpers = function, helpers
        self._arguments: list[tuple[Any, ...]] = []
        self._waiting: deque[int] = deque()
        self._done: dict[int, Entry] = {}
        self._threads: list[threading.Thread] = []
        self._all_added, self._abandoned = threading.Event(), threading.Event()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._abandoned.set()
        self._wait_for_helpers()

    def add(self, *arguments: Any) -> None:
        """The arguments must not be changed afterwards."""
        self._arguments.append(arguments)
        self._waiting.append(len(self._arguments) - 1)
        # A worker takes seconds to start, so there is one for every two calls that wait.
        self._start_helpers(len(self._waiting) // 2, None)

    def warm_up(self, prepare: Callable[[], Entry]) -> None:
        """Start the first workers now, and have each call `prepare`, while this process has other work."""
        self._start_helpers(_EARLY_HELPERS, prepare)

    def _start_helpers(self, count: int, prepare: Callable[[], Entry] | None) -> None:
        while len(self._threads) < min(self._helpers, count):
            self._threads.append(threading.Thread(target=self._help, args=(prepare,), name="mafsal-helper"))
            self._threads[-1].start()

    def results(self) -> list[Entry]:
        """What each call returned, in the order of adding."""
        while (index := self._take()) is not None:
            self._done[index] = self._function(*self._arguments[index])
        self._wait_for_helpers()
        return [
            self._done[index] if index in self._done else self._function(*arguments)
            for index, arguments in enumerate(self._arguments)
        ]

    def _take(self) -> int | None:
        try:
            return self._waiting.popleft()
        except IndexError:
            return None

    def _wait_for_helpers(self) -> None:
        self._all_added.set()
        for thread in self._threads:
            thread.join()

    def _help(self, prepare: Callable[[], Entry] | None) -> None:
        worker = Worker()
        with suppress(StoppedError, MafsalError, OSError, pickle.PicklingError, TypeError):
            if prepare:
                self._send(worker, prepare, ())
            while not self._abandoned.is_set():
                if (index := self._take()) is None:
                    if self._all_added.wait(_POLL_S):
                        break
                elif entry := self._send(worker, self._function, self._arguments[index]):
                    self._done[index] = entry
        worker.close()

    def _send(
        self, worker: Worker, function: Callable[..., Entry], arguments: tuple[Any, ...]
    ) -> Entry | None:
        # A figure holds functions that plain pickle refuses.
        task = Task(_ANY_KEY, {}, cloudpickle.dumps((function, arguments)), None, None)
        outcome = worker.run(task, self._abandoned.is_set)
        return None if outcome.status == FAILED else unpack_run(outcome.content)
