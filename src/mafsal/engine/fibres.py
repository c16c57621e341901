"""Sections of concrete and steel fibres, for column hinges and walls."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from mafsal.codes.tbdy2018 import materials as annex
from mafsal.common.units import KPA_PER_MPA
from mafsal.engine.commands import Commands
from mafsal.models.section import Core, Rectangle, Section

# The confined curve is followed down to this strain, past every code limit, and then held.
_CRUSHED_STRAIN = 0.02
# A trace of strength in spalled concrete keeps a section's tangent from vanishing.
_SPALLED_SHARE = 0.01
# Menegotto-Pinto transition constants R0, cR1 and cR2, as OpenSees's manual recommends.
_BAUSCHINGER = (18.0, 0.925, 0.15)
# A force-based element tests only the sum of its sections' errors. Two sections that harden alike can swap
# crushing for tearing and pass that test, far out of balance, so hardening differs a little along a member.
_HARDENING_AT = {"bottom": 1.01, "middle": 1.0, "top": 0.99}

Cuts = Callable[[Rectangle, Core | None, int], list[float]]
"""Where to cut a patch along an axis, as fractions of its side from 0 to 1."""


class FibreLaws(NamedTuple):
    """Functions that define a section's materials. Each also takes `stiffen` and `stretch`.

    `concrete` takes the core that it lies in, if any, and `steel` a factor on its hardening.
    """

    concrete: Callable[[Commands, Section, Core | None, float, float], int]
    steel: Callable[[Commands, Section, float, float, float], int]


def fibre_section(
    commands: Commands,
    section: Section,
    cuts: Cuts,
    torsion: float,
    place: str,
    *,
    stiffen: float = 1.0,
    stretch: float = 1.0,
    laws: FibreLaws | None = None,
) -> int:
    """Define a fibre section for an element's bottom, middle or top, by default of annex 5A's materials.

    `stiffen` divides the elastic strains and keeps the plastic ones, for a hinge in series with an elastic
    member. `stretch` lengthens the concrete's softening, for a section that stands for less than the gauge
    length, so that crushing takes the same energy on any mesh.
    """
    described = (section.as_bonded(), cuts, torsion, place, stiffen, stretch, laws or ANNEX_FIBRES)
    return commands.once(described, lambda: _define(commands, *described))


def _define(
    commands: Commands,
    section: Section,
    cuts: Cuts,
    torsion: float,
    place: str,
    stiffen: float,
    stretch: float,
    laws: FibreLaws,
) -> int:
    fibres = []
    for box, core in section.patches():
        material = laws.concrete(commands, section, core, stiffen, stretch)
        # A circle's patches are fibres already.
        shares = [[0.0, 1.0] if section.diameter_m else cuts(box, core, k) for k in (0, 1)]
        xs, ys = ([box[k] + cut * box.sides[k] for cut in shares[k]] for k in (0, 1))
        for (x0, x1), (y0, y1) in product(pairwise(xs), pairwise(ys)):
            fibres.append(((x0 + x1) / 2, (y0 + y1) / 2, (x1 - x0) * (y1 - y0), material))
    steel = laws.steel(commands, section, _HARDENING_AT[place], stiffen, stretch)
    fibres += [(bar.x, bar.y, bar.area_m2, steel) for bar in section.bars]
    return commands.fibre_section(
        torsion, [(round(y, 6), round(z, 6), round(a, 9), m) for y, z, a, m in fibres]
    )


def _concrete(commands: Commands, section: Section, core: Core | None, stiffen: float, stretch: float) -> int:
    """A parabola with Mander's initial modulus and peak, then a line to his curve's tail; no tension."""
    strength = section.concrete.strength_mpa
    if core is None:
        peak, last = strength, _SPALLED_SHARE * strength
        # The line encloses about the area of the cover's curve, which holds up to 0.0035 and ends at 0.005.
        last_strain = annex.SPALLING_STARTS + annex.SPALLING_ENDS - 1.5 * annex.PEAK_STRAIN
    else:
        factor, last_strain = section.strength_factor(core), _CRUSHED_STRAIN
        peak = factor * strength
        last = float(annex.confined_stress_mpa(np.array(last_strain), strength, factor))
    peak_strain = 2 * peak / annex.initial_modulus_mpa(strength)
    softening = max(last_strain - peak_strain, annex.PEAK_STRAIN) * stretch
    points = (
        KPA_PER_MPA * peak,
        peak_strain / stiffen,
        KPA_PER_MPA * last,
        peak_strain / stiffen + softening,
    )
    return commands.define("uniaxialMaterial", "Concrete01", *(-value for value in points))


def _steel(commands: Commands, section: Section, harden: float, stiffen: float, _stretch: float) -> int:
    """Steel with a Bauschinger effect, whose hardening line meets annex 5A's curve at the GÖ strain."""
    steel, strain = section.steel, section.steel_strain_limits.go
    slope = (float(steel.stress_mpa(np.array(strain))) - steel.yield_mpa) / (strain - steel.yield_strain)
    modulus = stiffen * annex.STEEL_MODULUS_MPA
    hardening = harden * max(slope, 0.001 * annex.STEEL_MODULUS_MPA) / modulus
    return commands.define(
        "uniaxialMaterial",
        "Steel02",
        KPA_PER_MPA * steel.yield_mpa,
        KPA_PER_MPA * modulus,
        hardening,
        *_BAUSCHINGER,
    )


ANNEX_FIBRES = FibreLaws(_concrete, _steel)
