"""Every topic of the report and every kind of figure, by name."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import Any

from mafsal.common.documents import Document, validate
from mafsal.common.errors import InputError, suggest
from mafsal.common.text import fold
from mafsal.postprocess.figures import Drawing, FigureKind
from mafsal.postprocess.source import ALWAYS, Contents, Source, TableMaker
from mafsal.postprocess.topics import (
    answer,
    assumptions,
    axial_ratios,
    basement,
    buildings,
    cautions,
    comparison,
    damage,
    dbybhy_2007,
    demands,
    design,
    engines,
    failures,
    fragility,
    health,
    linear,
    pushover,
    records,
    settlement,
    settlement_cost,
    verdict,
    wall_ratio,
)

# Tables are written in this order, and sections at one position are shown in it.
_TOPIC_MODULES = (
    assumptions,
    axial_ratios,
    basement,
    buildings,
    cautions,
    answer,
    comparison,
    damage,
    dbybhy_2007,
    demands,
    design,
    engines,
    failures,
    fragility,
    health,
    linear,
    pushover,
    records,
    settlement,
    settlement_cost,
    verdict,
    wall_ratio,
)
TOPICS = [module.TOPIC for module in _TOPIC_MODULES]


@cache
def figure_kinds() -> dict[str, FigureKind]:
    """The figures are imported here, so that a program that only reads tables does not load Matplotlib."""
    from mafsal.postprocess.figures import (
        answer,
        buildings,
        damage,
        dbybhy_2007,
        fragility,
        general,
        hysteresis,
        lines,
        matching,
        motions,
        profiles,
        pushover,
        sections,
        settlement,
        wall_ratio,
    )

    modules = (
        answer,
        buildings,
        damage,
        dbybhy_2007,
        fragility,
        general,
        hysteresis,
        lines,
        matching,
        motions,
        profiles,
        pushover,
        sections,
        settlement,
        wall_ratio,
    )
    return {kind.name: kind for module in modules for kind in module.KINDS}


@cache
def report_contents() -> Contents:
    """What all the topics give a `Source`: the makers of each table, and the wording of columns and cells."""
    makers: dict[str, list[TableMaker]] = {name: [] for name in ALWAYS}
    headings: dict[str, tuple[str, str]] = {}
    terms: dict[str, tuple[str, str]] = {}
    for topic in TOPICS:
        for name, maker in topic.tables.items():
            makers.setdefault(name, []).append(maker)
        headings |= topic.headings
        terms |= topic.terms
    return Contents(makers, headings, terms)


def table_names() -> list[str]:
    """Every table that a topic can make."""
    return list(report_contents().tables)


def check_options(kind: str, options: Mapping[str, Any]) -> Document:
    """A figure's options, checked against the schema of its kind."""
    return validate(options, _figure_kind(kind).options, None)


def draw(source: Source, kind: str, options: Mapping[str, Any]) -> Drawing:
    """One figure, in the common style."""
    from mafsal.postprocess.figures.style import finish, styled

    checked = check_options(kind, options)
    with styled():
        drawing = _figure_kind(kind).draw(source, checked)
        finish(drawing.figure)
    return drawing


def _figure_kind(name: str) -> FigureKind:
    for known, kind in figure_kinds().items():
        if fold(known) == fold(name):
            return kind
    raise InputError(f'there is no kind of figure "{name}".', cure=suggest(name, sorted(figure_kinds())))
