"""`mafsal building`: check and summarise a building."""

from __future__ import annotations

import re
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mafsal.cli.printing import AsJson, console, overturning_text, print_json, print_table, print_warning

if TYPE_CHECKING:
    from mafsal.analyses.audit import Audit
    from mafsal.analyses.summary import BuildingSummary
    from mafsal.models.building import Building

_LISTED_MODES = 6
_LISTED_LOADS = 12
_LISTED_NAMES = 40


def command(
    file: Annotated[Path, typer.Argument(help="The building file.")],
    as_json: AsJson = False,
    view: Annotated[
        Path | None, typer.Option(metavar="PAGE.html", help="Write a page that shows the model in 3D.")
    ] = None,
) -> None:
    """Check and audit a building; give its weights, modes and wall ratios.

    Example: mafsal building models/5KPC_0.60.toml --view model.html
    """
    from mafsal.analyses.audit import audit_building
    from mafsal.analyses.summary import summarise_building
    from mafsal.models.reader import read_building
    from mafsal.models.slips import refuse_crushed

    building = read_building(file)
    refuse_crushed(building)
    summary = summarise_building(building)
    audit = audit_building(building)
    if view:
        from mafsal.postprocess.view import write_view

        write_view(building, view, summary.modes)
    if not as_json:
        _show(building, summary)
        _show_audit(audit)
        if view:
            console().print(f"Wrote {view}.")
        for text in building.warnings:
            print_warning(text)
        return
    print_json(
        {
            "name": summary.name,
            "weight_kN": summary.weight_kN,
            "height_m": building.height_m,
            "members": Counter(member.kind for member in building.members),
            "infills": len(building.infills),
            "reinforced": building.reinforced,
            "periods_s": summary.modes.periods_s,
            "wall_area_ratio": summary.wall_area_ratio,
            "overturning_ratio": summary.overturning_ratio,
            "wall_shear_ratio": summary.wall_shear_ratio,
            "modes": summary.modes.table(),
            "storeys": summary.storeys,
            "walls": summary.walls,
            "audit": vars(audit),
            "warnings": building.warnings,
        }
    )


def _count(number: int, thing: str) -> str:
    return f"{number} {thing.replace('_', ' ')}{'s' * (number != 1)}"


def _show(building: Building, summary: BuildingSummary) -> None:
    from mafsal.analyses.modal import code_stiffness, dominant_periods
    from mafsal.codes.tbdy2018.coupling import ADVISED_DEGREE

    say, ways = console().print, building.directions
    kinds = Counter(member.kind for member in building.members)
    say(f"{summary.name}: {_count(len(building.floors), 'storey')}, {building.height_m:g} m", style="bold")
    say(f"Members, over all storeys: {', '.join(_count(number, kind) for kind, number in kinds.items())}")
    say(f"Seismic weight, G + {building.document.live_load_share:g} Q: {summary.weight_kN:.0f} kN")
    heads = ["Storey", "Height\n(m)", "Area\n(m²)", "Weight\n(kN)", "Centre of\nmass (m)"]
    print_table(
        heads + [f"Torsion\nfactor {way}" for way in ways],
        [
            [
                str(row["storey"]),
                f"{row['height_m']:.2f}",
                f"{row['area_m2']:.1f}",
                f"{row['weight_kN']:.0f}",
                f"{row['centre_x_m']:.2f}, {row['centre_y_m']:.2f}",
                *(f"{row[f'torsion_factor_{way}']:.2f}" for way in ways),
            ]
            for row in summary.storeys.to_dict("records")[::-1]
        ],
    )
    say(f"Modes of the linear model, with {code_stiffness(building).replace('_', ' ')} stiffness:")
    print_table(
        ("Mode", "Period (s)", "Mass X (%)", "Mass Y (%)", "Twist (%)"),
        [
            [f"{mode:.0f}", f"{period:.3f}", *(f"{100 * ratio:.1f}" for ratio in ratios)]
            for mode, period, *ratios in summary.modes.table().to_numpy()[:_LISTED_MODES]
        ],
    )
    if building.reinforced and building.stiffness == "eq_5.2":
        say("Nonlinear analysis and the scaling of records take eq. 5.2 stiffness, and so other periods.")
    if building.infills:
        periods = ", ".join(f"{period:.3f} s in {way}" for way, period in dominant_periods(building).items())
        say(
            f"With the struts of {_count(len(building.infills), 'infill panel')}, as in nonlinear runs: "
            f"{periods}."
        )
    if kinds["wall"]:
        print_table(
            ("Walls", *ways),
            [
                ["Area, of the floor's (%)", *(f"{100 * summary.wall_area_ratio[way]:.2f}" for way in ways)],
                [
                    "Share of overturning, ΣMdev/Mo",
                    *(overturning_text(summary.overturning_ratio[way]) for way in ways),
                ],
                ["Share of base shear", *(f"{summary.wall_shear_ratio[way]:.2f}" for way in ways)],
            ],
            space_above=False,
        )
    coupled = summary.walls[summary.walls["coupled_wall"] != ""].drop_duplicates(
        ["coupled_wall", "direction"]
    )
    for wall in coupled.itertuples():
        advice = ", over the 2/3 that 4.5.4.5 advises" * (wall.degree_of_coupling > ADVISED_DEGREE)
        degree = f"degree {wall.degree_of_coupling:.2f}{advice}"
        say(f"Coupled wall {wall.coupled_wall} in {wall.direction}: {degree}.")
    if not building.reinforced:
        say("Some members have no bars: nonlinear analysis needs them, and `mafsal design` can choose them.")


def _show_audit(audit: Audit) -> None:
    from mafsal.common.notices import listed

    say, loads = console().print, audit.loads[audit.loads.filter(like="_kN").any(axis=1)]
    say("\nLoads as the file gives them, over all storeys, in kN:", style="bold")
    rows = [
        [
            entry,
            f"{extent:.1f} {unit}".replace(".0 points", " points"),
            *(f"{load:.1f}" if load else "" for load in by_case),
        ]
        for entry, extent, unit, *by_case, _ in loads[:_LISTED_LOADS].itertuples(index=False)
    ]
    if len(rest := loads[_LISTED_LOADS:]):
        rows.append(
            [f"{len(rest)} more; see --json", "", *(f"{load:.1f}" for load in rest.iloc[:, 3:-1].sum())]
        )
    totals = {
        "given_kN": "Given in all",
        "in_walls_kN": "Left out where walls stand",
        "reactions_kN": "At the supports",
    }
    rows += [
        [words, "", *(f"{load:.1f}" for load in audit.balance[name])]
        for name, words in totals.items()
        if name != "in_walls_kN" or audit.balance[name].any()
    ]
    print_table(("Entry", "On", "Own weight", "Dead", "Live", "Snow"), rows)
    for row in audit.by_word.to_dict("records"):
        names = listed(re.split(r", (?![^()]*\))", row["members"]), _LISTED_NAMES)
        say(f'{row["entry"]}, "{row["word"]}", made {row["count"]} in storey {row["storeys"]}: {names}.')
    for note in audit.notes:
        say(note)
