"""Members' damage: demands against limits, zones by storey, brittle members, and the scatter between runs."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import pandas as pd

from mafsal.assessment.tbdy2018.assessed import Assessed, capacities_of
from mafsal.assessment.tbdy2018.performance import all_states
from mafsal.assessment.tbdy2018.time_history import run_level
from mafsal.codes.tbdy2018.performance import LEVELS
from mafsal.postprocess.source import Source
from mafsal.postprocess.topics import DAMAGE, VERDICT, Hinges, Plot, Section, Table, Topic
from mafsal.postprocess.verdicts import tables
from mafsal.postprocess.verdicts.performance import level_columns


def _of_every_state(make: Callable[[Assessed], pd.DataFrame], source: Source) -> pd.DataFrame | None:
    return tables.joined(map(make, all_states(source.stored_runs)))


def _run_storey_demands(source: Source) -> pd.DataFrame | None:
    return tables.joined(
        tables.run_storey_table(state, source.runs)
        for state in all_states(source.stored_runs)
        if not state.pushed
    )


def _run_performance(source: Source) -> pd.DataFrame:
    """Each time history on its own. One that did not reach its end has the level "collapse"."""
    rows = []
    for run in source.runs_of("time_history").itertuples():
        judged = run_level(capacities_of(source.stored_runs, run.building), source.run(run.run))
        row = {
            "building": run.building,
            "record": run.record,
            "angle_deg": run.angle_deg,
            "status": run.status,
        }
        existing = source.building(run.building).document.existing is not None
        row |= {"level": judged.level} | tables.ratio_columns(judged.ratios)
        rows.append(row | level_columns(judged.level, judged.outcome, existing=existing))
    return pd.DataFrame(rows)


def _scatter(source: Source) -> pd.DataFrame:
    """The storey whose mean drift is largest, in each direction; residual drift is each run's largest."""
    rows = []
    for name in source.buildings:
        runs = source.runs_of("time_history", name)
        storeys = source.gather("storeys", runs, ["record", "angle_deg"])
        for direction, own in storeys.groupby("direction") if len(storeys) else ():
            storey = own.groupby("storey")["drift_ratio"].mean().idxmax()
            peaks = own[own["storey"] == storey]
            worst = peaks.loc[peaks["drift_ratio"].idxmax()]
            residual = own.groupby(["record", "angle_deg"])["residual_drift_ratio"].max()
            rows.append(
                {
                    "building": name,
                    "direction": direction,
                    "storey": storey,
                    "mean_drift_ratio": peaks["drift_ratio"].mean(),
                    "worst_drift_ratio": worst["drift_ratio"],
                    "worst_run": f"{worst['record']} {worst['angle_deg']:g}°",
                    "scatter": float(tables.scatter(peaks["drift_ratio"].to_numpy())),
                    "mean_residual_drift_ratio": residual.mean(),
                    "worst_residual_drift_ratio": residual.max(),
                    "runs": len(runs),
                    "unfinished_runs": int((runs["status"] != "ok").sum()),
                }
            )
    return pd.DataFrame(rows)


def _brittle(checks: pd.DataFrame) -> pd.DataFrame:
    """Each brittle member or joint once, at its worst."""
    if not len(checks):
        return checks
    brittle = checks[checks["brittle"]].sort_values("shear_over_strength", ascending=False)
    place = ["building", "analysis", "kind", "name", "storey", "direction", "case"]
    worst = brittle.drop_duplicates(["building", "analysis", "member"])
    return worst.filter([*place, "shear_kN", "strength_kN", "shear_over_strength", "expected_failure"])


