"""Running a batch of jobs."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Sequence

import psutil

from mafsal.batch.batch import Batch
from mafsal.batch.cluster import run_on_cluster
from mafsal.batch.folder import OutputFolder
from mafsal.batch.job import Job
from mafsal.batch.local import run_locally
from mafsal.batch.tally import BatchSummary, Progress
from mafsal.common.errors import InputError

_WORKER_BYTES = 500e6


def run_batch(
    jobs: Sequence[Job],
    folder: OutputFolder,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    memory_limit_mb: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> BatchSummary:
    """Run the jobs that have no result in `folder` yet, longest first, saving each as it ends.

    They run in `workers` processes (by default `default_workers()`), or else on all the workers of the Dask
    `scheduler`. A run that raises, crashes, or passes its time limit or `memory_limit_mb` is saved as
    `failed`, and the others go on. `progress` is called from this thread a few times a second.
    """
    folder._require_open(writable=True)
    if workers is not None and workers < 1:
        raise InputError(f"The number of workers is {workers}.", cure="Give 1 or more.")
    if memory_limit_mb is not None and not memory_limit_mb > 0:
        raise InputError(f"The memory limit is {memory_limit_mb:g} MB.", cure="Give a positive number.")
    for name, count in Counter(job.name for job in jobs).items():
        if count > 1:
            raise ValueError(f'{count} jobs are named "{name}".')
    batch = Batch(jobs, folder, memory_limit_mb, progress)
    if not batch.waiting:
        batch.report(0)
    elif scheduler is not None:
        run_on_cluster(batch, scheduler)
    else:
        run_locally(batch, min(workers or default_workers(), batch.waiting))
    return batch.tally.summary()


def default_workers() -> int:
    """One worker for each processor that this process may use, as far as the free memory allows."""
    processors = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min(processors, int(psutil.virtual_memory().available / _WORKER_BYTES)))
