"""Where work that is dear to repeat is kept between runs: the compiled solver, and matched records."""

from __future__ import annotations

import getpass
import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def user_cache(name: str) -> Path | None:
    """A folder of this name in the first of the user's caches that can be written, or None."""
    for parent in _parents():
        with suppress(OSError):
            parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            # What is found there is trusted, so a folder of another user's will not do.
            if not hasattr(os, "getuid") or parent.stat().st_uid == os.getuid():
                (parent / name).mkdir(exist_ok=True)
                tempfile.TemporaryFile(dir=parent / name).close()
                return parent / name
    return None


def _parents() -> Iterator[Path]:
    for variable in ("NUMBA_CACHE_DIR", "LOCALAPPDATA", "XDG_CACHE_HOME"):
        if folder := os.environ.get(variable):
            yield Path(folder) / "mafsal"
    with suppress(RuntimeError):
        yield Path.home() / ".cache" / "mafsal"
    with suppress(OSError, KeyError):
        yield Path(tempfile.gettempdir()) / f"mafsal-{getpass.getuser()}"
