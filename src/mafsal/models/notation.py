"""Drawing notation: bars, ties, sizes and storey ranges."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

from mafsal.common.errors import InputError
from mafsal.common.text import fold, parse_number

MAX_BARS = 2000
MAX_LAYERS = 3
_NUMBER = r"\d+(?:[.,]\d+)?"
# Windows-1254 has no Φ, so Turkish Excel saves it as a question mark.
_MARK = r"(?:[ΦφϕФфØø∅⌀ƒdDfFqQ?]|[fF][iİıI])"
_DASHES = str.maketrans("–—−", "---")

Layers = tuple[tuple[float, ...], ...]


@dataclass(frozen=True)
class Spaced:
    """Bars at a spacing, such as ties; `end_spacing_m` holds in the confined zones."""

    diameter_m: float
    spacing_m: float
    end_spacing_m: float

    @property
    def bar_area_m2(self) -> float:
        return bar_area_m2(self.diameter_m)


def bar_area_m2(diameter_m: float) -> float:
    return math.pi * diameter_m**2 / 4


def _diameter_m(text: str, whole: str) -> float:
    millimetres = parse_number(text)
    if not 3 <= millimetres <= 60:
        raise InputError(f'"{whole}" has a bar of {millimetres:g} mm.', cure="Give 3 to 60 mm after the Φ.")
    return millimetres / 1000


def parse_bars(text: str) -> tuple[float, ...]:
    """The diameter of each bar in "3Φ14+2Φ16", in m, largest first."""
    diameters: list[float] = []
    for part in "".join(text.split()).split("+"):
        match = re.fullmatch(rf"(\d{{1,4}}){_MARK}({_NUMBER})", part)
        if not match or int(match[1]) == 0:
            raise InputError(
                f'"{text}" is not a set of bars.', cure='Write count and diameter, as "12Φ14" or "3Φ14+2Φ16".'
            )
        diameters += [_diameter_m(match[2], text)] * int(match[1])
        if len(diameters) > MAX_BARS:
            raise InputError(f'"{text}" is more than {MAX_BARS} bars.', cure="Check the counts.")
    return tuple(sorted(diameters, reverse=True))


def parse_layers(text: str) -> Layers:
    """A beam face's bars, as "5Φ20" or "5Φ20 / 3Φ20": the outer layer comes first."""
    parts = text.split("/")
    if len(parts) > MAX_LAYERS or not all(re.match(r"\s*\d+\s*\D", part) for part in parts[1:]):
        return (parse_bars(text),)  # which refuses it
    return tuple(map(parse_bars, parts))


def parse_diameter(text: str) -> float | None:
    """The diameter of a circle written "Φ50", in m; None if the text is no circle."""
    if not (match := re.fullmatch(rf"{_MARK}({_NUMBER})", "".join(text.split()))):
        return None
    if not 10 <= parse_number(match[1]) <= 300:
        raise InputError(f'"{text}" is no size of a column.', cure='Give its diameter in cm, as "Φ50".')
    return parse_number(match[1]) / 100


def parse_spaced(text: str) -> Spaced:
    """Read "Φ8/10", or "Φ8/20/10" whose closer spacing is that of the ends. Spacings are in cm."""
    match = re.fullmatch(rf"{_MARK}({_NUMBER})/({_NUMBER})(?:[/-]({_NUMBER}))?", "".join(text.split()))
    if not match:
        raise InputError(
            f'"{text}" is not a bar at a spacing.',
            cure='Write diameter in mm and spacing in cm, as "Φ8/10", or "Φ8/20/10" with closer ends.',
        )
    spacings = [parse_number(group) for group in match.groups()[1:] if group]
    if not 2 <= min(spacings) <= max(spacings) <= 65:
        raise InputError(f'"{text}" has a spacing outside 2 to 65 cm.', cure="Give spacings in cm, not mm.")
    return Spaced(_diameter_m(match[1], text), max(spacings) / 100, min(spacings) / 100)


def is_spaced(text: str) -> bool:
    """Whether `text` has the form of bars at a spacing, whatever its numbers."""
    return re.match(rf"{_MARK}{_NUMBER}/\d", "".join(text.split())) is not None


def parse_size(text: str) -> tuple[float, float]:
    """The two sides of "40x60", given in cm, in m."""
    match = re.fullmatch(rf"({_NUMBER})[xX×*/]({_NUMBER})", "".join(text.split()))
    if not match:
        raise InputError(f'"{text}" is not a size.', cure='Write two sides in cm, as "40x60".')
    first, second = parse_number(match[1]), parse_number(match[2])
    if not (5 <= min(first, second) <= 200 and max(first, second) <= 5000):
        raise InputError(f'"{text}" is no size of a concrete member.', cure='Give it in cm, as "40x60".')
    return first / 100, second / 100


def list_items(text: str) -> list[list[str]]:
    """Split "A2, A4-A5" into [["A2"], ["A4", "A5"]]. Coordinates, as "(2.5, -4)", stay whole."""
    items: list[list[str]] = [[""]]
    for part in re.findall(r"\([^()]*\)|.", text.translate(_DASHES), re.DOTALL):
        if part in ",;":
            items.append([""])
        elif part == "-":
            items[-1].append("")
        else:
            items[-1][-1] += part
    items = [[end.strip() for end in item] for item in items if item[1:] or item[0].strip()]
    if not items:
        raise InputError("it is empty.", cure='Name at least one place, or write "all".')
    return items


def parse_storeys(text: str | int, count: int) -> list[int]:
    """The storeys in "all", 3, "1-2, 5" or "3-top". Storey 1 is the lowest."""
    if fold(str(text)) == fold("all"):
        return list(range(1, count + 1))
    chosen: set[int] = set()
    for item in list_items(str(text)):
        ends = [str(count) if fold(end) in (fold("top"), fold("roof")) else end for end in item]
        if len(ends) > 2 or not all(re.fullmatch("[0-9]{1,6}", end) for end in ends):
            raise InputError(
                f'"{text}" is not a range of storeys.', cure='Write "all", "3", "1-2" or "3-top".'
            )
        low, high = sorted((int(ends[0]), int(ends[-1])))
        if low < 1 or high > count:
            missing = low if low < 1 else high
            raise InputError(f"there is no storey {missing}.", cure=f"The storeys are 1 (lowest) to {count}.")
        chosen.update(range(low, high + 1))
    return sorted(chosen)
