from functools import cache

import numpy as np
import pytest

from mafsal.assessment.demands import Demands, HingeDemand, ShearDemand
from mafsal.assessment.tbdy2018.capacities import Capacities
from mafsal.common.axes import Senses
from mafsal.models.reader import make_building

SECTIONS = {
    "C": {"size_cm": "40x40", "bars": "8Φ16", "ties": "Φ10/10", "tie_legs": 3},
    "B": {"size_cm": "25x50", "top": "3Φ14", "bottom": "2Φ14", "ties": "Φ8/20/10"},
    "W": {
        "size_cm": "200x25",
        "end_zone_cm": 40,
        "end_bars": "6Φ14",
        "web_bars": "Φ10/25",
        "horizontal_bars": "Φ8/20",
        "ties": "Φ8/10",
        "tie_legs": [2, 3],
    },
}


@cache
def _capacities(knowledge="comprehensive", *, wall=False, secondary=False, **existing):
    data = {
        "name": "grid",
        "storey_heights_m": [3, 3],
        "grid": {"x_m": {str(k + 1): 5 * k for k in range(6)}, "y_m": {"A": 0, "B": 5, "C": 10, "D": 15}},
        "materials": {"concrete": 25, "steel": "S420"},
        "sections": SECTIONS,
        "columns": [{"at": "all", "section": "C"}],
        "beams": [{"on": "all", "section": "B"}]
        + secondary * [{"on": "A1-A6", "section": "B", "secondary": True}],
        "walls": wall * [{"at": "B3", "along": "Y", "section": "W"}],
        "slabs": [{"dead_kN_m2": 4.0}],
        "modelling": {"strengths": "characteristic"},
    }
    if knowledge:
        data["existing"] = {"knowledge": knowledge, "hooks_deg": 135} | existing
    return Capacities(make_building(data))


@pytest.fixture(scope="session")
def grid():
    """The capacities of two storeys, each with 20 beams along X and 24 columns. `grid(None)` is new."""
    return _capacities


@pytest.fixture(scope="session")
def no_demands():
    """Demands to fill in: nothing but a small shear, and 400 kN of compression."""

    def make(capacities, samples=1):
        each_member = (samples, len(capacities.kind))
        each_end = (*each_member, 2)

        def hinge():
            return HingeDemand(np.zeros(each_end), np.zeros(each_end), axial_kN=np.full(each_end, 400.0))

        return Demands(
            hinges={way: Senses(sagging=hinge(), hogging=hinge()) for way in "XY"},
            shears={way: ShearDemand(np.ones(each_member), np.full(each_member, 400.0)) for way in "XY"},
            concrete_strain=np.zeros(each_end),
            steel_strain=np.zeros(each_end),
        )

    return make
