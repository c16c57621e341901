"""Concrete and steel, by hand."""

import math

import pytest
from frame_samples import portal
from plan_samples import building

from mafsal.models.quantities import quantities


def area_m2(diameter_mm):
    return math.pi * (diameter_mm / 2000) ** 2


def test_a_portal_by_hand():
    """Two 40x40 columns of 3 m, and a 25x50 beam of 5.6 m between them. All ties are Φ8 at 10 cm."""
    found = quantities(portal())
    assert found.concrete_m3 == pytest.approx(2 * 0.16 * 3 + 0.125 * 5.6)
    bars = (2 * 8 * 3 + 6 * 6) * area_m2(16)
    # A hoop's sides are the section's, less two covers of 25 mm and one tie.
    hoops = 2 * 30 * 4 * 0.342 + 56 * 2 * (0.192 + 0.442)
    assert found.steel_t == pytest.approx(7.85 * (bars + hoops * area_m2(8)))
    assert found.wall_concrete_m3 == 0


def test_a_wall_takes_the_place_of_a_column_and_of_some_beam():
    bare, walled = (
        quantities(building(walls=walls)) for walls in ([], [{"at": "A2", "along": "X", "section": "W"}])
    )
    assert walled.wall_concrete_m3 == pytest.approx(2 * 0.25 * 6)
    beams = 2 * 0.15 * ((2 - 0.4) - (0.4 - 0.25) / 2)
    assert walled.concrete_m3 - bare.concrete_m3 == pytest.approx(3 - 0.16 * 6 - beams)


def test_steel_is_unknown_without_bars():
    assert math.isnan(quantities(building(sections={"C": {"size_cm": "40x40"}})).steel_t)
