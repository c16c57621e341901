"""The one-bay frames of the FRESCO database, bare and infilled, each pushed one way."""

from __future__ import annotations

import math
import re
from typing import Any

import pandas as pd

import mafsal

# Small models are scaled up to at least this height, so that a building file can describe them.
_LEAST_HEIGHT_MM = 1200
# A frame that was built with no ties gets next to none, since a section must have some.
_NO_TIES = "#1.5@150"


def _bars(text: Any) -> tuple[int, float]:
    """The count and the diameter of "4#12"."""
    count, diameter = text.split("#") if isinstance(text, str) else (0, 0)
    return int(count), float(diameter)


def _written(groups: list[tuple[int, float]], scale: float) -> str:
    return "+".join(f"{count}Φ{scale * diameter:g}" for count, diameter in groups if count)


def _ties(at_ends: Any, between: Any, scale: float) -> str:
    texts = [text for text in (between, at_ends) if isinstance(text, str)] or [_NO_TIES]
    sizes = [[scale * float(number) for number in re.findall(r"[#@]([\d.]+)", text)] for text in texts]
    return f"Φ{sizes[-1][0]:g}/" + "/".join(f"{spacing / 10:g}" for _, spacing in sizes)


def _masonry(test: Any) -> dict[str, float]:
    """The prism's strength; or else that of Eurocode 6 from the units and the mortar; or else the default."""
    if test.prism_strength_MPa > 0:
        return {"strength_MPa": test.prism_strength_MPa}
    if test.unit_strength_MPa > 0 and test.mortar_strength_MPa > 0:
        return {"strength_MPa": 0.45 * test.unit_strength_MPa**0.7 * test.mortar_strength_MPa**0.3}
    return {}


def scale_of(test: Any) -> int:
    return math.ceil(_LEAST_HEIGHT_MM / test.height_to_beam_top_mm)


def building_data(test: Any, hinges: str) -> dict[str, Any]:
    scale = scale_of(test)
    corners, face, middle = map(
        _bars, (test.column_corner_bars, test.column_top_bars, test.column_middle_bars)
    )
    beam_corners = (2, _bars(test.beam_corner_bars)[1])
    column = {
        "size_cm": f"{scale * test.column_depth_mm / 10:g}x{scale * test.column_width_mm / 10:g}",
        "cover_cm": scale * test.column_cover_mm / 10,
        "bars": _written([corners, (2 * face[0], face[1]), middle], scale),
        "bars_per_face": [2 + middle[0] // 2, 2 + face[0]],
        "ties": _ties(test.column_end_ties, test.column_ties, scale),
        "tie_legs": 2,
    }
    beam = {
        "size_cm": f"{scale * test.beam_width_mm / 10:g}x{scale * test.beam_depth_mm / 10:g}",
        "cover_cm": scale * test.beam_cover_mm / 10,
        "top": _written([beam_corners, _bars(test.beam_top_bars)], scale),
        "bottom": _written([beam_corners, _bars(test.beam_bottom_bars)], scale),
        "ties": _ties(test.beam_end_ties, test.beam_ties, scale),
    }
    if test.slab_width_mm > 0:
        beam["flange_cm"] = f"{scale * test.slab_width_mm / 10:g}x{scale * test.slab_thickness_mm / 10:g}"
    data = {
        "name": f"no{test.fresco_no}",
        "storey_heights_m": [scale * test.height_to_beam_top_mm / 1000],
        "grid": {"x_m": {"1": 0, "2": scale * (test.length_over_columns_mm - test.column_depth_mm) / 1000}},
        "modelling": {"strengths": "existing", "hinges": hinges},
        "materials": {"concrete": test.fc_MPa, "steel": "B420C", "steel_yield_MPa": test.fy_MPa},
        "sections": {"C": column, "B": beam},
        "columns": [{"at": "all", "section": "C"}],
        "beams": [{"on": "all", "section": "B"}],
        "point_loads": [{"at": "all", "dead_kN": scale**2 * test.column_load_kN}],
    }
    if test.infill != "none":
        thickness_mm = test.unit_thickness_mm * (2 if test.infill == "two_wythe" else 1)
        infill = {
            "on": "all",
            "thickness_cm": scale * thickness_mm / 10,
            "opening_ratio": opening_ratio(test),
        }
        data["infills"] = [infill | _masonry(test)]
    return data


def opening_ratio(test: Any) -> float:
    areas = (test.window_length_mm * test.window_height_mm, test.door_length_mm * test.door_height_mm)
    length_mm = test.length_over_columns_mm - 2 * test.column_depth_mm
    return sum(area for area in areas if area > 0) / (
        length_mm * (test.height_to_beam_top_mm - test.beam_depth_mm)
    )


def score(test: Any, hinges: str) -> dict[str, Any]:
    building = mafsal.make_building(building_data(test, hinges))
    run = mafsal.run_pushover(building, roof_drift_ratio=0.03, steps=60)
    kind = "bare" if test.infill == "none" else "with an opening" if opening_ratio(test) else "solid infill"
    return {
        "fresco_no": test.fresco_no,
        "kind": kind,
        "status": run.attrs["status"],
        "own_peak_kN": run.tables["capacity_curve"]["base_shear_kN"].max() / scale_of(test) ** 2,
    }


def summary(scores: pd.DataFrame) -> dict[str, str]:
    lines = {}
    for kind, own in (scores["own_peak_kN"] / scores["peak_shear_kN"]).groupby(scores["kind"]):
        lines[f"strength of {len(own)} frames, {kind}: median (CoV)"] = (
            f"{own.median():.2f} ({own.std() / own.mean():.2f})"
        )
    return lines | {"frames that do not converge": str((scores["status"] == "not_converged").sum())}
