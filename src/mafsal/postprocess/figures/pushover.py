"""Figures of pushovers: capacity curves, with hinge events, the demand spectrum or the time histories."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from pydantic import Field

from mafsal.assessment.tbdy2018.pushover import pushes
from mafsal.codes.tbdy2018.spectrum import LONG_PERIOD_S, elastic_acceleration_g, elastic_displacement_m
from mafsal.common.documents import Document
from mafsal.common.units import GRAVITY_M_S2
from mafsal.postprocess.figures import Drawing, FigureKind, style
from mafsal.postprocess.selection import Names, NothingToDraw, matching, select
from mafsal.postprocess.source import Source
from mafsal.postprocess.topics.demands import unfinished_note
from mafsal.postprocess.verdicts.sentences import listed

_LABELS = ["building", "direction", "pattern"]
_TARGET: dict[str, Any] = {
    "marker": "*",
    "markersize": 10,
    "linestyle": "none",
    "markeredgecolor": "black",
    "markeredgewidth": 0.5,
    "zorder": 4,
}
_EVENT_COLOURS = {
    "yield": style.ZONE_COLOURS["significant"],
    "KH": style.ZONE_COLOURS["advanced"],
    "GÖ": style.ZONE_COLOURS["collapse"],
    "shear": style.COLOURS[0],
}
_KIND_MARKERS = {"beam": "o", "column": "s", "wall": "D"}


class CurveOptions(Document):
    building: Names = None
    direction: Names = Field(default=None, description='As "+X"')
    pattern: Names = None


class PushOptions(Document):
    building: str | None = Field(default=None, description="By default, the first")
    direction: Names = Field(default=None, description='As "+X"')
    pattern: str | None = Field(default=None, description="By default, modal if there is one")


def _one_building(source: Source, options: PushOptions) -> list[tuple[pd.Series, pd.DataFrame]]:
    """The summary and the curve of each of one building's pushes under one pattern."""
    rows = select(source.table("pushovers"), options.model_dump())
    rows = rows[rows["building"] == rows["building"].iloc[0]]
    rows = rows[
        rows["pattern"] == ("modal" if (rows["pattern"] == "modal").any() else rows["pattern"].iloc[0])
    ]
    if "period_s" not in rows or rows["period_s"].isna().all():
        raise NothingToDraw("no push gave a capacity curve.")
    curves = source.table("capacity_curves")
    return [
        (row, select(curves, row[_LABELS].to_dict())) for _, row in rows.dropna(subset="period_s").iterrows()
    ]


def _mark_target(axes: Axes, summary: pd.Series, **look: Any) -> None:
    """A target beyond the curve's end lies on the axis."""
    if np.isfinite(target := summary.get("target_displacement_m", np.nan)):
        axes.plot(target, np.nan_to_num(summary["target_shear_kN"]), clip_on=False, **_TARGET, **look)


def _note(source: Source, shown: pd.DataFrame) -> str:
    """Names the pushes of these rows whose curve is cut short, or does not reach the target."""
    keys = set(shown[_LABELS].itertuples(index=False, name=None))
    own = [push for push in pushes(source.stored_runs) if tuple(push.labels.values()) in keys]
    cases = {
        source.say("No convergence at the curve's end", "Eğrinin sonunda yakınsama yok"): [
            push for push in own if push.entry.attrs["status"] != "ok"
        ],
        source.say("The demand lies beyond the curve", "Talep eğrinin ötesinde"): [
            push for push in own if push.state and push.state.lost
        ],
    }
    return " ".join(
        f"{words}: {listed(list(dict.fromkeys(f'{push.building} {push.direction}' for push in found)))}."
        for words, found in cases.items()
        if found
    )


def _curves(source: Source, options: CurveOptions) -> Drawing:
    data = select(
        source.table("capacity_curves"),
        options.model_dump() | {"building": source.chosen(options.building)},
    )
    groups, patterns = list(data.groupby("direction", sort=False)), list(data["pattern"].unique())
    figure, grid = style.panels(len(groups), 2, sharex=True, sharey=True)
    summaries, alone = source.table("pushovers"), data["building"].nunique() == 1
    for axes, (direction, own) in zip(grid, groups, strict=True):
        for (name, pattern), curve in own.groupby(["building", "pattern"], sort=False):
            look = style.building_style(source, name)
            if len(patterns) > 1:
                look |= style.series_style(patterns.index(pattern), markers=False) if alone else {}
                look |= {
                    "label": f"{look['label']}, {source.term(pattern)}",
                    "linestyle": style.DASHES[patterns.index(pattern)],
                }
            axes.plot(curve["roof_displacement_m"], curve["base_shear_kN"], **look)
            for _, summary in matching(
                summaries, dict(zip(_LABELS, (name, direction, pattern), strict=True))
            ).iterrows():
                _mark_target(axes, summary, color=look["color"])
        axes.set_title(direction)
    if not data["cyclic"].any():
        grid[0].set(xlim=(0, None), ylim=(0, None))
    style.label_panels(grid, source.heading("roof_displacement_m"), source.heading("base_shear_kN"))
    key = Line2D([], [], color="white", label=source.say("target", "hedef"), **_TARGET)
    style.legend(figure, [key] * ("target_displacement_m" in summaries))
    return Drawing(figure, data, source.say("Capacity curves.", "Kapasite eğrileri."), _note(source, data))


