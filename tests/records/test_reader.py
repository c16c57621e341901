import csv
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mafsal.common.errors import InputError
from mafsal.common.text import read_text
from mafsal.records import reader, sources
from mafsal.records.motion import Metadata, earthquake_keys, make_pair
from mafsal.records.peer import parse_search_report
from mafsal.records.reader import parse_components, read_records
from mafsal.records.spectra import response_spectrum

REPORT = """ -- Summary of Metadata of Selected Records --
Result ID, Record Sequence Number, Scale Factor, Earthquake Name, Year, Station Name, Magnitude, Rrup (km), \
Vs30 (m/sec), Horizontal-1 Acc. Filename, Horizontal-2 Acc. Filename
1, 7, 1.75, "Kobe_ Japan", 1995, "Port", 6.9, 7.08, -999, RSN7_KOBE_P270.AT2, RSN7_KOBE_P000.AT2

 These records are UNSCALED
"""


def columns(values, head="", form="{t:.2f} {a:.6f}", dt_s=0.01):
    return head + "\n".join(form.format(t=i * dt_s, a=value) for i, value in enumerate(values))


def dyna(values, **changes):
    header = {
        "EVENT_DATE_YYYYMMDD": "20230206",
        "EVENT_TIME_HHMMSS": "011732",
        "STATION_CODE": "3116",
        "SAMPLING_INTERVAL_S": "0.01",
        "NDATA": len(values),
        "STREAM": "HNE",
        "UNITS": "cm/s^2",
        "PGA_CM/S^2": "-294.2",
        "DATA_TYPE": "ACCELERATION",
    }
    head = "".join(f"{key}: {value}\n" for key, value in (header | changes).items())
    return columns(values * 980.665, head, "{a:.6f}")


def afad(values):
    head = f"NUMBER OF DATA : {len(values)}\nSAMPLING INTERVAL (sec) : 0.01\n"
    head += "RAW PGA VALUES (gal) :\n N-S E-W U-D\n"
    return columns(values * 980.665, head, "{a:.6f} {a:.2f} {a:.1f}")


def itaca(values):
    head = f"Time Increment (s) : 0.01\nNumber of Data : {len(values)}\nAccelaration time series in m/s/s\n"
    rows = ("".join(f"{value:14.7E}" for value in row) for row in (values * 9.80665).reshape(-1, 5))
    return head + "\n".join(rows)


def test_every_sample_format_gives_its_count_step_and_pga(shared):
    folder = shared / "records" / "formats"
    rows = list(csv.DictReader(read_text(folder / "expected.csv").splitlines()))
    assert len(rows) == 16
    for row in rows:
        units = row["units"] if "no header" in row["header_check"] else None
        dt_s = float(row["dt_s"]) if "dt and units" in row["header_check"] else None
        components = read_records(folder / row["file"], dt_s, units).components
        (found,) = [one for one in components if row["component"] in ("", one.name)]
        assert (found.npts, found.dt_s) == (int(row["npts"]), float(row["dt_s"]))
        assert found.pga_g == pytest.approx(float(row["pga_g"]), rel=1e-5)
        assert found.vertical == (row["component"] == "U-D")


def test_the_sample_folder_forms_its_pairs(shared):
    collection = read_records(shared / "records" / "formats")
    first = [pair.components for pair in collection.pairs[:3]]  # those of the folder `more` follow
    assert first == [("N-S", "E-W"), ("HNE", "HNN"), ("HNE", "HNN")]
    assert any("ELCENTRO" in warning and "units" in warning for warning in collection.warnings)


def test_peers_own_report_is_read(shared):
    entries = parse_search_report(read_text(shared / "records" / "formats" / "srss_SearchResults.csv"), "f")
    assert len(entries) == 21
    assert entries[1111].files == ("RSN1111_KOBE_NIS000.AT2", "RSN1111_KOBE_NIS090.AT2")
    assert entries[1111].metadata == Metadata(
        event="Kobe, Japan",
        year=1995,
        station="Nishi-Akashi",
        rsn=1111,
        magnitude=6.9,
        distance_km=7.08,
        vs30_m_s=609,
        usable_period_s=8,
    )


