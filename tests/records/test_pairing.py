import numpy as np
import pytest

from mafsal.common.errors import InputError
from mafsal.records.directions import azimuth_deg
from mafsal.records.reader import parse_components, read_records
from mafsal.records.scaling import scale_suite
from mafsal.records.suite import read_suite


@pytest.fixture
def peer(tmp_path, motion, at2):
    """Writes a PEER file for each name and title, and reads the folder."""

    def write(**titles):
        for seed, (name, title) in enumerate(titles.items()):
            (tmp_path / f"{name}.AT2").write_text(at2(motion(seed), title=title), encoding="utf-8")
        return read_records(tmp_path)

    return write


def save(folder, **samples):
    for name, values in samples.items():
        np.savetxt(folder / f"{name}.txt", values, header="acceleration (g), dt = 0.01")


def suite(folder, text):
    (folder / "suite.toml").write_text(text, encoding="utf-8")
    return read_suite(folder / "suite.toml", [folder])


def test_azimuths():
    names = ["140", "000", "N-S", "WE", "Doğu", "S58W", "N32W", "S10E", "X", "1"]
    assert [azimuth_deg(name) for name in names] == [140, 0, 0, 270, 90, 238, 328, 170, None, None]


@pytest.mark.parametrize(
    ("second", "reason"),
    [
        ("DENEME 02/03/01 0405, OKUL, 100 (LAB, 7)", None),
        ("DENEME 02/03/01, OKUL, 282, (LAB)", None),
        ("DENEME 02/09/01 0405, OKUL, 100", "dates differ"),
        ("DENEME 02/03/01 1830, OKUL, 100", "dates differ"),
        ("DENEME 02/03/01 0405, OKUL, 010", "not 90° apart"),
        ("DENEME 02/03/01 0405, OKUL, 190", "not 90° apart"),
        ("DENEME 02/03/01 0405, OKUL, 55", "not 90° apart"),
        ("DENEME 02/03/01 0405, KOPRU, 100", "two horizontal components"),
    ],
)
def test_a_pair_needs_one_earthquake_one_station_and_a_right_angle(peer, second, reason):
    collection = peer(a="DENEME 02/03/01 0405, OKUL, 010 (LAB)", b=second)
    assert len(collection.pairs) == (reason is None)
    assert reason in collection.warnings[0] if reason else not collection.warnings


def test_two_earthquakes_at_one_station_give_two_pairs(peer):
    title = "Deneme, 2/{}/2001, Okul, {}".format
    pairs = peer(a=title(3, "L"), b=title(9, "L"), c=title(3, "T"), d=title(9, "T")).pairs
    assert [pair.components for pair in pairs] == [("a", "c"), ("b", "d")] and pairs[0].id != pairs[1].id


def test_a_component_and_its_matched_copy_are_a_pair_only_by_the_users_word(tmp_path, peer, motion):
    save(tmp_path, RSN5_DNM_OKL140_matched=motion(7))
    assert not peer(RSN5_DNM_OKL140="Deneme, 2/3/2001, Okul, 140").pairs
    (pair,) = suite(
        tmp_path, 'pairs = [{files = ["RSN5_DNM_OKL140.AT2", "RSN5_DNM_OKL140_matched.txt"]}]'
    ).pairs
    assert "as the suite file says, although their azimuths, 140° and 140°" in pair.warnings[0]
    peer(RSN5_DNM_OKL140="Deneme, 2/3/2001, Okul, 140", RSN5_DNM_COPY="Deneme, 2/3/2001, Okul, 140-Matched")
    with pytest.raises(InputError, match="are no pair"):
        suite(tmp_path, "pairs = [{rsn = 5}]")


@pytest.mark.parametrize(
    ("names", "outcome"),
    [
        ("m_X m_Y", "pair"),
        ("m_000 m_090", "pair"),
        ("m_H1 m_H2", "pair"),
        ("m_1 m_2", "doubt"),
        ("m_1 m_2 m_3", "none"),
        ("m_0 m_1 m_2", "none"),
        ("m_001 m_002", "none"),
        ("m m_1", "none"),
        ("m_X m_N", "none"),
    ],
)
def test_plain_files_are_paired_by_directions_and_not_by_serial_numbers(tmp_path, motion, names, outcome):
    save(tmp_path, **{name: motion(seed) for seed, name in enumerate(names.split())})
    collection = read_records(tmp_path)
    found = ["doubt" if pair.warnings else "pair" for pair in collection.pairs] or ["none"]
    assert found == [outcome] and bool(collection.warnings) == (outcome == "none")


@pytest.mark.parametrize("date", ["2001/02/03 04:05:06", "03/02/2001 04:05:06.7 (GMT)", "3.2.2001 4:05"])
def test_an_earthquake_has_one_name_however_its_date_is_written(motion, date):
    head = f"EARTHQUAKE DATE : {date}\nSAMPLING INTERVAL (sec) : 0.01\nPGA (gal) :\nN-S E-W U-D\n"
    north, east = parse_components(head + "\n".join(f"{a} {-a} 0" for a in 100 * motion()), "f")
    assert north.event == "2001-02-03 04:05" and '"U-D" holds no motion' in east.unused[0]


def test_selection_leaves_out_what_is_cut_short_or_dead_and_says_so(tmp_path, motion):
    save(tmp_path, good_X=motion(1), good_Y=motion(2), cut_X=motion(3)[:300], cut_Y=motion(4)[:300])
    save(tmp_path, padded_X=np.pad(motion(5)[:300], (0, 300)), padded_Y=motion(6))
    save(tmp_path, dead_X=motion(7), dead_Y=motion(8) / 50, flat_X=motion(9), flat_Y=np.zeros(600))
    pool = 'pools = [{path = "."}]\n'
    scaled = scale_suite(suite(tmp_path, pool + "selection.count = 1"), [0.4], 1.0, 0.4)
    assert [pair.id for pair in scaled.pairs] == ["good"]
    said = " ".join(scaled.warnings)
    assert all(f"{name} is left out" in said for name in ("cut", "padded", "dead")) and "flat_Y" in said
    with pytest.raises(InputError, match="1 remain without those cut short or with a dead channel"):
        scale_suite(suite(tmp_path, pool + "selection.count = 2"), [0.4], 1.0, 0.4)


@pytest.mark.parametrize(("factor", "is_warned"), [(10, False), (100, True)])
def test_a_given_factor_above_ten_is_reported(tmp_path, motion, factor, is_warned):
    save(tmp_path, a_X=motion(1), a_Y=motion(2))
    given = suite(tmp_path, f'pairs = [{{files = ["a_X.txt", "a_Y.txt"], factor = {factor}}}]')
    warnings = scale_suite(given, [0.4], None, None).warnings
    assert ["factor of 100, which makes its PGA 30 g" in text for text in warnings] == [True] * is_warned


@pytest.mark.parametrize(
    "entry", ['pairs = [{{files = ["a_X.txt", "a_Y.txt"], {}}}]', 'pools = [{{path = ".", {}}}]']
)
def test_a_suite_file_may_say_one_series(tmp_path, motion, entry):
    save(tmp_path, a_X=motion(1).reshape(-1, 8), a_Y=motion(2).reshape(-1, 5))
    (pair,) = suite(tmp_path, entry.format("one_series = true")).pairs
    np.testing.assert_allclose(pair.acceleration_g, [motion(1), motion(2)])
