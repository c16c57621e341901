"""`mafsal schemas`: the JSON Schemas of the input files."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from mafsal.cli.printing import console, print_warning
from mafsal.common.notices import collect_notices


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where the schemas go.")] = Path("schemas"),
) -> None:
    """Write the input files' JSON Schemas, for an editor.

    Example: mafsal schemas thesis/schemas
    """
    from mafsal.schemas import write_schemas

    with collect_notices() as noticed:
        paths = write_schemas(folder)
    for text in noticed:
        print_warning(text)
    for path in paths:
        console().print(str(path))
