"""The columns of the PEER database, each as a cantilever with its measured strengths."""

from __future__ import annotations

import math
import tempfile
from pathlib import Path
from typing import Any

import loops
import numpy as np
import pandas as pd
import tomli_w

import mafsal
from mafsal.models.degrading.formulas import FAILURES


def building_data(test: Any, hinges: str) -> dict[str, Any]:
    """The building file of a row of columns.csv. A column has one steel, and the ties of its hinge."""
    others = test.bars - 4
    areas = [4 * test.corner_bar_mm**2, others * test.other_bar_mm**2]
    materials = {
        "concrete": test.fc_MPa,
        "steel": "B420C",
        "steel_yield_MPa": float(np.average([test.corner_fy_MPa, test.other_fy_MPa], weights=areas)),
        "tie_yield_MPa": test.tie_fy_MPa,
        "unit_weight_kN_m3": 0,
    }
    if test.corner_fu_MPa > 0 and test.other_fu_MPa > 0:
        materials["steel_ultimate_MPa"] = float(
            np.average([test.corner_fu_MPa, test.other_fu_MPa], weights=areas)
        )
    # A storey is at least 0.5 m high, and a tie's leg holds a bar. Neither change alters a stress.
    scale, legs = scale_of(test), min(test.shear_legs, test.bars_across_width)
    tie_mm = scale * test.tie_mm * math.sqrt(test.shear_legs / legs)
    section = {
        "size_cm": f"{scale * test.depth_mm / 10:g}x{scale * test.width_mm / 10:g}",
        "cover_cm": scale * test.cover_in_depth_mm / 10,
        "bars": f"4Φ{scale * test.corner_bar_mm:g}"
        + (f"+{others}Φ{scale * test.other_bar_mm:g}" if others else ""),
        "bars_per_face": [test.bars_along_depth, test.bars_across_width],
        "ties": f"Φ{tie_mm:g}/{scale * test.tie_spacing_mm / 10:g}",
        "tie_legs": [legs, min(test.legs_across_width, test.bars_along_depth)],
    }
    return {
        "name": f"no{test.peer_no}",
        "storey_heights_m": [scale * test.shear_span_mm / 1000],
        "grid": {"x_m": {"1": 0}},
        "modelling": {"strengths": "existing", "hinges": hinges},
        "point_loads": [{"at": "A1", "dead_kN": max(scale**2 * test.axial_kN, 1.0)}],
        "columns": [{"at": "A1", "section": "S"}],
        "materials": materials,
        "sections": {"S": section},
    }


def scale_of(test: Any) -> int:
    return math.ceil(500 / test.shear_span_mm)


def score(test: Any, measured_mm: np.ndarray, hinges: str) -> dict[str, Any]:
    """One column through its measured reversals. One that ends early has no work."""
    scale = scale_of(test)
    run = loops.follow(mafsal.make_building(building_data(test, hinges)), scale * measured_mm)
    displacement_mm, shear_kN = loops.loop_of(run)
    displacement_mm, shear_kN, status = displacement_mm / scale, shear_kN / scale**2, run.attrs["status"]
    drift = displacement_mm / test.shear_span_mm
    return {
        "peer_no": test.peer_no,
        "status": status,
        "own_peak_kN": loops.peak_kN(shear_kN) if status != "not_converged" else math.nan,
        "own_work_kNm": loops.work_kNm(displacement_mm, shear_kN) if status == "ok" else math.nan,
        "own_loss_drift": loops.loss_drift(drift, shear_kN),
        "own_moment_loss_drift": loops.loss_drift(drift, shear_kN + test.axial_kN * drift),
    }


def named_failures(tests: pd.DataFrame) -> pd.DataFrame:
    """Each column's `expected_failure`, from a study that pushes it a little way."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for test in tests.itertuples():
            data = building_data(test, "code") | {"site": {"sds": 1.0, "sd1": 0.4}}
            data["modelling"]["vertical_earthquake"] = False
            (folder / f"{data['name']}.toml").write_text(tomli_w.dumps(data), encoding="utf-8")
        study = {
            "buildings": [f"no{number}.toml" for number in tests["peer_no"]],
            "pushover": {"directions": ["+X"], "roof_drift_ratio": 0.02, "steps": 10},
        }
        (folder / "study.toml").write_text(tomli_w.dumps(study), encoding="utf-8")
        results = mafsal.run_study(folder / "study.toml", folder / "out", report=False).folder
        checked = mafsal.load_tables(results)["member_shear"]
    return checked.assign(peer_no=checked["building"].str[2:].astype(int))[["peer_no", "expected_failure"]]


def summary(scores: pd.DataFrame) -> dict[str, str]:
    """The scores of one model of hinges, by what they count."""
    strength, work = (
        scores["own_peak_kN"] / scores["peak_shear_kN"],
        scores["own_work_kNm"] / scores["work_kNm"],
    )
    lines = {}
    for kind in FAILURES:
        own = strength[scores["failure"] == kind]
        lines[f"strength, {kind}: median (CoV)"] = f"{own.median():.2f} ({own.std() / own.mean():.2f})"
    flexural = scores["failure"] == "flexure"
    lines["flexural columns with their work within 30 %"] = _share((work - 1).abs() <= 0.3, flexural)
    for force, column in (("shear", "own_loss_drift"), ("moment", "own_moment_loss_drift")):
        own, measured = scores[column], scores[f"drift_20_loss_{force}"]
        lines[f"tests that lose 20 % of their {force}, where the model does"] = _share(
            own.notna(), measured.notna()
        )
        lines[f"drift at that loss of {force}: median"] = f"{(own / measured).median():.2f}"
        lines[f"tests that keep their {force}, where the model does not"] = _share(
            own.notna(), measured.isna()
        )
    return lines | {
        "runs that end in an axial failure": str((scores["status"] == "collapsed").sum()),
        "runs that do not converge": str((scores["status"] == "not_converged").sum()),
        "shear and flexure-shear failures named as either": _share(
            scores["expected_failure"] != "flexure", ~flexural
        ),
        "flexural failures named as either": _share(scores["expected_failure"] != "flexure", flexural),
    }


def _share(met: pd.Series, among: pd.Series) -> str:
    return f"{(met & among).sum()} of {among.sum()} ({(met & among).sum() / among.sum():.0%})"
