"""A record of either program's text file, and the units of its numbers."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

from mafsal.common.errors import InputError, located
from mafsal.common.text import parse_number
from mafsal.common.units import GRAVITY_M_S2, KPA_PER_MPA

Thing = TypeVar("Thing")

_POUND_KN = 0.45359237 * GRAVITY_M_S2 / 1000
_FORCES_KN = {
    "n": 1e-3, "kn": 1.0, "mn": 1e3, "kgf": GRAVITY_M_S2 / 1000, "kg": GRAVITY_M_S2 / 1000,
    "tonf": GRAVITY_M_S2, "ton": GRAVITY_M_S2, "lb": _POUND_KN, "kip": 1000 * _POUND_KN,
}  # fmt: skip
_LENGTHS_M = {"micron": 1e-6, "mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "ft": 0.3048}
_LARGEST = 1e30


class Units(NamedTuple):
    """One of the file's units of force, in kN, and one of length, in m."""

    force: float
    length: float

    @classmethod
    def named(cls, force: str, length: str) -> Units:
        force, length = force.strip().lower(), length.strip().lower()
        if force not in _FORCES_KN or length not in _LENGTHS_M:
            cure = "Change the model's units to kN and m, and export it again."
            raise InputError(f'the units "{force}, {length}" are not known.', cure=cure)
        return cls(_FORCES_KN[force], _LENGTHS_M[length])

    @property
    def area(self) -> float:
        return self.length**2

    @property
    def line_load(self) -> float:
        return self.force / self.length

    @property
    def pressure(self) -> float:
        return self.force / self.length**2

    @property
    def mpa(self) -> float:
        return self.pressure / KPA_PER_MPA

    @property
    def unit_weight(self) -> float:
        return self.force / self.length**3

    @property
    def mass(self) -> float:
        return self.force / self.length


class Record:
    """Values by their keys in capitals, and the `line` of the file that the record starts on."""

    def __init__(self, line: int, values: dict[str, list[str]] | None = None) -> None:
        self.line, self.values = line, values or {}

    def __contains__(self, key: str) -> bool:
        return bool(self.values.get(key.upper()))

    def text(self, key: str, default: str | None = "") -> str:
        """With a `default` of None, the key must be there."""
        if key in self:
            return self.values[key.upper()][0]
        if default is None:
            raise self.error(f"{key} is missing.")
        return default

    def word(self, key: str) -> str:
        return self.text(key).lower()

    def yes(self, key: str, default: bool = False) -> bool:
        return self.word(key) == "yes" if key in self else default

    def number(self, *keys: str, default: float | None = 0.0) -> float:
        """That of the first of `keys` that is there."""
        if key := next((key for key in keys if key in self), None):
            return self.parsed(self.text(key))
        if default is None:
            raise self.error(f"{keys[0]} is missing.")
        return default

    def parsed(self, text: str) -> float:
        with located(f"line {self.line}"):
            if abs(value := parse_number(text)) > _LARGEST:
                raise self.error(f"{text} is too large a number.")
        return value

    def known(self, name: str, things: Mapping[str, Thing], kind: str) -> Thing:
        """What the record refers to by a name."""
        if name not in things:
            raise self.error(f'there is no {kind} "{name}".')
        return things[name]

    def error(self, cause: str) -> InputError:
        return InputError(
            cause, place=f"line {self.line}", cure="Export the whole model again from its program."
        )
