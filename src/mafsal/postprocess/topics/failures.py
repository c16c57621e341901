"""How buildings fail: the members that lose strength, the infill, and the mechanisms of collapse."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mafsal.assessment.strength_loss import Loss
from mafsal.assessment.tbdy2018.failures import losses_of
from mafsal.assessment.tbdy2018.infill import PanelDamage, panel_damage
from mafsal.assessment.tbdy2018.performance import all_states
from mafsal.models.infill import DAMAGE_STATES
from mafsal.postprocess.source import Source
from mafsal.postprocess.topics import DAMAGE, VERDICT, Section, Table, Topic
from mafsal.postprocess.verdicts.tables import describe, joined

_STATE = ["building", "analysis", "case"]


def _strength_loss(source: Source) -> pd.DataFrame | None:
    parts = []
    for state in all_states(source.stored_runs):
        rows = pd.DataFrame(losses_of(source.building(state.building), state), columns=Loss._fields)
        named = describe(state.damage.capacities, rows.pop("member").to_numpy(dtype=int))
        rows = rows.rename(columns={"ratio": "demand_over_peak", "worst_ratio": "worst_demand_over_peak"})
        parts.append(pd.DataFrame(state.labels | named).join(rows))
    return joined(parts)


def _infill_damage(source: Source) -> pd.DataFrame | None:
    parts = []
    for state in all_states(source.stored_runs):
        building = state.damage.capacities.building
        if building.infills and state.demands:
            fields = ("name", "storey", "direction", "strengthened", "stops_short", "strength_kN")
            panels = {field: [getattr(panel, field) for panel in building.infills] for field in fields}
            rows = pd.DataFrame(panel_damage(state.damage, state.demands), columns=PanelDamage._fields)
            rows["column"] = [building.members[index].name if index >= 0 else "" for index in rows["column"]]
            rows["column_shear_over_strength"] = rows["column_shear_kN"] / rows["column_strength_kN"]
            parts.append(pd.DataFrame(state.labels | {"infill": np.arange(len(rows))} | panels).join(rows))
    return joined(parts)


def _collapses(source: Source) -> pd.DataFrame | None:
    """The runs that collapsed, and the pushes that lost half their strength, by mechanism and storey."""
    runs = source.runs
    if "collapse_mechanism" not in runs:
        return None
    fallen = runs[runs["collapse_storey"].notna() & (runs["analysis"] != "cross_check")]
    counts = fallen.groupby(
        ["building", "analysis", "collapse_mechanism", "collapse_storey"], sort=False
    ).size()
    return counts.rename("runs").reset_index().astype({"collapse_storey": int})


def _by_storey(panels: pd.DataFrame) -> pd.DataFrame:
    """The number of panels in each state. A push counts the panels that lie along it."""
    is_along = [
        direction in case or case == "mean" for direction, case in panels[["direction", "case"]].to_numpy()
    ]
    groups = panels[is_along].groupby([*_STATE, "direction", "storey"], sort=False)
    counts = (
        groups["damage"].value_counts().unstack(fill_value=0).reindex(columns=DAMAGE_STATES, fill_value=0)
    )
    counts.columns = [f"panels_{state}" for state in DAMAGE_STATES]
    return groups[["drift_ratio", "column_shear_over_strength"]].max().join(counts).reset_index()


def _sections(source: Source) -> Iterator[Section]:
    say = source.say
    if len(collapses := source.table("collapses")):
        text = say(
            "A run collapses when a column or wall lets its load go, or when a storey drifts past the "
            "study's bound. A push is counted too when it has lost half its strength. A run that did not "
            "converge is no collapse, and is not in this table.",
            "Bir kolon veya perde yükünü taşıyamaz olunca ya da bir kat çalışmadaki öteleme sınırını aşınca "
            "analiz göçmeyle biter. Dayanımının yarısını yitiren itme de sayılır. Yakınsamayan analiz göçme "
            "değildir ve bu tabloda yer almaz.",
        )
        caption = say("Runs by mechanism and storey.", "Mekanizmaya ve kata göre analizler.")
        title = say("How it collapses", "Göçme biçimi")
        yield Section(title, VERDICT + 75, [text, Table(collapses, caption, "collapses")])
    if len(losses := source.table("strength_loss")) and len(past := losses[losses["demand_over_peak"] > 1]):
        worst = past.sort_values("demand_over_peak", ascending=False).drop_duplicates([*_STATE[:2], "member"])
        caption = say(
            "Members whose demand passes the peak of their strength, and what ends it.",
            "İstemi dayanımının tepe noktasını aşan elemanlar ve dayanım kaybının nedeni.",
        )
        shown = worst[[*_STATE, "kind", "name", "storey", "direction", "cause", "demand_over_peak"]]
        yield Section(
            say("Loss of strength", "Dayanım kaybı"), DAMAGE + 60, [Table(shown, caption, "strength_loss")]
        )
    if len(panels := source.table("infill_damage")):
        caption = say(
            "Panels by their damage, with each storey's largest drift and the largest shear that a strut "
            "puts into a column.",
            "Hasar durumuna göre dolgu duvarlar; her kattaki en büyük öteleme ve basınç çubuğunun kolona "
            "aktardığı en büyük kesme kuvveti.",
        )
        table = Table(_by_storey(panels), caption, "infill_damage")
        yield Section(say("Infill", "Dolgu duvarlar"), DAMAGE + 65, [table])


TOPIC = Topic(
    {"strength_loss": _strength_loss, "infill_damage": _infill_damage, "collapses": _collapses},
    _sections,
    {
        "cause": ("Cause", "Neden"),
        "expected_failure": ("Expected failure", "Beklenen göçme türü"),
        "demand_over_peak": ("Demand / peak", "İstem / tepe"),
        "worst_demand_over_peak": ("Worst demand / peak", "En büyük istem / tepe"),
        "collapse_mechanism": ("Mechanism", "Mekanizma"),
        "collapse_storey": ("Storey", "Kat"),
        "infill": ("Panel", "Duvar"),
        "strengthened": ("Strengthened", "Güçlendirilmiş"),
        "stops_short": ("Stops short", "Kısa duvar"),
        "damage": ("Damage", "Hasar"),
        "column": ("Column", "Kolon"),
        "column_shear_kN": ("Column shear (kN)", "Kolon kesmesi (kN)"),
        "column_strength_kN": ("Column's shear strength (kN)", "Kolonun kesme dayanımı (kN)"),
        "column_shear_over_strength": ("Column shear / strength", "Kolon kesmesi / dayanım"),
        "panels_uncracked": ("Uncracked", "Çatlamamış"),
        "panels_cracked": ("Cracked", "Çatlamış"),
        "panels_softening": ("Softening", "Dayanım yitiren"),
        "panels_failed": ("Failed", "Göçmüş"),
    },
    {
        "flexure": ("flexure", "eğilme"),
        "flexure-shear": ("flexure-shear", "eğilme-kesme"),
        "shear": ("shear", "kesme"),
        "bond": ("bond", "aderans"),
        "joint": ("joint", "birleşim"),
        "uncracked": ("uncracked", "çatlamamış"),
        "cracked": ("cracked", "çatlamış"),
        "softening": ("softening", "dayanım yitiren"),
        "axial failure": ("axial failure", "eksenel göçme"),
        "sway of one storey": ("sway of one storey", "tek kat mekanizması"),
        "sway of several storeys": ("sway of several storeys", "çok katlı yanal mekanizma"),
    },
)
