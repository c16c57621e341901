"""`mafsal record`: read and measure ground motions."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Annotated, Any

import typer

from mafsal.cli.printing import AsJson, console, print_json, print_table
from mafsal.common.errors import InputError
from mafsal.common.text import parse_number


def _numbers(text: str, option: str, count: int | None = None) -> list[float]:
    """Numbers parted by commas, or by semicolons or spaces if they have decimal commas."""
    text = text.strip()
    has_decimal_commas = ";" in text or ("." not in text and " " in text and ", " not in text) or count == 1
    if not has_decimal_commas and count is None and "." not in text and re.search(r"(?<![0-9])0,[0-9]", text):
        raise InputError(
            f'"{text}" is ambiguous.', place=option, cure="Write decimals with a point: 0.2,1.5."
        )
    try:
        numbers = [
            parse_number(part) for part in re.split(r"[;\s]+" if has_decimal_commas else r"[,\s]+", text)
        ]
    except InputError as error:
        raise error.at(place=option) from None
    if count is not None and len(numbers) != count:
        raise InputError(f"this takes {count} number{'s' * (count > 1)}, not {len(numbers)}.", place=option)
    return numbers


def command(
    file: Annotated[Path, typer.Argument(help="A record, or a folder or archive of them.")],
    dt: Annotated[str | None, typer.Option(metavar="S", help="Time step, if the file gives none.")] = None,
    units: Annotated[
        str | None, typer.Option(metavar="U", help="g, m/s2 or cm/s2, if the file gives none.")
    ] = None,
    periods: Annotated[str, typer.Option(metavar="S,S,…", help="Periods of the spectrum.")] = "0.2,0.5,1,2",
    trim: Annotated[str | None, typer.Option(metavar="S,S", help="Keep the part between two times.")] = None,
    band: Annotated[str | None, typer.Option(metavar="HZ,HZ", help="Band-pass filter.")] = None,
    resample: Annotated[str | None, typer.Option(metavar="S", help="Change to this time step.")] = None,
    baseline: Annotated[
        int | None, typer.Option(metavar="DEGREE", help="Remove a polynomial baseline.")
    ] = None,
    one_series: Annotated[
        bool, typer.Option("--one-series", help="Several values on a line are one series, not columns.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Read ground motions and print their measures and 5 %-damped spectra.

    Example: mafsal record RSN1602_DUZCE_BOL000.AT2 --periods 0.2,1
    """
    from mafsal.records.summary import describe_records

    summary = describe_records(
        file,
        _numbers(periods, "--periods"),
        None if dt is None else _numbers(dt, "--dt", 1)[0],
        units,
        one_series=one_series,
        trim_s=None if trim is None else _numbers(trim, "--trim", 2),
        band_hz=None if band is None else _numbers(band, "--band", 2),
        new_dt_s=None if resample is None else _numbers(resample, "--resample", 1)[0],
        baseline_degree=baseline,
    )
    if as_json:
        print_json(summary)
    else:
        _show(summary)


def _show(summary: dict[str, Any]) -> None:
    columns = {
        "dt_s": "dt\n(s)",
        "pga_g": "PGA\n(g)",
        "pgv_m_s": "PGV\n(m/s)",
        "pgd_m": "PGD\n(m)",
        "arias_m_s": "Arias\n(m/s)",
        "significant_duration_s": "D5-95\n(s)",
    }
    measures, names, spectra = [], [], []
    several = len({component["file"] for component in summary["components"]}) > 1
    for component in summary["components"]:
        name, file = component["name"], Path(component["file"]).stem
        name = f"{file} {name}" if several and not file.endswith(name) else name
        name += " (vertical)" * component["vertical"]
        measures.append([name, str(component["npts"]), *(f"{component[key]:.3g}" for key in columns)])
        names.append(name)
        spectra.append(component["sa_g"])
    for pair in summary["pairs"]:
        for label, key in (
            ("SRSS", "srss_g"),
            ("geometric mean", "geometric_mean_g"),
            ("RotD50", "rotd50_g"),
            ("RotD100", "rotd100_g"),
        ):
            names.append(f"{pair['id']} {label}")
            spectra.append(pair[key])
    print_table(("Component", "Samples", *columns.values()), measures)
    for start in range(0, len(summary["periods_s"]), 5):
        heads = [f"{period:g} s" for period in summary["periods_s"][start : start + 5]]
        rows = [
            [name, *(f"{value:.4g}" for value in values[start : start + 5])]
            for name, values in zip(names, spectra, strict=True)
        ]
        print_table(("Sa (g), 5 % damping", *heads), rows, space_above=False)
    for warning in summary["warnings"]:
        console().print(f"Warning: {warning}", style="yellow")