def _events(source: Source, options: PushOptions) -> Drawing:
    chosen, parts = _one_building(source, options), []
    figure, grid = style.panels(len(chosen), 2, sharex=True, sharey=True)
    words = {"yield": source.say("yields", "akar"), "shear": source.say("fails in shear", "kesmede kırılır")}
    keys = {}
    for axes, (summary, curve) in zip(grid, chosen, strict=True):
        axes.plot(curve["roof_displacement_m"], curve["base_shear_kN"], color=style.COLOURS[3], linewidth=1)
        events = matching(
            source.table("hinge_events"), summary[_LABELS].to_dict() | {"event": list(_EVENT_COLOURS)}
        )
        parts.append(events.drop_duplicates(["event", "kind"]))
        yields = matching(events, {"event": "yield"}).drop_duplicates("step")
        label = source.say("further hinges yield", "başka mafsallar akar")
        axes.plot(
            yields["roof_displacement_m"],
            yields["base_shear_kN"],
            "|",
            color=style.GREY,
            markersize=6,
            markeredgewidth=0.6,
            label=label,
        )
        for event in parts[-1].itertuples():
            look: dict[str, Any] = {
                "marker": _KIND_MARKERS[event.kind],
                "color": _EVENT_COLOURS[event.event],
                "linestyle": "none",
            }
            look |= {"markeredgecolor": "black", "markeredgewidth": 0.4}
            axes.plot(event.roof_displacement_m, event.base_shear_kN, markersize=5, zorder=3, **look)
            what = words.get(event.event) or source.say(
                f"passes {event.event}", f"{event.event} sınırını aşar"
            )
            label = source.say(
                f"first {source.term(event.kind)} {what}", f"ilk {source.term(event.kind)} {what}"
            )
            keys[event.kind, list(_EVENT_COLOURS).index(event.event)] = Line2D(
                [], [], label=label, markersize=5, **look
            )
        _mark_target(axes, summary, color="white", label=source.say("target", "hedef"))
        axes.set_title(summary["direction"])
    grid[0].set(xlim=(0, None), ylim=(0, None))
    style.label_panels(grid, source.heading("roof_displacement_m"), source.heading("base_shear_kN"))
    style.legend(figure, [keys[key] for key in sorted(keys)])
    name = chosen[0][0]["building"]
    caption = source.say(
        f"Hinge events along the capacity curves of {name}.",
        f"{name}: kapasite eğrileri üzerinde mafsal olayları.",
    )
    return Drawing(figure, pd.concat(parts), caption, _note(source, pd.concat(curve for _, curve in chosen)))


def _spectrum(source: Source, options: PushOptions) -> Drawing:
    chosen, say = _one_building(source, options), source.say
    name = chosen[0][0]["building"]
    if (site := source.building(name).site) is None:
        raise NothingToDraw(f"{name} has no site.")
    periods = np.union1d(np.linspace(0, LONG_PERIOD_S, 400), [0.2 * site.sd1 / site.sds, site.sd1 / site.sds])
    demand = [f(periods, site.sds, site.sd1) for f in (elastic_displacement_m, elastic_acceleration_g)]
    figure, grid = style.panels(len(chosen), 2, sharex=True, sharey=True)
    reach = 0.0
    for axes, (row, curve) in zip(grid, chosen, strict=True):
        axes.plot(*demand, color=style.COLOURS[1], label=say("design spectrum", "tasarım spektrumu"))
        axes.plot(
            curve["modal_displacement_m"],
            curve["modal_acceleration_g"],
            color=style.COLOURS[0],
            label=say("capacity diagram", "kapasite diyagramı"),
        )
        elastic = row["elastic_displacement_m"], row["elastic_acceleration_g"]
        axes.plot(
            [0, elastic[0]],
            [0, elastic[1]],
            ":o",
            color=style.GREY,
            markevery=[1],
            label=say("elastic demand", "elastik talep"),
        )
        target, slope = row["target_displacement_m"] / row["roof_participation"], elastic[1] / elastic[0]
        last = target if np.isfinite(target) else curve["modal_displacement_m"].max()
        knee = min(row["yield_acceleration_g"] / slope, last)
        heights = [0, slope * knee, slope * (knee + row["hardening_ratio"] * (last - knee))]
        axes.plot(
            [0, knee, last],
            heights,
            "--",
            color="black",
            linewidth=0.9,
            label=say("bilinear fit", "iki doğrulu yaklaşım"),
        )
        if np.isfinite(target):
            height = np.nan_to_num(row["target_shear_kN"] / row["modal_mass_t"] / GRAVITY_M_S2)
            axes.plot(target, height, color="white", label=say("target", "hedef"), clip_on=False, **_TARGET)
        axes.set_title(
            f"{row['direction']}: T1 = {row['period_s']:.2f} s, {source.term(row['target_method'])}"
        )
        reach = max(reach, curve["modal_displacement_m"].max(), 1.1 * last, 1.1 * elastic[0])
    grid[0].set(xlim=(0, reach), ylim=(0, None))
    style.label_panels(grid, source.heading("modal_displacement_m"), source.heading("modal_acceleration_g"))
    style.legend(figure)
    caption = say(f"Capacity against demand for {name} (annex 5B).", f"{name}: kapasite ve talep (Ek 5B).")
    data = pd.concat(curve for _, curve in chosen)
    return Drawing(figure, data, caption, _note(source, data))


