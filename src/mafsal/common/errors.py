"""The errors that Mafsal raises on purpose."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike


class MafsalError(Exception):
    """The base class of every error that Mafsal raises on purpose.

    Catch it to handle `InputError` and `AnalysisError` together.
    """


class InputError(MafsalError):
    """A file or an argument is wrong. It prints as one line, `file, place: cause cure`.

    Attributes:
        cause: A sentence that says what is wrong.
        file: The file with the mistake, or None if no file is at fault.
        place: The key, line or argument with the mistake, such as `columns[1].at`, or None.
        cure: A sentence that says how to put it right, or None.
    """

    def __init__(
        self,
        cause: str,
        file: str | PathLike[str] | None = None,
        place: str | None = None,
        cure: str | None = None,
    ) -> None:
        super().__init__(cause, file, place, cure)
        self.cause, self.file, self.place, self.cure = cause, file, place, cure

    def __str__(self) -> str:
        where = ", ".join(str(part) for part in (self.file, self.place) if part)
        what = f"{self.cause} {self.cure}" if self.cure else self.cause
        return " ".join((f"{where}: {what}" if where else what).splitlines())

    def at(self, file: str | PathLike[str] | None = None, place: str | None = None) -> InputError:
        """The same error, with the file and the place filled in where it had none."""
        return InputError(self.cause, self.file or file, self.place or place, self.cure)


class AnalysisError(MafsalError):
    """An analysis could not give a trustworthy result. The message says why."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Give `place` to any InputError that has none."""
    try:
        yield
    except InputError as error:
        raise error.at(place=place) from None


def suggest(word: str, choices: Iterable[str]) -> str:
    """A cure for a misspelt word: the nearest choice, or else the list of choices."""
    by_lower = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.lower(), by_lower, n=1, cutoff=0.7)
    if nearest:
        return f'Did you mean "{by_lower[nearest[0]]}"?'
    names = list(by_lower.values())
    if not names:
        return "None is defined."
    return f"Choose from {', '.join(names[:30])}{', …' if len(names) > 30 else ''}."
