"""One worker process, seen from outside: started afresh, watched, and replaced when it is worn or dead.

It is a new interpreter, as with multiprocessing's spawn, but one that does not import the caller's main
script. So a batch runs from a notebook, from a script with no `__main__` guard, and inside a Dask worker.
"""

from __future__ import annotations

import dataclasses
import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from mafsal.batch.child import GREETING
from mafsal.batch.job import FAILED, Outcome, Task, failed
from mafsal.store.atomic import write_error

# OpenSees's memory grows from run to run despite `wipe`.
RUNS_PER_PROCESS = 200
GROWTH_MB = 100.0

_START_LIMIT_S = 600.0
_POLL_S = 0.1
_LONGEST_POLL_S = 2.0
_LOG_END_BYTES = 1 << 19
_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMEXPR_NUM_THREADS",
)

# Before anything is imported, the pipes move off the standard descriptors and all output goes to the log.
_WORKER = """\
# Mafsal worker
import os, pickle, sys
requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
log = os.open("log", os.O_WRONLY | os.O_APPEND)
os.dup2(os.open(os.devnull, os.O_RDONLY), 0); os.dup2(log, 1); os.dup2(log, 2)
sys.path[:] = pickle.load(requests)
from mafsal.batch.child import serve
serve(requests, replies)
"""

# A worker stuck in C holds the GIL and cannot notice that its parent was killed. This process can, because
# the pipe that it reads then closes.
_GUARD = """\
# Mafsal worker's guard
import os, shutil, sys, time
os.read(0, 1)
try:
    getattr(os, "killpg", os.kill)(int(sys.argv[1]), 9)
except OSError:
    pass
time.sleep(0.2)
shutil.rmtree(sys.argv[2], ignore_errors=True)
"""


class StoppedError(Exception):
    """The run was abandoned on request."""


class Worker:
    """Runs tasks one after another, in a process that it keeps for as long as that is healthy."""

    def __init__(self) -> None:
        self._process: _Process | None = None

    def run(self, task: Task, stop: Callable[[], bool]) -> Outcome:
        """The outcome of `task`, whatever becomes of the process. Raises StoppedError once `stop()` holds."""
        if self._process and not self._process.is_alive():
            self.close()
        process = self._process = self._process or _Process()
        try:
            outcome = process.run(task, stop)
        except BaseException:
            self.close()
            raise
        if outcome.status == FAILED or process.is_worn():
            self.close()
        if process.exceeded_memory and process.runs > 1:
            # What earlier runs left behind must not count against this one.
            return self.run(task, stop)
        return outcome

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            process.close()


