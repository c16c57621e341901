"""Each format, on small files written here, and on real ones where they are at hand."""

import datetime
import io
import os
import re
import sys
import tarfile
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mafsal.common.errors import InputError
from mafsal.common.notices import collect_notices
from mafsal.records.reader import parse_components, parse_file, read_records
from mafsal.records.targets import table_target

GAL = 980.665


def rows(values, per_line, form="{:12.6f}"):
    starts = range(0, len(values), per_line)
    return "".join("".join(map(form.format, values[i : i + per_line])) + "\n" for i in starts)


def table(head, *columns, mark=","):
    lines = (mark.join(f"{value:.6f}" for value in row) for row in zip(*columns, strict=True))
    return head + "\n".join(lines) + "\n"


def times(count=600):
    return np.arange(count) * 0.01


def knet(values, direction="N-S"):
    counts = np.round(values * GAL * 8_000_000 / 4000).astype(int) - 7000
    head = "Origin Time       2001/02/03 04:05:00\nMag.              6.1\nStation Code      DNM001\n"
    head += (
        f"Sampling Freq(Hz) 100Hz\nDuration Time(s)  {len(values) / 100:g}\nDir.              {direction}\n"
    )
    return head + "Scale Factor      4000(gal)/8000000\nMemo.\n" + rows(counts, 8, "{:8d} ")


def csmip(values, channel="1:  90 Deg"):
    count = len(values)
    return (
        "Corrected accelerogram\nDeneme earthquake   (Origin(XX): 02/03/01, 04:05:06.7 UTC)\n"
        f"Station No. 12345   38.000N, 27.000E\nDeneme School\nChan  {channel}\n"
        "Accelerogram bandpass filtered with 3 dB pts at   .20 and 23.00 cyc/sec\n"
        f"Peak acceleration = {np.abs(values).max() * GAL:9.3f}    cm/sec/sec  at   3.000   sec.\n"
        f"    1    2 -999\n {count} points of accel data equally spaced at  .010 sec, in cm/sec2. (8f10.5)\n"
        + rows(values * GAL, 8, "{:10.5f}")
        + f" {count} points of veloc data equally spaced at  .010 sec, in cm/sec.  (8f10.5)\n"
        + rows(values * 7, 8, "{:10.5f}")
        + "/&  end of the channel\n"
    )


def smc(values, kind="2 CORRECTED ACCELEROGRAM", rate_hz=100.0, from_up=90, azimuth=45):
    text = [kind, "*", "DNM0A", "     2001  02  03    0405 Deneme", "Moment Mag= 6.1"]
    text += ["station = Deneme School   component= 45", "epicentral dist = 12.0", "*", "*", "*", "*"]
    integers, reals = np.full(48, -32768), np.full(50, 1.7e38)
    integers[[12, 13, 15, 16]] = from_up, azimuth, 1, len(values)
    reals[[1, 5, 16]] = rate_hz, 6.1, 12.0
    samples = re.sub(r"E([-+])0", r"E\1", rows(values * GAL, 8, "{:11.4E}"))
    return "\n".join(text) + f"\n{rows(integers, 8, '{:10d}')}{rows(reals, 5, '{:15.7E}')}| a note\n{samples}"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, cells in sheets.items():
        sheet = book.create_sheet(title)
        for row in cells:
            sheet.append(list(row))
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def assert_reads(text, expected_g, atol=2e-6, **options):
    (found,) = parse_components(text, "f", **options)
    assert found.dt_s == 0.01 and not found.warnings
    np.testing.assert_allclose(found.acceleration_g, expected_g, atol=atol)
    return found


def test_knet_counts_lose_their_offset_and_the_origin_is_in_utc(motion):
    found = assert_reads(knet(motion()), motion() - motion().mean())
    assert (found.event, found.station, found.magnitude, found.raw) == (
        "2001-02-02 19:05",
        "DNM001",
        6.1,
        True,
    )


def test_kiknet_pairs_the_borehole_and_the_surface_apart(tmp_path, motion):
    for channel in range(1, 7):
        (tmp_path / f"{channel}.txt").write_text(knet(motion(channel), str(channel)), encoding="utf-8")
    borehole, surface = read_records(tmp_path).pairs
    assert (borehole.components, surface.components) == (("NS1", "EW1"), ("NS2", "EW2"))
    assert "borehole" in borehole.warnings[0] and not surface.warnings


