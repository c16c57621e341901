"""One state of a building that gets a level: the mean of its time histories, or a push at its target."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from mafsal.assessment.demands import Demands
from mafsal.assessment.findings import Finding
from mafsal.assessment.runs import StoredRuns
from mafsal.assessment.tbdy2018.capacities import Capacities
from mafsal.assessment.tbdy2018.damage import Damage
from mafsal.assessment.tbdy2018.levels import Verdict, judge
from mafsal.codes.tbdy2018.performance import LEVELS
from mafsal.models.schema import Readings

COLLAPSE = LEVELS[3]
# Why a level is what it is: the members' damage, a structure that lost its stability, or a run that gave out.
JUDGED, UNSTABLE, UNDETERMINED = "judged", "unstable", "undetermined"


@dataclass(frozen=True)
class Assessed:
    """`samples` has the damage of each of `runs`; it and `demands` are None if no run left any.

    `case` is "mean", or a push's direction and pattern. `lost` says why the level is collapse whatever the
    members show, and then the `outcome` is not "judged". Any of the `objections` means that the level is no
    code verdict; `remarks` do not.
    """

    building: str
    analysis: str
    case: str
    pushed: str | None
    runs: tuple[str, ...]
    samples: Damage | None
    lost: Finding | None = None
    objections: tuple[Finding, ...] = ()
    outcome: str = JUDGED
    remarks: tuple[Finding, ...] = ()
    demands: Demands | None = None

    @cached_property
    def damage(self) -> Damage:
        assert self.samples is not None
        return self.samples.mean()

    @cached_property
    def verdicts(self) -> dict[bool, Verdict]:
        """By chapter 15 (True), and by the rule for new buildings (False)."""
        return {rules: judge(self.damage, self.pushed, chapter_15=rules) for rules in (True, False)}

    @property
    def verdict(self) -> Verdict:
        """The members' verdict by the rules that govern this building."""
        return self.verdicts[self.damage.capacities.existing]

    @property
    def level(self) -> str:
        return COLLAPSE if self.lost else self.verdict.level

    @property
    def labels(self) -> dict[str, str]:
        return {"building": self.building, "analysis": self.analysis, "case": self.case}


def capacities_of(stored: StoredRuns, building: str, readings: Readings | None = None) -> Capacities:
    key = ("capacities", building, readings)
    return stored.once(key, lambda: Capacities(stored.building(building), readings))
