"""The one channel for warnings: what a reader leaves out, replaces or doubts, and does not refuse."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from os import PathLike
from pathlib import Path

from mafsal.common.errors import InputError

_LISTS: ContextVar[tuple[list[str], ...]] = ContextVar("notices", default=())


def notice(text: str) -> None:
    """Tell the user `text`, through each `collect_notices` block that is open. A repeat is dropped."""
    for noticed in _LISTS.get():
        if text not in noticed:
            noticed.append(text)


@contextmanager
def collect_notices() -> Iterator[list[str]]:
    """The list of what is noticed inside the block, and inside any block within it."""
    noticed: list[str] = []
    token = _LISTS.set((*_LISTS.get(), noticed))
    try:
        yield noticed
    finally:
        _LISTS.reset(token)


@contextmanager
def attempt() -> Iterator[None]:
    """A reading that may be given up: what it notices is told only if the block ends with no error."""
    noticed: list[str] = []
    token = _LISTS.set((noticed,))
    try:
        yield
    finally:
        _LISTS.reset(token)
    for text in noticed:
        notice(text)


def sentence(
    cause: str, file: str | PathLike[str] | None = None, place: str | None = None, cure: str | None = None
) -> str:
    """A warning in the form of an error. It has the file's name alone, since reports are passed on."""
    return str(InputError(cause, Path(file).name if file else None, place, cure))


def listed(names: Iterable[str], most: int = 12) -> str:
    """Names for a sentence: "A1, A2 and 7 more"."""
    unique = list(dict.fromkeys(names))
    return ", ".join(unique[:most]) + (f" and {len(unique) - most} more" if unique[most:] else "")
