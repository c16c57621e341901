"""Each building's level by each analysis, with what governs it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from mafsal.assessment.findings import Finding
from mafsal.assessment.resampling import interval
from mafsal.assessment.shaking import shaking_ratio
from mafsal.assessment.tbdy2018.assessed import COLLAPSE, UNSTABLE, Assessed
from mafsal.assessment.tbdy2018.certainty import probabilities, ratio_draws
from mafsal.assessment.tbdy2018.performance import Performance
from mafsal.codes.tbdy2018.performance import LEVELS
from mafsal.postprocess.source import Source
from mafsal.postprocess.verdicts.findings import in_words
from mafsal.postprocess.verdicts.sentences import as_read, governing
from mafsal.postprocess.verdicts.tables import RULE_SETS, SUFFIXES, ratio_columns


def reasons(source: Source, state: Assessed) -> str:
    """What governs a state's level. Where its runs decide it, the members are named only if they fail too."""
    parts = [in_words(source, state.lost)] if state.lost else []
    if not state.lost or (state.samples and state.verdict.level == COLLAPSE):
        parts.append(governing(source, state.damage.capacities, state.verdict))
    return " ".join(parts)


def note(source: Source, objections: Sequence[Finding]) -> str:
    """Why a level is no code verdict, with each reason once; nothing if it is one."""
    start = source.say("No code verdict", "Yönetmelik kararı değildir")
    sentences = dict.fromkeys(in_words(source, objection) for objection in objections)
    return f"{start}: {'; '.join(sentences)}." if objections else ""


def level_columns(level: str, outcome: str, *, existing: bool) -> dict[str, str]:
    """A level for programs, why it is what it is, and the words in which a person reads it."""
    return {"level": level, "outcome": outcome, "verdict": as_read(level, outcome, existing=existing)}


def _target(source: Source, performance: Performance) -> str:
    """Whether the target of table 3.4 is met."""
    if not performance.target:
        return ""
    endings = {
        True: ("met", "sağlanıyor"),
        False: ("not met", "sağlanmıyor"),
        None: ("undetermined", "belirsiz"),
    }
    english, turkish = endings[performance.target_met]
    target, earthquake = performance.target, performance.earthquake
    return source.say(f"{target} under {earthquake}: {english}", f"{earthquake} altında {target}: {turkish}")


def performance_row(source: Source, performance: Performance) -> dict[str, Any]:
    """The row of one building by one analysis."""
    worst = performance.worst
    return {
        "building": worst.building,
        "analysis": worst.analysis,
        "level": worst.level,
        "governing": reasons(source, worst),
        "code_verdict": not performance.objections,
        "note": note(source, performance.objections),
        "case": worst.case,
        "rules": RULE_SETS[performance.existing],
        "level_chapter_15": performance.level_chapter_15,
        "level_new_building": performance.level_new_building,
        "level_if_strengthened": performance.level_if_strengthened,
        "level_of_members": performance.level_of_members,
        "brittle_members": performance.brittle_members,
        **ratio_columns(performance.ratios),
        **level_columns(worst.level, worst.outcome, existing=performance.existing),
        "earthquake": performance.earthquake,
        "target": performance.target,
        "target_met": performance.target_met,
        "target_in_words": _target(source, performance),
        "brittle_joints": performance.brittle_joints,
        "remarks": " ".join(in_words(source, remark) for remark in performance.remarks),
        **_certainty_columns(source, performance),
    }


def _certainty_columns(source: Source, performance: Performance) -> dict[str, float]:
    """Of time histories: how hard they shook, each ratio's interval, and each level's probability."""
    worst, columns = performance.worst, dict[str, float]()
    is_shaken = worst.analysis == "time_history"
    draws = ratio_draws(source.stored_runs, worst.building) if is_shaken else None
    chances = np.full(3, 0.0 if is_shaken and worst.outcome == UNSTABLE else np.nan)
    chances = chances if draws is None else probabilities(draws)
    for level, suffix in enumerate(SUFFIXES):
        low, high = (np.nan, np.nan) if draws is None else interval(draws[:, level])
        columns |= {f"ratio_{suffix}_low": low, f"ratio_{suffix}_high": high}
        columns[f"probability_{suffix}"] = chances[level]
    target = performance.target
    return columns | {
        "margin": 1 - performance.ratios[target] if target else np.nan,
        "probability": chances[LEVELS.index(target)] if target else np.nan,
        "shaking_ratio": shaking_ratio(source.stored_runs, worst.building) if is_shaken else np.nan,
    }
