"""What the results file holds beside the runs: the buildings, suites, records and input files."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from mafsal.analyses.linear.basement import period_ratios
from mafsal.analyses.linear.irregularity import drift_irregularity
from mafsal.analyses.modal import dominant_periods
from mafsal.analyses.summary import summarise_building
from mafsal.analyses.time_history import damping_periods_s
from mafsal.models.defaults import current_defaults
from mafsal.models.member_table import members_table
from mafsal.models.snapshot import take_snapshot
from mafsal.records.scaling import ScaledSuite
from mafsal.store.entry import Entry
from mafsal.studies.case import Case


def building_entry(case: Case) -> Entry:
    """The building's file, its model and its summary. `stored_building` gives the building back."""
    building, summary = case.building, summarise_building(case.building)
    long, short = damping_periods_s(building)
    attrs = {
        "document": json.dumps(building.to_data(), ensure_ascii=False),
        "defaults": json.dumps(current_defaults(), ensure_ascii=False),
        "parameters": json.dumps(case.parameters, ensure_ascii=False),
        "family": case.family,
        "weight_kN": building.weight_kN,
        "height_m": building.height_m,
        "strengths": building.strengths,
        "stiffness": building.stiffness,
        "damping_ratio": building.document.modelling.damping_ratio,
        "damping_long_period_s": long,
        "damping_short_period_s": short,
        "torsion_factor": drift_irregularity(building).torsion_factor,
    }
    by_direction = {
        "wall_area_ratio_{}": summary.wall_area_ratio,
        "overturning_ratio_{}": summary.overturning_ratio,
        "wall_shear_ratio_{}": summary.wall_shear_ratio,
        "dominant_period_{}_s": dominant_periods(building),
    }
    attrs |= {
        name.format(way): value for name, values in by_direction.items() for way, value in values.items()
    }
    if building.document.basement_storeys:
        ratios = zip(building.directions, period_ratios(building), strict=True)
        attrs |= {f"basement_period_ratio_{way}": ratio for way, ratio in ratios}
    tables = {
        "members": members_table(building),
        "storeys": summary.storeys,
        "modes": summary.modes.table(),
        "walls": summary.walls,
    }
    if len(building.diaphragms) > len(building.floors):
        tables["diaphragms"] = pd.DataFrame(
            [(part.storey, part.mass_t, part.inertia_tm2, *part.centre_m) for part in building.diaphragms],
            columns=["storey", "mass_t", "inertia_tm2", "centre_x_m", "centre_y_m"],
        )
    arrays: dict[str, np.ndarray] = {
        "mode_shapes": summary.modes.shapes,
        # As bytes, since HDF5 compresses an array and does not compress an attribute.
        "model_json": np.frombuffer(take_snapshot(building).encode("utf-8"), dtype=np.uint8),
    }
    return Entry(attrs, arrays, tables | case.tables)


def suite_entry(suite: ScaledSuite) -> Entry:
    attrs = {
        "method": suite.method,
        "target": suite.target,
        "range_start_s": suite.range_s[0],
        "range_end_s": suite.range_s[1],
        "missing": json.dumps(list(suite.missing), ensure_ascii=False),
    }
    tables = {
        "records": suite.records_table(),
        "spectra": suite.spectra_table(),
        "checks": suite.checks_table(),
        "warnings": pd.DataFrame({"warning": list(suite.warnings)}, dtype=str),
    }
    if suite.seeds:
        tables["matching"] = suite.matching_table()
    return Entry(attrs, {"pair_spectra_g": suite.pair_spectra_g}, tables)


def record_entries(suites: Mapping[str, ScaledSuite]) -> dict[str, Entry]:
    """Each pair, before its factor, named "suite: record". A matched one has its scaled seed beside it."""
    entries = {}
    for name, suite in suites.items():
        for index, pair in enumerate(suite.pairs):
            arrays = {"acceleration_g": pair.acceleration_g.astype(np.float32)}
            if suite.seeds:
                arrays["seed_acceleration_g"] = suite.seeds[index].acceleration_g.astype(np.float32)
            entries[f"{name}: {pair.id}"] = Entry(
                {"suite": name, "record": pair.id, "dt_s": pair.dt_s}, arrays
            )
    return entries


def input_files(files: Iterable[Path]) -> dict[str, bytes]:
    """The files' contents, by their paths from the folder that holds them all."""
    paths = list(dict.fromkeys(file.resolve() for file in files))
    if len({path.anchor for path in paths}) > 1:
        return {path.as_posix(): path.read_bytes() for path in paths}
    root = os.path.commonpath([path.parent for path in paths])
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}