def test_one_motion_in_any_units_gives_one_response(motion):
    expected = response_spectrum(motion(), 0.01, [0.2, 1])
    for units, per_g in (
        ("g", 1),
        ("m/s2", 9.80665),
        ("m/s²", 9.80665),
        ("cm/s2", 980.665),
        ("GAL", 980.665),
    ):
        for head, option in (("", units), (f"Time (s)  Acc ({units})\n", None)):
            (found,) = parse_components(columns(motion() * per_g, head), "f", units=option)
            assert response_spectrum(found.acceleration_g, found.dt_s, [0.2, 1]) == pytest.approx(
                expected, 1e-5
            )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1254"])
def test_resaved_records_read_as_the_clean_one(tmp_path, motion, at2, encoding):
    values = motion()
    turkish = columns(values, "Düzce kaydı;\n;\nZaman (sn);İVME (g)\n", "{t:.2f};{a:.6f}").replace(".", ",")
    forms = [at2(values), dyna(values), afad(values), itaca(values)]
    forms += [form.replace(".", ",") for form in forms] + [form.lower() for form in forms]
    forms += [
        turkish,
        turkish.replace(";", "\t"),
        columns(values, "time_s,acceleration_g\n", "{t:.2f},{a:.6f}"),
        columns(values, '"t","a [g]"\n', '"{t:.2f}"|"{a:.6f}"').replace(".", ",").replace("|", ","),
        columns(values, "# dt = 0,01 s\n# units: g\n", "{a:.6f}\n").replace(".", ","),
        columns(values, '"t","acc (g)","remark"\n', '"{t:.2f}","{a:.6f}","read, then checked"'),
        columns(values, '"t","a (g)"\n', '"{t:.2f}","{a:.6f}"'),
        columns(values, "t,velocity,a\ns,cm/s,g\n", "{t:.2f},1.5,{a:.6f}"),
        columns(values, "Time[s] Vel[cm/s] Accel[g]\n", "{t:.2f} 1.5 {a:.6f}"),
    ]
    for form in forms:
        path = tmp_path / "Düzce kaydı.dat"
        path.write_bytes(form.replace("\n", "\r\n").encode(encoding))
        found = read_records(path).components[0]
        assert found.dt_s == 0.01 and not found.warnings
        np.testing.assert_allclose(found.acceleration_g, values, atol=1e-7)


@pytest.mark.parametrize(("dt_s", "digits"), [(0.0025, 3), (1 / 256, 5), (0.005, 3)])
def test_rounded_times_give_the_true_step(motion, dt_s, digits):
    text = columns(motion(), form=f"{{t:.{digits}f}} {{a}}", dt_s=dt_s)
    assert parse_components(text, "f", units="g")[0].dt_s == pytest.approx(dt_s, rel=1e-5)


def without_line(text, number):
    lines = text.split("\n")
    return "\n".join(lines[: number - 1] + lines[number:])


