"""Incremental and multiple-stripe analyses: their curves, and the fragility of each limit."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from mafsal.assessment import ida
from mafsal.assessment.fragility import (
    CONFIDENCE,
    LEAST_RECORDS,
    REASONS,
    Fragility,
    TooLittleData,
    fit_fragility,
)
from mafsal.assessment.strength_loss import may_lose_strength
from mafsal.assessment.tbdy2018.assessed import COLLAPSE, UNDETERMINED, capacities_of
from mafsal.assessment.tbdy2018.time_history import run_level
from mafsal.codes.tbdy2018.performance import LEVELS
from mafsal.postprocess.source import Source
from mafsal.postprocess.topics import DEMANDS, VERDICT, Caution, Plot, Section, Table, Topic
from mafsal.postprocess.verdicts.sentences import listed
from mafsal.postprocess.verdicts.tables import ratio_columns

_PLOTS = {"incremental": "ida_curves", "stripes": "stripes"}
_ANALYSES = tuple(_PLOTS)
_CASE = ["building", "analysis"]
_RUN = [*_CASE, "record", "intensity_g", "intensity_period_s", "scale", "status", "run"]
_FIT = [
    "median_g", "median_low_g", "median_high_g", "dispersion", "dispersion_low", "dispersion_high",
]  # fmt: skip
_ENDED = ("collapsed", "not_converged")
_CURVE_POINTS = 201
_Rows = Iterator[dict[str, Any]]


def _runs(source: Source) -> pd.DataFrame | None:
    """A run that failed tells nothing about the building. One that ended early has no peak."""
    if not len(runs := source.runs[source.runs["analysis"].isin(_ANALYSES)]):
        return None
    rows = runs[_RUN].to_dict("records")
    for row in rows:
        row |= {"drift_ratio": math.nan, "level": "", "outcome": UNDETERMINED}
        if row["status"] != "failed":
            run = source.run(row["run"])
            judged = run_level(capacities_of(source.stored_runs, row["building"]), run)
            drift = run.tables["storeys"]["drift_ratio"].max() if row["status"] == "ok" else math.inf
            row |= {"drift_ratio": drift, "level": judged.level, "outcome": judged.outcome}
            row |= ratio_columns(judged.ratios)
    return pd.DataFrame(rows)


def _passed(runs: pd.DataFrame, limit: str) -> np.ndarray:
    """Collapse is that of the model, not the code's level of that name, which is GÖ passed."""
    if limit == COLLAPSE:
        return runs["status"].isin(_ENDED).to_numpy()
    return runs["level"].isin(LEVELS[LEVELS.index(limit) + 1 :]).to_numpy()


def _known_runs(source: Source, building: str, analysis: str) -> pd.DataFrame:
    runs = source.table("intensity_runs")
    return runs[
        (runs["building"] == building) & (runs["analysis"] == analysis) & (runs["status"] != "failed")
    ]


def _observed(runs: pd.DataFrame, analysis: str, limit: str) -> pd.DataFrame:
    """Bounds on capacity: from each run of a stripe, or from all of a record's incremental runs."""
    intensity, passed = runs["intensity_g"].to_numpy(), _passed(runs, limit)
    if analysis == "stripes":
        rows = zip(
            runs["record"], np.where(passed, 0, intensity), np.where(passed, intensity, np.inf), strict=True
        )
        return pd.DataFrame(rows, columns=["record", "lower_g", "upper_g"])
    groups = runs.groupby("record", sort=False).indices.items()
    found = [(record, *ida.capacity_bounds(intensity[own], passed[own])) for record, own in groups]
    return pd.DataFrame(found, columns=["record", "lower_g", "upper_g"])


def fitted(source: Source, building: str, analysis: str, limit: str) -> Fragility | str:
    """The curve of a limit, or the key of `REASONS` that says why there is none."""

    def fit() -> Fragility | str:
        seen = _observed(_known_runs(source, building, analysis), analysis, limit)
        try:
            return fit_fragility(seen["lower_g"], seen["upper_g"], list(seen["record"]))
        except TooLittleData as error:
            return error.reason

    return source.once(("fragility", building, analysis, limit), fit)


def record_curves(runs: pd.DataFrame) -> dict[str, ida.Curve]:
    return {
        record: ida.Curve.through(
            own["intensity_g"].to_numpy(), own["drift_ratio"].to_numpy(), _passed(own, COLLAPSE)
        )
        for record, own in runs.groupby("record", sort=False)
    }


