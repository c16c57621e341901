"""A study's table of warnings, as people read it."""

from __future__ import annotations

import pandas as pd

from mafsal.common.notices import listed


def by_warning(table: pd.DataFrame) -> list[tuple[str, str]]:
    """Each warning once, after the buildings or suites that it applies to, if any."""
    subjects: dict[str, list[str]] = {}
    for building, suite, text in table[["building", "suite", "warning"]].itertuples(index=False):
        subjects.setdefault(text, []).append(building or suite)
    return [(listed(filter(None, names), most=4), text) for text, names in subjects.items()]


def warning_sentences(table: pd.DataFrame) -> list[str]:
    """Each warning once, as a line for the terminal."""
    return [f"{subjects}: {text}" if subjects else text for subjects, text in by_warning(table)]
