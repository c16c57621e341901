"""What must be said beside a level of strength loss and of infill."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from mafsal.assessment import strength_loss
from mafsal.assessment.findings import Finding
from mafsal.assessment.strength_loss import Loss
from mafsal.assessment.tbdy2018.assessed import Assessed
from mafsal.assessment.tbdy2018.infill import panel_damage
from mafsal.models.building import Building
from mafsal.models.infill_slips import open_storeys, short_columns
from mafsal.models.parts import Member


def losses_of(building: Building, state: Assessed) -> list[Loss]:
    """None are sought in a new building of high ductility that was run with the code's hinges."""
    is_sought = strength_loss.may_lose_strength(building) or building.document.modelling.hinges == "degrading"
    return strength_loss.losses(building, state.demands) if state.demands and is_sought else []


def failure_remarks(building: Building, state: Assessed) -> Iterator[Finding]:
    past = sorted(
        (loss for loss in losses_of(building, state) if loss.ratio > 1), key=lambda loss: -loss.ratio
    )
    values = {
        "members": member_labels(building.members[loss.member] for loss in past),
        "causes": list(dict.fromkeys(loss.cause for loss in past)),
    }
    if building.document.modelling.hinges == "code":
        if past:
            yield Finding("strength_loss_matters", "5.4.1.6", values)
        if strength_loss.may_lose_strength(building):
            yield Finding("no_strength_loss", "5.4.1.6")
    else:
        if past:
            yield Finding("members_lose_strength", values=values)
        yield Finding("degrading_hinges")
        if state.demands and (
            columns := strength_loss.columns_weakened_by_axial_force(building, state.demands)
        ):
            yield Finding(
                "axial_force_weakens", values={"members": member_labels(building.members[k] for k in columns)}
            )
    yield from _infill_remarks(building, state)


def _infill_remarks(building: Building, state: Assessed) -> Iterator[Finding]:
    if storeys := [f"{storey} ({direction})" for storey, direction, *_ in open_storeys(building)]:
        yield Finding("open_storey", values={"storeys": storeys})
    if columns := short_columns(building):
        yield Finding("short_columns", "7.3.8", {"members": columns})
    panels = panel_damage(state.damage, state.demands) if state.demands else []
    if sheared := [panel.column for panel in panels if panel.column_shear_kN > panel.column_strength_kN]:
        yield Finding(
            "infill_shears_columns", values={"members": member_labels(building.members[k] for k in sheared)}
        )


def member_labels(members: Iterable[Member]) -> list[str]:
    """Each member once, as "A1-A2/3", with its storey after the stroke."""
    return list(dict.fromkeys(f"{member.name}/{member.storey}" for member in members))