def _sections(source: Source) -> Iterator[Section]:
    say = source.say
    if len(spread := source.table("time_history_scatter")):
        single = source.table("run_performance")
        read = list(dict.fromkeys([*LEVELS[:3], *sorted(single["verdict"])]))
        counts = pd.crosstab(single["building"], single["verdict"])
        counts = counts.reindex(index=single["building"].unique(), columns=read, fill_value=0)
        text = say(
            "The level rests on the mean of each run's peak (5.7). Scatter is the coefficient of "
            "variation. A run that ended early gives its peaks up to then and no residual drift, so a mean "
            "that holds one is too low.",
            "Düzey, her analizin en büyük değerinin ortalamasına dayanır (5.7). Saçılma, değişim "
            "katsayısıdır. Erken biten analiz o ana kadarki değerlerini verir, kalıcı öteleme vermez; onu "
            "içeren ortalama düşük kalır.",
        )
        caption = say(
            "Drift of the worst storey, and residual drift.",
            "En elverişsiz katın ötelemesi ve kalıcı öteleme.",
        )
        levels = say(
            "The number of runs at each level, each judged alone.",
            "Tek başına her düzeyde kalan analiz sayısı.",
        )
        content: list[str | Table] = [
            text,
            Table(spread, caption, "time_history_scatter"),
            Table(counts.reset_index(), levels, "run_performance"),
        ]
        title = say("Beside the mean", "Ortalamanın yanında")
        yield Section(title, VERDICT + 10, content, folded=len(source.table("answer")) > 0)
    if not all_states(source.stored_runs):
        return
    captions = {
        "member_shear": (
            "Members whose shear exceeds their strength.",
            "Kesme kuvveti dayanımını aşan elemanlar.",
        ),
        "joint_shear": (
            "Joints whose shear exceeds their strength, by the column under them.",
            "Kesme kuvveti dayanımını aşan birleşimler (alttaki kolonun adıyla).",
        ),
    }
    brittle = [
        Table(worst, say(*caption), name)
        for name, caption in captions.items()
        if len(worst := _brittle(source.table(name)))
    ]
    if brittle:
        yield Section(say("Brittle members", "Gevrek elemanlar"), DAMAGE + 5, brittle)
    if len(source.featured) > 1:
        yield Section("", DAMAGE, [Plot("storey_demands", {"statistic": "largest"})])
    for name in source.featured:
        if any(state.building == name for state in all_states(source.stored_runs)):
            plots = [
                Plot(kind, {"building": name}) for kind in ("damage_zones", "member_demands", "hinge_map")
            ]
            runs = source.runs_of("time_history", name)["run"]
            if any("hinge_rotation_rad" in source.run(run).arrays for run in runs):
                plots.append(Plot("hysteresis", {"building": name}))
            yield Section(name, DAMAGE + 10, [*plots, Hinges(name, _cases(source, name))])


def _cases(source: Source, name: str) -> dict[str, pd.DataFrame]:
    """The rows of `member_damage` for the mean of the time histories, and for each push at its target."""
    rows = source.table("member_damage")
    return {
        source.term(analysis) + f" {case}" * (analysis == "pushover"): own
        for (analysis, case), own in rows[rows["building"] == name].groupby(["analysis", "case"], sort=False)
    }


TOPIC = Topic(
    {
        "member_damage": partial(_of_every_state, tables.member_table),
        "member_shear": partial(_of_every_state, tables.shear_table),
        "joint_shear": partial(_of_every_state, tables.joint_table),
        "beam_spans": partial(_of_every_state, tables.span_table),
        "storey_demands": partial(_of_every_state, tables.storey_table),
        "damage_zones": partial(_of_every_state, tables.zone_table),
        "performance_rules": lambda source: _of_every_state(partial(tables.rule_table, source), source),
        "run_storey_demands": _run_storey_demands,
        "run_performance": _run_performance,
        "time_history_scatter": _scatter,
    },
    _sections,
    {
        "name": ("Name", "Ad"),
        "case": ("Case", "Durum"),
        "hinge_rotation_rad": ("Hinge rotation (rad)", "Mafsal dönmesi (rad)"),
        "collapse": ("Collapse", "Göçme"),
        "collapse (unstable)": ("Collapse (unstable)", "Göçme (kararsız)"),
        "collapse (15.8.6)": ("Collapse (15.8.6)", "Göçme durumu (15.8.6)"),
        "GÖ not met": ("GÖ not met", "GÖ sağlanmıyor"),
        "undetermined": ("Undetermined", "Belirsiz"),
        "strength_kN": ("Strength (kN)", "Dayanım (kN)"),
        "shear_over_strength": ("Shear over strength", "Kesme/dayanım"),
        "mean_drift_ratio": ("Mean drift ratio", "Ortalama öteleme oranı"),
        "worst_drift_ratio": ("Worst drift ratio", "En büyük öteleme oranı"),
        "worst_run": ("Worst run", "En elverişsiz analiz"),
        "scatter": ("Scatter", "Saçılma"),
        "mean_residual_drift_ratio": ("Mean residual drift ratio", "Ortalama kalıcı öteleme oranı"),
        "worst_residual_drift_ratio": ("Worst residual drift ratio", "En büyük kalıcı öteleme oranı"),
        "runs": ("Runs", "Analiz sayısı"),
        "unfinished_runs": ("Unfinished runs", "Tamamlanmayan analizler"),
    },
    {
        "limited": ("limited", "sınırlı"),
        "significant": ("significant", "belirgin"),
        "advanced": ("advanced", "ileri"),
        "brittle": ("brittle", "gevrek"),
        "plastic_rotation": ("plastic rotation", "plastik dönme"),
        "concrete_strain": ("concrete strain", "beton şekildeğiştirmesi"),
        "steel_strain": ("steel strain", "donatı şekildeğiştirmesi"),
    },
)