def _note(source: Source, fit: str, statuses: pd.Series) -> str:
    parts = [] if fit == "fitted" else [source.term(fit)]
    if count := (statuses == "not_converged").sum():
        english = f"Runs that did not converge are undetermined, and are fitted as collapses: {count}."
        parts.append(
            source.say(english, f"Yakınsamayan, sonucu belirsiz olup eğride göçme sayılan analiz: {count}.")
        )
    if count := (statuses == "failed").sum():
        english = f"Runs that failed, and are left out: {count}. Run the study again."
        parts.append(source.say(english, f"Başarısız olup katılmayan analiz: {count}. Yeniden çalıştırın."))
    return " ".join(parts)


def _fragility(source: Source, building: str, analysis: str) -> _Rows:
    runs, every = _known_runs(source, building, analysis), source.runs_of(analysis, building)
    for limit in LEVELS:
        row: dict[str, Any] = {"limit": limit, **dict.fromkeys(_FIT, math.nan)}
        if isinstance(fit := fitted(source, building, analysis, limit), str):
            row["fit"] = fit
        else:
            values = (fit.median, *fit.median_bounds, fit.dispersion, *fit.dispersion_bounds)
            inside = runs["intensity_g"].min() <= fit.median <= runs["intensity_g"].max()
            row |= dict(zip(_FIT, values, strict=True)) | {"fit": "fitted" if inside else "extrapolated"}
        yield row | {
            "note": _note(source, row["fit"], every["status"]),
            "confidence": CONFIDENCE,
            "intensity_period_s": every["intensity_period_s"].iloc[0],
            "records": runs["record"].nunique(),
            "records_passing": runs.loc[_passed(runs, limit), "record"].nunique(),
            **{f"runs_{end}": int((every["status"] == end).sum()) for end in ("not_converged", "failed")},
        }


def _shares(source: Source, building: str, analysis: str) -> _Rows:
    """In an incremental analysis, only at the intensities where every record is known to be on one side."""
    runs = _known_runs(source, building, analysis)
    for limit in LEVELS:
        seen = _observed(runs, analysis, limit)
        for intensity in np.unique(runs["intensity_g"]):
            own = seen[(runs["intensity_g"] == intensity).to_numpy()] if analysis == "stripes" else seen
            passed = own["upper_g"] <= intensity
            if (passed | (own["lower_g"] >= intensity)).all():
                counts = {
                    "records": len(own),
                    "records_passing": passed.sum(),
                    "share_passing": passed.mean(),
                }
                yield {"limit": limit, "intensity_g": intensity, **counts}


def _capacities(source: Source, building: str, analysis: str) -> _Rows:
    for limit in LEVELS:
        for row in _observed(_known_runs(source, building, analysis), analysis, limit).to_dict("records"):
            yield {"limit": limit, **row}


def _percentiles(source: Source, building: str, analysis: str) -> _Rows:
    curves = list(record_curves(_known_runs(source, building, analysis)).values())
    if len(curves) >= LEAST_RECORDS:
        drifts = np.linspace(0, ida.drift_extent(curves), _CURVE_POINTS)
        for drift, found in zip(drifts, ida.percentile_curves(curves, drifts), strict=True):
            yield {"drift_ratio": drift} | {
                f"intensity_{p}_g": found[k] for k, p in enumerate(ida.PERCENTILES)
            }


def _stripes(source: Source, building: str, analysis: str) -> _Rows:
    for intensity, runs in _known_runs(source, building, analysis).groupby("intensity_g"):
        drifts = runs["drift_ratio"].to_numpy()
        found = ida.bounded_percentiles(drifts, drifts) if len(runs) >= LEAST_RECORDS else np.full(3, np.nan)
        row = {"intensity_g": intensity, "records": len(runs), "collapses": _passed(runs, COLLAPSE).sum()}
        yield row | {f"drift_ratio_{p}": found[k] for k, p in enumerate(ida.PERCENTILES)}


def _by_case(
    make: Callable[[Source, str, str], _Rows], analyses: tuple[str, ...], source: Source
) -> pd.DataFrame:
    cases = source.runs.loc[source.runs["analysis"].isin(analyses), _CASE].drop_duplicates()
    return pd.DataFrame(
        [case | row for case in cases.to_dict("records") for row in make(source, *case.values())]
    )


def _cautions(source: Source, fits: pd.DataFrame) -> Iterator[Caution]:
    for (building, analysis, note), rows in fits[fits["note"] != ""].groupby([*_CASE, "note"], sort=False):
        limits = ", ".join(map(source.term, rows["limit"]))
        yield Caution(f"{building}, {source.term(analysis)} ({limits}). {note}")


