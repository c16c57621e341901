"""What the batch machinery and the results file cost, measured on runs that compute next to nothing.

Usage: python benchmarks/batch_overhead.py [RUNS ...]
"""

import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from mafsal.batch import Job, OutputFolder, fingerprint, run_batch
from mafsal.store.entry import Entry
from mafsal.store.results import open_results
from mafsal.store.writer import write_results


def small_run(number: int, shared: np.ndarray) -> Entry:
    """About 1 kB of numbers that do not compress."""
    values = np.random.default_rng(number).normal(size=250).astype(np.float32) + float(shared[0])
    peaks = pd.DataFrame({"direction": ["X", "Y"], "peak_m": values[:2]})
    return Entry({"status": "ok"}, {"displacement_m": values}, {"peaks": peaks})


def measure(count: int, path: Path) -> str:
    # Workers cannot import from `__main__`, so this file is imported again under its own name.
    from batch_overhead import small_run

    shared = np.ones(125_000)
    jobs = [
        Job(f"run {n}", fingerprint(n), small_run, (n, shared), {"record": f"R{n}"}) for n in range(count)
    ]
    peak_mb = 0.0

    def note_memory(_: object = None) -> None:
        nonlocal peak_mb
        peak_mb = max(peak_mb, psutil.Process().memory_info().rss / 1e6)

    def watched(runs: Iterator[tuple[str, Entry]]) -> Iterator[tuple[str, Entry]]:
        for run in runs:
            note_memory()
            yield run

    with OutputFolder(path) as folder:
        run_s = run_batch(jobs, folder, workers=1, progress=note_memory).seconds
        start = time.perf_counter()
        empty: dict = {"inputs": {}, "buildings": {}, "suites": {}, "records": {}}
        write_results(folder.results_path, study=Entry(), runs=watched(folder.runs(jobs)), **empty)
        write_s = time.perf_counter() - start
    start = time.perf_counter()
    with OutputFolder(path) as folder:
        assert run_batch(jobs, folder).reused == count
    resume_s = time.perf_counter() - start
    start = time.perf_counter()
    with open_results(path) as results:
        assert len(results.runs) == count
    index_ms = 1000 * (time.perf_counter() - start)
    size_mb = folder.results_path.stat().st_size / 1e6
    times = f"{run_s:.1f} | {write_s:.1f} | {resume_s:.1f} | {index_ms:.0f}"
    return f"| {count} | {times} | {size_mb:.2f} | {peak_mb:.0f} |"


if __name__ == "__main__":
    print("| runs | run, s | write, s | resume, s | read index, ms | results.h5, MB | parent, MB |")
    print("|---|---|---|---|---|---|---|")
    for argument in sys.argv[1:] or ["200", "1000"]:
        with tempfile.TemporaryDirectory() as directory:
            print(measure(int(argument), Path(directory)), flush=True)