def test_nothing_is_guessed(motion, at2):
    values = motion()
    plain, holed = columns(values), np.where(np.arange(600) == 41, np.nan, values)
    cases = [
        (plain, {}, "does not give its units"),
        (columns(values, "PGA = 0.3 g\nStation G\n"), {}, "does not give its units"),
        (columns(values, "Time (s)  Acc (%g)\n"), {}, "does not give its units"),
        (columns(values, form="{a}"), {"units": "g"}, "does not give its time step"),
        (columns(values, "700\n", "{a}"), {"units": "cm/s2", "dt_s": 0.01}, "promises 700 samples"),
        (columns(values, "Vakit Velocity\n"), {"units": "cm/s2"}, "not an accelerogram"),
        (columns(values, form="{a} {a}"), {"units": "g", "dt_s": 0.01}, "does not rise"),
        (columns(values, form="{a} {a} {a}"), {"units": "g", "dt_s": 0.01}, "no header"),
        (columns(values, dt_s=1), {"units": "g"}, "step of 1 s cannot be"),
        (without_line(plain, 300), {"units": "g"}, "line 300: the time steps are uneven"),
        (columns(values, "t,acc (g)\nn/a,0.0063\n", "{t:.2f},{a}"), {}, "line 2: .* a bad cell"),
        (columns(values, "t,acc (g)\n", "{t:.2f},"), {"dt_s": 0.01}, "holds no numbers"),
        (columns(values, form="{t}"), {"units": "cm/s2", "dt_s": 0.01}, "only rises"),
        (columns(holed), {"units": "g"}, 'line 42: "nan" is not'),
        (columns(holed, form="{a}").replace("nan", "#N/A"), {"units": "g", "dt_s": 0.01}, "line 42"),
        (columns(values * 981), {"units": "g"}, "PGA is 294 g"),
        (columns(values * 0), {"units": "g"}, "no motion"),
        (columns(values[:5]), {"units": "g"}, "too few"),
        (columns(values, "Time (s), Velocity (cm/s)\n"), {"units": "cm/s2"}, "not an accelerogram"),
        (columns(values, "Zaman;Hız\n"), {"units": "cm/s2"}, "not an accelerogram"),
        (columns(values, "Period (s), Sa (g)\n"), {}, "not an accelerogram"),
        (plain, {"units": "ft/s2"}, "not a unit"),
        (at2(values), {"units": "m/s2"}, "units are g, not m/s2"),
        (at2(values), {"dt_s": 0.02}, "step is 0.01 s, not 0.02"),
        (without_line(at2(values), 50), {}, "promises 600 samples and the file holds 595"),
        (at2(values + 1e-4)[:-2], {}, "last sample.* is cut short"),
        (at2(values, quantity="VELOCITY"), {}, "a velocity file"),
        (dyna(values, DATA_TYPE="DISPLACEMENT", UNITS="cm"), {}, "a displacement file"),
        (dyna(values, UNITS="counts"), {}, "not a unit"),
        (afad(values).rpartition(" ")[0], {}, "2 values, not 3"),
        ("Dear colleague,", {}, "not a ground-motion record"),
    ]
    for text, options, message in cases:
        with pytest.raises(InputError, match=message):
            parse_components(text, "f", **options)
            pytest.fail(f"not refused: {message}")


def test_doubtful_records_are_flagged(motion):
    values = motion()
    for text, units, message in [
        (columns(values), "cm/s2", "unusually weak"),
        (columns(values * 9.81), "g", "unusually strong"),
        (columns(values[:330]), "g", "cut short"),
        (columns(values + 0.1), "g", "baseline"),
        (columns(values, "dt = 0.01\n0\n0\n\n", "{a}"), "g", "gap after line 3"),
        (dyna(values / 2), None, "header says 0.3 g"),
    ]:
        assert message in " ".join(parse_components(text, "f", units=units)[0].warnings)


def test_components_of_unequal_step_and_length_keep_their_spectra(motion, at2):
    (first,) = parse_components(at2(motion(1), 0.02), "a")
    (second,) = parse_components(at2(motion(2), 0.01), "b")
    pair = make_pair("p", first, second)
    assert (pair.dt_s, pair.acceleration_g.shape, len(pair.warnings)) == (0.01, (2, 1199), 2)
    for row, component in zip(pair.acceleration_g, (first, second), strict=True):
        alone = response_spectrum(component.acceleration_g, component.dt_s, [1.0])
        assert response_spectrum(row, 0.01, [1.0]) == pytest.approx(alone, rel=2e-3)