class _Process:
    def __init__(self) -> None:
        self.runs = 0
        self.exceeded_memory = False
        self._settled_mb = 0.0
        self._interpreter: psutil.Process | None = None
        self._guard: subprocess.Popen[bytes] | None = None
        self._requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._replies: queue.SimpleQueue[Any] = queue.SimpleQueue()
        environment = os.environ | dict.fromkeys(_THREAD_VARIABLES, "1")
        environment |= {"PYTHONIOENCODING": "utf-8:backslashreplace", "PYTHONHASHSEED": "0"}
        try:
            self._home = Path(tempfile.mkdtemp(prefix="mafsal-worker-"))
            self._log = self._home / "log"
            log = self._log.open("ab")
        except OSError as error:
            raise write_error(error, Path(error.filename or "the temporary folder")) from error
        with log:
            options = {"stdout": subprocess.PIPE, "stderr": log, "cwd": self._home, "env": environment}
            self._child = _start("-u", "-X", "faulthandler", "-c", _WORKER, **options)
        try:
            self._guard = _start("-I", "-S", "-c", _GUARD, str(self._child.pid), str(self._home))
            threading.Thread(target=self._converse, name="mafsal-worker-pipes", daemon=True).start()
        except BaseException:
            self.close()
            raise

    def run(self, task: Task, stop: Callable[[], bool]) -> Outcome:
        if self.runs:
            with suppress(OSError):
                os.truncate(self._log, 0)
        self.runs += 1
        self._requests.put(task)
        answer, seconds = self._wait(task, stop)
        if isinstance(answer, Outcome):
            if self.runs == 1:
                self._settled_mb = self._memory_mb()
            return dataclasses.replace(answer, log=self._read_log())
        self._kill()
        return failed(task, answer, seconds, self._read_log())

    def is_alive(self) -> bool:
        return self._child.poll() is None

    def is_worn(self) -> bool:
        return self.runs >= RUNS_PER_PROCESS or self._memory_mb() > self._settled_mb + GROWTH_MB

    def close(self) -> None:
        self._kill()
        self._requests.put(None)
        shutil.rmtree(self._home, ignore_errors=True)
        if self._guard:
            self._guard.kill()
            self._guard.communicate()

    def _wait(self, task: Task, stop: Callable[[], bool]) -> tuple[Outcome | str, float]:
        """The outcome, or the reason that there is none; and the seconds that the call has had."""
        began, seconds, clock = False, 0.0, time.monotonic()
        while True:
            try:
                reply = self._replies.get(timeout=_POLL_S)
            except queue.Empty:
                reply = None
            # Time spent suspended, with the lid closed or after Ctrl-Z, is not held against the run.
            before, clock = clock, time.monotonic()
            seconds += min(clock - before, _LONGEST_POLL_S)
            if isinstance(reply, Outcome | str):
                return reply, seconds
            if stop():
                raise StoppedError
            if isinstance(reply, int):
                began, seconds = True, 0.0
                # On Windows the child is a launcher, and the interpreter is another process.
                with suppress(psutil.Error):
                    self._interpreter = self._interpreter or psutil.Process(reply)
            elif isinstance(reply, Exception):
                return self._cause_of_death(), seconds
            elif not began and seconds > _START_LIMIT_S:
                return f"The worker process did not start within {_START_LIMIT_S:g} s.", seconds
            elif began and task.timeout_s is not None and seconds > task.timeout_s:
                return f"The run was stopped at its time limit of {task.timeout_s:g} s.", seconds
            elif began and task.memory_limit_mb is not None and self._memory_mb() > task.memory_limit_mb:
                self.exceeded_memory = True
                return f"The run was stopped at its memory limit of {task.memory_limit_mb:g} MB.", seconds

    def _converse(self) -> None:
        """Work the pipes. It has a thread of its own because they block, and on Windows cannot be polled."""
        requests, replies = self._child.stdin, self._child.stdout
        assert requests is not None and replies is not None
        try:
            with requests, replies:
                pickle.dump(_import_path(), requests)
                requests.flush()
                # Anything before the greeting was printed by the site's start-up files.
                if GREETING not in replies:
                    raise EOFError
                while (task := self._requests.get()) is not None:
                    pickle.dump(task, requests, protocol=5)
                    requests.flush()
                    while isinstance(reply := pickle.load(replies), int):
                        self._replies.put(reply)
                    self._replies.put(reply)
        except Exception as error:
            self._replies.put(error)

    def _cause_of_death(self) -> str:
        try:
            code = self._child.wait(timeout=30)
        except subprocess.TimeoutExpired:
            return "The worker process stopped answering."
        if code == -9:
            return "The worker process was killed, perhaps by the system for lack of memory."
        if code < 0:
            return f"The worker process crashed ({signal.strsignal(-code) or f'signal {-code}'})."
        return f"The worker process ended in mid-run with exit code {code}."

    def _memory_mb(self) -> float:
        with suppress(psutil.Error):
            if self._interpreter:
                return self._interpreter.memory_info().rss / 1e6
        return 0.0

    def _kill(self) -> None:
        if self._child.returncode is None:
            with suppress(OSError):
                if sys.platform == "win32":
                    self._child.kill()
                else:
                    os.killpg(self._child.pid, signal.SIGKILL)
            self._child.wait()

    def _read_log(self) -> str:
        try:
            with self._log.open("rb") as file:
                text = file.read(_LOG_END_BYTES)
                skipped = os.fstat(file.fileno()).st_size - 2 * _LOG_END_BYTES
                if skipped > 0:
                    file.seek(skipped, os.SEEK_CUR)
                    text += f"\n[{skipped} bytes left out]\n".encode()
                return (text + file.read(_LOG_END_BYTES)).decode("utf-8", "replace")
        except OSError as error:
            return f"[The log could not be read: {error.strerror}.]"


def _import_path() -> list[str]:
    """This process's import path, for one that works in another directory."""
    return [str(Path(entry).absolute()) for entry in sys.path]


def _start(*arguments: str, **options: Any) -> subprocess.Popen[bytes]:
    """Start Python out of the reach of the terminal's Ctrl-C, which is the parent's to handle."""
    options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, **options}
    if sys.platform == "win32":
        options["creationflags"] = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    else:
        options["start_new_session"] = True
    return subprocess.Popen([sys.executable, *arguments], stdin=subprocess.PIPE, **options)
