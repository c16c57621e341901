"""What is measured at a member's end and held against a limit."""

from __future__ import annotations

from typing import NamedTuple


class Gauge(NamedTuple):
    """A hinge's plastic rotation under sway in one `direction`, or a wall's strain, which has none."""

    quantity: str
    direction: str = ""


ROTATIONS = {"X": Gauge("plastic_rotation", "X"), "Y": Gauge("plastic_rotation", "Y")}
CONCRETE_STRAIN = Gauge("concrete_strain")
STEEL_STRAIN = Gauge("steel_strain")
STRAINS = (CONCRETE_STRAIN, STEEL_STRAIN)
GAUGES = (*ROTATIONS.values(), *STRAINS)
