"""The answer to "How much wall is enough?" in a sentence, and the few things that qualify it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pandas as pd

from mafsal.assessment.resampling import CONFIDENCE, LEAST_PAIRS
from mafsal.assessment.tbdy2018.performance import performance_of
from mafsal.postprocess.source import Source
from mafsal.postprocess.verdicts.findings import in_words
from mafsal.postprocess.verdicts.sentences import listed, percent

# The remarks that bear on whether a number can be trusted. The others are about the model, and fold away.
_URGENT = (
    "engines_differ",
    "engines_end_differently",
    "not_cross_checked",
    "shear_within_step_error",
    "other_reading",
)
_NAMED_OBJECTIONS = 2
_WIDE_BRACKET = 0.2
_LIKE_SHAKING = 1.1  # the hardest over the mildest in a family


def ratio_text(source: Source, ratio: float, rows: pd.DataFrame) -> str:
    """A needed ratio, which may lie beyond those of the family's buildings, `rows`."""
    if math.isfinite(ratio):
        return f"{ratio:.2f}"
    least, most = rows["overturning_ratio"].min(), rows["overturning_ratio"].max()
    if ratio > 0:
        return f"> {most:.2f}"
    return f"≤ {least:.2f}" if least else "0"


def answer_sentence(source: Source, needed: dict[str, Any], rows: pd.DataFrame) -> str:
    """Of one family. `needed` is its row of `wall_ratio_needed`, and `rows` are its rows of `answer`."""
    values = {
        "level": needed["level"],
        "method": source.term(needed["analysis"]),
        "ratio": ratio_text(source, needed["needed_ratio"], rows),
        "least": f"{rows['overturning_ratio'].min():.2f}",
        "most": f"{rows['overturning_ratio'].max():.2f}",
        "sure": _how_sure(source, needed, rows),
    }
    if needed["finding"] == "undecided":
        key = "undecided"
    elif math.isfinite(needed["needed_ratio"]):
        key = "threshold"
    else:
        key = "all_meet" if needed["needed_ratio"] < 0 else needed["finding"]
    if key == "all_meet" and not rows["overturning_ratio"].min():
        key = "no_wall_needed"
    return source.say(*_SENTENCES[key]).format(**values)


_SENTENCES = {
    "threshold": (
        "By {method}, {level} is met once the walls take {ratio} of the overturning moment{sure}.",
        "Perdeler devrilme momentinin en az {ratio} kadarını aldığında {level} sağlanıyor ({method}){sure}.",
    ),
    "all_meet": (
        "By {method}, every building compared meets {level}, down to walls that take {least} of the "
        "overturning moment{sure}.",
        "Perdelerin devrilme momenti payı {least} olana kadar karşılaştırılan bütün binalar {level} "
        "düzeyini sağlıyor ({method}){sure}.",
    ),
    "no_wall_needed": (
        "By {method}, every building compared meets {level}, even with no wall{sure}.",
        "Perdesiz olan dahil karşılaştırılan bütün binalar {level} düzeyini sağlıyor ({method}){sure}.",
    ),
    "none_meets": (
        "By {method}, no building compared meets {level}, up to walls that take {most} of the "
        "overturning moment{sure}.",
        "Perdelerin devrilme momenti payı {most} olana kadar karşılaştırılan hiçbir bina {level} "
        "düzeyini sağlamıyor ({method}){sure}.",
    ),
    "larger_fails": (
        "By {method}, more wall alone does not give {level}: the building with most wall ({most}) misses it, "
        "and one with less meets it{sure}.",
        "Yalnız perdeyi artırmak {level} için yetmiyor: en çok perdeli bina ({most}) sağlamıyor, daha az "
        "perdeli biri sağlıyor ({method}){sure}.",
    ),
    "undecided": (
        "By {method}, the wall that {level} needs is open, since some runs did not finish.",
        "Bazı analizler tamamlanmadığından {level} için gereken perde oranı belirsiz ({method}).",
    ),
}


def interval_text(source: Source, needed: dict[str, Any], rows: pd.DataFrame) -> str:
    """Nothing where there is no interval."""
    if math.isnan(needed["needed_low"]):
        return ""
    ends = (ratio_text(source, needed[end], rows) for end in ("needed_low", "needed_high"))
    return source.say(" to ", " ile ").join(dict.fromkeys(ends))


def _how_sure(source: Source, needed: dict[str, Any], rows: pd.DataFrame) -> str:
    parts = []
    if ends := interval_text(source, needed, rows):
        sure = percent(source, CONFIDENCE)
        parts.append(
            source.say(f"{sure} interval of the needed ratio: {ends}", f"{sure} güven aralığı: {ends}")
        )
    if math.isfinite(needed["needed_ratio"]):
        low, high = needed["bracket_low"], needed["bracket_high"]
        english = f"interpolated between buildings at {low:.2f} and {high:.2f}"
        parts.append(source.say(english, f"{low:.2f} ve {high:.2f} oranlı binalar arasında ara değer"))
    return f" ({'; '.join(parts)})" if parts else ""


