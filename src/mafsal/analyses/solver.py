"""How nonlinear runs are solved: the shortcuts, each of which can be switched off."""

from __future__ import annotations

import math
from typing import Literal

from pydantic import Field

from mafsal.common.documents import Document
from mafsal.models.building import Building

_JOINTS_OF_A_LARGE_BUILDING = 200


class Solver(Document):
    """The defaults are the fast settings; `TEXTBOOK` has every shortcut off."""

    engine: Literal["opensees", "fast"] = Field(
        default="opensees", description="Of time histories; pushovers always run in OpenSees"
    )
    cross_check: int = Field(
        default=1, ge=0, description="How many of each building's fast runs OpenSees repeats"
    )
    algorithm: Literal["KrylovNewton", "Newton"] = "KrylovNewton"
    system: Literal["ProfileSPD", "UmfPack"] = "ProfileSPD"
    numberer: Literal["Plain", "RCM"] = "Plain"
    time_step_s: Literal["auto", "record"] | float = "auto"
    trim: bool = Field(default=True, description="Leave out a record's quiet ends")
    tolerance: float = Field(default=1e-3, ge=1e-9, le=1e-3, description="Unbalanced force over weight")
    element_tolerance: float = Field(
        default=1e-6, ge=1e-16, le=1e-4, description="Work of the errors inside an element, in kN m"
    )

    def tolerance_kN(self, building: Building) -> float:
        """The bound on the norm of the unbalanced forces.

        A norm grows with the root of the joints' count and the weight with the count itself, so in a large
        building the tolerance is cut back, to stay the same for each joint.
        """
        size = max(len(building.joints) / _JOINTS_OF_A_LARGE_BUILDING, 1.0)
        return self.tolerance * building.weight_kN / math.sqrt(size)

    def stepper_arguments(self, building: Building) -> tuple[str, str, str, float]:
        """The algorithm, system, numberer and tolerance in kN."""
        return self.algorithm, self.system, self.numberer, self.tolerance_kN(building)


TEXTBOOK = Solver(
    algorithm="Newton",
    system="UmfPack",
    numberer="RCM",
    time_step_s="record",
    trim=False,
    tolerance=1e-5,
    element_tolerance=1e-12,
)
