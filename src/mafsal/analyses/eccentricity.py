"""The nonlinear model with accidental eccentricity, where TBDY 2018 5.4.7 asks for it."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

import numpy as np

from mafsal.analyses.linear.earthquake import accidental_offsets_m
from mafsal.analyses.linear.irregularity import drift_irregularity
from mafsal.codes.tbdy2018.linear import ACCIDENTAL_ECCENTRICITY
from mafsal.codes.tbdy2018.loads import takes_accidental_eccentricity
from mafsal.engine.nonlinear import NonlinearModel, build_model
from mafsal.models.building import Building


@lru_cache(maxsize=8)
def with_accidental_eccentricity(building: Building) -> Building:
    """A new building whose ηbi is over 1.5, with m e² added to each floor's rotary inertia (eq. 4.18).

    Any other building comes back as it is. Of the two directions' e, the larger is taken.
    """
    document = building.document
    if document.existing or not document.modelling.accidental_eccentricity:
        return building
    if not takes_accidental_eccentricity(drift_irregularity(building).torsion_factor):
        return building
    offsets_m = np.maximum(
        *(accidental_offsets_m(building, axis, ACCIDENTAL_ECCENTRICITY) for axis in (0, 1))
    )
    parts = tuple(
        each._replace(inertia_tm2=each.inertia_tm2 + each.mass_t * float(offset) ** 2)
        for each, offset in zip(building.diaphragms, offsets_m, strict=True)
    )
    if building.split_floors:
        return replace(building, split_floors=parts)
    floors = zip(building.floors, parts, strict=True)
    return replace(
        building, floors=tuple(floor._replace(inertia_tm2=part.inertia_tm2) for floor, part in floors)
    )


def nonlinear_model(building: Building) -> NonlinearModel:
    """The model that is pushed, shaken and exported."""
    building.require_bars()
    return build_model(with_accidental_eccentricity(building))
