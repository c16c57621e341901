"""Compiling the solver with Numba, and keeping the result for the next process."""

from __future__ import annotations

import getpass
import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from filelock import FileLock

Function = TypeVar("Function", bound=Callable[..., Any])
Record = Any
"""One item of an array of named fields. Compiled code reads and sets them as `fibre.area`."""
Records = Any

# Sums may be reordered, but NaN and infinity keep their meaning. The solver never allocates memory, and so
# does without Numba's counting of references, which would cost as much as the arithmetic.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"contract", "reassoc", "arcp", "nsz"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "_nrt": False,
}


def compiled(function: Function) -> Function:
    """A function that only other compiled functions call."""
    return numba.njit(function, no_cpython_wrapper=True, **_OPTIONS)


def inlined(function: Function) -> Function:
    """A small function of the innermost loops."""
    return numba.njit(function, no_cpython_wrapper=True, forceinline=True, **_OPTIONS)


def entry_point(function: Function) -> Function:
    """A function that Python calls. It is kept on disk, with all that it calls."""
    folder, users_own = cache_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or "")
    try:
        return numba.njit(function, cache=folder is not None, **_OPTIONS)
    finally:
        numba.config.CACHE_DIR = users_own


def one_at_a_time() -> AbstractContextManager[Any]:
    """Workers that start together take turns, so that the first compiles and the others load its work."""
    folder = cache_folder()
    return FileLock(folder / "compiling.lock") if folder else nullcontext()


@cache
def cache_folder() -> Path | None:
    """The first folder that can be written, or None.

    Numba notices a change only in a function's own file, so the folder is named for all the solver's source.
    """
    sources = b"".join(file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py")))
    name = "solver-" + hashlib.sha256(sources + numba.__version__.encode()).hexdigest()[:16]
    for parent in _cache_parents():
        with suppress(OSError):
            parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            # Compiled code is run as it is found, so a folder of another user's will not do.
            if not hasattr(os, "getuid") or parent.stat().st_uid == os.getuid():
                (parent / name).mkdir(exist_ok=True)
                tempfile.TemporaryFile(dir=parent / name).close()
                return parent / name
    return None


def _cache_parents() -> Iterator[Path]:
    for variable in ("NUMBA_CACHE_DIR", "LOCALAPPDATA", "XDG_CACHE_HOME"):
        if folder := os.environ.get(variable):
            yield Path(folder) / "mafsal"
    with suppress(RuntimeError):
        yield Path.home() / ".cache" / "mafsal"
    with suppress(OSError, KeyError):
        yield Path(tempfile.gettempdir()) / f"mafsal-{getpass.getuser()}"


def record_type(numbers: str, counts: str = "", **arrays: tuple[int, ...]) -> np.dtype:
    """A record with the named `numbers` and `counts`, and with `arrays` of numbers of the given shapes."""
    fields: list[tuple[Any, ...]] = [(name, np.float64) for name in numbers.split()]
    fields += [(name, np.int64) for name in counts.split()]
    return np.dtype(fields + [(name, np.float64, shape) for name, shape in arrays.items()], align=True)
