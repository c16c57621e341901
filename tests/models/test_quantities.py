"""Concrete and steel, by hand."""

import math

import pytest
from frame_samples import portal
from plan_samples import building

from mafsal.models.quantities import quantities


def area_m2(diameter_mm):
    return math.pi * (diameter_mm / 2000) ** 2


def test_a_portal_by_hand():
    """Two 40x40 columns of 3 m, and a 25x50 beam with 5.6 m clear. All ties are Φ8 at 10 cm."""
    found = quantities(portal(materials={"concrete": "C30", "steel": "S420"}))
    assert found.concrete_m3 == pytest.approx(2 * 0.16 * 3 + 0.125 * 6)
    bars = (2 * 8 * 3 + 6 * 6) * area_m2(16)
    # A hoop's sides are the section's, less two covers of 25 mm and one tie.
    hoops = 2 * 30 * 4 * 0.342 + 56 * 2 * (0.192 + 0.442)
    assert found.steel_t == pytest.approx(7.85 * (bars + hoops * area_m2(8)))
    assert found.wall_concrete_m3 == 0


def test_a_wall_is_counted_apart_too():
    walled = quantities(building(walls=[{"at": "A2", "along": "X", "section": "W"}]))
    assert walled.wall_concrete_m3 == pytest.approx(2 * 0.25 * 6)
    assert 0 < walled.wall_steel_t < walled.steel_t


def test_the_top_of_a_beam_is_not_counted_again_in_its_slab():
    bare, slabbed = (
        quantities(building(slabs=[{"dead_kN_m2": 5, **more}])) for more in ({}, {"thickness_cm": 15})
    )
    shared_m2 = 0.15 * 2 * (10 + 4) + 0.3 * 4  # half of each edge beam, and all of the inner one
    assert slabbed.concrete_m3 - bare.concrete_m3 == pytest.approx(2 * 0.15 * (40 - shared_m2))


def test_steel_is_unknown_without_bars():
    assert math.isnan(quantities(building(sections={"C": {"size_cm": "40x40"}})).steel_t)
