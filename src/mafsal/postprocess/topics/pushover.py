"""Pushover: applicability, capacity curves, targets, the order of hinges, overstrength and ductility."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from mafsal.assessment.tbdy2018.pushover import Pushed, applicability, floor_histories, pushes
from mafsal.assessment.tbdy2018.systems import overturning_conditions
from mafsal.codes.tbdy2018.spectrum import elastic_acceleration_g, elastic_displacement_m
from mafsal.common.units import GRAVITY_M_S2
from mafsal.postprocess.source import Source
from mafsal.postprocess.topics import DEMANDS, Plot, Section, Table, Topic
from mafsal.postprocess.verdicts.events import hinge_events
from mafsal.postprocess.verdicts.findings import condition
from mafsal.postprocess.verdicts.performance import level_columns, note, reasons
from mafsal.store.demands import storey_peaks


def _curves(source: Source) -> pd.DataFrame | None:
    """Cyclic pushovers too."""
    labels = ["building", "direction", "pattern", "cyclic"]
    table = source.gather(
        "capacity_curve", source.runs_of("pushover"), [*labels, "roof_participation", "modal_mass_t"]
    )
    if not len(table):
        return None
    table["modal_displacement_m"] = table["roof_displacement_m"] / table.pop("roof_participation")
    table["modal_acceleration_g"] = table["base_shear_kN"] / table.pop("modal_mass_t") / GRAVITY_M_S2
    return table


def _checks(source: Source) -> pd.DataFrame:
    ways = dict.fromkeys(
        (push.building, push.direction[1]) for push in pushes(source.stored_runs) if push.state
    )
    return pd.DataFrame(
        {
            "building": name,
            "direction": way,
            "clause": check.clause,
            "condition": condition(source, check),
            "value": check.value,
            "met": check.met,
        }
        for name, way in ways
        for check in applicability(source.stored_runs, name, way)
    )


def _events(source: Source) -> pd.DataFrame | None:
    parts = [hinge_events(source, push) for push in pushes(source.stored_runs) if push.diagram]
    return pd.concat(parts, ignore_index=True) if parts else None


def _storeys(source: Source) -> pd.DataFrame | None:
    """Each storey's peaks up to the target, along the push, for the pushes that reach it."""
    parts = []
    for push in pushes(source.stored_runs):
        if push.state and not push.state.lost:
            storeys_of = source.building(push.building).diaphragm_storeys
            peaks = storey_peaks(floor_histories(source.stored_runs, push), storeys_of=storeys_of)
            peaks = peaks[peaks["direction"] == push.direction[1]]
            columns = [
                "storey",
                "displacement_m",
                "drift_ratio",
                "edge_drift_ratio",
                "shear_kN",
                "wall_shear_kN",
            ]
            parts.append(pd.DataFrame(push.labels | {name: peaks[name] for name in columns}))
    return pd.concat(parts, ignore_index=True) if parts else None


def _summary(source: Source, push: Pushed) -> dict[str, Any]:
    row: dict[str, Any] = push.labels | {"status": push.entry.attrs["status"]}
    if state := push.state:
        existing = source.building(push.building).document.existing is not None
        row |= {
            **level_columns(state.level, state.outcome, existing=existing),
            "governing": reasons(source, state),
            "note": note(source, state.objections),
        }
    if not (diagram := push.diagram):
        return row
    mass, factor = push.entry.attrs["modal_mass_t"], push.roof_factor
    strength = diagram.elastoplastic(diagram.ultimate_m).yield_m_s2
    row |= {
        "period_s": diagram.period_s,
        "modal_mass_t": mass,
        "roof_participation": factor,
        "peak_shear_kN": mass * diagram.acceleration_m_s2.max(),
        "yield_shear_kN": mass * strength,
        "yield_displacement_m": factor * strength / diagram.stiffness,
        "ultimate_displacement_m": factor * diagram.ultimate_m,
        "ultimate_reached": diagram.ultimate_m < diagram.displacement_m[-1],
        "ductility": diagram.ultimate_m * diagram.stiffness / strength,
    }
    if not (target := push.target):
        return row
    site = source.building(push.building).require_site()
    elastic_g, elastic_m = (
        f(diagram.period_s, site.sds, site.sd1) for f in (elastic_acceleration_g, elastic_displacement_m)
    )
    design = overturning_conditions(source.stored_runs, push.building, push.direction[1])["design_shear_kN"]
    at_target = np.interp(
        target.displacement_m, diagram.displacement_m, diagram.acceleration_m_s2, right=np.nan
    )
    return row | {
        "target_method": push.method,
        "multi_mode": push.multi_mode,
        "elastic_acceleration_g": elastic_g,
        "elastic_displacement_m": elastic_m,
        "yield_acceleration_g": target.oscillator.yield_m_s2 / GRAVITY_M_S2,
        "hardening_ratio": target.oscillator.hardening,
        "strength_ratio": elastic_g * GRAVITY_M_S2 / target.oscillator.yield_m_s2,
        "displacement_ratio": target.displacement_m / elastic_m,
        "target_displacement_m": push.target_m,
        "target_shear_kN": mass * at_target,
        "ductility_demand": push.target_m / row["yield_displacement_m"],
        "design_shear_kN": design,
        "overstrength": row["peak_shear_kN"] / design,
    }


