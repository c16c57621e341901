"""`mafsal section`: moment-curvature, interaction and code limits of one section."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mafsal.cli.printing import AsJson, console, print_json, print_table, print_warning
from mafsal.cli.report import Lang
from mafsal.common.errors import InputError
from mafsal.common.text import parse_number

if TYPE_CHECKING:
    from mafsal.models.section_summary import SectionSummary

_BENDING = {
    "yield_curvature_1_m": ("φy\n(1/m)", ".5f"),
    "yield_moment_kNm": ("My\n(kNm)", ".1f"),
    "ultimate_curvature_1_m": ("φu\n(1/m)", ".4f"),
    "ultimate_moment_kNm": ("Mu\n(kNm)", ".1f"),
    "governed_by": ("φu set\nby", ""),
    "plastic_rotation_sh_rad": ("θp SH\n(rad)", ".0f"),
    "plastic_rotation_kh_rad": ("θp KH\n(rad)", ".4f"),
    "plastic_rotation_go_rad": ("θp GÖ\n(rad)", ".4f"),
}


def command(
    file: Annotated[Path, typer.Argument(help="The building file.")],
    name: Annotated[str, typer.Argument(help="A section; or a member, as B2, or A1-A2 for a beam's end A1.")],
    axial: Annotated[str, typer.Option(metavar="KN", help="Axial force, compression positive.")] = "0",
    storey: Annotated[int | None, typer.Option(metavar="N", help="Look in this storey only.")] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the section and its curves: PNG, PDF or SVG.")
    ] = None,
    lang: Lang = None,
    as_json: AsJson = False,
) -> None:
    """Give a section's strength, ductility and code limits.

    Example: mafsal section models/5KC.toml C40 --axial 600 --plot C40.png
    """
    from mafsal.models.reader import read_building
    from mafsal.models.section_summary import summarise_section

    try:
        axial_kN = parse_number(axial)
    except InputError as error:
        raise error.at(place="--axial") from None
    building = read_building(file)
    for text in building.warnings:
        print_warning(text)
    summary = summarise_section(building, name, axial_kN, storey=storey)
    section, member = summary.section, summary.member
    if plot is not None:
        from mafsal.postprocess.figures import save_figure
        from mafsal.postprocess.figures.sections import section_figure

        save_figure(section_figure(section, axial_kN, beam=member.kind == "beam", lang=lang or "en"), plot)
    if not as_json:
        _show(summary)
        return
    place = {"kind": member.kind, "member": member.name, "storey": member.storey, "end": summary.end}
    tables = ("strain_limits", "bending", "moment_curvature", "interaction")
    print_json(
        {
            "name": section.name,
            **place,
            "other_layouts": summary.other_layouts,
            "axial_kN": axial_kN,
            "area_m2": section.area_m2,
            "steel_area_m2": section.steel_area_m2,
            "concrete_MPa": section.concrete.strength_mpa,
            "steel_yield_MPa": section.steel.yield_mpa,
            "confinement": section.confinement,
            **{table: getattr(summary, table) for table in tables},
        }
    )


def _show(summary: SectionSummary) -> None:
    section, member, say = summary.section, summary.member, console().print
    end = f", end {summary.end}" * (member.kind == "beam")
    say(
        f"Section {section.name}, as in {member.kind} {member.name}{end}, storey {member.storey}",
        style="bold",
    )
    if count := summary.other_layouts:
        say(f"{count} other layout{'s' * (count > 1)} of this name: for one, name its member and --storey.")
    steel = f"{len(section.bars)} bars ({100 * section.steel_area_m2 / section.area_m2:.2f} %)"
    say(
        f"{100 * section.depth_m(0):.4g} × {100 * section.depth_m(1):.4g} cm, {steel},"
        f" fc {section.concrete.strength_mpa:.4g} MPa,"
        f" fy {section.steel.yield_mpa:.4g} MPa, ωwe {section.confinement:.4f}"
    )
    span = f", with a shear span of {member.shear_span_m:.2f} m" * (member.kind != "wall")
    say(f"Bilinear moment-curvature at an axial force of {summary.axial_kN:g} kN{span}:")
    columns = {key: value for key, value in _BENDING.items() if key in summary.bending}
    print_table(
        ["Bending" if member.kind == "beam" else "Side in\ncompression", *(c[0] for c in columns.values())],
        [
            [row["sense"], *(format(row[key], form) for key, (_, form) in columns.items())]
            for row in summary.bending.to_dict("records")
        ],
    )
    limits = [[row[0], *(f"{value:.4f}" for value in row[1:])] for row in summary.strain_limits.to_numpy()]
    print_table(("Strain limit", "SH", "KH", "GÖ"), limits, space_above=False)
    curve = summary.interaction
    say(f"Nominal axial strength: {curve.axial_kN.min():.0f} to {curve.axial_kN.max():.0f} kN")
    if member.kind != "beam":
        for sense, part in curve.groupby("sense", sort=False):
            peak = part.loc[part.moment_kNm.idxmax()]
            say(f"Largest nominal moment, {sense}: {peak.moment_kNm:.0f} kNm at {peak.axial_kN:.0f} kN")
