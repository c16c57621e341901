"""What the code asks of a suite of records before a level is a code verdict."""

from __future__ import annotations

import json
from collections.abc import Iterator

import numpy as np

from mafsal.assessment.findings import Finding
from mafsal.assessment.runs import StoredRuns
from mafsal.assessment.shaking import checked_mean_g, components_of
from mafsal.codes.tbdy2018 import records
from mafsal.codes.tbdy2018.pushover import NEAR_FAULT_KM
from mafsal.codes.tbdy2018.spectrum import elastic_acceleration_g
from mafsal.store.entry import Entry

# Buildings whose sites differ by less than this share one scaled suite.
_SAME_SITE = 1e-3
TOO_FEW_PAIRS = Finding("too_few_pairs", "2.5.1.3", {"least": records.MIN_RECORDS})


def near_field_objections(stored: StoredRuns, suite_name: str) -> Iterator[Finding]:
    """Near a fault, the oscillator's records must be near-field ones."""
    distances = stored.results.suites[suite_name].tables["records"]["distance_km"]
    if not (distances.astype(float) <= NEAR_FAULT_KM).all():
        yield Finding("records_not_near_field", "5B.3.6", {"distance_km": NEAR_FAULT_KM})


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
        yield Finding(
            "weak_spectrum", "2.5.3" if suite.attrs["method"] == "match" else "2.5.2.1", {"ratio": lowest}
        )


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
    suite = stored.results.suites[suite_name]
    spectra, matched = suite.tables["spectra"], suite.attrs["method"] == "match"
    start, end = records.scaling_range_s([attrs[f"dominant_period_{way}_s"] for way in building.directions])
    if matched:
        start, end = min(start, suite.attrs["range_start_s"]), max(end, suite.attrs["range_end_s"])
    periods = spectra["period_s"].to_numpy()
    at = np.concatenate(([start], periods[(periods > start) & (periods < end)], [end]))
    required = records.required_ratio(2)
    if matched and components_of(suite) >= len(building.directions):
        required = 1.0  # 2.5.3 holds the components' own mean against the design spectrum
    elif len(building.directions) == 1:
        required = np.fmin((spectra["required_g"] / spectra["target_g"]).max(), required)
    design = required * elastic_acceleration_g(periods, building.site.sds, building.site.sd1)
    return float(np.interp(at, periods, checked_mean_g(spectra) / design, right=0.0).min())
