"""Linear analysis by TBDY 2018 chapter 4: base shears, drifts, irregularities and the code's checks."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import pandas as pd

from mafsal.postprocess.source import Source
from mafsal.postprocess.topics import DEMANDS, Caution, Plot, Section, Table, Topic

_TABLES = [f"linear_{name}" for name in ("directions", "storeys", "walls", "checks", "member_forces")]
_KEYS = ["building", "method", "direction"]
_CHECKS = [*_KEYS, "check", "clause", "value", "limit", "result"]
_LOADS = ["system", "r", "d", "rayleigh_period_s", "lateral_force_period_s", "modal_scale", "base_shear_kN"]
_RESPONSES = [
    "overturning_ratio", "wall_shear_ratio", "effective_drift_ratio", "torsion_factor", "soft_storey_factor",
    "second_order_factor",
]  # fmt: skip


def _gathered(table: str, source: Source) -> pd.DataFrame:
    return source.gather(table, source.runs_of("linear"), ["building", "method"])


def _profiles(source: Source, storeys: pd.DataFrame, method: str) -> Plot:
    values = ["shear_kN", "effective_drift_ratio", "torsion_factor"]
    plots = [
        {"table": "linear_storeys", "x": value, "y": "storey", "series": "building", "title": way}
        | {"where": {"method": method, "direction": way}}
        for way in storeys["direction"].unique()
        for value in values
    ]
    caption = source.say("Linear analysis: {}.", "Doğrusal hesap: {}.").format(source.term(method))
    return Plot("side_by_side", {"plots": plots, "panel_columns": len(values)}, caption, "linear_profiles")


def _cautions(source: Source, checks: pd.DataFrame) -> Iterator[Caution]:
    say, unknown, drift = source.say, checks["result"] == "unknown", checks["check"] == "drift"
    failed = say(
        "A condition of chapter 3 or 4 is not met: {}.", "Bölüm 3 veya 4'ün bir koşulu sağlanmıyor: {}."
    )
    no_lambda = say(
        "The drift check needs dd3_ratio, as the drift passes the limit at λ = 1: {}.",
        "Öteleme λ = 1 için sınırı aştığından kontrol dd3_ratio gerektirir: {}.",
    )
    departs = say(
        "The analysis is not all that the code asks for these buildings, as the table of checks shows: {}.",
        "Kontrol tablosunda görüldüğü gibi, hesap şu binalar için yönetmeliği tam karşılamıyor: {}.",
    )
    for rows, text in (
        (checks["result"] == "not_met", failed),
        (unknown & drift, no_lambda),
        (unknown & ~drift, departs),
    ):
        if names := ", ".join(checks.loc[rows, "building"].unique()):
            yield Caution(text.format(names))


def _sections(source: Source) -> Iterator[Section]:
    if not len(directions := source.table("linear_directions")):
        return
    say, checks = source.say, source.table("linear_checks")
    content: list[str | Caution | Table | Plot] = [
        say(
            "Forces are reduced by Ra. Shears and the walls' shares are for centred masses; drifts are the "
            "worst with the accidental eccentricity. The effective drift is R/I times the reduced one, "
            "before λ. With either method, ηbi and ηki come from equivalent lateral forces with ±5 % "
            "eccentricity (table 3.6). B1 counts the solid panels of infill, and A2 is judged by the area of "
            "the openings alone.",
            "Kuvvetler Ra ile azaltılmıştır. Kesme kuvvetleri ve perde payları ek dışmerkezliksiz, "
            "ötelemeler ek dışmerkezlikli en elverişsiz değerlerdir. Etkin öteleme, λ ile çarpılmadan "
            "önce, azaltılmış ötelemenin R/I katıdır. Her iki yöntemde de ηbi ve ηki, ±%5 ek "
            "dışmerkezlikli eşdeğer deprem yüklerinden bulunur (Tablo 3.6). B1'de boşluksuz dolgu "
            "panelleri sayılır; A2 yalnız boşluk alanına göre belirlenir.",
        )
    ]
    content += _cautions(source, checks)
    open_checks = checks.loc[checks["result"] != "met", _CHECKS]
    irregular = checks.loc[checks["check"].str.startswith("irregularity_"), _CHECKS]
    content += [
        Table(directions[_KEYS + _LOADS], say("Systems and loads", "Sistemler ve yükler"), _TABLES[0]),
        Table(directions[_KEYS + _RESPONSES], say("Response", "Tepkiler"), _TABLES[0]),
        Table(irregular, say("Irregularities", "Düzensizlikler"), "linear_checks"),
        Table(
            open_checks, say("Checks not shown to be met", "Sağlandığı gösterilemeyenler"), "linear_checks"
        ),
        _profiles(source, source.table("linear_storeys"), directions["method"].iloc[-1]),
    ]
    yield Section(say("Linear analysis", "Doğrusal hesap"), DEMANDS + 70, content)


TOPIC = Topic(
    {name: partial(_gathered, name) for name in _TABLES},
    _sections,
    {
        "r_from": ("R and D from", "R ve D'nin dayanağı"),
        "system_overturning_ratio": ("ΣMDEV/Mo that sets R", "R'yi belirleyen ΣMDEV/Mo"),
        "rayleigh_period_s": ("Rayleigh's period (s)", "Rayleigh periyodu (s)"),
        "lateral_force_period_s": ("Period of the lateral forces (s)", "Eşdeğer yük periyodu (s)"),
        "modal_scale": ("βtE", "βtE"),
        "wall_shear_ratio": ("Walls' share of shear, linear", "Perde kesme payı, doğrusal"),
        "effective_drift_ratio": ("Effective drift ratio", "Etkin göreli öteleme oranı"),
        "torsion_factor": ("Torsion factor ηbi", "Burulma katsayısı ηbi"),
        "soft_storey_factor": ("Soft-storey factor ηki", "Yumuşak kat katsayısı ηki"),
        "second_order_factor": ("βII", "βII"),
        "check": ("Check", "Kontrol"),
        "limit": ("Limit", "Sınır"),
        "result": ("Result", "Sonuç"),
    },
    {
        "lateral_force": ("equivalent lateral forces", "eşdeğer deprem yükü"),
        "response_spectrum": ("response spectrum", "mod birleştirme"),
        "ductility_class": ("ductility allowed in the design class", "DTS için izin verilen süneklik"),
        "system_height_class": ("BYS allowed for the system", "sistem için izin verilen BYS"),
        "lateral_force_height_class": ("BYS allowed for the method", "yöntem için izin verilen BYS"),
        "given_r": ("R given above the code's", "verilen R yönetmeliktekinden büyük"),
        "given_d": ("D given other than the code's", "verilen D yönetmeliktekinden farklı"),
        "irregularity_A1": ("A1, torsion", "A1, burulma"),
        "irregularity_A2": ("A2, openings in a floor", "A2, döşeme süreksizliği"),
        "irregularity_A3": ("A3, projections in plan", "A3, planda çıkıntılar"),
        "irregularity_B1": ("B1, weak storey", "B1, zayıf kat"),
        "irregularity_B2": ("B2, soft storey", "B2, yumuşak kat"),
        "irregularity_B3": ("B3, interrupted columns or walls", "B3, düşey elemanların süreksizliği"),
        "preliminary_design": ("chapter 5 is also due", "Bölüm 5 de gerekli"),
        "vertical_spectrum": ("vertical spectrum due, not applied", "düşey spektrum gerekli, uygulanmadı"),
        "three_dimensions": ("3D model due, plane frame used", "3B model gerekli, düzlem çerçeve kullanıldı"),
        "wall_as_bar": ("shell walls due, bars used", "perdede kabuk gerekli, çubuk kullanıldı"),
        "transfer_floor": ("transfer floor taken as rigid", "geçiş döşemesi rijit alındı"),
        "effective_stiffness": ("table 4.2 due, gross sections used", "Tablo 4.2 yerine brüt kesit alındı"),
        "accidental_eccentricity": ("eccentricity under 5 %", "ek dışmerkezlik %5'ten küçük"),
        "modal_combination": ("periods too close for SRSS", "periyotlar KTKK için fazla yakın"),
        "drift": ("drift", "öteleme"),
        "met": ("met", "sağlanıyor"),
        "not_met": ("not met", "sağlanmıyor"),
        "unknown": ("unknown", "bilinmiyor"),
    },
)
