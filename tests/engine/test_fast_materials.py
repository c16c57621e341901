"""The fast solver's material laws under random cycles, against OpenSees's as a black box."""

import numba
import numpy as np
import pytest

from mafsal.engine.commands import NEVER
from mafsal.engine.fast import materials
from mafsal.engine.fast.assembly import concrete_fibre, hinge_of, steel_fibre
from mafsal.engine.fast.reading import Fibre, Material
from mafsal.engine.session import load_opensees


@numba.njit
def through(concrete, steel, hinges, strains, out):
    """Each strain is first overshot, as an iteration would, and then committed."""
    for step, strain in enumerate(strains):
        for fibre in concrete:
            stress, out[step, 1] = materials.concrete_stress(fibre, -strain)
            out[step, 0] = -stress
            materials.commit_concrete(fibre, -strain)
        for fibre in steel:
            materials.steel_stress(fibre, -3 * strain)
            out[step, 0], out[step, 1] = materials.steel_stress(fibre, strain)
            materials.commit_steel(fibre, strain)
        for hinge in hinges:
            hinge.trial_curvature = strain
            hinge.trial_moment, hinge.trial_tangent = materials.hinge_moment(hinge, strain)
            out[step, 0], out[step, 1] = hinge.trial_moment, hinge.trial_tangent
            materials.commit_hinge(hinge)


def by_mafsal(material, strains):
    makers = {
        "Concrete01": concrete_fibre,
        "Steel02": steel_fibre,
        "Hysteretic": lambda f: hinge_of(f.material),
    }
    kind = "Hysteretic" if material.kind.startswith("IMK") else material.kind
    kinds = {"Concrete01": materials.CONCRETE, "Steel02": materials.STEEL, "Hysteretic": materials.HINGE}
    records = {own: np.zeros(0, dtype) for own, dtype in kinds.items()}
    records[kind] = makers[kind](Fibre(0.0, 0.0, 1.0, material))
    out = np.zeros((len(strains), 2))
    through(*records.values(), strains, out)
    return out.T


def by_opensees(material, strains):
    ops = load_opensees()
    ops.wipe()
    ops.uniaxialMaterial(material.kind, 1, *material.values)
    ops.testUniaxialMaterial(1)
    rows = []
    for strain in strains.tolist():
        ops.setStrain(strain)
        rows.append((ops.getStress(), ops.getTangent()))
    ops.wipe()
    return np.transpose(rows)


def cycles(rng, reach, steps):
    """Forty reversals, small and large, that grow to `reach`."""
    turns = np.r_[0, rng.uniform(-1, 1, 40) * np.geomspace(0.02, 1, 40) * reach]
    return np.interp(np.linspace(0, 40, 40 * steps + 1)[1:], np.arange(41), turns)


def concrete(rng):
    strength, peak = rng.uniform(10e3, 50e3), rng.uniform(3e-4, 3e-3)
    last = (-rng.uniform(0.01, 0.9) * strength, -peak - rng.uniform(0.002, 0.018))
    return Material("Concrete01", (-strength, -peak, *last)), 0.02, strength


def steel(rng):
    strength = rng.uniform(220e3, 600e3)
    values = (strength, 2e8 * rng.uniform(1, 6), rng.uniform(0.001, 0.02), 18.0, 0.925, 0.15)
    return Material("Steel02", values), 0.04, strength


def hinge(rng):
    def side(sign):
        first = rng.uniform(40, 300)
        second = first * rng.uniform(1.001, 1.3)
        points = (first, first / 3e4, second, second / 3e4 + rng.uniform(0.01, 0.05), 1.001 * second, 1.2)
        return [sign * value for value in points]

    sagging, hogging = side(1), side(-1)
    return (
        Material("Hysteretic", (*sagging, *hogging, 1.0, 1.0, 0.0, 0.0, 0.4)),
        0.08,
        max(sagging[0], -hogging[0]),
    )


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    ("law", "steps", "tolerance"), [(concrete, 20, 1e-9), (steel, 20, 1e-5), (hinge, 400, 0.01)]
)
def test_a_law_follows_opensees_through_random_cycles(law, steps, tolerance, seed):
    """In the one step in which a hinge's moment changes sign, OpenSees keeps one slope and Mafsal turns."""
    rng = np.random.default_rng(seed)
    material, reach, strength = law(rng)
    strains = cycles(rng, reach, steps)
    (stress, tangent), (expected, expected_tangent) = (
        by_mafsal(material, strains),
        by_opensees(material, strains),
    )
    assert np.abs(expected).max() > 0.9 * strength
    assert np.abs(stress - expected).max() < tolerance * strength
    assert np.isclose(tangent, expected_tangent, rtol=0.01, atol=1e-4 * tangent.max()).mean() > 0.98


def degrading(rng, pinched):
    def side():
        strength, residual = rng.uniform(40, 300), rng.choice([0.01, 0.3]) if capacity == NEVER else 0.01
        return [
            rng.uniform(0.001, 0.04),
            rng.uniform(0.04, 0.1),
            NEVER,
            strength,
            rng.uniform(1.01, 1.3),
            residual,
        ]

    capacity = rng.choice([NEVER, rng.uniform(0.5, 3.0)])
    sagging, hogging = side(), side()
    values = (3e4, *sagging, *hogging, capacity, capacity, NEVER, NEVER, *[1.0] * 6)
    kind, pinching = ("IMKPinching", (rng.uniform(0.3, 0.9), 0.5)) if pinched else ("IMKPeakOriented", ())
    return Material(kind, tuple(map(float, (*values, *pinching)))), max(sagging[3], hogging[3])


@pytest.mark.parametrize("seed", range(12))
def test_the_degrading_hinge_follows_opensees_through_random_cycles(seed):
    rng = np.random.default_rng(seed)
    material, strength = degrading(rng, pinched=seed % 3)
    strains = cycles(rng, 0.08, 200)
    (stress, _), (expected, _) = by_mafsal(material, strains), by_opensees(material, strains)
    assert np.abs(expected).max() > 0.7 * strength
    assert np.abs(stress - expected).max() < 0.01 * strength
