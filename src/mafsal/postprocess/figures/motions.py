"""What a time history is given: the scaled spectra, the accelerograms and the damping."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd
from pydantic import Field

from mafsal.assessment.shaking import checked_mean_g, components_of
from mafsal.common.documents import Document
from mafsal.postprocess.figures import Drawing, FigureKind
from mafsal.postprocess.figures.style import (
    COLOURS,
    DASHES,
    GREY,
    MAX_PANELS,
    building_style,
    label_panels,
    legend,
    panels,
    plain_log,
    wrapped,
)
from mafsal.postprocess.selection import Names, NothingToDraw, select
from mafsal.postprocess.source import Source


class SpectraOptions(Document):
    suite: Names = Field(default=None, description="By default, the first four")


class AccelerogramOptions(Document):
    record: Names = Field(default=None, description="By default, the first twelve")
    suite: str | None = Field(default=None, description="By default, the first that has the record")
    scaled: bool = False


class RayleighOptions(Document):
    building: Names = None


def _spectra(source: Source, options: SpectraOptions) -> Drawing:
    suites = select(source.table("suites"), {"suite": options.suite}).head(MAX_PANELS if options.suite else 4)
    figure, grid = panels(len(suites), 2, sharey=True)
    say, parts = source.say, []
    for axes, suite in zip(grid, suites.itertuples(), strict=True):
        entry = source.results.suites[suite.suite]
        table, each = entry.tables["spectra"], entry.arrays["pair_spectra_g"]
        period, inside = table["period_s"], table[table["in_range"]]
        if suite.scaling == "match":
            each = each / math.sqrt(components_of(entry))
        within = say("range of the check", "kontrol aralığı")
        axes.axvspan(suite.range_start_s, suite.range_end_s, color="#F1EEE2", label=within)
        lines = axes.plot(period, each.T, color=GREY, linewidth=0.5)
        lines[0].set_label(say("each scaled record", "ölçeklenmiş kayıtlar"))
        axes.plot(period, checked_mean_g(table), color=COLOURS[0], linewidth=1.8, label=source.term("mean"))
        if table["target_g"].notna().any():
            target, required = say("target", "hedef"), say("required", "gereken")
            axes.plot(period, table["target_g"], color="black", linestyle=DASHES[3], label=target)
            axes.plot(
                inside["period_s"], inside["required_g"], color=COLOURS[1], ls=DASHES[1], label=required
            )
        axes.set(xlim=(0, min(period.max(), max(3, 1.3 * suite.range_end_s))), title=wrapped(suite.suite, 45))
        rows = {
            f"{record} (g)": row for record, row in zip(entry.tables["records"]["record"], each, strict=True)
        }
        parts.append(table.assign(suite=suite.suite, **rows))
    grid[0].set_ylim(0, None)
    label_panels(grid, source.heading("period_s"), say("Spectral acceleration (g)", "Spektral ivme (g)"))
    legend(figure)
    english = "Spectra of the scaled records at 5 % damping; a pair's is the SRSS of its two components."
    turkish = "Ölçeklenmiş kayıtların %5 sönümlü spektrumları; iki bileşen SRSS kuralıyla birleştirilmiştir."
    if (suites["scaling"] == "match").any():
        english += " For matched records it is that over √2, and the mean is of the single components."
        turkish += " Dönüştürülmüş kayıtlarda bu değer √2'ye bölünmüştür; ortalama, tek tek bileşenlerindir."
    return Drawing(figure, pd.concat(parts, ignore_index=True), say(english, turkish))


def _accelerograms(source: Source, options: AccelerogramOptions) -> Drawing:
    records = select(source.table("records"), {"record": options.record, "suite": options.suite})
    records = records.drop_duplicates("record").head(MAX_PANELS // 2)
    height = 1.5 if len(records) <= 3 else max(8 / len(records), 0.8)
    figure, grid = panels(2 * len(records), 2, min(height, 1.5), sharex="row", sharey="row")
    parts = []
    for row, record in enumerate(records.itertuples()):
        motion = source.results.records[f"{record.suite}: {record.record}"].arrays["acceleration_g"]
        motion = motion * (record.scale if options.scaled else 1.0)
        time = np.arange(motion.shape[1]) * record.dt_s
        names = (record.component_1, record.component_2)
        for axes, name, history in zip(grid[2 * row :], names, motion, strict=False):
            axes.plot(time, history, color=COLOURS[0], linewidth=0.45)
            title = f"{record.record}, {name}: {np.abs(history).max():.3f} g"
            axes.set(xlim=(0, time[-1]), title=wrapped(title, 48))
        histories = {f"acceleration_{k}_g": history for k, history in enumerate(motion, start=1)}
        parts.append(pd.DataFrame({"record": record.record, "time_s": time, **histories}))
    label_panels(grid, source.heading("time_s"), source.say("Accel. (g)", "İvme (g)"))
    words = ("Scaled", "Ölçeklenmiş") if options.scaled else ("Unscaled", "Ölçeklenmemiş")
    caption = source.say(f"{words[0]} accelerograms, with their peaks.", f"{words[1]} ivme kayıtları.")
    return Drawing(figure, pd.concat(parts, ignore_index=True), caption)


def _rayleigh(source: Source, options: RayleighOptions) -> Drawing:
    """From the coefficients that the runs used, not from what was asked of them."""
    runs = source.runs.reindex(columns=["building", "damping_on_mass_1_s", "damping_on_stiffness_s"]).dropna()
    runs = runs[runs["building"].isin(source.chosen(options.building))].drop_duplicates("building")
    if not len(runs):
        raise NothingToDraw("the results hold no time history.")
    figure, (axes,) = panels()
    parts, highest = [], 0.01
    for name, on_mass, on_stiffness in runs.itertuples(index=False):
        attrs = source.results.buildings[name].attrs
        anchors = [attrs["damping_short_period_s"], attrs["damping_long_period_s"]]
        period = np.concatenate([np.geomspace(*ends, 40) for ends in _stretches(*anchors)])
        ratio = on_mass * period / (4 * np.pi) + on_stiffness * np.pi / period
        axes.plot(period, ratio, markevery=[40, 80], **building_style(source, name, markers=True))
        parts.append(pd.DataFrame({"building": name, "period_s": period, "damping_ratio": ratio}))
        highest = max(highest, 3 * attrs["damping_ratio"])
    plain_log(axes)
    axes.set(xlabel=source.heading("period_s"), ylabel=source.heading("damping_ratio"), ylim=(0, highest))
    legend(figure)
    english = "Rayleigh damping. The markers stand at the two periods that have the ratio asked for."
    turkish = "Rayleigh sönümü. İşaretler, istenen sönüm oranının sağlandığı iki periyodu gösterir."
    return Drawing(
        figure, pd.concat(parts, ignore_index=True).drop_duplicates(), source.say(english, turkish)
    )


def _stretches(short: float, long: float) -> list[tuple[float, float]]:
    return [(short / 4, short), (short, long), (long, 3 * long)]


KINDS = [
    FigureKind("spectra", SpectraOptions, _spectra),
    FigureKind("accelerograms", AccelerogramOptions, _accelerograms),
    FigureKind("rayleigh", RayleighOptions, _rayleigh),
]
