"""A thing in a building file that is analysed, but is more likely a slip."""

from __future__ import annotations

from typing import NamedTuple


class Slip(NamedTuple):
    place: str
    cause: str
    cure: str
