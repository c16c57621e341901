"""A verdict's reasons in words: clause, storey, direction and members."""

from __future__ import annotations

from collections.abc import Sequence

from mafsal.assessment.tbdy2018.assessed import COLLAPSE, JUDGED, UNDETERMINED, UNSTABLE
from mafsal.assessment.tbdy2018.capacities import Capacities
from mafsal.assessment.tbdy2018.levels import Outcome, Verdict
from mafsal.codes.tbdy2018.performance import LEVELS, Rule
from mafsal.common.rounding import beside
from mafsal.postprocess.source import Source

NAMED = 4

_PAST = {
    **{level: (f"past the {level} limit", f"{level} sınırını aşan") for level in LEVELS[:3]},
    "shear": ("brittle in shear", "kesmede gevrek"),
    "joint shear": ("brittle in shear", "kesmede gevrek"),
    "GÖ or shear": ("brittle or past the GÖ limit", "gevrek veya GÖ sınırını aşan"),
    "drift": ("that drifts past its limit", "öteleme sınırını aşan"),
    "SH at both ends": ("past the SH limit at both ends", "iki ucunda da SH sınırını aşan"),
    "KH at both ends": ("past the KH limit at both ends", "iki ucunda da KH sınırını aşan"),
}
_MEMBERS = {
    "beams": ("beams", "kirişler"),
    "vertical": ("vertical members", "düşey elemanlar"),
    "joints": ("joints on top of columns", "kolon üstü birleşimler"),
    "infill": ("members beside strengthened infill", "güçlendirilmiş bölme duvarların yanındaki elemanlar"),
    "all": ("members", "elemanlar"),
}


def as_read(level: str, outcome: str = JUDGED, *, existing: bool) -> str:
    """A level as a person reads it. Programs keep "collapse" for all that is not SH, KH or GÖ.

    To a person, collapse is a structure that became unstable, or an existing building in the state of 15.8.6.
    """
    if level != COLLAPSE:
        return level
    if outcome == UNDETERMINED:
        return "undetermined"
    if outcome == UNSTABLE:
        return "collapse (unstable)"
    return "collapse (15.8.6)" if existing else "GÖ not met"


def listed(names: Sequence[str], most: int = NAMED) -> str:
    """The first few names, and the number of the rest."""
    return ", ".join(names[:most]) + (f", +{len(names) - most}" if len(names) > most else "")


def percent(source: Source, share: float, *bounds: float) -> str:
    shown = beside(100 * share, *(100 * bound for bound in bounds), form=".0f")
    return source.say(f"{shown} %", f"%{shown}")


def subject(source: Source, rule: Rule) -> str:
    """The members that a rule counts, as "beams past the KH limit"."""
    members, past = _MEMBERS[rule.members], _PAST[rule.limit]
    return source.say(f"{members[0]} {past[0]}", f"{past[1]} {members[1]}")


def member_names(source: Source, capacities: Capacities, members: Sequence[int]) -> list[str]:
    return [f"{source.term(capacities.kind[member])} {capacities.name[member]}" for member in members]


def governing(source: Source, capacities: Capacities, verdict: Verdict) -> str:
    """What decides the level, and why the next better one is missed: each broken rule at its worst."""
    index, parts = LEVELS.index(verdict.level), []
    if index:
        missed, broken = LEVELS[index - 1], dict[tuple[str, str], Outcome]()
        for outcome in verdict.at(missed):
            if outcome.ratio > 1:
                broken.setdefault((outcome.rule.members, outcome.rule.limit), outcome)
        reasons = "; ".join(_broken(source, capacities, outcome) for outcome in broken.values())
        parts.append(source.say(f"{missed} is not met. {reasons}.", f"{missed} sağlanmıyor. {reasons}."))
    if index < 3:
        nearest = verdict.at(verdict.level)[0]
        (name,) = member_names(source, capacities, [nearest.deciding])
        name += source.say(" in shear", " (kesme)") * (nearest.rule.limit == "shear")
        name += source.say("'s top joint", " (üst birleşim)") * (nearest.rule.members == "joints")
        name += source.say("'s infill", " (bölme duvar)") * (nearest.rule.members == "infill")
        place = _place(source, nearest)
        parts.insert(
            0,
            source.say(
                f"{verdict.level} is met. {place}: {name} decides, at {nearest.ratio:.2f} of its limit.",
                f"{verdict.level} sağlanıyor. {place}: belirleyen {name}, sınırının {nearest.ratio:.2f} "
                "katında.",
            ),
        )
    return " ".join(parts)


def _place(source: Source, outcome: Outcome) -> str:
    storey = source.say(f"storey {outcome.storey}", f"{outcome.storey}. kat")
    return f"{outcome.rule.clause}, {storey}, {outcome.direction}"


def _broken(source: Source, capacities: Capacities, outcome: Outcome) -> str:
    rule, names = outcome.rule, listed(member_names(source, capacities, outcome.past))
    text = f"{_place(source, outcome)}: {subject(source, rule)} ({names})"
    if not rule.allowed:
        return text + source.say(", where none is allowed", "; hiçbirine izin verilmez")
    share, allowed = percent(source, outcome.share, rule.allowed), percent(source, rule.allowed)
    if rule.members == "beams":
        return text + source.say(
            f" are {share} of the beams, against {allowed}", f" kirişlerin {share} kadarı, sınır {allowed}"
        )
    return text + source.say(
        f" carry {share} of the shear, against {allowed}",
        f" kesmenin {share} kadarını taşıyor, sınır {allowed}",
    )
