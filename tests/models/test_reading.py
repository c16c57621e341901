"""Notation, schedules, and what the building reader refuses."""

import contextlib

import numpy as np
import openpyxl
import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st
from plan_samples import BEAM, COLUMN, WALL_BARS, building, data, member

from mafsal.common.errors import InputError
from mafsal.models import placing
from mafsal.models.notation import parse_bars, parse_size, parse_spaced, parse_storeys
from mafsal.models.reader import make_building, read_building


@given(
    groups=st.lists(st.tuples(st.integers(1, 40), st.integers(6, 40)), min_size=1, max_size=4),
    mark=st.sampled_from(["Φ", "φ", "Ø", "ø", "d", "⌀", "?", "fi", "Fİ", " Φ "]),
    plus=st.sampled_from(["+", " + "]),
)
def test_bars_are_read_in_every_spelling(groups, mark, plus):
    expected = sorted((size / 1000 for count, size in groups for _ in range(count)), reverse=True)
    assert list(parse_bars(plus.join(f"{count}{mark}{size}" for count, size in groups))) == expected


def test_ties_sizes_and_storeys():
    for text in ("Φ8/20/7.5", "ø8/7,5/20", "d8 / 20-7.5"):
        ties = parse_spaced(text)
        assert (ties.diameter_m, ties.spacing_m, ties.end_spacing_m) == (0.008, 0.2, 0.075)
    assert {parse_size(text) for text in ("25x62.5", "25 X 62,5", "25/62.5", "25×62.5")} == {(0.25, 0.625)}
    assert [parse_storeys(text, 5) for text in (3, "1–2; 5", "4-TOP")] == [[3], [1, 2, 5], [4, 5]]


@settings(max_examples=300)
@given(st.text("0123456789Φdx/+-,. e٣²top", max_size=12) | st.text(max_size=6))
def test_notation_raises_nothing_but_input_errors(text):
    for parse in (parse_bars, parse_spaced, parse_size, lambda text: parse_storeys(text, 5)):
        with contextlib.suppress(InputError):
            assert parse(text)


RICH = data(
    storey_heights_m=[2.5, 3.0, 3.0],
    basement_storeys=1,
    grid={"x_m": {"1": 0, "2": 6, "3": 10}, "y_m": {"A": 0, "B": 4, "C": 9}},
    sections={
        "L": {"thickness_cm": 20, "cover_cm": 2, "tie_legs": [2, 3], **WALL_BARS},
        "B": BEAM | {"flange_cm": "80x12"},
        "C": COLUMN | {"bars_per_face": [3, 3], "concrete": 30},
    },
    walls=[
        {"legs": "A2-A3, A3-B3", "section": "L", "storeys": "all"},
        {"from": "C1", "along": "+X", "section": "W", "offset_m": [0.0, 0.1], "name": "P1"},
    ],
    basement_walls=[{"on": "A1-C1", "thickness_cm": 30}],
    beams=[
        {
            "on": "all",
            "section": "B",
            "ends": [{"storey": 2, "from": "B1", "to": "B2", "end": "B1", "top": "4Φ16", "bottom": "3Φ14"}],
        }
    ],
    slabs=[{"on": "all", "span": "X", "thickness_cm": 12, "dead_kN_m2": 2}],
    line_loads=[{"on": "perimeter", "storeys": "2", "dead_kN_m": 5}],
    point_loads=[{"at": "B2", "dead_kN": 5}],
    masses=[{"storeys": 3, "mass_t": 80, "centre_m": [5, 4]}],
)
VALUES = [
    0, -1, 1, 2, 7, 0.05, 0.5, 49, 1e9, 1e308, float("nan"), True, "", " ", "-", "A", "1", "B2",
    "A1-C3", "B1-B2", "A1-A1", "C1-C2", "A2-A3, A2-A3", "B1-B3, A2-C2", "Z9", "all", "none", "inner", "X",
    "-Y", "W", "L", "B", "C", "5x5", "200x5000", "1Φ3", "4Φ60", "999Φ10", "Φ60/2", "Φ3/45",
    [], [1], [0, 0], [50, 50], {},
]  # fmt: skip


def paths(node, path=()):
    items = node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
    for key, item in items:
        yield (*path, key)
        yield from paths(item, (*path, key))


@settings(max_examples=400)
@given(st.lists(st.tuples(st.sampled_from(list(paths(RICH))), st.sampled_from([None, *VALUES])), max_size=2))
def test_a_spoilt_building_is_sound_or_refused_with_a_place(changes):
    spoilt = data(**RICH)
    for (*parents, key), value in changes:
        with contextlib.suppress(KeyError, IndexError, TypeError):
            node = spoilt
            for parent in parents:
                node = node[parent]
            if value is None:
                del node[key]
            else:
                node[key] = value.copy() if isinstance(value, list | dict) else value
    try:
        made = make_building(spoilt, "a.toml")
    except InputError as error:
        assert changes and error.file and error.place
        return
    assert all(floor.mass_t > 0 and np.isfinite(floor.inertia_tm2) for floor in made.floors)
    assert all(np.isfinite(part).all() for part in made.gravity().parts())
    assert all(member.length_m > 0 and member.clear_length_m > 0 for member in made.members)


def wall(**keys):
    return {"walls": [{"section": "W", **keys}]}


