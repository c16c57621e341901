"""Which engine made which runs, and how OpenSees's repeats of the fast solver's runs compare."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from mafsal.assessment.cross_checks import LARGEST_DIFFERENCE, comparisons, engine_remarks
from mafsal.postprocess.source import Source
from mafsal.postprocess.topics import HEALTH, VERDICT, Caution, Section, Table, Topic
from mafsal.postprocess.verdicts.findings import in_words

_SHAKEN = ("time_history", "incremental", "stripes")


def _cross_checks(source: Source) -> pd.DataFrame:
    return pd.DataFrame(
        {"building": name, "analysis": analysis, "run": check.run, "status": check.status}
        | {"opensees_status": check.opensees_status}
        | {f"{quantity}_difference_percent": 100 * share for quantity, share in check.differences.items()}
        | {"agrees": check.agrees}
        for name in source.buildings
        for analysis in _SHAKEN
        for check in comparisons(source.stored_runs, name, analysis)
    )


def _sections(source: Source) -> Iterator[Section]:
    say = source.say
    # The remarks on time histories stand beside their level.
    cautions = [
        Caution(f"{name}, {source.term(analysis)}. {in_words(source, remark)}")
        for name in source.buildings
        for analysis in _SHAKEN[1:]
        for remark in engine_remarks(source.stored_runs, name, analysis)
    ]
    if cautions:
        yield Section("", VERDICT + 1, cautions)
    if fast := int((source.runs.get("engine", pd.Series()) == "fast").sum()):
        percent = f"{100 * LARGEST_DIFFERENCE:g}"
        content: list[str | Table] = [
            say(
                f"Mafsal's fast solver made {fast} of the runs, from the model that OpenSees gets. "
                "OpenSees made the other pushovers and time histories.",
                f"Analizlerin {fast} tanesini, OpenSees'e verilen modelle Mafsal'ın hızlı çözücüsü yaptı. "
                "Diğer itme ve zaman tanım alanı analizlerini OpenSees yaptı.",
            )
        ]
        if len(checks := source.table("cross_checks")):
            caption = say(
                f"Largest demands over OpenSees's at the same step, less 1. The bound is {percent} %.",
                f"Aynı adımda hızlı çözücü ile OpenSees'in en büyük talepleri. Uyum sınırı %{percent}'tür.",
            )
            shown = checks.drop(columns=["building", "analysis"]).dropna(axis=1, how="all")
            content.append(Table(shown, caption, "cross_checks"))
        yield Section(say("Engines", "Çözücüler"), HEALTH + 10, content)


TOPIC = Topic(
    {"cross_checks": _cross_checks},
    _sections,
    {
        "engine": ("Engine", "Çözücü"),
        "opensees_status": ("In OpenSees", "OpenSees'te"),
        "drift_difference_percent": ("Drift (%)", "Öteleme (%)"),
        "shear_difference_percent": ("Shear (%)", "Kesme (%)"),
        "rotation_difference_percent": ("Rotation (%)", "Dönme (%)"),
        "strain_difference_percent": ("Strain (%)", "Şekildeğiştirme (%)"),
        "agrees": ("Agrees", "Uyumlu"),
    },
    {"cross_check": ("cross-check", "çapraz denetim")},
)
