"""The kinds of figure: each module here lists its own as `KINDS`, and is named in `catalogue.py`.

    class CurveOptions(Document):
        building: str | None = None

    def _curves(source: Source, options: CurveOptions) -> Drawing:
        data = select(source.table("capacity_curves"), {"building": options.building})  # or NothingToDraw
        figure, (axes,) = panels(1)
        for name, rows in data.groupby("building", sort=False):
            axes.plot(rows.roof_displacement_m, rows.base_shear_kN, **building_style(source, name))
        axes.set(xlabel=source.heading("roof_displacement_m"), ylabel=source.heading("base_shear_kN"))
        legend(figure)
        return Drawing(figure, data, source.say("Capacity curves.", "Kapasite eğrileri."))

    KINDS = [FigureKind("capacity_curves", CurveOptions, _curves)]

`style` has `panels`, `legend`, `building_style` and the colours; `select` is in `postprocess.selection`.
Never use pyplot. No text is read as TeX, so users' names need no escaping: write symbols in Unicode (θp, εc).
Options may not be called kind, number, caption, name or chapter, which a report file uses beside them.
"""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mafsal.common.documents import Document
from mafsal.common.errors import InputError
from mafsal.postprocess.source import Source
from mafsal.store.atomic import replacing
from mafsal.store.entry import Entry

if TYPE_CHECKING:
    from matplotlib.figure import Figure


PNG_DPI = 200
# With no date in them, the same results give the same files.
_METADATA: dict[str, Any] = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}


@dataclass(frozen=True)
class Drawing:
    """A figure, the numbers that it shows, its default caption, and a warning to follow any caption."""

    figure: Figure
    data: pd.DataFrame
    caption: str = ""
    note: str = ""


@dataclass(frozen=True)
class FigureKind:
    """`options` is the schema of the figure's entry in a report file."""

    name: str
    options: type[Document]
    draw: Callable[[Source, Any], Drawing]


def figure_files(figure: Figure, formats: Sequence[str]) -> dict[str, bytes]:
    """The figure in each of the formats png, pdf and svg that is asked for."""
    from mafsal.postprocess.figures.style import styled

    files, engine, dpi = {}, figure.get_layout_engine(), figure.get_dpi()
    with styled(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        # Laying out is the larger part of the cost, and saving would do it again for each file.
        if engine:
            figure.set_dpi(PNG_DPI)
            engine.execute(figure)
            figure.set_layout_engine(None)
        # Cutting to what is drawn also takes in any label that the layout has left over the edge.
        common: dict[str, Any] = {"dpi": PNG_DPI, "bbox_inches": figure.get_tightbbox().padded(0.05)}
        for name in formats:
            quick: dict[str, Any] = {"pil_kwargs": {"compress_level": 3}} if name == "png" else {}
            figure.savefig(file := io.BytesIO(), format=name, metadata=_METADATA[name], **common, **quick)
            files[name] = file.getvalue()
    figure.set_dpi(dpi)
    figure.set_layout_engine(engine)
    return files


def figure_entry(figure: Figure, formats: Sequence[str]) -> Entry:
    """`figure_files` as a worker hands them back: an array of bytes for each format."""
    files = figure_files(figure, formats)
    return Entry({"status": "ok"}, {name: np.frombuffer(file, np.uint8) for name, file in files.items()})


def load_libraries() -> Entry:
    """Save a blank figure, so that a worker has imported all that saving needs before the first real one."""
    from matplotlib.figure import Figure

    (figure := Figure((1, 1))).text(0, 0, "0")
    return figure_entry(figure, ["png", "pdf"])


def save_figure(figure: Figure, path: str | Path) -> None:
    """Write a figure to a file, as the report would write it.

    Args:
        figure: A Matplotlib figure, such as one from `draw_figure` or `spectra_figure`.
        path: The file to write. Its extension chooses the format: `.png` (at 200 dpi), `.pdf` or `.svg`. A
            file that exists is replaced, and a missing folder is created.

    Raises:
        InputError: If the name has another extension, or if the file cannot be written.

    Example:
        >>> figure = mafsal.draw_figure("results/house", "roof_histories", building="house")
        >>> mafsal.save_figure(figure, "roof.svg")
    """
    path = Path(path)
    if (name := path.suffix.lower().removeprefix(".")) not in _METADATA:
        raise InputError("this is not the name of a figure.", path, cure="End it in .png, .pdf or .svg.")
    content = figure_files(figure, [name])[name]
    with replacing(path) as file:
        file.write(content)
