"""Running a batch on this machine."""

from __future__ import annotations

import threading
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from mafsal.batch.batch import Batch
from mafsal.batch.worker import Worker

_REPORT_EVERY_S = 0.25


def run_locally(batch: Batch, workers: int) -> None:
    """Give each worker process a thread that feeds it and saves its results, while this one reports."""
    stop = threading.Event()

    def feed() -> None:
        worker = Worker()
        try:
            while not stop.is_set() and (task := batch.take()):
                batch.finish(task, worker.run(task, stop.is_set))
        finally:
            worker.close()

    with ThreadPoolExecutor(workers, thread_name_prefix="mafsal-worker") as threads:
        try:
            batch.report(workers)
            feeding = {threads.submit(feed) for _ in range(workers)}
            while feeding:
                ended, feeding = wait(feeding, _REPORT_EVERY_S, FIRST_EXCEPTION)
                for future in ended:
                    future.result()
                batch.report(workers)
        finally:
            stop.set()