def wide_bracket(source: Source, needed: dict[str, Any]) -> str:
    """A caution where the needed ratio is interpolated over a long way, and otherwise nothing."""
    if (
        not math.isfinite(needed["needed_ratio"])
        or needed["bracket_high"] - needed["bracket_low"] <= _WIDE_BRACKET
    ):
        return ""
    return source.say(
        "No building lies between {bracket_low:.2f} and {bracket_high:.2f}, so {needed_ratio:.2f} is an "
        "estimate, and no interval holds the error of that. The least ratio shown to be enough is "
        "{bracket_high:.2f}.",
        "{bracket_low:.2f} ile {bracket_high:.2f} arasında bina yoktur; {needed_ratio:.2f} bir tahmindir ve "
        "güven aralığı bu hatayı içermez. Yeterli olduğu gösterilen en küçük oran: {bracket_high:.2f}.",
    ).format(**needed)


def what_wall_buys(source: Source, rows: pd.DataFrame) -> str:
    """From the building with least wall to that with most; nothing if either has no bounded demand."""
    least, most = rows.iloc[0], rows.iloc[-1]
    if not all(math.isfinite(end[name]) for end in (least, most) for name in ("drift_percent", "over_limit")):
        return ""
    values = {name: (least[name], most[name]) for name in rows.columns}
    return source.say(
        "From {building[0]} to {building[1]}, the largest storey drift goes from {drift_percent[0]:.1f} to "
        "{drift_percent[1]:.1f} % and demand over limit from {over_limit[0]:.2f} to {over_limit[1]:.2f}, "
        "while concrete goes from {concrete_m3[0]:.0f} to {concrete_m3[1]:.0f} m³ and steel from "
        "{steel_t[0]:.1f} to {steel_t[1]:.1f} t.",
        "{building[0]} binasından {building[1]} binasına en büyük göreli kat ötelemesi "
        "%{drift_percent[0]:.1f} → %{drift_percent[1]:.1f}, talep/sınır {over_limit[0]:.2f} → "
        "{over_limit[1]:.2f}, beton {concrete_m3[0]:.0f} → {concrete_m3[1]:.0f} m³, donatı "
        "{steel_t[0]:.1f} → {steel_t[1]:.1f} t oluyor.",
    ).format(**values)


def cautions(source: Source, rows: pd.DataFrame) -> Iterator[str]:
    """Why the answer is no code verdict, and what casts doubt on its numbers."""
    said: dict[str, list[str]] = defaultdict(list)
    objections: dict[str, str] = {}
    for name, analysis in zip(rows["building"], rows["analysis"], strict=True):
        performance = performance_of(source.stored_runs, name, analysis)
        assert performance is not None
        for objection in performance.objections:
            objections.setdefault(objection.key, in_words(source, objection))
        for remark in (remark for remark in performance.remarks if remark.key in _URGENT):
            said[in_words(source, remark)].append(name)
    if objections:
        reasons = list(objections.values())
        text = "; ".join(reasons[:_NAMED_OBJECTIONS])
        if more := len(reasons[_NAMED_OBJECTIONS:]):
            text += source.say(f"; and {more} more in the report", f"; raporda {more} neden daha var")
        names = _names(source, rows["building"][~rows["code_verdict"]].tolist(), len(rows))
        yield source.say(
            f"No code verdict for {names}: {text}.", f"Yönetmelik kararı değildir ({names}): {text}."
        )
    yield from (f"{listed(names)}: {text}" for text, names in said.items())
    shaken = source.runs_of("time_history").merge(rows[["building", "family"]])
    if len(shaken):
        pairs = shaken.groupby(["family", "building"])["record"].agg(frozenset)
        if pairs.groupby("family").nunique().max() > 1 or _spread(rows) > _LIKE_SHAKING:
            yield source.say(
                "The walls are not all that differs: these buildings were shaken by different records, or "
                "not equally hard when set against the design spectrum at their own periods.",
                "Tek fark perdeler değildir: binalar farklı kayıtlarla veya, kendi periyotlarındaki tasarım "
                "spektrumuna göre, farklı şiddette sarsılmıştır.",
            )
        if pairs.map(len).min() < LEAST_PAIRS:
            yield source.say(
                f"Intervals and probabilities need {LEAST_PAIRS} pairs of records or more. With so few, the "
                "mean demand of the worst member is likely to be overstated.",
                f"Güven aralığı ve olasılık için en az {LEAST_PAIRS} kayıt çifti gerekir. Az kayıtla en "
                "kötü elemanın ortalama talebi büyük olasılıkla fazla çıkar.",
            )


def _spread(rows: pd.DataFrame) -> float:
    shaking = rows.groupby("family")["shaking_ratio"]
    return float((shaking.max() / shaking.min()).max())


def _names(source: Source, names: list[str], count: int) -> str:
    return source.say("any building", "bütün binalar") if len(names) == count else listed(names)
