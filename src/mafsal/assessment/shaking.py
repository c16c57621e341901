"""How hard a building was shaken, beside its site's design spectrum."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from mafsal.assessment.runs import StoredRuns
from mafsal.codes.tbdy2018.spectrum import elastic_acceleration_g
from mafsal.store.entry import Entry

# Yielding lengthens a period, so the band reaches this far above the longer dominant one.
LENGTHENING = 1.5
_PERIODS = 50


def components_of(suite: Entry) -> int:
    """1 for a suite of single components, and 2 for one of pairs."""
    return 2 if suite.tables["records"]["component_2"].fillna("").astype(bool).any() else 1


def checked_mean_g(spectra: pd.DataFrame) -> pd.Series:
    """The mean spectrum that is held against the required one. The first release had only the SRSS."""
    return spectra["mean_g" if "mean_g" in spectra else "mean_srss_g"]


def shaking_ratio(stored: StoredRuns, name: str) -> float:
    """One component's mean spectrum over the design spectrum, averaged over the building's own periods.

    A pair counts as its SRSS over √2. The mean is of the pairs that were run; it is NaN without a site.
    """
    runs, building = stored.runs_of("time_history", name), stored.building(name)
    if building.site is None or not len(runs):
        return math.nan
    suite, attrs = stored.results.suites[runs["suite"].iloc[0]], stored.results.buildings[name].attrs
    dominant = [attrs[f"dominant_period_{way}_s"] for way in building.directions]
    periods = np.geomspace(min(dominant), LENGTHENING * max(dominant), _PERIODS)
    used = suite.tables["records"]["record"].isin(runs["record"]).to_numpy()
    mean_g = suite.arrays["pair_spectra_g"][used].mean(axis=0) / math.sqrt(components_of(suite))
    at_periods = np.interp(periods, suite.tables["spectra"]["period_s"], mean_g)
    return float(np.mean(at_periods / elastic_acceleration_g(periods, building.site.sds, building.site.sd1)))
