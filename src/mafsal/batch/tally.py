"""How far a batch has come, and how it ended."""

from __future__ import annotations

import threading
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from mafsal.batch.job import FAILED, Job


@dataclass(frozen=True)
class Progress:
    """A batch at one moment. `done` includes the `failed` and the `reused`.

    `fraction` is the share done of the work that this batch had to compute, by cost. `remaining_s` is None
    while a cluster has no `workers`.
    """

    total: int
    done: int
    failed: int
    reused: int
    workers: int
    fraction: float
    elapsed_s: float
    remaining_s: float | None


@dataclass(frozen=True)
class Failure:
    """A run that gave no result."""

    name: str
    message: str
    log: Path


@dataclass(frozen=True)
class BatchSummary:
    """`counts` has every job by status, the `reused` too. The summaries of several rounds add up with `+`."""

    counts: dict[str, int] = field(default_factory=dict)
    reused: int = 0
    seconds: float = 0.0
    failures: tuple[Failure, ...] = ()

    @property
    def total(self) -> int:
        return sum(self.counts.values())

    @property
    def failed(self) -> int:
        return self.counts.get(FAILED, 0)

    def __add__(self, other: BatchSummary) -> BatchSummary:
        counts = dict(Counter(self.counts) + Counter(other.counts))
        failures = self.failures + other.failures
        return BatchSummary(counts, self.reused + other.reused, self.seconds + other.seconds, failures)


class Tally:
    """The running account of a batch, which any thread may add to."""

    def __init__(self, total: int) -> None:
        self._lock = threading.Lock()
        self._start = time.monotonic()
        self._total = total
        self._counts: Counter[str] = Counter()
        self._reused = 0
        self._failures: list[Failure] = []
        self._running: dict[Job, float] = {}
        self._cost = self._waiting_cost = self._measured_cost = self._measured_s = 0.0

    def reuse(self, status: str, count: int) -> None:
        self._counts[status] += count
        self._reused += count

    def expect(self, job: Job) -> None:
        self._cost += job.cost
        self._waiting_cost += job.cost

    def begin(self, job: Job) -> None:
        with self._lock:
            self._waiting_cost -= job.cost
            self._running[job] = time.monotonic()

    def end(self, job: Job, status: str, seconds: float, count: int, failures: Sequence[Failure]) -> None:
        """Record that `job` has ended, and so have `count` jobs in all that share its key."""
        with self._lock:
            del self._running[job]
            self._counts[status] += count
            self._failures += failures
            if status != FAILED:
                self._measured_cost += job.cost
                self._measured_s += seconds

    def progress(self, workers: int) -> Progress:
        with self._lock:
            now = time.monotonic()
            # The costs give the proportions, and the finished runs the speed of this machine.
            pace = self._measured_s / self._measured_cost if self._measured_cost and self._measured_s else 1.0
            # A run that overstays its estimate is still not done.
            left = [max(job.cost - (now - at) / pace, 0.05 * job.cost) for job, at in self._running.items()]
            cost_left = max(self._waiting_cost, 0.0) + sum(left)
            done = self._counts.total()
            if done == self._total:
                fraction, remaining_s = 1.0, 0.0
            else:
                fraction = max(1 - cost_left / self._cost, 0.0) if self._cost else done / self._total
                remaining_s = pace * max([cost_left / max(workers, 1), *left])
            return Progress(
                total=self._total,
                done=done,
                failed=self._counts[FAILED],
                reused=self._reused,
                workers=workers,
                fraction=fraction,
                elapsed_s=now - self._start,
                remaining_s=remaining_s if workers or done == self._total else None,
            )

    def summary(self) -> BatchSummary:
        failures = tuple(sorted(self._failures, key=lambda failure: failure.name))
        return BatchSummary(dict(self._counts), self._reused, time.monotonic() - self._start, failures)
