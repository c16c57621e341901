"""Compiling the solver with Numba, and keeping the result for the next process."""

from __future__ import annotations

import hashlib
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from filelock import FileLock

from mafsal.common.cache import user_cache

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
# Numba's own annotations leave out some of its options and settings.
_njit: Any = numba.njit
_config: Any = numba.config
_COMPILE = "import pickle, sys; from {} import {} as f; f.compile(pickle.load(sys.stdin.buffer))"


def compiled(function: Function) -> Function:
    """A function that only other compiled functions call."""
    return _njit(function, no_cpython_wrapper=True, **_OPTIONS)


def inlined(function: Function) -> Function:
    """A small function of the innermost loops."""
    return _njit(function, no_cpython_wrapper=True, forceinline=True, **_OPTIONS)


def entry_point(function: Function) -> Function:
    """A function that Python calls. It is kept on disk, with all that it calls."""
    folder, users_own = cache_folder(), _config.CACHE_DIR
    _config.CACHE_DIR = str(folder or "")
    try:
        return _njit(function, cache=folder is not None, **_OPTIONS)
    finally:
        _config.CACHE_DIR = users_own


def prepare(function: Any, *arguments: Any) -> None:
    """Load an entry point for arguments of these types, and compile it if no process has yet.

    Workers that start together take turns, so that the first compiles and the others load its work. It
    compiles in a child, since a process never gets back the 200 MB that this takes. Should the child
    fail, the process compiles for itself.
    """
    signature, folder = tuple(map(numba.typeof, arguments)), cache_folder()
    if signature in function.overloads:
        return
    with FileLock(folder / "compiling.lock") if folder else nullcontext():
        if folder and not any(folder.rglob(f"*.py{sys.version_info.major}{sys.version_info.minor}*.nbc")):
            command = [sys.executable, "-c", _COMPILE.format(function.__module__, function.__name__)]
            environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
            with suppress(OSError):
                subprocess.run(
                    command, input=pickle.dumps(signature), env=environment, capture_output=True, check=False
                )
        function.compile(signature)


@cache
def cache_folder() -> Path | None:
    """The first folder that can be written, or None.

    Numba notices a change only in a function's own file, so the folder is named for all the solver's source.
    """
    sources = b"".join(file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py")))
    return user_cache("solver-" + hashlib.sha256(sources + numba.__version__.encode()).hexdigest()[:16])


def record_type(numbers: str, counts: str = "", **arrays: tuple[int, ...]) -> np.dtype:
    """A record with the named `numbers` and `counts`, and with `arrays` of numbers of the given shapes."""
    fields: list[tuple[Any, ...]] = [(name, np.float64) for name in numbers.split()]
    fields += [(name, np.int64) for name in counts.split()]
    return np.dtype(fields + [(name, np.float64, shape) for name, shape in arrays.items()], align=True)