def test_csmip_gives_each_channels_acceleration_though_its_fields_touch(tmp_path, motion):
    text = csmip(4 * motion(1) / 3) + csmip(motion(2), "2:  Up") + csmip(motion(3), "3: 360 Deg")
    assert re.search(r"[0-9]-[0-9]{3}\.", text)
    (tmp_path / "a.V2").write_text(text, encoding="utf-8")
    (pair,) = read_records(tmp_path / "a.V2").pairs
    np.testing.assert_allclose(pair.acceleration_g, [4 * motion(1) / 3, motion(3)], atol=1e-7)
    assert (pair.event, pair.station, pair.warnings) == ("2001-02-03 04:05", "12345 Deneme School", ())
    assert pair.usable_period_s == pytest.approx(4)


@pytest.mark.parametrize("write", [knet, csmip, smc])
def test_decimal_commas_tabs_and_trimmed_lines_change_nothing(motion, write):
    text = write(motion())
    expected = parse_components(text, "f")[0].acceleration_g
    trimmed = "\n".join(line.strip() for line in text.split("\n"))
    for form in (re.sub(r"\.(?=[0-9])", ",", text), re.sub(" {2,}", "\t", text), trimmed):
        assert_reads(form, expected, atol=1e-12)


def test_smc(motion):
    found = assert_reads(smc(motion()), motion(), atol=1e-5)
    assert (found.event, found.direction, found.distance_km) == ("2001-02-03 04:05", "045", 12)
    assert parse_components(smc(motion(), from_up=0), "f")[0].vertical


def test_the_texts_of_matching_and_analysis_programs(motion, at2):
    values = motion()
    five, timed = rows(values, 5), table("", times(), values, mark="\t")
    pairs = rows(np.c_[times(), values].ravel(), 6)
    for quantity in ("ACCELERATION IN G", "Spectrum-matched acceleration (g)", "Accel, units: g"):
        assert_reads(at2(values).replace("ACCELERATION TIME SERIES IN UNITS OF G", quantity), values)
    assert_reads(f"ACCELERATION IN G\nNPTS= 600, DT= 0.01 SEC\n{timed}", values)
    assert_reads(f"Acceleration in g\nDT = 0.01 s, NPTS = 600\n{five}", values)
    assert_reads(f"Time history matched to spectrum: a.tgt\n  600  0.0100  40\n{five}", values, units="g")
    assert_reads(f"Matched accelerogram: a.txt\n\nTime Step: 0.01 s\n\nTime(sec)\tAcc(g)\n{timed}", values)
    assert_reads(pairs, values, units="g")
    head = "DENEME, 90 DEGREES\n 600 POINTS OF ACCEL DATA EQUALLY SPACED AT  .010 SEC.  (UNITS: CM/SEC/SEC)\n"
    assert assert_reads(head + rows(values * GAL, 8, "{:10.3f}"), values).direction == "090"
    head = "Time [sec]\tAcceleration [g]\tTime [sec]\tVelocity [cm/sec]\n"
    found = assert_reads(table(head, times(), values, times(), values * 50, mark="\t"), values)
    assert "table 2" in found.unused[0]


def test_uneven_pairs_of_time_and_value_keep_every_sample(motion):
    times_s = np.r_[0, np.cumsum(np.random.default_rng(0).choice([0.008, 0.012, 0.02], 599))]
    (found,) = parse_components(rows(np.c_[times_s, motion()].ravel(), 6), "f", units="g")
    assert found.dt_s == 0.004 and "interpolated" in found.warnings[0]
    np.testing.assert_allclose(
        found.acceleration_g[np.round(times_s / 0.004).astype(int)], motion(), atol=1e-9
    )


