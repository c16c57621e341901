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
    """Open the results file of a study for reading.

    Use it in a `with` block, which closes the file. The file holds demands, such as displacements and forces.
    For damage and performance levels, use `load_tables`.

    Args:
        path: The study's output folder, or the `results.h5` in it.

    Returns:
        The open `Results`.

    Raises:
        InputError: If the file is missing, damaged or locked by another program, if it is not a results
            file of Mafsal's, or if its format is newer than this version can read.

    Example:
        >>> with mafsal.open_results("results/house") as results:
        ...     print(results.runs[["run", "status"]])
    """
    return Results(Path(path, RESULTS_FILE) if Path(path).is_dir() else Path(path))


class Results:
    """An open results file, as `open_results` gives it.

    Data are read from the file only when they are first used, so take what you need inside the `with` block.
    Reading after the file has been closed raises `MafsalError`.

    Attributes:
        path: The path of the file.
        format_version: The number of the file's format.
        versions: The versions of Mafsal and of the libraries that wrote the file, by name.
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
        """Close the file. The end of a `with` block does this for you."""
        self._file.close()

    @cached_property
    def study(self) -> Entry:
        """The study as an `Entry`, with its name, description, settings and warnings."""
        with self._reading():
            return self._migrate("study", read_entry(self._file["study"]))

    @cached_property
    def inputs(self) -> Mapping[str, bytes]:
        """The study's input files as bytes, exactly as they were read, by path."""
        return _Members(self, "inputs", lambda dataset: read_array(dataset).tobytes())

    @cached_property
    def buildings(self) -> Mapping[str, Entry]:
        """An `Entry` for each building, by name, with tables such as "members" and "modes"."""
        return self._collection("buildings")

    @cached_property
    def suites(self) -> Mapping[str, Entry]:
        """An `Entry` for each scaled suite, by name, with tables such as "records" and "checks"."""
        return self._collection("suites")

    @cached_property
    def records(self) -> Mapping[str, Entry]:
        """An `Entry` for each pair, by the name ``SUITE: ID``, with its unscaled "acceleration_g" in g."""
        return self._collection("records")

    @property
    def runs(self) -> pd.DataFrame:
        """A table with a row for each run.

        The column `run` has its name. The others have its `attrs`, such as `building`, `analysis` and
        `status`. Where a run lacks one of them, the value is missing (`isna`).
        """
        return self._index.copy()

    def run(self, name: str) -> Entry:
        """Get one run. Each of its arrays and tables is read from the file when it is first used.

        Args:
            name: The run's name, from the column `run` of `runs`.

        Returns:
            An `Entry`, with the run's histories in `arrays` and its peaks in `tables`.

        Raises:
            InputError: If there is no such run, or if the file is damaged.
            MafsalError: If the file has been closed.
        """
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
