"""Named departures from a code's method, whose results stand beside the code's."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeVar

from mafsal.common.errors import InputError
from mafsal.common.text import fold

CODE = "code"
Variant = TypeVar("Variant")


def with_code(code: Variant, variants: Mapping[str, Variant]) -> dict[str, Variant]:
    """The code's own method first, then the variants."""
    names = [CODE]
    for name in variants:
        if fold(name.strip()) in (*names, ""):
            cause = f'"{name}" cannot name this variant: the name is empty or taken.'
            raise InputError(cause, place="variants", cure="Rename it.")
        names.append(fold(name.strip()))
    return {CODE: code, **variants}


def rounded(value: float, decimals: int | None) -> float:
    """A positive value as a hand calculation rounds it, if at all: a half goes up, whatever the round-off."""
    return value if decimals is None else round(value * (1 + 1e-12), decimals)
