"""What the code asks of a model and of its records before a level is a code verdict."""

from __future__ import annotations

import json
from collections.abc import Iterator

import numpy as np

from mafsal.assessment.findings import Finding
from mafsal.assessment.runs import StoredRuns
from mafsal.codes.tbdy2018 import classes, records
from mafsal.codes.tbdy2018.spectrum import elastic_acceleration_g
from mafsal.models.basement import enclosed_sides
from mafsal.models.building import Building
from mafsal.store.entry import Entry

CODE_DAMPING_RATIO = 0.05  # 5.4.1.3
# Buildings whose sites differ by less than this share one scaled suite.
_SAME_SITE = 1e-3
TOO_FEW_PAIRS = Finding("too_few_pairs", "2.5.1.3", {"least": records.MIN_RECORDS})


def height_class(building: Building, stored: StoredRuns) -> int:
    """BYS. The height starts above the basements only where 3.3.1.1 counts them as rigid."""
    document, attrs = building.document, stored.results.buildings[building.name].attrs
    height, basements = building.height_m, document.basement_storeys
    if basements:
        ratios = [attrs[f"basement_period_ratio_{way}"] for way in building.directions]
        if classes.rigid_basement(enclosed_sides(building), ratios):
            height -= building.floors[basements - 1].elevation_m
    return classes.height_class(height, classes.design_class(building.require_site().sds, document.use_class))


def model_objections(stored: StoredRuns, name: str) -> Iterator[Finding]:
    """Departures from the code's model, and buildings outside its scope."""
    building = stored.building(name)
    existing = building.document.existing
    if building.site is None:
        yield Finding("no_site")
    elif height_class(building, stored) == 1:
        yield Finding("tall_building", "13")
    if not building.document.modelling.p_delta:
        yield Finding("no_second_order", "5.4.1")
    if building.stiffness == "gross":
        yield Finding("gross_stiffness", "5.4.5")
    if existing and building.strengths == "expected":
        yield Finding("expected_strengths_in_existing", "15.2.12")
    if existing and existing.knowledge == "limited" and building.document.use_class != 3:
        yield Finding("limited_knowledge_not_allowed", "15.2.2")


def suite_objections(stored: StoredRuns, name: str, suite_name: str) -> Iterator[Finding]:
    """The conditions of 2.5 that a suite misses for this building."""
    suite = stored.results.suites[suite_name]
    if missing := json.loads(suite.attrs["missing"]):
        yield Finding("records_missing", values={"records": missing})
    if not _suite_meets(suite, "2.5.1.3", "at least"):
        yield TOO_FEW_PAIRS
    if not _suite_meets(suite, "2.5.1.3", "at most"):
        yield Finding("too_many_of_one_earthquake", "2.5.1.3", {"most": records.MAX_FROM_ONE_EARTHQUAKE})
    lowest = _lowest_spectrum_ratio(stored, name, suite_name)
    if lowest < 1 - _SAME_SITE:
        yield Finding("weak_spectrum", "2.5.2.1", {"ratio": lowest})


def _suite_meets(suite: Entry, clause: str, first_words: str) -> bool:
    """Whether a suite met the stored condition of this clause that begins with these words."""
    checks = suite.tables["checks"]
    named = (checks["clause"] == clause) & checks["condition"].str.startswith(first_words)
    return bool(checks.loc[named, "met"].item())


def _lowest_spectrum_ratio(stored: StoredRuns, name: str, suite_name: str) -> float:
    """Against the building's own site and periods, since a suite file may set another target and range."""
    building, attrs = stored.building(name), stored.results.buildings[name].attrs
    if building.site is None:
        return np.nan
    spectra = stored.results.suites[suite_name].tables["spectra"]
    start, end = records.scaling_range_s([attrs[f"dominant_period_{way}_s"] for way in building.directions])
    periods = spectra["period_s"].to_numpy()
    at = np.concatenate(([start], periods[(periods > start) & (periods < end)], [end]))
    required = records.required_ratio(2)
    if len(building.directions) == 1:
        required = np.fmin((spectra["required_g"] / spectra["target_g"]).max(), required)
    design = required * elastic_acceleration_g(periods, building.site.sds, building.site.sd1)
    return float(np.interp(at, periods, spectra["mean_srss_g"] / design, right=0.0).min())