@settings(max_examples=40, derandomize=True)
@given(
    st.integers(300, 620),
    st.integers(1, 10),
    st.sampled_from(["", "{n}\n", "{n}\n0.01\n", "0.01\n{n}\n", "Bolu\n{n} 0.0100\n", "0.01 {n}\n"]),
    st.booleans(),
)
def test_one_series_in_rows_reads_as_one_column_does(motion, count, per_line, head, decimal_comma):
    values = motion(count, count)
    text = head.format(n=count) + rows(values * GAL, per_line)
    text = text.replace(".", ",") if decimal_comma else text
    assert_reads(text, values, dt_s=None if "0.01" in head else 0.01, units="gal", one_series=not head)


def test_tables_side_by_side_are_records_of_their_own(tmp_path, motion):
    left = table("", times(), motion(1)).splitlines()
    right = table("", 2 * times(700), motion(2, 700)).splitlines()
    body = "\n".join(f"{a},,{b}" for a, b in zip(left + [","] * 100, right, strict=True))
    for titles, pairs in (("DD-2,,,DD-1,", 0), ("NS,,,EW,", 1)):
        text = f"{titles}\nZaman (sn),İvme (g),,Zaman (sn),İvme (g)\n{body}"
        (tmp_path / "a.csv").write_text(text, encoding="utf-8")
        collection = read_records(tmp_path / "a.csv")
        assert [(one.npts, one.dt_s) for one in collection.components] == [(600, 0.01), (700, 0.02)]
        assert len(collection.pairs) == pairs


def test_a_column_headed_t_may_be_the_transverse_one(motion):
    text = table("time,L,T,V\n", times(), motion(1), motion(2), motion(3))
    assert [one.name for one in parse_components(text, "f", units="g")] == ["L", "T", "V"]


def test_a_workbook_is_read_and_what_is_left_is_named(tmp_path, motion):
    head = ["Zaman (sn)", "İvme (g)", "Hız (cm/s)", "Not"]
    as_text = [
        [t, f"{a:.6f}".replace(".", ","), 1.5 if t < 3 else None]
        for t, a in zip(times(), motion(1), strict=True)
    ]
    data = workbook(
        Notlar=[["Düzce"]], NS=[head, *as_text], EW=[head[:2], *np.c_[times(), motion(2)].tolist()]
    )
    (tmp_path / "a.xlsx").write_bytes(data)
    collection = read_records(tmp_path / "a.xlsx")
    np.testing.assert_allclose(collection.pairs[0].acceleration_g, [motion(1), motion(2)])
    for name in ("Notlar", '"Hız (cm/s)"', '"Not"'):
        assert name in " ".join(collection.warnings)


@pytest.mark.parametrize(("row", "cell"), [(2, "n/a"), (40, datetime.date(2001, 5, 1)), (40, None)])
def test_a_bad_cell_of_a_workbook_is_refused_with_its_row(motion, row, cell):
    cells = [["t", "a (g)"], *np.c_[times(60), motion(count=60)].tolist()]
    cells[row - 1][0] = cell
    with pytest.raises(InputError, match=f"sheet A, row {row}:"):
        parse_file(workbook(A=cells), "f")


def test_archives_inside_archives_are_opened(tmp_path, motion):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:gz") as tar:
        for seed, direction in enumerate(("E-W", "N-S")):
            data, member = knet(motion(seed), direction).encode(), tarfile.TarInfo(f"a.{direction}")
            member.size = len(data)
            tar.addfile(member, io.BytesIO(data))
    with zipfile.ZipFile(inner := io.BytesIO(), "w") as archive:
        archive.writestr("station.tar.gz", packed.getvalue())
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr("part.zip", inner.getvalue())
        archive.writestr("spoilt.zip", inner.getvalue()[:80])
    collection = read_records(tmp_path / "all.zip")
    assert [pair.components for pair in collection.pairs] == [("E-W", "N-S")]
    assert "spoilt.zip: the archive is damaged" in collection.warnings[0]


