"""The `mafsal` command. Each command imports what it needs only once it runs, so that --help is quick."""

from __future__ import annotations

import atexit
import functools
import gc
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, Any

import typer

from mafsal.cli import (
    building,
    demo,
    design,
    export,
    import_,
    init,
    record,
    report,
    run,
    scale,
    schemas,
    section,
)
from mafsal.cli.printing import console, tolerate_any_console
from mafsal.common.errors import InputError, MafsalError
from mafsal.common.version import __version__

COMMANDS = (demo, init, import_, building, section, design, record, scale, run, report, export, schemas)

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


def _print_version(asked: bool) -> None:
    if asked:
        from mafsal.common.engine_build import engine_version, require_engine

        try:
            require_engine()
        except InputError as error:
            print(f"mafsal {__version__}, without OpenSees. {error}")
        else:
            release = engine_version()
            opensees = ".".join(release.split(".")[:3])
            print(f"mafsal {__version__}, OpenSees {opensees} (OpenSeesPy {release})")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the versions and exit."
        ),
    ] = False,
) -> None:
    """Seismic performance of reinforced-concrete buildings by TBDY 2018, with OpenSees.

    Start with `mafsal demo`, then `mafsal init DIR`. `mafsal COMMAND --help` has an example of each command.
    The exit code is 0 on success, 1 if a run or an analysis failed, and 2 for bad input.
    """


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def guarded(*arguments: Any, **options: Any) -> None:
        try:
            command(*arguments, **options)
        except MafsalError as error:
            console(stderr=True).print(str(error), style="red")
            raise typer.Exit(2 if isinstance(error, InputError) else 1) from None
        except KeyboardInterrupt:
            console(stderr=True).print("Interrupted.")
            raise typer.Exit(130) from None

    return guarded


for _module in COMMANDS:
    app.command(_module.__name__.rpartition(".")[2].rstrip("_"))(_guarded(_module.command))


def _mute_farewell() -> None:
    """OpenSees prints "Process 0 Terminating" from C++, after Python has finished."""
    with suppress(OSError, ValueError, AttributeError):
        sys.stderr.flush()
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)


def main() -> None:
    tolerate_any_console()
    # At its usual pace, the search for garbage takes a tenth of the time of planning and reporting.
    gc.set_threshold(50_000)
    # Exit handlers run last to first, so those of every library still have stderr.
    atexit.register(_mute_farewell)
    app(prog_name="mafsal")
