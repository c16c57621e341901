"""Sampling a model that runs in OpenSees."""

from __future__ import annotations

from typing import Any

import numpy as np

from mafsal.common.units import Array
from mafsal.engine.conversion import Conversion
from mafsal.engine.forces import read_each
from mafsal.engine.nonlinear import NonlinearModel
from mafsal.engine.samples import Sample, watched_in

# Of a node's six freedoms: the moves along X and Y, and the turn about the vertical.
_IN_PLAN, _TWIST = [0, 1], 5


class Sampler:
    """Reads the model after each step; `flush` converts what has been read, many steps at a time."""

    def __init__(self, ops: Any, model: NonlinearModel) -> None:
        self.ops, self.watched, self.conversion = ops, watched_in(model), Conversion(model)
        self.samples: list[Sample] = []

    def sample(self) -> Sample:
        """Read the present state, and return it as a run of one step."""
        ops, watched = self.ops, self.watched
        motion = read_each(ops.nodeDisp, watched.floors, 6)[:, [*_IN_PLAN, _TWIST]]
        sections = read_each(lambda place: ops.sectionDeformation(*place), watched.wall_sections, 6)
        self.samples.append(
            Sample(
                time_s=np.array(ops.getTime()),
                floor_motion=motion,
                floor_acceleration=read_each(ops.nodeAccel, watched.floors, 6)[:, _IN_PLAN],
                basic_forces=read_each(ops.basicForce, watched.elements, 6),
                wall_top_forces=read_each(ops.basicForce, watched.wall_tops, 6),
                basic_deformations=read_each(ops.basicDeformation, watched.elements, 6),
                wall_section_deformations=sections,
                strut_strains=read_each(lambda tag: ops.sectionDeformation(tag, 1), watched.struts, 1)[:, 0],
                strut_forces=read_each(lambda tag: ops.sectionForce(tag, 1), watched.struts, 1)[:, 0],
            )
        )
        return Sample(*(part[None] for part in self.samples[-1]))

    def flush(self) -> tuple[dict[str, Array], dict[str, Array]]:
        """The floor histories and the member histories of the samples since the last flush."""
        steps = Sample(*map(np.array, zip(*self.samples, strict=True)))
        self.samples = []
        return self.conversion.histories(steps)
