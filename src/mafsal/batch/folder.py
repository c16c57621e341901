"""The output folder: its lock, its saved runs and their logs."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from itertools import count
from pathlib import Path
from typing import Self

import filelock

from mafsal.batch.job import FAILED, RESULT_STATUSES, Job, Outcome, check_key, labelled
from mafsal.common.errors import InputError, MafsalError
from mafsal.common.notices import notice
from mafsal.store.atomic import HeldError, is_partial, replacing, write_error, write_file
from mafsal.store.entry import Entry
from mafsal.store.owned import file_digest
from mafsal.store.results import RESULTS_FILE, DamagedResultsError, Results, open_results
from mafsal.store.run_file import is_intact, pack_run, run_status, unpack_run

_MARKER = ".mafsal-output"
_MARKER_TEXT = b"Mafsal writes its results in this folder.\n"
_LOCK = ".mafsal-lock"
_RESULTS_DIGEST = ".mafsal-results"
# What file managers leave in a folder that its owner sees as empty.
_CLUTTER = {_LOCK, ".DS_Store", "Thumbs.db", "desktop.ini", ".directory"}


class OutputFolder:
    """Where a study's runs are saved, each under its key. Use it in a `with` block.

    Entering takes the folder's lock, which the system releases however the process ends. A folder that holds
    something else is refused. With `read_only`, nothing is created, locked or changed.
    """

    def __init__(self, path: str | os.PathLike[str], *, read_only: bool = False) -> None:
        self.path = Path(path).absolute()
        self.read_only = read_only
        self.results_path = self.path / RESULTS_FILE
        self.logs = self.path / "logs"
        self._runs = self.path / "runs"
        self._resources: ExitStack | None = None
        self._earlier: Results | None = None
        self._earlier_names: dict[str, str] = {}

    def __enter__(self) -> Self:
        with ExitStack() as resources:
            try:
                self._refuse_if_foreign()
                if self.read_only:
                    resources.callback(self._close_earlier)
                    self._open_earlier()
                else:
                    self._lock(resources)
                    self._take_over()
            except OSError as error:
                raise write_error(error, self.path) from error
            self._resources = resources.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        resources, self._resources = self._resources, None
        if resources:
            resources.close()

    def has(self, key: str) -> bool:
        """Whether there is a finished, intact result for `key`. A failed run is none."""
        self._require_open()
        return self._read(key) is not None or self._from_earlier(key) is not None

    def load(self, job: Job | str) -> Entry | None:
        """The saved run of a job, failed or not; None if there is none.

        Given a Job, the Entry carries that job's attrs. Given only a key, it carries those of the job that
        computed it, which may have had another name.
        """
        self._require_open()
        key = job if isinstance(job, str) else job.key
        content = self._read(key)
        entry = unpack_run(content) if content else self._from_earlier(key)
        if entry is None and (content := self._read(key, failed=True)):
            entry = unpack_run(content)
        return entry if entry is None or isinstance(job, str) else labelled(entry, job.attrs)

    def runs(self, jobs: Iterable[Job]) -> Iterator[tuple[str, Entry]]:
        """The name and saved run of each job, one at a time, as `write_results` takes them."""
        for job in jobs:
            entry = self.load(job)
            if entry is None:
                raise InputError(f'the run "{job.name}" is missing.', self._runs, cure="Run the study again.")
            yield job.name, entry

    def copy_edited_results(self) -> None:
        """Before the results file is replaced: keep a copy, if it has changed since `record_results`."""
        self._require_open(writable=True)
        written, _ = self._recorded_results()
        if written and file_digest(self.results_path) not in (written, None):
            copies = (self.path / f"results.edited-{number}.h5" for number in count(1))
            copy = next(path for path in copies if not path.exists())
            with replacing(copy) as target, self.results_path.open("rb") as source:
                shutil.copyfileobj(source, target)
            notice(f"{RESULTS_FILE} had changed since Mafsal wrote it, and is kept as {copy.name}.")

    def record_results(self, contents: str = "") -> None:
        """Note the results file's digest just after it was written, and a fingerprint of its `contents`."""
        note = f"{file_digest(self.results_path) or ''} {contents}"
        write_file(self.path / _RESULTS_DIGEST, note.encode("ascii"))

    def results_hold(self, contents: str) -> bool:
        """Whether the results file was written with these `contents`, and is unchanged."""
        written, held = self._recorded_results()
        return held == contents and written == file_digest(self.results_path)

    def _recorded_results(self) -> tuple[str, str]:
        try:
            written, _, contents = (self.path / _RESULTS_DIGEST).read_text(encoding="ascii").partition(" ")
        except (OSError, ValueError):
            return "", ""
        return written, contents

    def log_path(self, job: Job) -> Path:
        """Where the log of `job` is, if it failed or printed anything."""
        readable = re.sub(r"[^\w.+-]+", "_", job.name).encode()[:100].decode(errors="ignore").strip("._")
        # The digest tells apart the names that read alike, also on disks that ignore letter case.
        digest = hashlib.sha256(job.name.encode("utf-8", "surrogatepass")).hexdigest()[:8]
        return self.logs / f"{readable}-{digest}.log"

    def _finished_status(self, key: str) -> str | None:
        """The status of the result for `key`, found without unpacking its arrays."""
        content = self._read(key)
        return run_status(content) if content else None

    def _save(self, job: Job, outcome: Outcome) -> None:
        """Keep the outcome of a run. Several threads may do so at once, for different keys."""
        is_failure = outcome.status == FAILED
        self._keep(self._run_path(job.key, failed=is_failure), outcome.content)
        if not is_failure:
            _remove(self._run_path(job.key, failed=True))
        log = f"{outcome.log}\n{job.name} failed: {outcome.message}\n".lstrip() if is_failure else outcome.log
        if log.strip():
            self._keep(self.log_path(job), log.encode("utf-8", "replace"))
        else:
            _remove(self.log_path(job))

    def _keep(self, path: Path, content: bytes) -> None:
        """Write a run or its log. If the rename stays refused, it goes straight into a spare file.

        A spare run that is cut short fails its checksum, and so is never taken for a whole one.
        """
        try:
            write_file(path, content)
            _remove(_spare(path))
        except HeldError:
            try:
                _spare(path).write_bytes(content)
            except OSError as error:
                raise write_error(error, path) from error

    def _require_open(self, *, writable: bool = False) -> None:
        if self._resources is None:
            raise MafsalError("An OutputFolder must be used inside its `with` block.")
        if writable and self.read_only:
            raise MafsalError(f"{self.path} was opened read-only.")

    def _run_path(self, key: str, *, failed: bool = False) -> Path:
        return self._runs / f"{check_key(key)}{'.failed' if failed else ''}.h5"

    def _read(self, key: str, *, failed: bool = False) -> bytes | None:
        usual = self._run_path(key, failed=failed)
        for path in (_spare(usual), usual):
            try:
                content = path.read_bytes()
            except FileNotFoundError:
                continue
            except OSError as error:
                raise InputError(f"cannot be read: {error.strerror}.", path) from error
            if is_intact(key, content):
                return content
        return None

    def _refuse_if_foreign(self) -> None:
        if not self.path.exists():
            return
        cure = "Choose a new or empty folder for the results."
        if not self.path.is_dir():
            raise InputError("this is a file, not a folder.", self.path, cure=cure)
        names = sorted(p.name for p in self.path.iterdir() if p.name not in _CLUTTER and not is_partial(p))
        if RESULTS_FILE in names:
            try:
                open_results(self.results_path).close()
            except HeldError:
                raise
            except InputError as error:
                if not (isinstance(error, DamagedResultsError) and _MARKER in names):
                    raise InputError(error.cause, error.file, cure=cure) from error
        elif names and _MARKER not in names:
            listed = ", ".join(names[:3]) + (", …" if len(names) > 3 else "")
            raise InputError(
                f"the folder holds files that are not Mafsal's ({listed}).", self.path, cure=cure
            )

    def _lock(self, resources: ExitStack) -> None:
        self.path.mkdir(parents=True, exist_ok=True)
        lock = filelock.FileLock(self.path / _LOCK, timeout=0, thread_local=False)
        try:
            resources.enter_context(lock)
        except filelock.Timeout:
            cure = "Wait for it to end, or choose another folder."
            raise InputError("another Mafsal run is using this folder.", self.path, cure=cure) from None

    def _take_over(self) -> None:
        if not (self.path / _MARKER).exists():
            with replacing(self.path / _MARKER) as file:
                file.write(_MARKER_TEXT)
        for folder in (self.path, self._runs, self.logs):
            for leftover in filter(is_partial, folder.glob(".*")):
                _remove(leftover)
        # results.h5 may be about to be replaced by one with fewer runs, so it must be no run's only copy.
        try:
            self._open_earlier()
            for key in self._earlier_names:
                if self._read(key) is None and (entry := self._from_earlier(key)):
                    self._keep(self._run_path(key), pack_run(key, entry))
        finally:
            self._close_earlier()

    def _open_earlier(self) -> None:
        if not self.results_path.exists():
            return
        with suppress(DamagedResultsError):
            self._earlier = open_results(self.results_path)
            for run in self._earlier.runs.to_dict("records"):
                if run.get("status") in RESULT_STATUSES and isinstance(run.get("key"), str):
                    with suppress(ValueError):
                        self._earlier_names[check_key(run["key"])] = run["run"]

    def _close_earlier(self) -> None:
        if self._earlier:
            self._earlier.close()
        self._earlier, self._earlier_names = None, {}

    def _from_earlier(self, key: str) -> Entry | None:
        if self._earlier is None or key not in self._earlier_names:
            return None
        try:
            entry = self._earlier.run(self._earlier_names[key])
            return Entry(entry.attrs, dict(entry.arrays), dict(entry.tables))
        except DamagedResultsError:
            return None


def _spare(path: Path) -> Path:
    return path.with_suffix(f".spare{path.suffix}")


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
