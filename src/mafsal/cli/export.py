"""`mafsal export`: the nonlinear model as a stand-alone OpenSeesPy script."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from mafsal.cli.printing import console, print_warning
from mafsal.common.errors import InputError, suggest
from mafsal.common.notices import collect_notices
from mafsal.common.text import fold


def command(
    file: Annotated[Path, typer.Argument(help="The building file.")],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The script to write. By default it is printed.")
    ] = None,
    pushover: Annotated[str | None, typer.Option(metavar="WAY", help="Push in +X, -X, +Y or -Y.")] = None,
    suite: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Shake by a pair of this suite, scaled for the building."),
    ] = None,
    record: Annotated[str | None, typer.Option(metavar="ID", help="That pair. By default the first.")] = None,
    records: Annotated[
        list[Path] | None, typer.Option(metavar="DIR", help="A folder or zip archive of records. Repeatable.")
    ] = None,
    angle: Annotated[float, typer.Option(metavar="DEG", help="From X to the first component.")] = 0.0,
    textbook: Annotated[bool, typer.Option("--textbook", help="Turn every solver shortcut off.")] = False,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace a file that exists.")] = False,
) -> None:
    """Write a building's nonlinear model as an OpenSeesPy script that needs nothing of Mafsal.

    Example: mafsal export models/5KC.toml --suite records/demo.toml --out frame.py
    """
    from mafsal.analyses.export import export_script
    from mafsal.analyses.suites import scale_for_buildings
    from mafsal.models.reader import read_building
    from mafsal.models.slips import refuse_crushed
    from mafsal.records.suite import read_suite
    from mafsal.store.atomic import replacing

    if suite is None and (record or records or angle):
        raise InputError("a motion comes from a suite.", cure="Give --suite FILE.")
    if out is not None and out.exists() and not overwrite:
        raise InputError("this file exists.", out, cure="Choose another name, or give --overwrite.")
    building = read_building(file)
    refuse_crushed(building)
    warnings = list(building.warnings)
    motion: dict[str, Any] = {}
    if suite is not None:
        with collect_notices() as noticed:
            scaled = scale_for_buildings(read_suite(suite, records or ()), [building])
        warnings += [*noticed, *scaled.warnings]
        names = [pair.id for pair in scaled.pairs]
        if record and fold(record) not in map(fold, names):
            raise InputError(f'it has no pair "{record}".', suite, cure=suggest(record, names))
        index = list(map(fold, names)).index(fold(record)) if record else 0
        pair = scaled.pairs[index]
        motion = {"acceleration_g": pair.acceleration_g, "dt_s": pair.dt_s, "scale": scaled.factors[index]}
    for text in dict.fromkeys(warnings):
        print_warning(text)
    script = export_script(building, pushover=pushover, angle_deg=angle, textbook=textbook, **motion).encode()
    if out is None:
        sys.stdout.buffer.write(script)
        return
    with replacing(out) as stream:
        stream.write(script)
    console().print(f"Wrote {out}.")