def _beside_history(source: Source, options: PushOptions) -> Drawing:
    chosen, say = _one_building(source, options), source.say
    name = chosen[0][0]["building"]
    histories = select(
        source.gather("storeys", source.runs_of("time_history", name), ["record", "angle_deg", "status"])
    )
    ways = list(dict.fromkeys(row["direction"][1] for row, _ in chosen))
    figure, grid = style.panels(2 * len(ways), 2)
    for way, forces, drifts in zip(ways, grid[::2], grid[1::2], strict=True):
        own, label = histories[histories["direction"] == way], say("each time history", "her analiz")
        peaks = []
        for _, run in own.groupby(["record", "angle_deg"]):
            peaks.append(
                (run["displacement_m"].iloc[-1], run["shear_kN"].iloc[0], run["status"].iloc[0] == "ok")
            )
            drifts.plot(run["drift_ratio"], run["storey"], color=style.GREY, linewidth=0.5)
        roof, shear, finished = np.array(peaks).T
        forces.plot(
            roof[finished == 1], shear[finished == 1], "o", color=style.GREY, markersize=3, label=label
        )
        if not finished.all():
            label = say("ended early", "erken bitti")
            forces.plot(roof[finished == 0], shear[finished == 0], "x", color="#8B1A1A", label=label)
        forces.plot(
            roof.mean(),
            shear.mean(),
            "D",
            color="black",
            markersize=5,
            label=say("their mean", "ortalamaları"),
        )
        mean = own.groupby("storey")["drift_ratio"].mean()
        drifts.plot(mean, mean.index, "-D", color="black")
        for row, curve in (pair for pair in chosen if pair[0]["direction"][1] == way):
            look = style.series_style("+-".index(row["direction"][0]), markers=False)
            label = say("push", "itme") + f" {row['direction'][0]}"
            forces.plot(curve["roof_displacement_m"], curve["base_shear_kN"], label=label, **look)
            _mark_target(forces, row, color=look["color"])
            if len(storeys := matching(source.table("pushover_storeys"), row[_LABELS].to_dict())):
                drifts.plot(storeys["drift_ratio"], storeys["storey"], marker="*", markersize=7, **look)
        forces.set(
            title=way,
            xlabel=source.heading("roof_displacement_m"),
            ylabel=source.heading("base_shear_kN"),
            xlim=(0, None),
            ylim=(0, None),
        )
        drifts.set(
            title=way, xlabel=source.heading("drift_ratio"), ylabel=source.heading("storey"), xlim=(0, None)
        )
        style.storey_axis(drifts)
    style.legend(figure)
    caption = say(
        f"Pushover of {name} (stars: at the target) beside the peaks of its time histories, which need not "
        "be simultaneous.",
        f"{name}: itme (yıldızlar: hedefte) ve zaman tanım alanı analizlerinin, eşzamanlı olması gerekmeyen "
        "en büyük değerleri.",
    )
    data = histories[
        ["record", "angle_deg", "status", "direction", "storey", "displacement_m", "drift_ratio", "shear_kN"]
    ]
    notes = _note(source, pd.concat(curve for _, curve in chosen)), unfinished_note(source, [name])
    return Drawing(figure, data, caption, " ".join(filter(None, notes)))


KINDS = [
    FigureKind("capacity_curves", CurveOptions, _curves),
    FigureKind("hinge_events", PushOptions, _events),
    FigureKind("capacity_spectrum", PushOptions, _spectrum),
    FigureKind("pushover_and_history", PushOptions, _beside_history),
]
