"""Reading results.h5."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, Self, TypeVar, cast

import h5py
import pandas as pd

from mafsal.common.errors import InputError, MafsalError, suggest
from mafsal.store import versions
from mafsal.store.atomic import HeldError
from mafsal.store.entry import Entry
from mafsal.store.groups import read_array, read_attrs, read_entry, read_table
from mafsal.store.names import escape, unescape

RESULTS_FILE = "results.h5"
_PARTS = ("study", "inputs", "buildings", "suites", "records", "runs", "index")
_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"

Value = TypeVar("Value")


class DamagedResultsError(InputError):
    """A results file is cut short or fails its checksums."""


def open_results(path: str | os.PathLike[str]) -> Results:
    """Open a results file, or the one in an output folder. Use it in a `with` block."""
    return Results(Path(path, RESULTS_FILE) if Path(path).is_dir() else Path(path))


class Results:
    """An open results file. Nothing is read until it is asked for, so ask before closing it.

    `versions` gives the version of Mafsal and of each library that wrote the file, by name.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._file = _open(path)
        try:
            with self._reading():
                attrs = read_attrs(self._file)
                self.format_version = _check_format(attrs, path)
                if not all(part in self._file for part in _PARTS):
                    raise _damaged(path)
        except BaseException:
            self.close()
            raise
        self.versions: dict[str, str] = {
            key.removesuffix("_version"): value
            for key, value in attrs.items()
            if key.endswith("_version") and key != "format_version"
        }

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._file.close()

    @cached_property
    def study(self) -> Entry:
        with self._reading():
            return self._migrate("study", read_entry(self._file["study"]))

    @cached_property
    def inputs(self) -> Mapping[str, bytes]:
        """The users' files, byte for byte."""
        return _Members(self, "inputs", lambda dataset: read_array(dataset).tobytes())

    @cached_property
    def buildings(self) -> Mapping[str, Entry]:
        return self._collection("buildings")

    @cached_property
    def suites(self) -> Mapping[str, Entry]:
        return self._collection("suites")

    @cached_property
    def records(self) -> Mapping[str, Entry]:
        return self._collection("records")

    @property
    def runs(self) -> pd.DataFrame:
        """One row a run: its name in `run`, then its attrs. An attr that a run lacks is missing (`isna`)."""
        return self._index.copy()

    def run(self, name: str) -> Entry:
        """One run. Each of its arrays and tables is read when it is first used."""
        path = f"runs/{escape(name)}"
        with self._reading():
            if path not in self._file:
                raise InputError(
                    f'there is no run "{name}".', self.path, cure=suggest(name, self.runs["run"])
                )
            attrs = read_attrs(self._file[path])
        arrays = _Members(self, f"{path}/arrays", read_array)
        tables = _Members(self, f"{path}/tables", read_table)
        return self._migrate("runs", Entry(attrs, cast(Any, arrays), cast(Any, tables)))

    @cached_property
    def _index(self) -> pd.DataFrame:
        with self._reading():
            table = read_table(self._file["index"])
        return self._migrate("index", Entry(tables={"runs": table})).tables["runs"]

    def _collection(self, part: str) -> Mapping[str, Entry]:
        return _Members(self, part, lambda group: self._migrate(part, read_entry(group)))

    def _migrate(self, part: str, entry: Entry) -> Entry:
        return versions.migrate(part, entry, self.format_version)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        if not self._file:
            raise MafsalError(f"{self.path} has been closed. Read what you need inside the `with` block.")
        try:
            yield
        except (OSError, KeyError, RuntimeError, ValueError, TypeError) as error:
            # h5py has no error of its own for damage: which one it raises depends on the call.
            raise _damaged(self.path) from error


class _Members(Mapping[str, Value]):
    """The members of a group by their unescaped names, each read once, on first use."""

    def __init__(self, results: Results, path: str, read: Callable[[Any], Value]) -> None:
        self._results, self._path, self._read = results, path, read
        self._values: dict[str, Value] = {}
        with results._reading():
            links = list(results._file[path]) if path in results._file else []
        self._links = {unescape(link): link for link in links}

    def __getitem__(self, name: str) -> Value:
        if name not in self._values:
            path = f"{self._path}/{self._links[name]}"
            with self._results._reading():
                self._values[name] = self._read(self._results._file[path])
        return self._values[name]

    def __contains__(self, name: object) -> bool:
        return name in self._links

    def __iter__(self) -> Iterator[str]:
        return iter(self._links)

    def __len__(self) -> int:
        return len(self._links)

    def __repr__(self) -> str:
        return f"<{self._path}: {', '.join(self._links)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def _open(path: Path) -> h5py.File:
    try:
        with path.open("rb") as file:
            start = file.read(len(_HDF5_SIGNATURE))
    except FileNotFoundError:
        cure = "Give the folder that `mafsal run` wrote, or the results.h5 in it."
        raise InputError("there is no such results file.", path, cure=cure) from None
    except PermissionError as error:
        cure = "Close the other program that has it open, or check its permissions."
        raise HeldError(f"cannot be read: {error.strerror}.", path, cure=cure) from error
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.", path) from error
    if not _HDF5_SIGNATURE.startswith(start):
        raise _foreign(path)
    try:
        return h5py.File(path, "r")
    except OSError as error:
        # On Windows, only HDF5's words tell a lock from damage.
        if isinstance(error, BlockingIOError | PermissionError) or "unable to lock" in str(error).lower():
            cure = "Close the other program, and try again."
            raise HeldError("another program has it open for writing.", path, cure=cure) from error
        raise _damaged(path) from error


def _check_format(attrs: Mapping[str, Any], path: Path) -> int:
    name, version = attrs.get("format"), attrs.get("format_version")
    if not isinstance(name, str) or name != versions.FORMAT or not isinstance(version, int) or version < 1:
        raise _foreign(path)
    if version > versions.FORMAT_VERSION:
        raise InputError(
            f"it has results format {version}, written by Mafsal {attrs.get('mafsal_version', 'unknown')}, "
            f"and this Mafsal reads formats up to {versions.FORMAT_VERSION}.",
            path,
            cure="Upgrade Mafsal.",
        )
    return version


def _foreign(path: Path) -> InputError:
    return InputError("this is not a Mafsal results file.", path, cure="Use one that `mafsal run` wrote.")


def _damaged(path: Path) -> DamagedResultsError:
    cure = "Copy it again, or run the study again in the same folder, which rebuilds it from the saved runs."
    return DamagedResultsError("the file is cut short or damaged.", path, cure=cure)
