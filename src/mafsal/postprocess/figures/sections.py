"""A section: its drawing, moment-curvature, hinge backbone, interaction diagram and rotation limits."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle
from matplotlib.ticker import MaxNLocator
from pydantic import Field

from mafsal.codes.tbdy2018.limits import hinge_length_m
from mafsal.common.documents import Document
from mafsal.common.errors import InputError, suggest
from mafsal.common.text import fold
from mafsal.models.building import Building
from mafsal.models.capacity import capacity_curve, rotation_limits
from mafsal.models.interaction import interaction_surface
from mafsal.models.moment_curvature import moment_curvature
from mafsal.models.parts import Member
from mafsal.models.section import Section
from mafsal.postprocess.figures import Drawing, FigureKind
from mafsal.postprocess.figures.style import LIMIT_STYLES, finish, legend, panels, series_style, styled
from mafsal.postprocess.selection import NothingToDraw
from mafsal.postprocess.source import Source
from mafsal.postprocess.wording import check_language, heading

View = Literal["drawing", "moment_curvature", "moment_rotation", "interaction", "rotation_limits"]
Curves = list[pd.DataFrame]


class SectionOptions(Document):
    building: str | None = Field(default=None, description="By default, the first")
    sections: list[str] = Field(default=[], description="Each is shown as its first member has it")
    members: list[str] = Field(default=[], description="For beams whose bars come from a schedule: end i")
    storey: int | None = None
    views: list[View] = Field(default=["drawing", "moment_curvature"], min_length=1, max_length=4)
    axial_kN: list[float] = Field(default=[0.0], min_length=1, description="Compression is positive")


@dataclass(frozen=True)
class _Subject:
    section: Section
    beam: bool
    axial_kN: Sequence[float]
    lang: str
    shear_span_m: float = np.inf

    def say(self, english: str, turkish: str) -> str:
        return turkish if self.lang == "tr" else english

    def senses(self) -> dict[str, tuple[int, int]]:
        """The axis and sign of each way of bending that differs from the others."""
        if self.beam:
            return {
                self.say("sagging", "pozitif moment"): (1, 1),
                self.say("hogging", "negatif moment"): (1, -1),
            }
        found: dict[Any, tuple[str, tuple[int, int]]] = {}
        for axis, sign in ((0, 1), (0, -1), (1, 1), (1, -1)):
            bars = sorted((round(sign * bar[axis], 6), bar.diameter_m) for bar in self.section.bars)
            shape = tuple(
                sorted((round(sign * p.centre[axis], 6), p.sides[axis]) for p in self.section.outline)
            )
            found.setdefault((tuple(bars), shape), ("+-"[sign < 0] + "XY"[axis], (axis, sign)))
        return dict(found.values())

    def cases(self) -> list[tuple[str, int, int, float]]:
        senses = self.senses()
        return [
            (
                ", ".join([name] * (len(senses) > 1) + [f"N = {axial:g} kN"] * (not self.beam or axial != 0)),
                *way,
                axial,
            )
            for name, way in senses.items()
            for axial in self.axial_kN
        ]


def _line(axes: Axes, subject: _Subject, label: str, style: dict[str, Any], **xy: Any) -> pd.DataFrame:
    """Plot the first of `xy` across and the second up, and give them as rows."""
    axes.plot(*xy.values(), **{"label": label, **style})
    x_label, y_label = (heading(name, subject.lang) for name in xy)
    axes.set(xlabel=x_label, ylabel=y_label)
    return pd.DataFrame({"curve": label, **xy})


def _drawing(axes: Axes, subject: _Subject) -> Curves:
    section = subject.section
    if section.diameter_m:
        axes.add_patch(Circle((0, 0), section.diameter_m / 2, facecolor="#DDDDDD", linewidth=0))
    for box in () if section.diameter_m else section.outline:
        axes.add_patch(Rectangle(box[:2], *box.sides, facecolor="#DDDDDD", linewidth=0))
    for box, *_ in section.cores:
        hoop = Circle((0, 0), box.x1) if section.diameter_m else Rectangle(box[:2], *box.sides)
        hoop.set(fill=False, linewidth=0.6)
        axes.add_patch(hoop)
    for bar in section.bars:
        axes.add_patch(Circle(bar[:2], bar.diameter_m / 2, color="black", linewidth=0.6))
    axes.autoscale_view()
    axes.set_aspect("equal", adjustable="datalim")
    axes.set(xlabel="x (m)", ylabel="y (m)")
    axes.grid(False)
    bars = pd.DataFrame(section.bars, columns=["x_m", "y_m", "diameter_m"])
    return [bars.assign(curve=subject.say("bars", "donatı"))]


def _moment_curvature(axes: Axes, subject: _Subject) -> Curves:
    curves, ideal = [], subject.say("bilinear", "iki doğrulu")
    thin = {"color": "black", "linewidth": 0.6, "marker": ".", "label": ideal}
    for index, (label, axis, sign, axial) in enumerate(subject.cases()):
        curve = moment_curvature(subject.section, axis, sign, axial)
        style, two = series_style(index, markers=False), curve.bilinear
        curves.append(
            _line(axes, subject, label, style, curvature_1_m=curve.curvature, moment_kNm=curve.moment_kNm)
        )
        knees = (
            [0, two.yield_curvature, two.ultimate_curvature],
            [0, two.yield_moment_kNm, two.ultimate_moment_kNm],
        )
        curves.append(
            _line(axes, subject, f"{label}, {ideal}", thin, curvature_1_m=knees[0], moment_kNm=knees[1])
        )
    axes.set(xlim=(0, None), ylim=(0, None))
    return curves


def _moment_rotation(axes: Axes, subject: _Subject) -> Curves:
    curves = []
    for index, (label, axis, sign, axial) in enumerate(subject.cases()):
        two = moment_curvature(subject.section, axis, sign, axial).bilinear
        turn = (two.ultimate_curvature - two.yield_curvature) * hinge_length_m(subject.section.depth_m(axis))
        moments, style = (
            [0, two.yield_moment_kNm, two.ultimate_moment_kNm],
            series_style(index, markers=False),
        )
        curves.append(
            _line(axes, subject, label, style, plastic_rotation_rad=[0, 0, turn], moment_kNm=moments)
        )
    axes.set_ylim(0, None)
    return curves


def _interaction(axes: Axes, subject: _Subject) -> Curves:
    surface, curves, senses = interaction_surface(subject.section, angles=4), [], subject.senses()
    for index, (name, (axis, sign)) in enumerate(senses.items()):
        row = axis + 2 * (sign < 0)
        label = subject.say("nominal strength", "taşıma gücü") + f", {name}" * (len(senses) > 1)
        style = series_style(index, markers=False) | {"color": "#555555"}
        moment = sign * surface.moment_kNm[row, :, axis]
        curves.append(_line(axes, subject, label, style, moment_kNm=moment, axial_kN=surface.axial_kN[row]))
    axes.axhline(0, color="black", linewidth=0.5)
    return curves


def _rotation_limits(axes: Axes, subject: _Subject) -> Curves:
    curves, senses = [], subject.senses()
    for index, (name, (axis, sign)) in enumerate(senses.items()):
        capacity = capacity_curve(subject.section, axis, sign)
        axial = capacity.axial_kN[1:-1]
        limits = [
            rotation_limits(subject.section, axis, sign, capacity.at(n), subject.shear_span_m) for n in axial
        ]
        for (level, look), values in zip(LIMIT_STYLES.items(), np.transpose(limits), strict=True):
            style = look | {"marker": series_style(index)["marker"], "markersize": 2.5}
            label = level + f", {name}" * (len(senses) > 1)
            curves.append(_line(axes, subject, label, style, axial_kN=axial, plastic_rotation_rad=values))
    return curves


_VIEWS: dict[str, tuple[Callable[[Axes, _Subject], Curves], str, str]] = {
    "drawing": (_drawing, "bars and hoops", "donatı ve etriyeler"),
    "moment_curvature": (
        _moment_curvature,
        "moment-curvature to the GÖ strain",
        "GÖ sınırına kadar moment-eğrilik",
    ),
    "moment_rotation": (_moment_rotation, "moment-plastic rotation", "moment-plastik dönme"),
    "interaction": (_interaction, "interaction diagram", "karşılıklı etki diyagramı"),
    "rotation_limits": (_rotation_limits, "plastic rotation limits", "plastik dönme sınırları"),
}


def _draw(subjects: dict[str, _Subject], views: Sequence[View]) -> tuple[Figure, pd.DataFrame]:
    figure, grid = panels(len(subjects) * len(views), len(views) if len(views) > 1 else 2, 2.5)
    parts, places = [], iter(grid)
    for title, subject in subjects.items():
        for view, axes in zip(views, places, strict=False):
            parts += [rows.assign(section=title, view=view) for rows in _VIEWS[view][0](axes, subject)]
            axes.set_title(title)
            axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
    legend(figure)
    data = pd.concat(parts, ignore_index=True)
    return figure, data[list(dict.fromkeys(["section", "view", "curve", *data]))]


def section_figure(
    section: Section, axial_kN: float = 0.0, *, beam: bool = False, lang: str = "en"
) -> Figure:
    """A section's drawing and moment-curvature curves, and its interaction diagram unless it is a beam's."""
    views: list[View] = ["drawing", "moment_curvature", "interaction"]
    with styled():
        subject = _Subject(section, beam, [axial_kN], check_language(lang))
        figure, _ = _draw({section.name: subject}, views[:2] if beam else views)
        finish(figure)
    return figure


def _chosen(building: Building, options: SectionOptions) -> list[Member]:
    members = [m for m in building.members if options.storey in (None, m.storey) and m.section.reinforced]
    if not members:
        raise NothingToDraw(f"{building.name} has no members with bars there.")
    by_section = {member.section.name: member for member in reversed(members)}
    by_name = {member.name: member for member in reversed(members)}
    chosen = []
    for names, known, word in (
        (options.sections, by_section, "section"),
        (options.members, by_name, "member"),
    ):
        folded = {fold(name): member for name, member in known.items()}
        for name in names:
            if fold(name) not in folded:
                raise InputError(
                    f'{building.name} has no {word} "{name}".', cure=suggest(name, sorted(known))
                )
            chosen.append(folded[fold(name)])
    return chosen or list(reversed(by_section.values()))[:4]


def _sections(source: Source, options: SectionOptions) -> Drawing:
    building = source.building(source.chosen(options.building)[0])
    subjects = {
        f"{m.section.name} ({m.name}, {source.heading('storey').lower()} {m.storey})": _Subject(
            m.section, m.kind == "beam", options.axial_kN, source.lang, m.shear_span_m
        )
        for m in _chosen(building, options)
    }
    shown = ", ".join(source.say(*_VIEWS[view][1:]) for view in options.views)
    return Drawing(*_draw(subjects, options.views), f"{building.name}: {shown}.")


KINDS = [FigureKind("section", SectionOptions, _sections)]
