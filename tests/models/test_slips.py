"""What a building's files hold is used, refused or warned of."""

import pytest
from portal_samples import portal

from mafsal.common.errors import InputError
from mafsal.models.reader import make_building, read_building
from mafsal.models.storeys import with_storeys

SLAB = {"thickness_cm": 12, "dead_kN_m2": 2}
SPACE = {"grid.y_m": {"A": 0, "B": 4}}
END = {"storey": 1, "from": "A1", "to": "A2", "top": "3Φ14"}
COLUMNS = [{"at": "all", "section": "C"}, {"at": "A2", "section": "none", "storeys": 1}]
# A floor's loads: (8 m of 25 + 3.125 kN/m, and 3 columns of 12 kN) / g = 26.6 t.
SLIPS = [
    ({"masses": [{"mass_t": 26000}]}, "mass of 26000 t, and its loads weigh 26.6 t"),
    ({"masses": [{"mass_t": 260}]}, "masses[1].mass_t"),
    ({"masses": [{"mass_t": 2.6}]}, "masses[1].mass_t"),
    ({"sections.C.modulus_MPa": 30}, "30 GPa is 30000"),
    ({"sections.C.inertia_m4": 213333}, "sections.C.inertia_m4"),
    ({"sections.B.area_m2": 1250}, "sections.B.area_m2"),
    ({"sections.B.bottom": "14Φ3"}, "14 main bars of 3 mm"),
    ({"sections.B.span_bottom": "2Φ12+16Φ4"}, "16 main bars of 4 mm"),
    ({"sections.C.bars": "16Φ8"}, "sections.C.bars"),
    ({"sections.C.ties": "Φ20/8"}, "ties of 20 mm"),
    ({"beams[1].ends": [END | {"bottom": "12Φ4"}]}, "A1-A2 of storey 1, bottom"),
    ({"materials.unit_weight_kN_m3": 2.5}, "too light"),
    ({"line_loads[1].live_kN_m": 350}, "line_loads[1].live_kN_m"),
    ({"line_loads[1].snow_kN_m": 2}, "snow lies on every floor"),
    (SPACE | {"slabs": [SLAB | {"snow_kN_m2": 0.75}]}, "under another slab, on floor 1"),
    (SPACE | {"slabs": [SLAB, {"storeys": "top", "snow_kN_m2": 0.75}]}, "wipes out"),
    (
        SPACE | {"slabs": [SLAB | {"storeys": 1}, {"storeys": "top", "snow_kN_m2": 0.75}]},
        "snow and no weight",
    ),
    (SPACE | {"slabs": [SLAB, SLAB | {"storeys": "top", "snow_kN_m2": 75}]}, "slabs[2].snow_kN_m2"),
    (
        {"sections.D": {"size_cm": "40x40", "lap_ratio": 0.5}, "columns[1].section": "D"},
        "D.lap_ratio: it is not",
    ),
    ({"site.soil": "ZD"}, "ZD is not used"),
    ({"site": {"sds": 0.3, "sd1": 0.9}}, "sd1 is greater than sds"),
    ({"site.dd1": {"sds": 1.6, "sd1": 0.055}}, "DD-2 is not weaker than DD-1"),
    ({"columns": COLUMNS}, "a column stands on a beam, at A2 of storey 2"),
]


@pytest.mark.parametrize(("changes", "words"), SLIPS)
def test_a_slip_gets_one_warning(changes, words):
    (warning,) = make_building(portal(changes)).warnings
    assert words in warning


@pytest.mark.parametrize(
    "changes",
    [
        {"masses": [{"mass_t": 26000}, {"mass_t": 30}]},
        {"site.soil": "ZC", "site.dd1": {"ss": 1.5, "s1": 0.4}},
        SPACE | {"slabs": [SLAB, SLAB | {"storeys": "top", "snow_kN_m2": 0.75}]},
        {"sections.C.lap_ratio": 0.6, "sections.B.span_bottom": "4Φ14", "sections.C.inertia_m4": 100},
    ],
)
def test_a_sound_building_gets_none(changes):
    assert make_building(portal(changes)).warnings == ()


def test_the_sound_bundled_buildings_get_none(workspace):
    paths = sorted(workspace.glob("models/*.toml"))
    assert len(paths) > 10
    warned = {path.stem for path in paths if read_building(path).warnings}
    # These three are weaker than the tests behind the degrading hinges, and say so.
    assert warned == {"old-frame-bare", "old-frame-infilled", "old-frame-open-ground"}


def scheduled(folder, text):
    (folder / "beams.csv").write_bytes(text.encode("cp1254", "replace"))
    building = make_building(portal({"beams[1].schedule": "beams.csv"}), folder / "okul.toml")
    return building.document.beams[0].ends, building.warnings


@pytest.mark.parametrize(
    "ties", ["Etriye (mm/cm)", "Etriyeler", "Etriye aralığı", "Enine donatı", "Ties (mm/cm)", "stirrup"]
)
def test_a_schedule_is_read_under_its_usual_headings(tmp_path, ties):
    text = f"Kat No;Başlangıç;Bitis;uc;Ust donati;Alt Donatılar;{ties}\n1;A1;A2;A2;5Φ18;3Φ16;Φ6/40\n"
    (end,), warnings = scheduled(tmp_path, text)
    assert (end.end, end.top, end.bottom, end.ties, warnings) == ("A2", "5?18", "3?16", "?6/40", ())


def test_a_column_of_spacings_alone_is_named_and_not_refused(tmp_path):
    (end,), (warning,) = scheduled(tmp_path, "kat;from;to;üst;alt;Etriye aralığı\n1;A1;A2;5Φ18;3Φ16;10\n")
    assert end.ties is None
    assert 'the column "Etriye aralığı" is not used' in warning


def test_a_schedule_is_applied_to_its_own_building_alone(tmp_path):
    head, row = "bina;kat;from;to;üst;alt\n", "{};{};A1;A2;5Φ18;3Φ16\n"
    with pytest.raises(InputError, match='every row is for "A Blok", not for "Okul B Blok"'):
        scheduled(tmp_path, head + row.format("A Blok", 1))
    (_,), (warning,) = scheduled(tmp_path, head + row.format("B Blok", 1))
    assert 'taken to be "Okul B Blok"' in warning
    (end,), (warning,) = scheduled(tmp_path, head + row.format("A Blok", 1) + row.format("okul b blok", 2))
    assert end.storey == "2"
    assert 'the rows for "A Blok" are not applied' in warning


def test_a_settlement_column_without_a_unit_is_named(tmp_path):
    (tmp_path / "t.csv").write_text("Temel no;Çökme (mm);oturma\nA1-A3;12,5;3\n", "utf-8")
    building = make_building(portal({"settlement.table": "t.csv"}), tmp_path / "okul.toml")
    assert set(building.settlement_m.values()) == {0.0125}
    assert "with no unit is not used" in building.warnings[0]


def test_a_limit_is_named_with_the_count_that_passes_it():
    with pytest.raises(InputError, match="at most 100 entries, not 101"):
        make_building(portal({"grid.x_m": {str(k): 4 * (k - 1) for k in range(1, 102)}}))
    with pytest.raises(InputError, match="limit is 200 storeys"):
        with_storeys(portal(), 201)
