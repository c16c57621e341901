"""Small jobs for the tests of batches. Workers import this module, so it stays light."""

import ctypes
import errno
import io
import os
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from mafsal.batch import Job, OutputFolder, fingerprint, run_batch
from mafsal.store.entry import Entry
from mafsal.store.results import open_results
from mafsal.store.writer import write_results

PATIENCE_S = 180
TESTS = Path(__file__).resolve().parent
_hoard = []


def sample_jobs(count=6, gate=None, held=()):
    """Oscillators of different periods, dearest first. Those in `held` wait at the `gate` folder."""
    return [
        Job(
            name=f"Şişli/oscillator {number}",
            key=fingerprint("oscillator", number),
            function=oscillate,
            arguments=(0.2 + 0.1 * number, str(gate) if number in held else None),
            attrs={"building": "Şişli", "record": f"R{number}", "scale": 1.0},
            cost=count - number,
        )
        for number in range(count)
    ]


def job(function, *arguments, name=None, **options):
    name = name or function.__name__
    return Job(name, fingerprint(name, repr(arguments)), function, arguments, **options)


def oscillate(period_s, gate=None):
    if gate:
        # The file's name tells the test which process to watch or kill.
        Path(gate, f"{os.getpid()}.pid").touch()
        wait_until(Path(gate, "open").exists)
    time_s = np.linspace(0, 2, 201)
    history = np.exp(-0.1 * np.pi / period_s * time_s) * np.sin(2 * np.pi / period_s * time_s)
    return Entry(
        {"status": "ok", "steps": 200, "pid": os.getpid(), "at": time.time()},
        {"displacement_m": history.astype(np.float32)},
        {"peaks": pd.DataFrame({"direction": ["+X", "-X"], "peak_m": [history.max(), history.min()]})},
    )


def ends_as(status):
    return Entry({"status": status, "message": "as asked", "pid": os.getpid()})


def talks():
    print("from Python: kiriş")
    os.write(2, b"from descriptor 2 \xfe\x00\n")
    if sys.platform != "win32":
        ctypes.CDLL(None).printf(b"from C, with no line end")
    return ends_as("ok")


def floods():
    os.write(1, b"first\n" + b"x" * 5_000_000 + b"\nlast\n")
    return ends_as("ok")


def raises():
    print("last words")
    raise ArithmeticError("singular matrix")


def segfaults():
    print("last words")
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    ctypes.string_at(0)


def exits_from_c():
    print("last words")
    (ctypes.cdll.msvcrt if sys.platform == "win32" else ctypes.CDLL(None)).exit(0)


def hangs_in_c(gate=None):
    """Holds the GIL, as OpenSees does, so that no thread of this process can step in."""
    print("last words")
    if gate:
        Path(gate, f"{os.getpid()}.pid").write_text(str(Path.cwd()), encoding="utf-8")
    if sys.platform == "win32":
        ctypes.PyDLL("kernel32").Sleep(2000 * PATIENCE_S)
    ctypes.PyDLL(None).sleep(2 * PATIENCE_S)


def leaks(megabytes, seconds=0.0):
    print("last words")
    _hoard.append(np.ones(megabytes * 125_000))
    time.sleep(seconds)
    return ends_as("ok")


def looks_around():
    import threadpoolctl

    found = len(list(Path.cwd().iterdir()))
    Path("recorder.out").write_text("1 2 3", encoding="utf-8")
    threads = max((pool["num_threads"] for pool in threadpoolctl.threadpool_info()), default=1)
    return Entry({"status": "ok", "cwd": str(Path.cwd()), "found": found, "threads": threads})


def run_and_write(jobs, path, **options):
    with OutputFolder(path) as folder:
        summary = run_batch(jobs, folder, **options)
        empty = {"inputs": {}, "buildings": {}, "suites": {}, "records": {}}
        write_results(folder.results_path, study=Entry(), runs=folder.runs(jobs), **empty)
    return summary


def numbers(path):
    """Every number of a folder's results file that must not depend on how it was run."""
    with open_results(path) as results:
        runs = {name: results.run(name) for name in results.runs["run"]}
        return [
            (name, run.attrs["status"], run.attrs["steps"], fingerprint(run.arrays, run.tables))
            for name, run in runs.items()
        ]


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"{condition} never held")
        time.sleep(0.05)
    return value


def waiting_at(gate):
    """The ids of the processes that have come to the gate."""
    return [int(path.stem) for path in Path(gate).glob("*.pid")]


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def python_environment():
    """The environment in which another Python can import this module."""
    return os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, [str(TESTS), os.getenv("PYTHONPATH")]))}


def fill_disk_after(monkeypatch, free_bytes):
    """Make the files that Mafsal creates from now on share `free_bytes` of disk."""
    real_open = Path.open

    class Crowded(io.FileIO):
        def write(self, data):
            nonlocal free_bytes
            if free_bytes <= 0:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            written = super().write(data[:free_bytes])
            free_bytes -= written
            return written

    def crowded_open(path, mode="r", *arguments, **options):
        if mode == "x+b":
            return io.BufferedRandom(Crowded(path, "x+"))
        return real_open(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", crowded_open)


def square(number, parent, folder):
    """The parent waits for a worker's first call, so that both take part however slowly the worker starts."""
    if os.getpid() != parent:
        (folder / "begun").touch()
    wait_until((folder / "begun").exists)
    if number < 0:
        raise ValueError("a negative number")
    return Entry({"status": "ok", "process": os.getpid()}, {"square": np.array([number**2])})
