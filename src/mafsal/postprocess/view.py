"""A page that shows buildings in three dimensions, and needs no other file and no network."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from importlib import resources
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import numpy as np
import pandas as pd

from mafsal.codes.tbdy2018.performance import ZONES
from mafsal.common.errors import InputError
from mafsal.common.units import Array
from mafsal.models.building import Building
from mafsal.postprocess import scenes
from mafsal.postprocess.figures.style import ZONE_COLOURS
from mafsal.postprocess.scenes import Trace
from mafsal.postprocess.source import Source
from mafsal.store.atomic import write_file

SHOWN_MODES = 6
_MARK = '<meta name="generator" content="Mafsal view">'


class View(NamedTuple):
    """One building. Each of `choices` is a button, with the traces that it shows."""

    title: str
    building: Building
    choices: Mapping[str, Sequence[Trace]]


def model_view(building: Building, periods_s: Sequence[float] = (), shapes: Sequence[Array] = ()) -> View:
    def term(kind: str) -> str:
        return kind.replace("_", " ")

    members, supports = scenes.member_traces(building, term), scenes.support_trace(building)
    at_rest = scenes.line_trace(building, "at rest", "#B8C0C6", 1.5)
    choices = {
        "Model": [*members, *scenes.slab_traces(building), *scenes.infill_traces(building), supports],
        "Loads": [*members, *scenes.load_traces(building), supports],
    }
    for number, (period, shape) in enumerate(zip(periods_s[:SHOWN_MODES], shapes, strict=False), 1):
        choices[f"Mode {number}, {period:.3f} s"] = [
            at_rest,
            scenes.mode_trace(building, f"mode {number}", shape),
        ]
    return View(building.name, building, choices)


def hinge_view(source: Source, name: str, cases: Mapping[str, pd.DataFrame]) -> View:
    """`cases` has rows of `member_damage`, by the words for each. An end takes the zone of its worst row."""
    building = source.building(name)
    walls = scenes.member_traces(
        building, source.term, ("wall", "basement_wall"), color="#C9CED3", opacity=0.45
    )
    frame, choices = scenes.line_trace(building, source.say("members", "elemanlar"), "#6B747C", 2), {}
    for words, rows in cases.items():
        ends = rows.assign(rank=rows["zone"].map(ZONES.index)).sort_values(["rank", "ratio_go"])
        ends = ends.drop_duplicates(["member", "end"], keep="last")
        ends["text"] = [
            scenes.hover(
                f"{source.term(row.kind)} {row.name}, {row.end}",
                f"{source.heading('storey')} {row.storey}",
                f"{source.term(row.quantity)} {row.demand:.4f}",
                f"{source.heading('ratio_kh')}: {row.ratio_kh:.2f}",
                source.term("brittle") * bool(row.brittle),
            )
            for row in ends.itertuples()
        ]
        marks = [
            scenes.hinge_trace(building, source.term(zone), ZONE_COLOURS[zone], 3 + 1.5 * rank, own)
            for rank, zone in enumerate(ZONES)
            if len(own := ends[ends["zone"] == zone])
        ]
        choices[words] = [frame, *walls, *marks]
    return View(name, building, choices)


def view_page(views: Sequence[View], lang: str = "en") -> bytes:
    """With several views, the page shows the one whose number from 0 follows # in its address."""
    from plotly.offline import get_plotlyjs  # slow to import

    template = resources.files(__package__).joinpath("view.html.jinja").read_text(encoding="utf-8")
    # No text of a user's can end the script that holds it.
    data = json.dumps(list(map(_packed, views)), separators=(",", ":")).replace("<", "\\u003c")
    page = jinja2.Environment(autoescape=True).from_string(template)
    return page.render(
        title=views[0].title, lang=lang, mark=_MARK, library=get_plotlyjs(), data=data
    ).encode()


def _packed(view: View) -> dict[str, Any]:
    """Each trace once, and the box that all the choices are drawn in."""
    traces = {id(trace): trace for own in view.choices.values() for trace in own}
    values = [[v for trace in traces.values() for v in trace[axis] if v is not None] for axis in "xyz"]
    ranges = np.array([(min(own) - 0.5, max(own) + 0.5) for own in values])
    return {
        "title": view.title,
        "traces": list(traces.values()),
        "choices": [
            (words, [list(traces).index(id(trace)) for trace in own]) for words, own in view.choices.items()
        ],
        "ranges": ranges.tolist(),
    }


def write_view(building: Building, path: str | PathLike[str], modes: Any = None) -> Path:
    """Write a web page that shows a building and its loads in three dimensions.

    The page needs no other file and no network.

    Args:
        building: The building to show.
        path: The file to write, whose name ends in `.html` or `.htm`. An earlier view there is replaced.
        modes: The building's `Modes`, from `modal_analysis`. The page then shows the first six mode shapes
            too. By default it shows none.

    Returns:
        The path of the page.

    Raises:
        InputError: If the name has another ending, if a file that is not one of Mafsal's views has that
            name, or if the file cannot be written.

    Example:
        >>> house = mafsal.read_building("models/house.toml")
        >>> mafsal.write_view(house, "house.html", mafsal.modal_analysis(house))
    """
    path = Path(path)
    if path.suffix.lower() not in (".html", ".htm") or path.is_dir():
        raise InputError("this is no name for a page.", path, cure="Name a file that ends in .html.")
    if path.exists() and _MARK.encode() not in path.read_bytes()[:1000]:
        raise InputError("this file exists, and is no view of Mafsal's.", path, cure="Choose another name.")
    view = model_view(building, modes.periods_s, modes.shapes) if modes else model_view(building)
    write_file(path, view_page([view]))
    return path
