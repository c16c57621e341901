"""What a worker process does: take a task, run it in an empty directory, answer, and again."""

from __future__ import annotations

import os
import pickle
import shutil
import tempfile
import time
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

from mafsal.batch.job import Task, finished
from mafsal.common.errors import MafsalError

GREETING = b"Mafsal worker ready\n"


def serve(requests: BinaryIO, replies: BinaryIO) -> None:
    """Answer each task with this process's id as its call begins, and then with an Outcome or a message."""

    def reply(message: Any) -> None:
        pickle.dump(message, replies, protocol=5)
        replies.flush()

    # When memory runs out, Linux should end a worker rather than the process that saves the results.
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("800", encoding="ascii")
    home = Path.cwd()
    replies.write(b"\n" + GREETING)
    replies.flush()
    while True:
        try:
            task: Task = pickle.load(requests)
        except EOFError:
            return
        scratch = None
        answer: Any
        try:
            scratch = tempfile.mkdtemp(prefix="run-", dir=home)
            os.chdir(scratch)
            function, arguments = pickle.loads(task.call)
            reply(os.getpid())
            start = time.perf_counter()
            entry = function(*arguments)
            answer = finished(task, entry, time.perf_counter() - start)
        except BaseException as error:
            traceback.print_exc()
            answer = _describe(error)
        os.chdir(home)
        if scratch:
            shutil.rmtree(scratch, ignore_errors=True)
        reply(answer)
        task = function = arguments = entry = answer = None  # type: ignore[assignment]


def _describe(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "The run ran out of memory."
    if isinstance(error, MafsalError):
        return str(error)
    return " ".join(f"{type(error).__name__}: {error}".split())
