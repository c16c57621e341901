"""Columns and fixed words in English and Turkish: those that all topics share, and the topics' own."""

from __future__ import annotations

from collections.abc import Mapping

from mafsal.common.errors import InputError

Words = Mapping[str, tuple[str, str]]
"""The English and the Turkish wording of each column, or of each fixed word."""

_UNITS = {
    "m_s2": "m/s²", "m_s": "m/s", "1_m": "1/m", "per_m": "1/m", "kN_m": "kN/m", "kNm": "kN·m", "kN": "kN",
    "MPa": "MPa", "mm2": "mm²", "cm2": "cm²", "m2": "m²", "mm": "mm", "cm": "cm", "km": "km", "m": "m",
    "rad": "rad", "deg": "°", "s": "s", "g": "g", "t": "t",
}  # fmt: skip

_HEADINGS = {
    "building": ("Building", "Bina"),
    "analysis": ("Analysis", "Analiz"),
    "record": ("Record", "Kayıt"),
    "suite": ("Suite", "Kayıt takımı"),
    "angle_deg": ("Angle (°)", "Açı (°)"),
    "scale": ("Scale factor", "Ölçek katsayısı"),
    "status": ("Status", "Durum"),
    "direction": ("Direction", "Doğrultu"),
    "storey": ("Storey", "Kat"),
    "member": ("Member", "Eleman"),
    "kind": ("Kind", "Tür"),
    "section": ("Section", "Kesit"),
    "level": ("Performance level", "Performans düzeyi"),
    "verdict": ("Performance level", "Performans düzeyi"),
    "governing": ("Governed by", "Belirleyen"),
    "quantity": ("Quantity", "Büyüklük"),
    "note": ("Note", "Not"),
    "period_s": ("Period (s)", "Periyot (s)"),
    "time_s": ("Time (s)", "Zaman (s)"),
    "displacement_m": ("Displacement (m)", "Yerdeğiştirme (m)"),
    "roof_displacement_m": ("Roof displacement (m)", "Tepe yerdeğiştirmesi (m)"),
    "drift_ratio": ("Drift ratio", "Göreli kat ötelemesi oranı"),
    "shear_kN": ("Shear (kN)", "Kesme kuvveti (kN)"),
    "base_shear_kN": ("Base shear (kN)", "Taban kesme kuvveti (kN)"),
    "axial_kN": ("Axial force (kN)", "Eksenel kuvvet (kN)"),
    "moment_kNm": ("Moment (kN·m)", "Moment (kN·m)"),
    "curvature_1_m": ("Curvature (1/m)", "Eğrilik (1/m)"),
    "damping_ratio": ("Damping ratio", "Sönüm oranı"),
    "plastic_rotation_rad": ("Plastic rotation (rad)", "Plastik dönme (rad)"),
}

_TERMS = {
    "beam": ("beam", "kiriş"),
    "column": ("column", "kolon"),
    "wall": ("wall", "perde"),
    "basement_wall": ("basement wall", "bodrum perdesi"),
    "modal": ("modal", "modal"),
    "linear": ("linear", "doğrusal"),
    "pushover": ("pushover", "itme"),
    "time_history": ("time history", "zaman tanım alanı"),
    "ok": ("ok", "tamam"),
    "collapsed": ("collapsed", "göçtü"),
    "not_converged": ("not converged", "yakınsamadı"),
    "failed": ("failed", "başarısız"),
    "collapse": ("collapse", "göçme"),
    "collapse (unstable)": ("collapse (unstable)", "göçme (kararsız)"),
    "collapse (15.8.6)": ("collapse (15.8.6)", "göçme durumu (15.8.6)"),
    "GÖ not met": ("GÖ not met", "GÖ sağlanmıyor"),
    "undetermined": ("undetermined", "belirsiz"),
    "mean": ("mean", "ortalama"),
    "worst": ("worst", "en elverişsiz"),
    "published": ("published", "yayımlanan"),
    "computed": ("computed", "hesaplanan"),
}

# These columns hold users' own words, which are never translated.
NAME_COLUMNS = frozenset(
    {"building", "record", "suite", "section", "name", "run", "event", "station", "case", "applies_to"}
)


def check_language(lang: str) -> str:
    if lang.lower() not in ("en", "tr"):
        raise InputError(f'there is no language "{lang}".', cure="Choose en or tr.")
    return lang.lower()


def heading(column: str, lang: str, more: Words | None = None) -> str:
    """A column's name in words, with its unit. `more` has the topics' own columns."""
    if wording := _HEADINGS.get(column) or (more or {}).get(column):
        return wording[lang == "tr"]
    if " " in column:
        return column
    unit = next((unit for unit in _UNITS if column.endswith(f"_{unit}")), None)
    words = (column.removesuffix(f"_{unit}") if unit else column).replace("_", " ")
    return words[:1].upper() + words[1:] + (f" ({_UNITS[unit]})" if unit else "")


def term(value: object, lang: str, more: Words) -> str:
    """A fixed word in the language; any other value as it is. `more` has the topics' own words."""
    if isinstance(value, float):
        return f"{value:g}"
    if wording := _TERMS.get(str(value)) or more.get(str(value)):
        return wording[lang == "tr"]
    if str(value) in ("True", "False") and not isinstance(value, str):
        return (("no", "yes"), ("hayır", "evet"))[lang == "tr"][bool(value)]
    return str(value)