@pytest.mark.parametrize("report", [REPORT, REPORT.replace(", ", ";").replace("1.75", "1,75")])
def test_a_peer_download_is_paired_by_its_report(tmp_path, motion, at2, report):
    with zipfile.ZipFile(tmp_path / "download", "w") as archive:
        archive.writestr("a/_SearchResults.csv", report)
        archive.writestr("a/RSN7_KOBE_P000.AT2", at2(motion(1)))
        archive.writestr("a/RSN7_KOBE_P000.VT2", at2(motion(4), quantity="VELOCITY"))
        archive.writestr("a/RSN7_KOBE_P270.AT2", at2(motion(2)))
        archive.writestr("a/RSN7_KOBE_P-UP.AT2", at2(motion(3)))
        archive.writestr("__MACOSX/a/._RSN7_KOBE_P000.AT2", b"\0\5\26\7")
    collection = read_records(tmp_path / "download")
    (pair,) = collection.pairs
    assert (pair.id, pair.components, pair.factor) == ("RSN7", ("P270", "P000"), 1.75)
    assert (pair.event, pair.magnitude, pair.vs30_m_s) == ("Kobe, Japan", 6.9, None)
    assert [one.name for one in collection.components if one.vertical] == ["P-UP"] and not collection.warnings
    np.testing.assert_allclose(pair.acceleration_g, [motion(2), motion(1)])


def test_unreadable_files_are_named_and_do_not_stop_their_folder(tmp_path, motion, at2):
    (tmp_path / "a.AT2").write_text(at2(motion()), encoding="utf-8")
    (tmp_path / "b.AT2").write_text(at2(motion())[:2000], encoding="utf-8")
    (tmp_path / "c.zip").write_bytes(b"PK\3\4 and no more")
    (tmp_path / "d.txt").write_text(at2(motion(), quantity="VELOCITY"), encoding="utf-8")
    collection = read_records(tmp_path)
    assert [one.name for one in collection.components] == ["a"]
    for warning, name in zip(collection.warnings, ("b.AT2", "c.zip", "d.txt"), strict=False):
        assert warning.startswith(f"Passed over {tmp_path / name}")
    assert len(collection.warnings) == 4
    with pytest.raises(InputError, match=r"b\.AT2"):
        read_records(tmp_path / "b.AT2")


def test_damaged_and_oversized_archives_are_refused(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("zeros.txt", "0\n" * 1000)
    (tmp_path / "half.zip").write_bytes((tmp_path / "a.zip").read_bytes()[:60])
    monkeypatch.setattr(sources, "MAX_ARCHIVE_BYTES", 1000)
    for name, message in (("a.zip", "limit"), ("half.zip", "damaged")):
        with pytest.raises(InputError, match=message):
            read_records(tmp_path / name)


def test_spellings_of_one_earthquake_are_one():
    events = [("Kobe, Japan", 1995), ("KOBE", 1995), ("Kobe", None), ("Chi-Chi", 1999), ("Chi-Chi-03", 1999)]
    keys = earthquake_keys([Metadata(event=event, year=year) for event, year in events] + [Metadata()])
    assert keys[0] == keys[1] == keys[2] and len(set(keys)) == 4 and keys[-1] == ""


PIECES = [
    "",
    "\n",
    ",",
    ";",
    '"',
    ":",
    "-",
    " ",
    "nan",
    "1e999",
    "1e300",
    "9" * 30,
    "٣",
    "\t",
    "#",
    "(g)",
    "0",
]


@settings(max_examples=400)
@given(
    st.integers(0, 6),
    st.lists(st.tuples(st.integers(0, 400), st.integers(0, 30), st.sampled_from(PIECES)), max_size=4),
)
@pytest.mark.filterwarnings("error")
def test_a_mangled_file_gives_a_sound_record_or_our_error(motion, at2, kind, edits):
    values = motion(count=30)
    plain = [columns(values, "t (s),a (g)\n", "{t:.2f},{a}"), columns(values, "dt=0.01\ng\n", "{a}"), REPORT]
    text = [at2(values), dyna(values), afad(values), itaca(values), *plain][kind]
    for start, length, piece in edits:
        text = text[:start] + piece + text[start + length :]
    try:
        if reader.is_search_report(text):
            assert all(isinstance(rsn, int) for rsn in parse_search_report(text, "f"))
        else:
            assert all(0 < one.pga_g <= 5 and 0 < one.dt_s <= 0.1 for one in parse_components(text, "f"))
    except InputError as error:
        assert error.file == "f"
