"""`mafsal import`: turn a model of ETABS or SAP2000 into a building file."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from mafsal.cli.printing import AsJson, console, print_json, print_warning


def command(
    file: Annotated[Path, typer.Argument(help="An ETABS .e2k or .$et file, or a SAP2000 .s2k or .$2k file.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The building file to write, with its schedule.")],
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace files that exist.")] = False,
    as_json: AsJson = False,
) -> None:
    """Turn a text model of ETABS or SAP2000 into a building file.

    Example: mafsal import models/small-office.e2k --out models/small-office.toml
    """
    from mafsal.importing import import_model, write_import
    from mafsal.models.reader import read_building

    imported = import_model(file)
    files = write_import(imported, out, overwrite=overwrite)
    building = read_building(out)
    members = Counter(member.kind for member in building.members)
    if as_json:
        print_json(
            {
                "name": building.name,
                "program": imported.program,
                "files": list(map(str, files)),
                "storeys": len(building.floors),
                "members": members,
                "periods_s": imported.periods_s,
                "weight_kN": imported.weight_kN,
                "approximations": imported.approximations,
                "warnings": building.warnings,
            }
        )
        return
    say = console().print
    counts = ", ".join(f"{count} {kind}s" for kind, count in members.items())
    say(f"{building.name}, from {imported.program}: {len(building.floors)} storeys, {counts}", style="bold")
    say("Compare these with the program's own. They take its stiffness modifiers and its mass source.")
    say(f"  Periods: {', '.join(f'{period:.3f}' for period in imported.periods_s[:3])} s")
    say(f"  Weight, with what lies at the base: {imported.weight_kN:.0f} kN")
    say("Approximated, assumed or left out:")
    for sentence in imported.approximations:
        say(f"  - {sentence}")
    for text in building.warnings:
        print_warning(text)
    say(f"Wrote {' and '.join(map(str, files))}.")
    say(f"Look at it with: mafsal building {out} --view {out.with_suffix('.html')}")
