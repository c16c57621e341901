"""Infill: two diagonal struts for each panel, which take compression alone."""

from __future__ import annotations

import math

import numpy as np

from mafsal.common.units import Array
from mafsal.engine.commands import Commands
from mafsal.engine.numbering import node_tags
from mafsal.models.building import Building
from mafsal.models.infill import DIAGONAL_CORNERS, RESIDUAL_SHARE, Infill


def add_struts(commands: Commands, building: Building, *, elastic: bool = False) -> list[int]:
    """The tags of the elements, in the order of the panels and of their `diagonals`.

    An `elastic` strut takes tension too, and so has half of its panel's stiffness.
    """
    tags, nodes = [], node_tags(building).joints
    for panel in building.infills:
        commands.comment(f"Storey {panel.storey}, infill {panel.name}")
        cosine, to_strain = _cosine(panel), _strain_for_unit_drift(panel)
        force_kN, peak = panel.strength_kN / cosine, to_strain * panel.peak_drift_ratio
        points = (force_kN, peak, RESIDUAL_SHARE * force_kN, to_strain * panel.failed_drift_ratio)
        # Concrete01 starts at twice its secant to the peak.
        kind, values = (
            ("Elastic", [force_kN / peak]) if elastic else ("Concrete01", [-value for value in points])
        )
        section = commands.define(
            "section", "Aggregator", commands.define("uniaxialMaterial", kind, *values), "P"
        )
        integration = commands.define("beamIntegration", "Legendre", section, 1)
        x, y = panel.line.unit
        for joints, corners in zip(panel.diagonals, DIAGONAL_CORNERS, strict=True):
            ends = [panel.corners_m[corner] for corner in corners]
            arms = np.subtract(ends, [building.joints[joint].position_m for joint in joints]).round(9)
            axes = commands.define("geomTransf", "Linear", y, -x, 0.0, "-jntOffset", *arms.ravel().tolist())
            tags.append(len(building.elements) + commands.tag("element"))
            # A truss element has no rigid arms, which a panel needs to reach the face of a wall.
            commands.add(
                "element", "dispBeamColumn", tags[-1], *(nodes[k] for k in joints), axes, integration
            )
    return tags


def _cosine(panel: Infill) -> float:
    return panel.line.length_m / math.hypot(panel.line.length_m, panel.rise_m)


def _strain_for_unit_drift(panel: Infill) -> float:
    return _cosine(panel) * panel.rise_m / math.hypot(panel.line.length_m, panel.rise_m)


class StrutReader:
    """Turns the struts' strains and forces, (steps, struts), into what their panels do."""

    def __init__(self, building: Building) -> None:
        panels = building.infills
        self.cosines = np.array([_cosine(panel) for panel in panels])
        self.to_strain = np.array([_strain_for_unit_drift(panel) for panel in panels])
        # A storey's shear is taken just under its floor, and so above a panel that stops short.
        self.to_storeys = np.zeros((len(panels), len(building.floors), 2))
        for number, panel in enumerate(panels):
            self.to_storeys[number, panel.storey - 1] = np.multiply(panel.line.unit, not panel.stops_short)

    def panels(self, strains: Array, forces_kN: Array) -> tuple[Array, Array]:
        """(steps, panels): the drift ratio that distorts each panel, and its horizontal force."""
        drift = (strains[:, 1::2] - strains[:, ::2]) / (2 * self.to_strain)
        return drift, (forces_kN[:, 1::2] - forces_kN[:, ::2]) * self.cosines

    def storey_shears_kN(self, carried_kN: Array) -> Array:
        """(steps, storeys, 2), from the panels' horizontal forces."""
        return np.tensordot(carried_kN, self.to_storeys, 1)