def column(**keys):
    return {"sections": {"C": COLUMN | keys}}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (wall(at="G2", along="X"), 'walls[1].at: there is no axis "G". The x axes are 1, 2, 3; the y'),
        ({"grid": {"x_m": {"1": 0, "2": 6, "3": 4}}}, "grid.x_m: the coordinates rise and fall."),
        ({"slabs": [{"thickness_cm": 0.12}]}, "slabs[1].thickness_cm: no slab is 0.12 cm thick."),
        ({"site": {"ss": 0.3, "s1": 1.1, "soil": "ZC"}}, "Are they swapped?"),
        (wall(at="A2"), "walls[1]: its place is not clear."),
        (wall(**{"from": "A1", "to": "A2"}), "not the section's 200 cm"),
        (wall(at="A2", along="X", storeys="3"), "walls[1].storeys: there is no storey 3."),
        (column(size_cm="0.4x0.4"), "sections.C.size_cm:"),
        (column(size_cm="400x400"), "Give it in cm"),
        (column(ties="Φ8/100"), "Give spacings in cm, not mm."),
        (column(bars="7Φ16"), "sections.C.bars: 7 bars cannot be set symmetrically."),
        (column(top="3Φ16"), "a column has no top."),
        (column(tie_legs=5), "more legs than bars"),
        (column(cover_cm=25), "sections.C.cover_cm: this must be at most 10"),
        ({"storey_heights_m": [300, 300]}, "storey_heights_m[1]: this must be at most 20"),
        ({"grid": {"x_m": {"1": 0, "2": 600}}}, "grid.x_m: axes 1 and 2 are 600 m apart."),
        ({"colums": []}, 'Did you mean "columns"?'),
        ({"columns": [{"at": "all", "section": "C", "storeys": 2}]}, "storey 1 has no column or wall."),
        ({"beams": []}, "no beam or wall carries panel A1-B2 of storey 1"),
        (
            {"beams": [{"on": "1, 3", "section": "B"}]},
            "beams: column A2 of storey 1 meets the slab but no beam",
        ),
        (
            {"masses": [{"mass_t": 9, "centre_m": [500, 200]}]},
            "masses[1].centre_m: it lies outside the plan.",
        ),
        (wall(at="A2", along="X", offset_m=[0, 15]), "walls[1].offset_m[2]: this must be at most 5"),
        (
            {"line_loads": [{"on": "all", "dead_kN_m": 1e308}]},
            "line_loads[1].dead_kN_m: this must be at most",
        ),
        ({"site": {"sds": 1.0}}, "site: the spectrum is not clear."),
        ({"materials": {"concrete": 250, "steel": "S420"}}, "materials.concrete:"),
        ({"storey_heights_m": [3] * 201}, "at most 200 entries"),
        ({"grid": {"x_m": {str(k): k for k in range(101)}}}, "at most 100 entries"),
        (column(bars="2002Φ8"), "more than 2000 bars"),
        ({"columns": [{"at": "A1", "section": "C"}] * 10_001}, "at most 10000 entries"),
    ],
)
def test_the_usual_mistakes_are_named(changes, message):
    with pytest.raises(InputError) as caught:
        building(**changes)
    assert message in str(caught.value)


def test_too_large_a_frame_is_refused_before_anything_is_placed(monkeypatch):
    monkeypatch.setattr(placing, "place_slabs", None)
    grid = {"x_m": {str(k): k for k in range(100)}, "y_m": {f"Y{k}_": k for k in range(100)}}
    with pytest.raises(InputError, match="more than 100000 members"):
        building(storey_heights_m=[3] * 200, grid=grid)


def scheduled(folder, name):
    file = folder / "okul binası.toml"
    file.write_text(tomli_w.dumps(data(beams=[{"on": "all", "section": "B", "schedule": name}])), "utf-8")
    return read_building(file)


ROWS = [
    ["Kiriş donatıları"],
    [],
    ["KAT", "From", "To", "Uç", "ÜST", "Alt"],
    [1, "A1", "A2", "A2", "3Ø14+2Ø20", "3Ø16"],
    ["1-2", "b2", "b1", "", "4Ø12", "2Ø12"],
]


@pytest.mark.parametrize("name", ["kirişler.csv", "kirişler.xlsx"])
def test_a_schedule_from_turkish_excel_reaches_the_right_ends(tmp_path, name):
    if name.endswith("csv"):
        (tmp_path / name).write_bytes("\r\n".join(";".join(map(str, row)) for row in ROWS).encode("cp1254"))
    else:
        book = openpyxl.Workbook()
        for row in ROWS:
            book.active.append(row)
        book.save(tmp_path / name)
    made = scheduled(tmp_path, name)

    def top(name, storey, end):
        return sorted(
            round(1000 * bar.diameter_m) for bar in member(made, name, storey).sections[end].bars if bar.y > 0
        )

    assert top("A1-A2", 1, 1) == [14, 14, 14, 20, 20]
    assert top("A1-A2", 1, 0) == top("A1-A2", 2, 1) == [16] * 3
    assert top("B1-B2", 1, 0) == top("B1-B2", 2, 1) == [12] * 4
    assert make_building(made.to_data()).members == made.members


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,A1,A3,3d14,3d14", "has no beam A1-A3 in storey 1"),
        ("1,A1,A2,3d14,3d14\n1,A2,A1,4d14,3d14", "already gives this end other bars"),
        ("1,A1,A2,3x14,3d14", '"3x14" is not a set of bars'),
        ("1,A1,A2,,3d14", '"top" is empty'),
        ("02.Oca,A1,A2,3d14,3d14", "is not a range of storeys"),
    ],
)
def test_a_fault_in_a_schedule_names_its_row(tmp_path, rows, message):
    (tmp_path / "bars.csv").write_text(f"storey,from,to,top,bottom\n{rows}\n")
    with pytest.raises(InputError, match=rf"bars\.csv, \w+ [23]: .*{message}"):
        scheduled(tmp_path, "bars.csv")