def test_what_cannot_be_read_is_named_for_what_it_is(motion):
    values, plain = motion(), {"dt_s": 0.01, "units": "g"}
    one = {"one_series": True, **plain}
    cases = [
        (rows(values, 8), plain, "--one-series"),
        ("Deneme 2001 north south component\n" + rows(values, 5), plain, "--one-series"),
        (
            table("t,NS (g),EW (g)\n", times(), np.zeros(600), values).replace(",0.000000,", ",,", 80),
            {},
            "row has",
        ),
        (table("NS,EW\n", values, motion(1)), one, "not one series"),
        (
            "600\n0.01\n" + rows(values[:500], 1),
            {"units": "g"},
            "promises 600 samples and the file holds 500",
        ),
        ("600 0.02\n" + rows(values, 1), plain, "step is 0.02 s, not 0.01"),
        (knet(values).rsplit("\n", 3)[0], {}, "promises 600"),
        (csmip(values)[:3000], {}, "promises 600"),
        (smc(values + 1e-4)[:-3], {}, "cut short"),
        (smc(values, "3 VELOCITY"), {}, "a velocity file"),
        (smc(values, rate_hz=1.7e38), {}, "SMC file as digitised"),
        ("Corrected acceleration (Format v01.20 with 13 text lines)\n" + rows(values, 8), one, "COSMOS"),
        ("Corrected accelerogram 2001_X GNS Science\n" + rows(values, 10), plain, "GeoNet.*does not read"),
        ("* VOL1DS FILE: 1/01\n" + rows(values, 10), {}, "BHRC.*does not read"),
        ("Rar!\x1a\x07\0", {}, "RAR archive.*Unpack"),
    ]
    for text, options, message in cases:
        with pytest.raises(InputError, match=message):
            parse_file(text.encode(), "f", **options)
            pytest.fail(f"not refused: {message}")


def seismogram(samples, form, **header):
    obspy = pytest.importorskip("obspy", reason="needs the extra mafsal[obspy]")
    trace = obspy.Trace(
        samples, {"delta": 0.01, "network": "XX", "station": "DNM", "channel": "HNE"} | header
    )
    trace.write(saved := io.BytesIO(), format=form)
    return saved.getvalue()


@pytest.mark.parametrize("form", ["SAC", "MSEED"])
def test_sac_and_miniseed_need_obspy_and_their_units(motion, monkeypatch, form):
    data = seismogram(motion().astype("float32"), form)
    (found,) = parse_file(data, "f", units="g")
    assert (found.name, found.station, found.dt_s, found.warnings) == ("HNE", "XX.DNM", 0.01, ())
    np.testing.assert_allclose(found.acceleration_g, motion(), atol=1e-7)
    with pytest.raises(InputError, match="does not give its units"):
        parse_file(data, "f")
    with pytest.raises(InputError, match=r"cannot read|cut short"):
        parse_file(seismogram(motion(count=3000).astype("float32"), form)[:-700], "f", units="g")
    monkeypatch.setitem(sys.modules, "obspy", None)
    with pytest.raises(InputError, match=r"not read without ObsPy.*mafsal\[obspy\]"):
        parse_file(data, "f", units="g")


def test_counts_are_read_only_with_their_sensitivity(tmp_path, motion):
    (path := tmp_path / "a.mseed").write_bytes(
        seismogram((motion() * 9.80665 * 4e5).astype("int32"), "MSEED")
    )
    with pytest.raises(InputError, match="counts, not accelerations"):
        read_records(path, units="cm/s2")
    from obspy.core import inventory as parts

    response = parts.Response(instrument_sensitivity=parts.InstrumentSensitivity(4e5, 1, "M/S**2", "COUNTS"))
    station = parts.Station("DNM", 0, 0, 0, [parts.Channel("HNE", "", 0, 0, 0, 0, response=response)])
    parts.Inventory([parts.Network("XX", [station])]).write(str(tmp_path / "XX.DNM.xml"), "STATIONXML")
    (found,) = read_records(path).components
    np.testing.assert_allclose(found.acceleration_g, motion() - motion().mean(), atol=1e-6)


@pytest.mark.parametrize(
    ("text", "is_assumed"),
    [
        ("0 0.4\n0.5 1.0\n2 0.25\n", True),
        ("0;0,4\n0,5;1\n2;0,25\n", True),
        ("Periyot;Sae\n0;0,4\n0,5;1\n2;0,25\n", True),
        ("Periyot (sn);Spektral İvme (g)\n0;0,4\n0,5;1\n2;0,25\n", False),
        ("period_s,sa_g,Sa\n0,0.4,4\n0.5,1,10\n2,0.25,2.5\n", False),
    ],
)
def test_a_target_spectrum_with_turkish_headings_or_none(tmp_path, text, is_assumed):
    (tmp_path / "a.csv").write_text(text, encoding="cp1254")
    target = table_target(tmp_path / "a.csv")
    assert target.acceleration_g(np.array([0, 0.25, 2])) == pytest.approx([0.4, 0.7, 0.25])
    assert bool(target.warnings) == is_assumed


