"""The suites of ground motions: their records, factors and the code's checks."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from mafsal.assessment.shaking import checked_mean_g
from mafsal.postprocess.source import Source
from mafsal.postprocess.topics import COMPARISON, RECORDS, Caution, Plot, Section, Table, Topic

# The checks are stored in English words.
_TURKISH = {
    r"^at least (\d+) records": r"en az \1 kayıt",
    r"^at most (\d+) from one earthquake": r"aynı depremden en çok \1 kayıt",
    r"^mean (SRSS )?spectrum at least (\S+) times the target from (\S+) to (\S+) s": (
        r"ortalama \1spektrum, \3–\4 s arasında hedefin en az \2 katı"
    ),
    r"^(\d+) in the suite": r"takımda \1 kayıt",
    r", not counting repeats": ", yinelenenler dışında",
    r" missing$": " eksik",
    r"^1 from each": "her depremden 1",
    r"^(\d+) from ([^;]*)": r"\2: \1 kayıt",
    r"no event is given for ": "depremi belirtilmeyen: ",
    r"^not checked: there is no target spectrum": "kontrol edilmedi: hedef spektrum yok",
    r"^mean over required: lowest (\S+) at (\S+) s, average ": (
        r"ortalama / gereken: en az \1 (\2 s), ortalaması "
    ),
    r", highest ": ", en çok ",
}
_MEASURES = {
    "pga_g": ("PGA (g)", "PGA (g)"),
    "pgv_m_s": ("PGV (m/s)", "PGV (m/s)"),
    "pgd_m": ("PGD (m)", "PGD (m)"),
    "arias_m_s": ("Arias (m/s)", "Arias (m/s)"),
    "significant_duration_s": ("Duration (s)", "Süre (s)"),
}


def _suites(source: Source) -> pd.DataFrame:
    rows, runs = [], source.runs.reindex(columns=["suite", "building"])
    for name, entry in source.results.suites.items():
        inside = entry.tables["spectra"].query("in_range")
        period, ratio = (
            inside["period_s"].to_numpy(),
            (checked_mean_g(inside) / inside["required_g"]).to_numpy(),
        )
        rows.append(
            {
                "suite": name,
                "used_for": ", ".join(runs["building"][runs["suite"] == name].unique()),
                "scaling": entry.attrs["method"],
                "target": entry.attrs["target"],
                "records": len(entry.tables["records"]),
                "missing": ", ".join(json.loads(entry.attrs["missing"])),
                "range_start_s": entry.attrs["range_start_s"],
                "range_end_s": entry.attrs["range_end_s"],
                "least_spectrum_ratio": ratio.min(),
                "mean_spectrum_ratio": np.trapezoid(ratio, period) / np.ptp(period),
            }
        )
    return pd.DataFrame(rows)


def _unused(source: Source) -> Iterator[Caution]:
    """Records that are missing from a suite, or that it has and some building was not shaken by."""
    say, runs = source.say, source.runs_of("time_history").reindex(columns=["suite", "building", "record"])
    for name, entry in source.results.suites.items():
        records = set(entry.tables["records"]["record"])
        if missing := json.loads(entry.attrs["missing"]):
            have, whole, names = len(records), len(records) + len(missing), ", ".join(missing)
            english = f"The suite {name} has {have} of its {whole} records. Not found: {names}."
            turkish = f"{name} takımının {whole} kaydından {have} tanesi var. Bulunamayanlar: {names}."
            yield Caution(say(english, turkish))
        counts = runs[runs["suite"] == name].groupby("building", sort=False)["record"].nunique()
        if few := ", ".join(f"{building}: {n}" for building, n in counts[counts < len(records)].items()):
            english = f"Only some of the {len(records)} records of {name} have been run ({few})."
            turkish = f"{name} takımındaki {len(records)} kaydın yalnız bir bölümü çözülmüştür ({few})."
            yield Caution(say(english, turkish))


def _in_turkish(text: str) -> str:
    for english, turkish in _TURKISH.items():
        text = re.sub(english, turkish, text)
    return text


def _sections(source: Source) -> Iterator[Section]:
    if not len(suites := source.table("suites")):
        return
    say, records, checks = source.say, source.table("records"), source.table("suite_checks")
    if source.lang == "tr":
        checks = checks.assign(**{name: checks[name].map(_in_turkish) for name in ("condition", "detail")})
    if len(suites) == 1:
        records, checks = records.drop(columns="suite"), checks.drop(columns="suite")
    records = records.drop(columns=["dt_s", "npts", "component_1", "component_2"]).dropna(axis=1, how="all")
    suites = suites.drop(columns=["missing", "least_spectrum_ratio", "mean_spectrum_ratio"])
    cautions = list(_unused(source))
    content: list[str | Caution | Table | Plot] = [
        *cautions,
        Table(suites, say("The suites", "Kayıt takımları"), "suites"),
        Table(checks, say("The conditions of TBDY 2018", "TBDY 2018 koşulları"), "suite_checks"),
        Plot("spectra"),
        Table(records, say("The records; peaks are unscaled", "Kayıtlar; ivmeler ölçeksizdir"), "records"),
        Table(source.table("suite_warnings"), say("Warnings", "Uyarılar (İngilizce)"), "suite_warnings"),
    ]
    if len(source.runs_of("incremental")) or len(source.runs_of("stripes")):
        english = "Incremental and multiple-stripe runs use factors of their own, and not those shown here."
        turkish = (
            "Artımsal ve çok şeritli analizler buradaki katsayıları değil, kendi katsayılarını kullanır."
        )
        content.insert(0, say(english, turkish))
    yield Section("", RECORDS, content)
    if source.report.comparisons:
        yield Section("", COMPARISON, cautions)
    if len(matching := source.table("matching")):
        yield _matching(source, matching)


def _matching(source: Source, table: pd.DataFrame) -> Section:
    say, first = source.say, table[table["suite"] == table["suite"].iloc[0]]
    text = say(
        "Each component is matched to the target by wavelets (2.5.3; Montejo and Suarez, 2013). The peaks "
        "listed above are those after matching. Matched records give the mean demand, and understate the "
        "scatter about it.",
        "Her bileşen dalgacıklarla hedef spektruma uydurulmuştur (2.5.3; Montejo ve Suarez, 2013). "
        "Yukarıdaki ivmeler dönüştürme sonrasına aittir. Dönüştürülmüş kayıtlar ortalama talebi verir, "
        "saçılmayı ise olduğundan küçük gösterir.",
    )
    shown = table.drop(columns=["end_share"] + ["suite"] * (len(first) == len(table)))
    content: list[str | Table | Plot] = [
        text,
        Table(shown, say("Each component before and after", "Önce ve sonra her bileşen"), "matching"),
        *(Plot("matching", {"record": record}) for record in first["record"].unique()),
    ]
    title = say("The records before and after matching", "Dönüştürmeden önce ve sonra kayıtlar")
    return Section(title, RECORDS + 10, content, folded=True)


TOPIC = Topic(
    {
        "suites": _suites,
        "records": lambda source: source.stored("suite", "records"),
        "suite_checks": lambda source: source.stored("suite", "checks"),
        "suite_warnings": lambda source: source.stored("suite", "warnings"),
        "matching": lambda source: source.stored("suite", "matching"),
    },
    _sections,
    {
        "used_for": ("Used for", "Kullanıldığı binalar"),
        "scaling": ("Scaling", "Ölçekleme"),
        "target": ("Target", "Hedef"),
        "records": ("Records", "Kayıt sayısı"),
        "missing": ("Missing", "Eksik"),
        "range_start_s": ("From (s)", "Alt sınır (s)"),
        "range_end_s": ("To (s)", "Üst sınır (s)"),
        "least_spectrum_ratio": ("Least mean / required", "En küçük ortalama / gereken"),
        "mean_spectrum_ratio": ("Average mean / required", "Ortalama / gereken"),
        "event": ("Earthquake", "Deprem"),
        "station": ("Station", "İstasyon"),
        "rsn": ("RSN", "RSN"),
        "magnitude": ("Mw", "Mw"),
        "distance_km": ("Distance (km)", "Uzaklık (km)"),
        "vs30_m_s": ("Vs30 (m/s)", "Vs30 (m/s)"),
        "npts": ("Points", "Nokta sayısı"),
        "clause": ("Clause", "Madde"),
        "condition": ("Condition", "Koşul"),
        "met": ("Met", "Sağlanıyor"),
        "detail": ("Detail", "Ayrıntı"),
        "warning": ("Warning", "Uyarı"),
        "component": ("Component", "Bileşen"),
        "velocity_correlation": ("Correlation of velocities", "Hızların korelasyonu"),
        **_MEASURES,
        **{f"seed_{name}": (f"Seed: {en}", f"Özgün: {tr}") for name, (en, tr) in _MEASURES.items()},
        **{f"component_{k}": (f"Component {k}", f"{k}. bileşen") for k in (1, 2)},
        **{f"pga_{k}_g": (f"PGA {k} (g)", f"PGA {k} (g)") for k in (1, 2)},
    },
    {
        "fit": ("fitted", "spektruma göre"),
        "match": ("matched", "spektral uyuşum"),
        "given": ("given", "verilen"),
        "common": ("one factor", "tek katsayı"),
        "sa_t1": ("to Sa(T1)", "Sa(T1) değerine"),
    },
)
