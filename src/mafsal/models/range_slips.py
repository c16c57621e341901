"""Sections that are analysed, though they lie outside the tests that their models were made from."""

from __future__ import annotations

from collections.abc import Iterator

from mafsal.codes.tbdy2018.materials import STRONGEST_CONCRETE_MPA
from mafsal.common.axes import AXES, BEAM_UPRIGHT
from mafsal.common.notices import listed
from mafsal.models.building import Building
from mafsal.models.degrading.formulas import LEAST_TESTED_CONCRETE_MPA, LEAST_TESTED_TIE_RATIO
from mafsal.models.section import Section
from mafsal.models.slip import Slip
from mafsal.models.webs import frame_web

STRONGEST_TIES_MPA = 800
WIDEST_TIES_M = 0.45


def range_slips(building: Building) -> Iterator[Slip]:
    """One slip for each range, which names the sections outside it."""
    used = {(member.kind, section) for member in building.elements for section in member.sections}
    ranges = {
        (
            f"concrete of over {STRONGEST_CONCRETE_MPA:g} MPa is more brittle than annex 5A's curve, which "
            "may overstate its ductility"
        ): [section for _, section in used if section.concrete.nominal_mpa > STRONGEST_CONCRETE_MPA],
        (
            f"ties of over {STRONGEST_TIES_MPA} MPa may not yield before the core fails, so confinement and "
            "shear strength may be overstated"
        ): [section for _, section in used if section.tie_steel.nominal_mpa > STRONGEST_TIES_MPA],
        (
            f"bars over {100 * WIDEST_TIES_M:g} cm apart may miss a shear crack, so shear strength may be "
            "overstated; spacings are in cm, not mm"
        ): [section for _, section in used if _widest_m(section) > WIDEST_TIES_M + 1e-9],
    }
    if building.document.modelling.hinges == "degrading":
        words = (
            f"the degrading hinges are extrapolated below Haselton's tests, which had concrete of at least "
            f"{LEAST_TESTED_CONCRETE_MPA:g} MPa and a tie ratio of at least {LEAST_TESTED_TIE_RATIO:g}"
        )
        ranges[words] = [section for kind, section in used if _is_below_the_tests(kind, section)]
    for cause, sections in ranges.items():
        if names := sorted({section.name for section in sections}):
            yield Slip("sections", f"{cause} ({listed(names)}).", "Check the values, and allow for this.")


def _widest_m(section: Section) -> float:
    return max((bars.spacing_m for bars in (section.ties, section.horizontal_bars) if bars), default=0.0)


def _is_below_the_tests(kind: str, section: Section) -> bool:
    if kind not in ("beam", "column") or section.ties is None or not section.bars:
        return False
    axes = [BEAM_UPRIGHT] if kind == "beam" else AXES.values()
    webs = [frame_web(section, axis, beam=kind == "beam") for axis in axes]
    tie_ratio = min(web.ties_m2 / web.width_m for web in webs) / section.ties.end_spacing_m
    return tie_ratio < LEAST_TESTED_TIE_RATIO or section.concrete.strength_mpa < LEAST_TESTED_CONCRETE_MPA