def test_a_target_without_headings_has_no_warning_of_the_search_for_them(tmp_path):
    (tmp_path / "a.csv").write_text("Spectrum\nof the site\n0,0.4\n0.5,1\n2,0.25\n", encoding="utf-8")
    with collect_notices() as noticed:
        table_target(tmp_path / "a.csv")
    assert noticed == []


@pytest.mark.parametrize(
    ("head", "message"),
    [
        ("T (s),Sa (m/s2)", "is in m/s2"),
        ("Frekans (Hz),Sa (g)", "period_s"),
        ("n/a,0.4", "line 1: .*bad cell"),
    ],
)
def test_another_kind_of_table_is_no_target(tmp_path, head, message):
    (tmp_path / "a.csv").write_text(f"{head}\n0.1,4\n0.5,9\n2,2.5\n", encoding="utf-8")
    with pytest.raises(InputError, match=message):
        table_target(tmp_path / "a.csv")


PIECES = ["", "\n", ",", ";", '"', "-", " ", "nan", "1e999", "9" * 30, "٣", "\t", "0", "/&\n", "time,"]


@settings(max_examples=300, derandomize=True)
@given(
    st.integers(0, 5),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 30), st.sampled_from(PIECES)), max_size=4),
    st.booleans(),
)
@pytest.mark.filterwarnings("error")
def test_a_mangled_file_gives_a_sound_record_or_our_error(motion, kind, edits, one_series):
    values = motion(count=25)
    beside = table("t,a (g),t,a (g)\n", times(25), values, times(25), values)
    pairs = "g\n" + rows(np.c_[times(25), values].ravel(), 6)
    text = [knet(values), csmip(values), smc(values), beside, pairs, "g\n25 0.01\n" + rows(values, 5)][kind]
    for share, length, piece in edits:
        start = int(share * len(text))
        text = text[:start] + piece + text[start + length :]
    try:
        found = parse_components(text, "f", one_series=one_series)
    except InputError as error:
        assert error.file == "f"
    else:
        assert all(0 < one.pga_g <= 5 and 0 < one.dt_s <= 0.1 for one in found)


# The counts and peaks are copied from the files' own headers.
@pytest.mark.parametrize(
    ("file", "units", "count", "peak_gal"),
    [
        ("AOM0011801241951.NS", None, 10200, 4.954),
        ("NGNH311106302345.EW2", None, 12000, 0.708),
        ("ce36456p_CE36456.V2", None, 3251, 267.957),
        ("CE89146.V2", None, 12000, 77.280),
        ("0111a.smc", None, 6001, 104.4078),
        ("ALCTENE.UW..sac", "m/s2", 10400, 40.7088),
    ],
)
def test_real_files_agree_with_their_headers(file, units, count, peak_gal):
    if not (folder := os.environ.get("MAFSAL_GMPROCESS_DATA")):
        pytest.skip("needs MAFSAL_GMPROCESS_DATA, the folder tests/data of the USGS's gmprocess")
    if file.endswith("sac"):
        pytest.importorskip("obspy", reason="needs the extra mafsal[obspy]")
    found = read_records(next(Path(folder).rglob(file)), units=units).components[0]
    assert (found.npts, found.pga_g * GAL) == (count, pytest.approx(peak_gal, abs=0.003))


def test_a_real_knet_file_reads_as_obspy_reads_it():
    obspy = pytest.importorskip("obspy", reason="needs the extra mafsal[obspy]")
    path = obspy.core.util.get_example_file("test.knet")
    (trace,) = obspy.read(path)
    (found,) = read_records(path).components
    theirs_g = (trace.data - trace.data.mean()) * trace.stats.calib * 100 / GAL
    assert found.dt_s == trace.stats.delta
    np.testing.assert_allclose(found.acceleration_g, theirs_g, atol=1e-9)
