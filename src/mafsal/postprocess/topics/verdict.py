"""The report's opening: each building's performance level, and what governs it."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from mafsal.assessment.tbdy2018.performance import performance_of
from mafsal.assessment.tbdy2018.systems import overturning_conditions
from mafsal.codes.tbdy2018.performance import LEVELS
from mafsal.models.targets import plain_name
from mafsal.postprocess.source import Source
from mafsal.postprocess.topics import BUILDINGS, VERDICT, Caution, Section, Table, Topic
from mafsal.postprocess.verdicts.disagreement import disagreements
from mafsal.postprocess.verdicts.performance import performance_row
from mafsal.postprocess.verdicts.sentences import as_read, listed
from mafsal.postprocess.verdicts.tables import RULE_SETS, SUFFIXES

ANALYSES = ("time_history", "pushover")
_CERTAINTY = ("ratio_{}_low", "ratio_{}_high", "probability_{}")


def _performance(source: Source) -> pd.DataFrame:
    cases = (
        performance_of(source.stored_runs, name, analysis)
        for name in source.buildings
        for analysis in ANALYSES
    )
    return pd.DataFrame([performance_row(source, case) for case in cases if case])


def _overturning(source: Source) -> pd.DataFrame:
    """For the buildings that have walls or are assessed."""
    assessed = set(source.runs["building"][source.runs["analysis"].isin(ANALYSES)])
    sited = [
        name
        for name, entry in source.results.buildings.items()
        if (name in assessed or len(entry.tables["walls"])) and source.building(name).site
    ]
    return pd.DataFrame(
        [
            overturning_conditions(source.stored_runs, name, way)
            for name in sited
            for way in source.building(name).directions
        ]
    )


def _sections(source: Source) -> Iterator[Section]:
    table, say = source.table("performance"), source.say
    table = table[table["analysis"].isin(ANALYSES)]
    content: list[str | Caution | Table] = []
    if len(table):
        standing = table["code_verdict"].map({True: "code_verdict", False: "no_code_verdict"})
        sure = [name for name in ("probability", "shaking_ratio") if table[name].notna().any()]
        shown = table.round(2).assign(standing=standing)[
            ["building", "analysis", "verdict", "target_in_words", "standing", *sure, "governing"]
        ]
        content += [
            Table(shown, say("Performance levels.", "Performans düzeyleri."), "performance"),
            *_cautions(source, table),
            *(Caution(text) for _, text in disagreements(source)),
        ]
        columns = [
            "rules",
            "level_chapter_15",
            "level_new_building",
            "level_if_strengthened",
            "brittle_members",
            "brittle_joints",
        ]
        content += [
            say(
                "SH is limited damage, KH controlled damage and GÖ collapse prevention; table 3.4 of TBDY "
                "2018 sets the target. Chapter 15, which lets a share of the members pass a limit, governs "
                "an existing building, and calls one that misses GÖ the collapse state (15.8.6). A new one "
                "must keep every member within the limits of 5.8.1.",
                "SH sınırlı hasar, KH kontrollü hasar, GÖ göçmenin önlenmesidir; hedefi TBDY 2018 Tablo 3.4 "
                "belirler. Mevcut binada, elemanların bir bölümünün sınırı aşmasına izin veren Bölüm 15 "
                "geçerlidir; GÖ'yü sağlamayan bina göçme durumundadır (15.8.6). Yeni binada her eleman "
                "5.8.1'deki sınırların içinde kalmalıdır.",
            ),
            Table(
                _as_read(table)[["building", "analysis", *columns, "ratio_kh", "ratio_go"]],
                say(
                    "The level by both sets of rules. A level is met while its demand over limit is at "
                    "most 1.",
                    "İki kural takımına göre düzey. Talep/sınır oranı 1'i aşmadıkça düzey sağlanır.",
                ),
                "performance",
            ),
        ]
        if len(drawn := table.dropna(subset="ratio_kh_low")):
            columns = [name.format(suffix) for suffix in SUFFIXES for name in _CERTAINTY]
            caption = say(
                "How sure the levels by time history are: the 90 % interval of demand over limit, and the "
                "probability of each level, from resampling the pairs. Doubts about the model are left out.",
                "Zaman tanım alanı düzeylerinin kesinliği: kayıt çiftlerinin yeniden örneklenmesiyle bulunan "
                "%90 güven aralığı ve her düzeyin olasılığı. Modelin belirsizliğini içermez.",
            )
            content.append(Table(drawn[["building", *columns]].round(2), caption, "performance"))
    # Under the answer on wall ratios the clauses fold away, but what is missing stays in sight.
    if content and len(source.table("answer")):
        title = say(
            "Levels, clauses and the members that govern", "Düzeyler, maddeler ve belirleyen elemanlar"
        )
        yield Section(title, VERDICT + 6, content, folded=True)
        content = []
    pushed = dict.fromkeys(source.runs_of("pushover")["building"])
    if unsited := ", ".join(name for name in pushed if source.building(name).site is None):
        content.append(
            Caution(
                say(
                    f"No target displacement and no level by pushover for {unsited}: give the building file "
                    "a site.",
                    f"{unsited} için hedef yerdeğiştirme ve itme ile düzey yok: bina dosyasına site ekleyin.",
                )
            )
        )
    content += _not_run(source)
    if content:
        yield Section("", VERDICT, content)
    systems = source.table("overturning")
    if len(systems) and systems["overturning_ratio"].any():
        text = say(
            "The walls' share of the overturning moment chooses the system (4.3.4). In DTS 1 and 2, R "
            "falls to 0.8 R if one wall takes over 1/3, or the walls of an edge axis under 1/6 (4.3.2.4).",
            "Taşıyıcı sistemi, perdelerin devrilme momenti payı belirler (4.3.4). DTS 1 ve 2'de tek bir "
            "perde 1/3'ten çok veya bir kenar aksın perdeleri 1/6'dan az alıyorsa R yerine 0.8 R "
            "kullanılır (4.3.2.4).",
        )
        columns = [
            "building",
            "direction",
            "overturning_ratio",
            "largest_wall_ratio",
            "edge_walls_ratio",
            "system",
        ]
        shown = systems[[*columns, "clause", "balance_factor", "r_by_code", "r", "d", "system_allowed"]]
        title = say("Overturning conditions", "Devrilme momenti koşulları")
        yield Section(title, BUILDINGS + 60, [text, Table(shown, f"{title}.", "overturning")])


def _as_read(table: pd.DataFrame) -> pd.DataFrame:
    """The table with its further levels in the words of `as_read`."""
    existing = table["rules"] == RULE_SETS[True]
    by_chapter_15 = {
        "level_chapter_15": [True] * len(table),
        "level_new_building": [False] * len(table),
        "level_if_strengthened": existing,
    }
    return table.assign(
        **{
            column: [
                as_read(level, outcome, existing=own)
                for level, outcome, own in zip(table[column], table["outcome"], rules, strict=True)
            ]
            for column, rules in by_chapter_15.items()
        }
    )


def _not_run(source: Source) -> Iterator[Caution]:
    """Buildings that lack an analysis which others have, as after a narrowed or interrupted study."""
    for analysis in ANALYSES:
        done, term = set(source.runs_of(analysis)["building"]), source.term(analysis)
        done |= set(map(plain_name, done))
        if done and (left := [name for name in source.buildings if name not in done]):
            yield Caution(
                source.say(
                    f"No level by {term} for {listed(left)}: the results hold no such run.",
                    f"{listed(left)} için {term} ile düzey yok: sonuçlarda böyle bir analiz bulunmuyor.",
                )
            )


def _cautions(source: Source, table: pd.DataFrame) -> Iterator[Caution]:
    """Buildings that share a note share a paragraph."""
    for column in ("note", "remarks"):
        for (analysis, note), rows in table[table[column] != ""].groupby(["analysis", column], sort=False):
            every = len(rows) == len(source.buildings) > 1
            names = source.say("All buildings", "Bütün binalar") if every else ", ".join(rows["building"])
            yield Caution(f"{names}, {source.term(analysis)}. {note}")


TOPIC = Topic(
    {"performance": _performance, "overturning": _overturning},
    _sections,
    {
        "standing": ("Standing", "Geçerlilik"),
        "code_verdict": ("Code verdict", "Yönetmelik kararı"),
        "rules": ("Governing rules", "Geçerli kurallar"),
        "level_chapter_15": ("Level by chapter 15", "Bölüm 15'e göre düzey"),
        "level_new_building": ("Level as a new building", "Yeni bina olarak düzey"),
        "level_if_strengthened": ("Level with no brittle member", "Gevrek eleman olmasa düzey"),
        "level_of_members": ("Level by the members alone", "Yalnız elemanlara göre düzey"),
        "brittle_members": ("Brittle members", "Gevrek elemanlar"),
        "brittle_joints": ("Brittle joints", "Gevrek birleşimler"),
        "outcome": ("Outcome", "Sonucun türü"),
        "earthquake": ("Earthquake", "Deprem düzeyi"),
        "target_met": ("Target met", "Hedef sağlanıyor"),
        "target_in_words": ("Target", "Hedef"),
        "probability": ("Probability", "Olasılık"),
        "shaking_ratio": ("Shaking", "Sarsıntı"),
        **{
            name.format(suffix): (english.format(level), turkish.format(level))
            for suffix, level in zip(SUFFIXES, LEVELS, strict=False)
            for name, english, turkish in zip(
                _CERTAINTY, ("{}, from", "{}, to", "P({})"), ("{}, alt", "{}, üst", "P({})"), strict=True
            )
        },
        "remarks": ("Remarks", "Açıklamalar"),
        "ratio_sh": ("Demand over limit, SH", "Talep/sınır, SH"),
        "ratio_kh": ("Demand over limit, KH", "Talep/sınır, KH"),
        "ratio_go": ("Demand over limit, GÖ", "Talep/sınır, GÖ"),
        "largest_wall_ratio": ("Largest wall's MDEV/Mo", "En büyük perde MDEV/Mo"),
        "edge_walls_ratio": ("Weaker edge's MDEV/Mo", "Zayıf kenar aks MDEV/Mo"),
        "system": ("System", "Taşıyıcı sistem"),
        "clause": ("Clause", "Madde"),
        "balance_factor": ("Factor of 4.3.2.4", "4.3.2.4 çarpanı"),
        "r_by_code": ("R by the code", "Yönetmeliğe göre R"),
        "system_allowed": ("Allowed at this height", "Bu yükseklikte izinli"),
    },
    {
        "code_verdict": ("code verdict", "yönetmelik kararı"),
        "no_code_verdict": ("no code verdict", "yönetmelik kararı değil"),
        "chapter_15": ("chapter 15", "Bölüm 15"),
        "new_building": ("new building", "yeni bina"),
    },
)