def _sections(source: Source) -> Iterator[Section]:
    say, summary = source.say, source.table("pushovers")
    if not len(source.table("capacity_curves")):
        return
    content: list[str | Table | Plot] = [Plot("capacity_curves")]
    if len(checks := source.table("pushover_checks")):
        content.append(
            Table(
                checks,
                say("Conditions on single-mode pushover.", "Tek modlu itmenin koşulları."),
                "pushover_checks",
            )
        )
    labels = ["building", "direction", "pattern"]
    if "target_method" in summary:
        columns = [
            "period_s",
            "strength_ratio",
            "displacement_ratio",
            "target_method",
            "target_displacement_m",
            "multi_mode",
            "verdict",
        ]
        caption = say("The roof's target displacement (annex 5B).", "Hedef tepe yerdeğiştirmesi (Ek 5B).")
        content.append(Table(summary[labels + columns], caption, "pushovers"))
    if "ductility" in summary:
        columns = [
            "peak_shear_kN",
            "overstrength",
            "yield_displacement_m",
            "ductility",
            "ultimate_reached",
            "ductility_demand",
        ]
        caption = say(
            "Overstrength is the peak over the design base shear of eq. 4.19. Ductility runs to the loss "
            "of a fifth of the strength; where the push ends first, it is a lower bound.",
            "Dayanım fazlalığı, en büyük taban kesmesinin Denk. 4.19'daki tasarım değerine oranıdır. "
            "Süneklik, dayanımın beşte birinin yitirildiği noktaya kadardır; itme daha önce biterse bir "
            "alt sınırdır.",
        )
        content.append(Table(summary.filter(labels + columns), caption, "pushovers"))
    if len(events := source.table("hinge_events")):
        first = events[events["event"] == "yield"].drop_duplicates([*labels, "kind"])
        columns = ["order", "kind", "name", "storey", "roof_displacement_m", "base_shear_kN"]
        caption = say("The first hinge of each kind to yield.", "Her türden ilk akan mafsal.")
        content.append(Table(first[labels + columns], caption, "hinge_events"))
    for name in source.featured:
        content += [
            Plot(kind, {"building": name})
            for kind in ("hinge_events", "capacity_spectrum", "pushover_and_history")
        ]
        if not pushes(source.stored_runs):
            content.append(Plot("hysteresis", {"building": name, "analysis": "pushover"}))
    yield Section(say("Pushover", "İtme analizi"), DEMANDS + 40, content)


TOPIC = Topic(
    {
        "pushovers": lambda source: pd.DataFrame(
            [_summary(source, push) for push in pushes(source.stored_runs)]
        ),
        "pushover_checks": _checks,
        "pushover_storeys": _storeys,
        "capacity_curves": _curves,
        "hinge_events": _events,
    },
    _sections,
    {
        "pattern": ("Load pattern", "Yük dağılımı"),
        "condition": ("Condition", "Koşul"),
        "value": ("Value", "Değer"),
        "met": ("Met", "Sağlanıyor"),
        "multi_mode": ("Multi-mode", "Çok modlu"),
        "order": ("Order", "Sıra"),
        "strength_ratio": ("Ry", "Ry"),
        "displacement_ratio": ("CR", "CR"),
        "target_method": ("Method", "Yöntem"),
        "target_displacement_m": ("Target (m)", "Hedef (m)"),
        "peak_shear_kN": ("Peak base shear (kN)", "En büyük taban kesmesi (kN)"),
        "overstrength": ("Overstrength", "Dayanım fazlalığı"),
        "yield_displacement_m": ("Yield displacement (m)", "Akma yerdeğiştirmesi (m)"),
        "ductility": ("Ductility", "Süneklik"),
        "ultimate_reached": ("A fifth of the strength lost", "Dayanımın beşte biri yitirildi"),
        "ductility_demand": ("Ductility demand", "Süneklik talebi"),
        "modal_displacement_m": ("Modal displacement (m)", "Modal yerdeğiştirme (m)"),
        "modal_acceleration_g": ("Modal acceleration (g)", "Modal sözde ivme (g)"),
    },
    {
        "triangular": ("triangular", "üçgen"),
        "uniform": ("uniform", "düzgün"),
        "spectrum": ("spectrum", "spektrum"),
        "oscillator": ("oscillator", "tek serbestlikli sistem"),
        "refused": ("spectrum, not allowed here", "spektrum, burada izinli değil"),
    },
)
