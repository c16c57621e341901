"""The direction of a component, from the many ways in which files and their names give it."""

from __future__ import annotations

import re

from mafsal.common.text import fold

_VERTICAL = re.compile(
    r"(.*[\W_])?(u|v|z|u-d|d-u|vert|vertical|düşey|dusey|[a-z][nglh]z)|.*(up|dwn|down|ver|vrt|ud[12]?)"
)
_COMPASS = {
    **dict.fromkeys(("n", "ns", "n-s", "north", "kg", "k-g", "kuzey", "kuzey-güney"), 0),
    **dict.fromkeys(("e", "ew", "e-w", "east", "db", "d-b", "doğu", "dogu", "doğu-bati"), 90),
    **dict.fromkeys(("s", "sn", "s-n", "south"), 180),
    **dict.fromkeys(("w", "we", "w-e", "west"), 270),
}
# Axes at right angles whose azimuths are not told.
_CROSSED_AXES = ({"x", "y"}, {"l", "t"}, {"r", "t"}, {"h1", "h2"})
_AXES = {"1", "2", "3"}.union(*_CROSSED_AXES)
_NAME_ENDING = re.compile(r"[-_. ]+(h?[12]|[xyzenuvlt]|ns|ew|ud|up|n-s|e-w|u-d|[0-3][0-9]{2})$", re.I)


def is_vertical(name: str) -> bool:
    return _VERTICAL.fullmatch(fold(name)) is not None


def azimuth_deg(direction: str) -> float | None:
    """Degrees clockwise from north, of a direction such as 140, N-S or S58W. None for X, L or H1."""
    direction = fold(direction)
    if re.fullmatch(r"[0-9]{1,3}(\.[0-9]+)?", direction) and direction not in _AXES:
        return float(direction)
    if bearing := re.fullmatch(r"([ns])([0-9]{1,2})([ew])", direction):
        is_clockwise = bearing[1] + bearing[3] in ("ne", "sw")
        return (_COMPASS[bearing[1]] + (1 if is_clockwise else -1) * int(bearing[2])) % 360
    return _COMPASS.get(direction)


def are_crossed_axes(first: str, second: str) -> bool:
    return {fold(first), fold(second)} in _CROSSED_AXES


def direction_in(label: str) -> str:
    """The direction in a column's head or a title's last field, such as Acc_NS or 140-Matched; or ""."""
    label = fold(re.sub(r"[(\[].*", "", label))
    words = [label, *re.findall(r"[nsewkd]-[nsewgb]\b|[^\W_]+", label)]
    return next((word for word in words if word in _AXES or azimuth_deg(word) is not None), "")


def split_name(name: str) -> tuple[str, str]:
    """A file's name as its recording and its direction: quake_X gives quake and X."""
    ending = _NAME_ENDING.search(name)
    return (name[: ending.start()], ending[1]) if ending else (name, "")


def peer_direction(name: str) -> str:
    """The direction in one of PEER's names for a component, such as AND250 or TCU122-N_scaled."""
    found = re.search(r"[a-z0-9]([0-3][0-9]{2})$|-([newslt])$", fold(name).split("_")[0])
    return found[1] or found[2] if found else split_name(name)[1]
