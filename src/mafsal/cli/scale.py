"""`mafsal scale`: select and scale a suite, and check it against the code."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mafsal.cli.printing import AsJson, console, print_json, print_table, print_warning
from mafsal.common.errors import InputError
from mafsal.common.text import parse_number

if TYPE_CHECKING:
    from mafsal.records.scaled import ScaledSuite


def command(
    suite: Annotated[Path, typer.Argument(help="The suite file.")],
    building: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="A building to scale for. Repeat it for several."),
    ] = None,
    period: Annotated[
        list[str] | None,
        typer.Option(metavar="S", help="A dominant period, in place of a building. Repeatable."),
    ] = None,
    records: Annotated[
        list[Path] | None, typer.Option(metavar="DIR", help="A folder or zip archive of records. Repeatable.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the spectra: PNG, PDF or SVG.")
    ] = None,
    export: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Write the motions as AT2 files, and a figure of each matched pair."
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Select and scale a suite of ground motions, and check it against TBDY 2018 section 2.5.

    Example: mafsal scale records/far-field-11.toml --building models/5KC.toml --plot spectra.png
    """
    if not building and not period:
        raise InputError("scaling needs a period.", suite, cure="Give --building FILE, or --period SECONDS.")
    try:
        periods_s = [parse_number(text) for text in period or ()]
    except InputError as error:
        raise error.at(place="--period") from None

    from mafsal.records.scaling import scale_suite
    from mafsal.records.suite import read_suite
    from mafsal.records.summary import describe_scaling

    unscaled = read_suite(suite, records or ())
    if building:
        from mafsal.analyses.suites import scale_for_buildings
        from mafsal.models.reader import read_building

        if unscaled.document.scaling.per_building and len(building) > 1:
            raise InputError(
                "it scales for each building by itself.",
                suite,
                "scaling.per_building",
                "Give one --building.",
            )
        scaled = scale_for_buildings(unscaled, [read_building(path) for path in building], periods_s)
    else:
        scaled = scale_suite(unscaled, periods_s, None, None)
    if plot is not None:
        from mafsal.postprocess.figures import save_figure
        from mafsal.records.plots import spectra_figure

        save_figure(spectra_figure(scaled), plot)
    if export is not None:
        _export(scaled, export)
    if as_json:
        print_json(describe_scaling(scaled))
    else:
        _show(describe_scaling(scaled))


def _export(scaled: ScaledSuite, folder: Path) -> None:
    from mafsal.common.notices import collect_notices
    from mafsal.postprocess.figures import figure_files
    from mafsal.postprocess.figures.matching import matching_figures
    from mafsal.records.export import at2_files, file_stems
    from mafsal.store.owned import OwnedFiles

    files = at2_files(scaled)
    for stem, figure in zip(file_stems(scaled), matching_figures(scaled), strict=False):
        files[f"{stem}.png"] = figure_files(figure, ["png"])["png"]
    with collect_notices() as noticed:
        OwnedFiles(folder, ".exported-files.json").write(files)
    notes = console(stderr=True)
    for text in noticed:
        print_warning(text, screen=notes)
    notes.print(f"Wrote {len(files)} files to {folder}.")


def _show(summary: dict[str, Any]) -> None:
    say = console().print
    say(f'{summary["name"]}, scaled by the method "{summary["method"]}"', style="bold")
    say(f"Target: {summary['target']}")
    heads = ("Record", "Event", "M", "R\n(km)", "Vs30\n(m/s)", "Unscaled\nPGA (g)", "Factor")
    rows = []
    for row in summary["records"]:
        known = ("" if row[key] is None else f"{row[key]:.3g}" for key in ("magnitude", "distance_km"))
        vs30 = "" if row["vs30_m_s"] is None else f"{row['vs30_m_s']:.0f}"
        peaks = f"{row['pga_1_g']:.3f}, {row['pga_2_g']:.3f}"
        rows.append([row["record"], row["event"], *known, vs30, peaks, f"{row['scale']:g}"])
    print_table(heads, rows, text_columns=2)
    if summary["matching"]:
        say("The peaks are those after matching. Matched records understate the scatter of the demands.")
    for check in summary["checks"]:
        verdict, colour = ("met    ", "green") if check["met"] else ("NOT MET", "red")
        say(f"{verdict}  {check['clause']}  {check['condition']}", style=colour)
        say(f"{'':18}{check['detail']}")
    for warning in summary["warnings"]:
        say(f"Warning: {warning}", style="yellow")
