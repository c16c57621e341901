"""A job, the form in which it travels to a worker, and what comes back."""

from __future__ import annotations

import json
import math
import pickle
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from mafsal.store.entry import Entry
from mafsal.store.run_file import pack_run
from mafsal.store.tables import value_kind

RESULT_STATUSES = ("ok", "collapsed", "not_converged")
FAILED = "failed"

# A stored run lists the attrs that came from its job, so that another job with the same key can replace them.
_LABELS = "labels"
_RESERVED = {"run", "key", "status", "seconds", "steps", "retries", "message", "log_tail", _LABELS}
_LOG_TAIL_CHARACTERS = 2000
# Python's report of a crash lists its modules and, from 3.14, the C stack. They would crowd OpenSees's last
# words out of the log's tail.
_CRASH_DETAILS = re.compile(r"^(?:Extension modules: |  Binary file ).*\n?", re.MULTILINE)


@dataclass(frozen=True, eq=False)
class Job:
    """One run: `function(*arguments)` in a worker process, in an empty working directory of its own.

    The function must be importable, and returns an Entry with the attr `status` (`ok`, `collapsed` or
    `not_converged`) and, if it likes, `steps`, `retries` and `message`. `key` is the fingerprint of all that
    affects that Entry. `attrs` label it, and win over the function's own. `cost` is in estimated seconds.
    """

    name: str
    key: str
    function: Callable[..., Entry]
    arguments: tuple[Any, ...] = field(default=(), repr=False)
    attrs: Mapping[str, Any] = field(default_factory=dict)
    cost: float = 1.0
    timeout_s: float | None = None

    def __post_init__(self) -> None:
        check_key(self.key)
        if not 0 <= self.cost < math.inf or not (self.timeout_s is None or self.timeout_s > 0):
            raise ValueError(f'The job "{self.name}" needs a finite cost and a positive time limit.')
        if reserved := _RESERVED.intersection(self.attrs):
            raise ValueError(f'The job "{self.name}" cannot set the attrs {", ".join(sorted(reserved))}.')
        for value in self.attrs.values():
            if value is not None:
                value_kind(value)
        name = getattr(self.function, "__qualname__", "")
        if self.function.__module__ == "__main__" or "<" in name:
            raise ValueError(
                f'Workers cannot import the function of the job "{self.name}". '
                "Define it at the top level of a module, not in the script or notebook that runs the batch."
            )


@dataclass(frozen=True)
class Task:
    """A job on its way to a worker. Only the process that runs the call unpickles it."""

    key: str
    attrs: dict[str, Any]
    call: bytes = field(repr=False)
    timeout_s: float | None
    memory_limit_mb: float | None

    @classmethod
    def of(cls, job: Job, memory_limit_mb: float | None) -> Task:
        call = pickle.dumps((job.function, job.arguments), protocol=5)
        return cls(job.key, dict(job.attrs), call, job.timeout_s, memory_limit_mb)


@dataclass(frozen=True)
class Outcome:
    """How a task ended. `content` is its run file, ready to be saved."""

    status: str
    message: str
    seconds: float
    content: bytes = field(repr=False)
    log: str = field(default="", repr=False)


def check_key(key: str) -> str:
    """Keys become file names, so only lower-case hex digests will do."""
    if not re.fullmatch("[0-9a-f]{8,128}", key):
        raise ValueError(f"A job's key must be a hex digest, such as `fingerprint` gives, not {key!r}.")
    return key


def labelled(entry: Entry, labels: Mapping[str, Any]) -> Entry:
    """`entry` with the attrs of a job in place of those of any earlier job."""
    replaced = {_LABELS, *labels, *json.loads(entry.attrs.get(_LABELS, "[]"))}
    own = {name: value for name, value in entry.attrs.items() if name not in replaced}
    names = json.dumps(list(labels), ensure_ascii=False, separators=(",", ":"))
    return Entry({**labels, **own, _LABELS: names}, entry.arrays, entry.tables)


def finished(task: Task, entry: Entry, seconds: float) -> Outcome:
    """The outcome of a function that returned `entry`."""
    if not isinstance(entry, Entry):
        raise TypeError(f"The job's function returned {type(entry).__name__}, not an Entry.")
    if entry.attrs.get("status") not in (*RESULT_STATUSES, FAILED):
        raise ValueError(f"The job's status is {entry.attrs.get('status')!r}, not one of {RESULT_STATUSES}.")
    attrs = {"steps": 0, "retries": 0, "message": "", **entry.attrs, "key": task.key, "seconds": seconds}
    content = pack_run(task.key, labelled(Entry(attrs, entry.arrays, entry.tables), task.attrs))
    return Outcome(attrs["status"], str(attrs["message"]), seconds, content)


def failed(task: Task, message: str, seconds: float, log: str = "") -> Outcome:
    """The outcome of a function that never returned."""
    message = _storable(message)
    tail = _CRASH_DETAILS.sub("", log)[-_LOG_TAIL_CHARACTERS:]
    attrs = {"status": FAILED, "message": message, "log_tail": _storable(tail)}
    return Outcome(FAILED, message, seconds, finished(task, Entry(attrs), seconds).content, log)


def _storable(text: str) -> str:
    return text.replace("\x00", "").encode("utf-8", "replace").decode("utf-8")
