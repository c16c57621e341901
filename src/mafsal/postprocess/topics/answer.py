"""The first screen of a study that compares wall ratios: a sentence, a figure, and a row a building."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from mafsal.codes.tbdy2018.performance import LEVELS
from mafsal.postprocess.source import Source
from mafsal.postprocess.topics import VERDICT, Caution, Lead, Plot, Section, Table, Topic
from mafsal.postprocess.verdicts import answer as words
from mafsal.postprocess.verdicts.disagreement import disagreements
from mafsal.postprocess.verdicts.sentences import listed
from mafsal.postprocess.verdicts.tables import SUFFIXES

_BY = "overturning_ratio"
_EXPLAINED = 2
_DECIMALS = {
    _BY: 2,
    "over_limit": 2,
    "margin_percent": 0,
    "probability": 2,
    "shaking_ratio": 2,
    "over_limit_by_pushover": 2,
    "drift_percent": 2,
    "concrete_m3": 0,
    "steel_t": 1,
}


def _answer(source: Source) -> pd.DataFrame | None:
    """By time history where a family has two buildings that were shaken, and else by pushover."""
    if not len(levels := source.table("wall_ratio_levels")):
        return None
    parts = []
    for _, own in levels[levels["direction"] == "averaged"].groupby("family", sort=False):
        counts = own["analysis"].value_counts()
        if analysis := next((name for name in ("time_history", "pushover") if counts.get(name, 0) > 1), None):
            parts.append(_family(source, own[own["analysis"] == analysis].sort_values(_BY, kind="stable")))
    return pd.concat(parts, ignore_index=True) if parts else None


def _family(source: Source, own: pd.DataFrame) -> pd.DataFrame:
    """Against the level that a sweep searched for, or else the target of table 3.4, or else KH."""
    names, analysis = own["building"], own["analysis"].iloc[0]
    performance = source.table("performance")
    rows, pushed = (
        performance[performance["analysis"] == name].set_index("building").reindex(names)
        for name in (analysis, "pushover")
    )
    level = _searched_level(source, names) or rows["target"].iloc[0] or "KH"
    suffix = SUFFIXES[LEVELS.index(level)]
    met = rows["level"].map(LEVELS.index) <= LEVELS.index(level)
    amounts = source.table("quantities").set_index("building").reindex(names)
    columns = {
        "target": level,
        "result": np.select([own["undecided"], met], ["undetermined", "meets"], "misses"),
        "over_limit": rows[f"ratio_{suffix}"],
        "over_limit_low": rows[f"ratio_{suffix}_low"],
        "over_limit_high": rows[f"ratio_{suffix}_high"],
        "margin": 1 - rows[f"ratio_{suffix}"],
        "probability": rows[f"probability_{suffix}"],
        "shaking_ratio": rows["shaking_ratio"],
        "over_limit_by_pushover": np.nan if analysis == "pushover" else pushed[f"ratio_{suffix}"],
        "drift_percent": 100 * _drifts(source, analysis).reindex(names),
        "concrete_m3": amounts["concrete_m3"],
        "steel_t": amounts["steel_t"],
        "code_verdict": rows["code_verdict"].astype(bool),
    }
    table = own[["building", "family", "analysis", _BY, "wall_area_ratio"]].set_index("building")
    return table.assign(**columns).reset_index()


def _searched_level(source: Source, names: pd.Series) -> str:
    sweeps = (source.results.buildings[name].tables.get("sweep") for name in names)
    return next((table.iloc[0].get("searched_level", "") for table in sweeps if table is not None), "")


def _drifts(source: Source, analysis: str) -> pd.Series:
    """Each building's largest storey drift ratio: the mean of its runs' peaks, or that at a push's target."""
    columns = ["building", "direction", "storey", "drift_ratio"]
    if analysis == "pushover":
        storeys = source.table("pushover_storeys").reindex(columns=columns)
    else:
        storeys = source.gather("storeys", source.runs_of(analysis)).reindex(columns=columns)
        storeys = storeys.groupby(columns[:3], as_index=False).mean()
    return storeys.groupby("building")["drift_ratio"].max().astype(float)


