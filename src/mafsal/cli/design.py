"""`mafsal design`: choose the bars for a building's sizes."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mafsal.cli.printing import AsJson, console, overturning_text, print_json, print_table, print_warning

if TYPE_CHECKING:
    import pandas as pd


def command(
    file: Annotated[Path, typer.Argument(help="The building file. Any bars in it are replaced.")],
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="The building file to write, with its schedules.")
    ],
    method: Annotated[
        str, typer.Option(metavar="NAME", help="response_spectrum or lateral_force.")
    ] = "response_spectrum",
    dd3_ratio: Annotated[
        float | None,
        typer.Option(metavar="RATIO", help="Sae of DD-3 over that of DD-2, for the drift check."),
    ] = None,
    infill: Annotated[
        str, typer.Option(metavar="NAME", help="attached or separated, which sets the drift limit.")
    ] = "attached",
    accept_shortfalls: Annotated[
        bool, typer.Option("--accept-shortfalls", help="List the sections that are too small, and go on.")
    ] = False,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace files that exist.")] = False,
    as_json: AsJson = False,
) -> None:
    """Choose a building's bars by TBDY 2018 and TS 500.

    Example: mafsal design models/wall-sweep.toml --out models/designed.toml
    """
    from mafsal.common.errors import InputError
    from mafsal.design import design_building, design_tables, write_design
    from mafsal.models.reader import read_building

    building = read_building(file)
    for text in building.warnings:
        print_warning(text)
    try:
        design = design_building(
            building, method=method, dd3_ratio=dd3_ratio, infill=infill, accept_shortfalls=accept_shortfalls
        )
    except InputError as error:
        if error.file or not error.place:
            raise
        raise InputError(error.cause, place=f"--{error.place.replace('_', '-')}", cure=error.cure) from None
    files, tables = write_design(design, out, overwrite=overwrite), design_tables(design)
    if as_json:
        shown = {name: tables[f"design_{name}"] for name in ("basis", "steel", "checks")}
        notes = {"shortfalls": design.shortfalls, "warnings": design.warnings}
        print_json({"name": building.name, "files": list(map(str, files)), **shown, **notes})
        return
    say = console().print
    say(f"{building.name}: bars by TBDY 2018 and TS 500, for research", style="bold")
    _show(tables)
    for text in design.shortfalls:
        say(f"NOT MET: {text}.", style="red")
    for text in design.warnings:
        say(f"Note: {text}.", style="yellow")
    say(f"Wrote {' and '.join(map(str, files))}.")


def _show(tables: dict[str, pd.DataFrame]) -> None:
    print_table(
        ("Direction", "System", "R and D from", "ΣMdev/Mo", "R", "D", "Base shear (kN)"),
        [
            [way, system, source, overturning_text(ratio), f"{r:g}", f"{d:g}", f"{shear:.0f}"]
            for way, system, ratio, r, d, source, shear in tables["design_basis"].itertuples(index=False)
        ],
        text_columns=3,
    )
    print_table(
        ("Storey", "Beam ends,\ntop (mm²)", "Beam ends,\nbottom (mm²)", "Columns\n(mm²)", "Walls\n(mm²)"),
        [[f"{value:.0f}" for value in row] for row in tables["design_steel"].to_numpy()[::-1]],
        space_above=False,
    )
