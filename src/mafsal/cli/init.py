"""`mafsal init`: a workspace to edit."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from mafsal.cli.printing import console, print_warning
from mafsal.common.notices import collect_notices
from mafsal.workspace import init_workspace


def command(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where the workspace goes.")]) -> None:
    """Copy the bundled input files into a folder, to edit.

    Example: mafsal init thesis
    """
    with collect_notices() as noticed:
        written = init_workspace(folder)
    for text in noticed:
        print_warning(text)
    console().print(
        f"Wrote {len(written)} files in {folder}:\n"
        "  models/       buildings\n"
        "  records/      suites of ground motions\n"
        "  analyses/     studies\n"
        "  postprocess/  report files\n"
        "  schemas/      JSON Schemas, which give an editor completion\n"
        "In that folder, try:\n"
        "  mafsal building models/5KC.toml\n"
        "  mafsal run analyses/demo.toml --dry-run"
    )
