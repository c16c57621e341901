"""The state of one batch, which the local pool and the cluster draw on alike."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Sequence

from mafsal.batch.folder import OutputFolder
from mafsal.batch.job import FAILED, Job, Outcome, Task
from mafsal.batch.tally import Failure, Progress, Tally


class Batch:
    """Hands out what is not yet done, longest first and once a key, and saves what comes back."""

    def __init__(
        self,
        jobs: Sequence[Job],
        folder: OutputFolder,
        memory_limit_mb: float | None,
        progress: Callable[[Progress], None] | None,
    ) -> None:
        self.tally = Tally(len(jobs))
        self._folder, self._memory_limit_mb, self._progress = folder, memory_limit_mb, progress
        self._lock = threading.Lock()
        self._by_key: dict[str, list[Job]] = {}
        for job in jobs:
            self._by_key.setdefault(job.key, []).append(job)
        missing = []
        for key, alike in self._by_key.items():
            if status := folder._finished_status(key):
                self.tally.reuse(status, len(alike))
            else:
                missing.append(alike[0])
                self.tally.expect(alike[0])
        self._waiting = deque(sorted(missing, key=lambda job: -job.cost))

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    def take(self) -> Task | None:
        """The next task. It is pickled only now, so that the parent holds a few at a time."""
        with self._lock:
            if not self._waiting:
                return None
            job = self._waiting.popleft()
        self.tally.begin(job)
        return Task.of(job, self._memory_limit_mb)

    def finish(self, task: Task, outcome: Outcome) -> None:
        alike = self._by_key[task.key]
        self._folder._save(alike[0], outcome)
        log = self._folder.log_path(alike[0])
        failures = [Failure(job.name, outcome.message, log) for job in alike if outcome.status == FAILED]
        self.tally.end(alike[0], outcome.status, outcome.seconds, len(alike), failures)

    def report(self, workers: int) -> None:
        if self._progress:
            self._progress(self.tally.progress(workers))