def _needed(source: Source) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """Each family's row of `wall_ratio_needed`, and its rows of `answer`."""
    needed = source.table("wall_ratio_needed").set_index(["family", "analysis", "level", "by"], drop=False)
    for family, rows in source.table("answer").groupby("family", sort=False):
        place = (family, rows["analysis"].iloc[0], rows["target"].iloc[0], _BY)
        yield needed.loc[place].to_dict(), rows


def _notes(source: Source) -> pd.DataFrame | None:
    """The words of the first screen and of the terminal. `kind` is "answer", "gain" or "caution"."""
    if not len(table := source.table("answer")):
        return None
    each, notes = list(_needed(source)), []
    for needed, rows in each:
        name = f"{needed['family']}: " * (len(each) > 1)
        notes.append(("answer", name + words.answer_sentence(source, needed, rows)))
        if wide := words.wide_bracket(source, needed):
            notes.append(("caution", name + wide))
    if len(each) == 1 and (gain := words.what_wall_buys(source, table)):
        notes.append(("gain", gain))
    notes += [("caution", text) for text in words.cautions(source, table)]
    differing = dict(disagreements(source))
    notes += [("caution", text) for text in list(differing.values())[:_EXPLAINED]]
    if rest := listed(list(differing)[_EXPLAINED:]):
        english = f"The two methods also disagree on {rest}; the report says why."
        notes.append(
            ("caution", source.say(english, f"İki yöntem şunlarda da ayrışıyor (rapora bakın): {rest}."))
        )
    return pd.DataFrame(notes, columns=["kind", "text"])


def _families_table(source: Source) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "family": needed["family"],
            "target": needed["level"],
            "needed_ratio": words.ratio_text(source, needed["needed_ratio"], rows),
            "interval": words.interval_text(source, needed, rows),
            "concrete_m3": needed["concrete_m3"],
            "steel_t": needed["steel_t"],
            "finding": needed["finding"],
        }
        for needed, rows in _needed(source)
    )


def _sections(source: Source) -> Iterator[Section]:
    if not len(table := source.table("answer")):
        return
    say, notes = source.say, source.table("answer_notes")
    texts = {kind: own["text"].tolist() for kind, own in notes.groupby("kind")}
    content: list[str | Lead | Caution | Table | Plot] = [Lead(texts["answer"][0])]
    if several := len(texts["answer"]) > 1:
        lead = say(
            "The share of the overturning moment that the walls must take depends on the building.",
            "Perdelerin alması gereken devrilme momenti payı binaya göre değişiyor.",
        )
        if (table["result"] == "meets").all():
            lead = say(
                "Every building meets its target, down to the least wall that was tried.",
                "Denenen en az perdeli olan dahil bütün binalar hedefini sağlıyor.",
            )
        caption = say("The needed ratio, and the quantities at it.", "Gereken oran ve o orandaki metraj.")
        content = [
            Lead(lead),
            Table(_families_table(source), caption, "wall_ratio_needed", decimals=_DECIMALS),
        ]
    shown = table.assign(margin_percent=100 * table["margin"])
    columns = ["building", _BY, "target", "result", *list(_DECIMALS)[1:]]
    caption = say(
        "The target is met while demand over limit is at most 1. "
        "Shaking is the records' mean spectrum over the design spectrum.",
        "Talep/sınır 1'i aşmadıkça hedef sağlanır. Sarsıntı, kayıtların tasarım spektrumuna oranıdır.",
    )
    said = [*texts.get("gain", ()), *map(Caution, texts.get("caution", ()))]
    rows = Table(shown[columns].dropna(axis=1, how="all"), caption, "answer", decimals=_DECIMALS)
    content += [Plot("answer"), *([*said, rows] if several else [rows, *said])]
    yield Section("", VERDICT, content)


TOPIC = Topic(
    {"answer": _answer, "answer_notes": _notes},
    _sections,
    {
        "result": ("Result", "Sonuç"),
        "over_limit": ("Demand over limit", "Talep/sınır"),
        "margin_percent": ("Margin (%)", "Pay (%)"),
        "over_limit_by_pushover": ("By pushover", "İtme ile"),
        "drift_percent": ("Drift (%)", "Öteleme (%)"),
        "needed_ratio": ("Needed ratio", "Gereken oran"),
        "interval": ("90 % interval", "%90 güven aralığı"),
    },
    {"meets": ("met", "sağlanıyor"), "misses": ("not met", "sağlanmıyor")},
)
