"""The buildings before any earthquake: weights, periods, wall ratios and drawings."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from mafsal.models.quantities import quantities
from mafsal.postprocess.source import Source
from mafsal.postprocess.topics import BUILDINGS, Plot, Section, Table, Topic

_RATIOS = [
    f"{name}_{way}" for name in ("wall_area_ratio", "overturning_ratio", "wall_shear_ratio") for way in "XY"
]
_FIGURES = ["height_m", "weight_kN", "dominant_period_X_s", "dominant_period_Y_s", *_RATIOS]


def _buildings(source: Source) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "building": name,
            "storeys": len(entry.tables["storeys"]),
            "first_period_s": entry.tables["modes"]["period_s"].max(),
            **{figure: entry.attrs.get(figure, float("nan")) for figure in _FIGURES},
        }
        for name, entry in source.results.buildings.items()
    )


def _quantities(source: Source) -> pd.DataFrame:
    return pd.DataFrame(
        {"building": name, **quantities(source.building(name))._asdict()} for name in source.buildings
    )


def _quantities_caption(source: Source) -> str:
    return source.say(
        "The concrete, with the slabs that have a thickness; and the steel of beams, columns and walls, "
        "without laps or hooks.",
        "Kalınlığı verilen döşemelerle birlikte beton; kiriş, kolon ve perdelerin donatısı (bindirme ve "
        "kancalar hariç).",
    )


def _piers(source: Source) -> pd.DataFrame:
    columns = ["building", "direction", "coupled_wall", "wall", "degree_of_coupling", "overturning_ratio"]
    walls = source.table("wall_shares").reindex(columns=columns)
    return walls[walls["coupled_wall"].notna() & (walls["coupled_wall"] != "")]


def _sections(source: Source) -> Iterator[Section]:
    if not len(table := source.table("buildings")):
        return
    say = source.say
    text = say(
        "The weight is G + nQ. The first period, the modes and the walls' share of the overturning moment "
        "are the linear model's, with the code's stiffness. The periods in X and Y are those of the dominant "
        "modes at the nonlinear model's stiffness; they set the range of the records' scaling.",
        "Ağırlık G + nQ'dur. Birinci periyot, modlar ve perdelerin devrilme momenti payı, yönetmelik "
        "rijitlikli doğrusal modele aittir. X ve Y periyotları, doğrusal olmayan modelin rijitliğiyle "
        "bulunan hâkim modlara aittir; kayıtların ölçekleme aralığını bunlar belirler.",
    )
    shown = table[["building", "storeys", *_FIGURES[:2], "first_period_s", *_FIGURES[2:-2]]]
    modes = source.table("modes")
    modes = modes.loc[(modes["mode"] <= 3) & modes["building"].isin(source.featured)]
    modes = modes.drop(columns=[name for name in source.parameters if name in modes and name != "period_s"])
    content: list[str | Table | Plot] = [
        text,
        Table(shown.dropna(axis=1, how="all"), say("The buildings", "Binalar"), "buildings"),
        Table(modes, say("The first three modes", "İlk üç mod"), "modes"),
        Table(
            _piers(source),
            say("The piers of coupled walls (4.5.4)", "Bağ kirişli perdeler (4.5.4)"),
            "wall_shares",
        ),
        Table(source.table("quantities"), _quantities_caption(source), "quantities"),
        *(Plot("building", {"building": name}) for name in source.featured),
    ]
    yield Section("", BUILDINGS, content)


def _both_ways(column: str, english: str, turkish: str) -> dict[str, tuple[str, str]]:
    return {column.format(way): (english.format(way), turkish.format(way)) for way in "XY"}


TOPIC = Topic(
    {
        "buildings": _buildings,
        "floors": lambda source: source.stored("building", "storeys"),
        "modes": lambda source: source.stored("building", "modes"),
        "wall_shares": lambda source: source.stored("building", "walls"),
        "quantities": _quantities,
    },
    _sections,
    {
        "storeys": ("Storeys", "Kat sayısı"),
        "height_m": ("Height (m)", "Yükseklik (m)"),
        "weight_kN": ("Weight (kN)", "Ağırlık (kN)"),
        "first_period_s": ("First period (s)", "Birinci periyot (s)"),
        "mode": ("Mode", "Mod"),
        "mass_t": ("Mass (t)", "Kütle (t)"),
        "inertia_tm2": ("Rotary inertia (t·m²)", "Kütle eylemsizlik momenti (t·m²)"),
        "area_m2": ("Area (m²)", "Alan (m²)"),
        "mass_ratio_RZ": ("Mass ratio, twist", "Kütle oranı, burulma"),
        "centre_x_m": ("Centre of mass, x (m)", "Kütle merkezi, x (m)"),
        "centre_y_m": ("Centre of mass, y (m)", "Kütle merkezi, y (m)"),
        "x_m": ("x (m)", "x (m)"),
        "y_m": ("y (m)", "y (m)"),
        "coupled_wall": ("Coupled wall", "Bağ kirişli perde"),
        "degree_of_coupling": ("Degree of coupling", "Bağ derecesi"),
        "concrete_m3": ("Concrete (m³)", "Beton (m³)"),
        "steel_t": ("Steel (t)", "Donatı (t)"),
        "wall_concrete_m3": ("Walls' concrete (m³)", "Perde betonu (m³)"),
        "wall_steel_t": ("Walls' steel (t)", "Perde donatısı (t)"),
        "wall": ("Wall", "Perde"),
        "overturning_ratio": ("Share of overturning", "Devrilme momenti payı"),
        "shear_ratio": ("Share of base shear", "Taban kesme kuvveti payı"),
        **_both_ways("mass_ratio_{}", "Mass ratio, {}", "Kütle oranı, {}"),
        **_both_ways("torsion_factor_{}", "Torsion factor, {}", "Burulma katsayısı, {}"),
        **_both_ways("dominant_period_{}_s", "Period, {} (s)", "Periyot, {} (s)"),
        **_both_ways("wall_area_ratio_{}", "Wall area ratio, {}", "Perde alanı oranı, {}"),
        **_both_ways("overturning_ratio_{}", "Walls' share of overturning, {}", "Perde devrilme payı, {}"),
        **_both_ways("wall_shear_ratio_{}", "Walls' share of base shear, {}", "Perde kesme payı, {}"),
    },
)