def _without_strength_loss(source: Source, names: Iterable[str]) -> Iterator[Caution]:
    buildings = map(source.building, names)
    if kept := [b.name for b in buildings if may_lose_strength(b) and b.document.modelling.hinges == "code"]:
        yield Caution(
            source.say(
                f"{listed(kept)}: members and joints never fail in shear in this model, so collapse may come "
                'too late (5.4.1.6). Run again with modelling.hinges = "degrading".',
                f"{listed(kept)}: bu modelde elemanlar ve birleşimler kesmeden göçmez; göçme geç oluşabilir "
                '(5.4.1.6). modelling.hinges = "degrading" ile yeniden çalıştırın.',
            )
        )


def _sections(source: Source) -> Iterator[Section]:
    if not len(fits := source.table("fragility")):
        return
    say, percent = source.say, f"{100 * CONFIDENCE:g}"
    content: list[str | Caution | Table | Plot] = [
        say(
            "Each record is scaled to each intensity; the suite's own factors are not used. A run passes SH, "
            "KH or GÖ if its peaks break that level's rules in TBDY 2018. Collapse is a storey drift past "
            "the study's bound or an axial failure. The curves are lognormal, by maximum "
            "likelihood. They hold the scatter between records, and no uncertainty of the model.",
            "Her kayıt her şiddete ölçeklenir; kayıt takımının kendi katsayıları kullanılmaz. Tepe değerleri "
            "TBDY 2018'in SH, KH veya GÖ kurallarını sağlamayan analiz o sınırı aşmış olur. Göçme, kat "
            "ötelemesinin çalışmadaki sınırı aşması veya eksenel göçmedir. Eğriler, en büyük "
            "olabilirlikle bulunan lognormal eğrilerdir; kayıtlar arası saçılımı içerir, model "
            "belirsizliğini içermez.",
        ),
        Table(
            fits[[*_CASE, "limit", *_FIT, "records", "records_passing"]],
            say(
                f"Fragility, with {percent} % confidence bounds", f"Kırılganlık ve %{percent} güven sınırları"
            ),
            "fragility",
        ),
        *_cautions(source, fits),
        *_without_strength_loss(source, fits["building"].unique()),
    ]
    shown = fits.loc[fits["building"].isin(source.featured), _CASE].drop_duplicates()
    content += [Plot("fragility", {"building": name}) for name in shown["building"].unique()]
    yield Section(say("Fragility", "Kırılganlık"), VERDICT + 70, content)
    if plots := [Plot(_PLOTS[analysis], {"building": name}) for name, analysis in shown.to_numpy()]:
        yield Section(say("Drift against intensity", "Şiddete göre öteleme"), DEMANDS + 70, plots)


_TURKISH_REASONS = {
    "few_records": "Sonucu olan kayıt sayısı çok az. Kayıt ekleyin.",
    "few_exceed": "Sınırı aşan kayıt sayısı çok az. Daha yüksek şiddetler ekleyin.",
    "all_exceed": "Sınırın içinde kalan analiz yok. Daha düşük şiddetler ekleyin.",
    "no_scatter": "Bütün kayıtlar sınırı aynı şiddette aşıyor olabilir. Onun yakınına şiddetler ekleyin.",
    "no_trend": "Sınırı aşanların payı şiddetle artmıyor. Şiddet aralığını genişletin.",
}

TOPIC = Topic(
    {
        "intensity_runs": _runs,
        "fragility": partial(_by_case, _fragility, _ANALYSES),
        "fragility_shares": partial(_by_case, _shares, _ANALYSES),
        "ida_capacities": partial(_by_case, _capacities, ("incremental",)),
        "ida_percentiles": partial(_by_case, _percentiles, ("incremental",)),
        "stripes": partial(_by_case, _stripes, ("stripes",)),
    },
    _sections,
    {
        "limit": ("Limit", "Sınır"),
        "intensity_g": ("Intensity (g)", "Şiddet (g)"),
        "median_g": ("Median (g)", "Ortanca (g)"),
        "median_low_g": ("Median, from (g)", "Ortanca, alt (g)"),
        "median_high_g": ("Median, to (g)", "Ortanca, üst (g)"),
        "dispersion": ("Dispersion β", "Saçılım β"),
        "dispersion_low": ("β, from", "β, alt"),
        "dispersion_high": ("β, to", "β, üst"),
        "records_passing": ("Records past the limit", "Sınırı aşan kayıt"),
    },
    {
        "incremental": ("incremental", "artımsal dinamik"),
        "stripes": ("stripes", "çok şeritli"),
        "extrapolated": (
            "The median lies outside the intensities that were run. Widen their range.",
            "Ortanca, uygulanan şiddetlerin dışında. Şiddet aralığını genişletin.",
        ),
        **{reason: (english, _TURKISH_REASONS[reason]) for reason, english in REASONS.items()},
    },
)
