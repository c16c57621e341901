"""What comes before any result: the warnings of the input, and the study's runs that the results lack."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from mafsal.postprocess.source import Source
from mafsal.postprocess.topics import VERDICT, Caution, Section, Table, Topic
from mafsal.store.warnings import by_warning


def _warnings(source: Source) -> pd.DataFrame | None:
    if (stored := source.results.study.tables.get("warnings")) is not None:
        return stored
    # A file of the first release has only those of its suites.
    suites = source.stored("suite", "warnings")
    return None if suites is None else suites.assign(building="")[["building", "suite", "warning"]]


def _lacking_runs(source: Source) -> pd.DataFrame | None:
    return source.results.study.tables.get("lacking_runs")


def _sections(source: Source) -> Iterator[Section]:
    say = source.say
    if len(warnings := source.table("warnings")):
        text = say(
            "The input has warnings: a part of it was not used, or may be a slip. "
            "Read them before the results.",
            "Girdilerde uyarı var: bir bölümü kullanılmadı veya hatalı yazılmış olabilir. "
            "Sonuçlardan önce uyarıları okuyun.",
        )
        shown = pd.DataFrame(by_warning(warnings), columns=["applies_to", "warning"])
        caption = say("Warnings of the input", "Uyarılar (İngilizce)")
        if len(source.table("answer")):
            yield Section("", VERDICT, [Caution(text)])
            yield Section(f"{caption} ({len(shown)})", VERDICT, [Table(shown, "", "warnings")], folded=True)
        else:
            yield Section("", VERDICT, [Caution(text), Table(shown, caption, "warnings")])
    if len(lacking := source.table("lacking_runs")):
        text = say(
            "This report lacks some of the study's runs: they were not selected, or their input has changed "
            "since they ran. Run the whole study to add them.",
            "Bu raporda çalışmanın bazı analizleri eksiktir: seçilmediler veya girdileri sonradan değişti. "
            "Eklemek için çalışmanın tamamını çalıştırın.",
        )
        shown = lacking[["building", "analysis"]].assign(run=lacking["run"].replace("", say("all", "tümü")))
        caption = say("Runs that this report lacks", "Bu raporda eksik olan analizler")
        yield Section("", VERDICT, [Caution(text), Table(shown, caption, "lacking_runs")])


TOPIC = Topic(
    {"warnings": _warnings, "lacking_runs": _lacking_runs},
    _sections,
    {
        "applies_to": ("Applies to", "İlgili bina veya kayıt takımı"),
        "warnings": ("Warnings", "Uyarılar"),
        "lacking_runs": ("Lacking runs", "Eksik analizler"),
    },
)
