"""How far the fast solver's runs are from OpenSees's repeats of them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from mafsal.assessment.findings import Finding
from mafsal.assessment.runs import StoredRuns
from mafsal.store.entry import Entry

CROSS_CHECK = "cross_check"
LARGEST_DIFFERENCE = 0.03
# A smaller rotation or strain is far from every limit, so its difference is taken over this and not itself.
_LEAST_DEFORMATION = 0.001


class Comparison(NamedTuple):
    """`differences` has the fast run's peak over OpenSees's, less 1, for "drift", "shear", "rotation" and
    "strain". Where a peak has two directions or two materials, it is that of the one that differs more."""

    run: str
    status: str
    opensees_status: str
    differences: dict[str, float]

    @property
    def agrees(self) -> bool:
        """Two runs that both collapse agree, since the peaks on the way there decide nothing."""
        if self.status != "ok" or self.opensees_status != "ok":
            return self.status == self.opensees_status
        return not any(abs(value) > LARGEST_DIFFERENCE for value in self.differences.values())


def comparisons(stored: StoredRuns, building: str, analysis: str) -> list[Comparison]:
    own, found = set(stored.runs_of(analysis, building)["run"]), []
    for row in stored.runs_of(CROSS_CHECK, building).to_dict("records"):
        if row["repeats"] in own:
            fast, opensees = stored.run(row["repeats"]), stored.run(row["run"])
            differences = _differences(fast, opensees) if opensees.tables else {}
            found.append(Comparison(row["repeats"], fast.attrs["status"], row["status"], differences))
    return found


def _differences(fast: Entry, opensees: Entry) -> dict[str, float]:
    def difference(table: str, column: str, apart: str, least: float) -> float:
        ours, theirs = (run.tables[table].groupby(apart)[column].max() for run in (fast, opensees))
        # A direction that hardly moves is measured against a tenth of the other.
        shares = (ours - theirs) / theirs.clip(lower=max(least, 0.1 * theirs.max()))
        return float(max(shares, key=abs, default=math.nan))

    return {
        "drift": difference("storeys", "drift_ratio", "direction", 0.0),
        "shear": difference("storeys", "shear_kN", "direction", 0.0),
        "rotation": difference("hinges", "plastic_rotation_rad", "direction", _LEAST_DEFORMATION),
        "strain": difference("wall_strains", "strain", "material", _LEAST_DEFORMATION),
    }


def engine_remarks(stored: StoredRuns, building: str, analysis: str) -> Iterator[Finding]:
    """What a reader should know of the engines that made one building's runs of one kind."""
    runs = stored.runs_of(analysis, building).reindex(columns=["engine", "engine_note"])
    notes: pd.Series = runs["engine_note"].dropna()
    if len(notes := notes[notes != ""]):
        yield Finding("handed_to_opensees", values={"count": len(notes), "reason": notes.iloc[0]})
    checked = comparisons(stored, building, analysis)
    if not checked and (runs["engine"] == "fast").any():
        yield Finding("not_cross_checked")
    for check in (check for check in checked if not check.agrees):
        if check.status == check.opensees_status:
            most = max(abs(value) for value in check.differences.values() if not math.isnan(value))
            yield Finding("engines_differ", values={"run": check.run, "percent": 100 * most})
        else:
            endings = {"run": check.run, "fast": check.status, "opensees": check.opensees_status}
            yield Finding("engines_end_differently", values=endings)
