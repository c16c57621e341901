"""The earthquake forces in a rigid basement, by the two-stage rules of ABYYHY 1998 and TBDY 2018."""

from mafsal.checks.basement.forces import BasementForces, basement_forces, check_basement
from mafsal.checks.basement.settings import BasementSettings

__all__ = ["BasementForces", "BasementSettings", "basement_forces", "check_basement"]
