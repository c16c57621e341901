import copy
import gc
import json
import os
import pickle
import signal
import subprocess
import sys
import weakref
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from batch_samples import fill_disk_after, python_environment
from hypothesis import example, given, settings
from hypothesis import strategies as st

from mafsal.common.engine_build import engine_version
from mafsal.common.errors import InputError, MafsalError
from mafsal.store import versions, writer
from mafsal.store.entry import Entry
from mafsal.store.names import escape, unescape
from mafsal.store.results import open_results
from mafsal.store.run_file import is_intact, pack_run, unpack_run
from mafsal.store.writer import write_results

# Written once from `contents()` by the first release. It must never be written again.
FORMAT_1_FILE = Path(__file__).with_name("container-format-1.h5")
KEY = "ab" * 32


def contents():
    hinges = pd.DataFrame(
        {
            "member": ["K101", "Ş/2 ", ""],
            "zone": ["GÖ", None, "SH"],
            "storey": np.array([1, 2, 3], dtype=np.int16),
            "rotation_rad": np.array([0.5, np.nan, -0.25], dtype=np.float32),
            "yielded": [True, False, True],
        }
    )
    run = Entry(
        {"status": "ok", "record": "Düzce", "steps": 12, "scale": 1.5, "trimmed": True, "angle_deg": None},
        {"displacement_m": np.arange(24, dtype=np.float32).reshape(4, 3, 2), "axes": np.array(["X", "Ğ"])},
        {"hinges": hinges, "walls": pd.DataFrame({"strain": np.zeros(0)})},
    )
    return {
        "study": Entry({"name": "Okul çalışması"}),
        "inputs": {"models/okul.toml": "ad = 'Şişli'\r\n".encode("cp1254"), "../empty.csv": b""},
        "buildings": {"Z/5KPC_0.60": Entry({"weight_kN": 3.5e4}), "A": Entry(arrays={"one": np.array(2.5)})},
        "suites": {".": Entry(tables={"pairs": pd.DataFrame({"id": ["EQ1"], "scale": [2.0]})})},
        "records": {"100%": Entry({"dt_s": 0.01}, {"acceleration_g": np.array([0.0, 0.1, -0.2])})},
        "runs": [("Z/time history", run), ("A/modal", Entry({"status": "failed", "steps": 0}))],
    }


def write(path, **parts):
    write_results(path, **(contents() | parts))
    return path


def assert_same(found, expected):
    assert list(found.attrs.items()) == list(expected.attrs.items())
    assert list(map(type, found.attrs.values())) == list(map(type, expected.attrs.values()))
    assert list(found.arrays) == list(expected.arrays)
    assert list(found.tables) == list(expected.tables)
    for name, array in expected.arrays.items():
        np.testing.assert_array_equal(found.arrays[name], array, strict=True)
    for name, table in expected.tables.items():
        pd.testing.assert_frame_equal(found.tables[name], table, check_exact=True)


def assert_holds_contents(path):
    expected = contents()
    with open_results(path) as results:
        assert_same(results.study, expected["study"])
        assert list(results.inputs.items()) == list(expected["inputs"].items())
        for part in ("buildings", "suites", "records"):
            assert list(getattr(results, part)) == list(expected[part])
            for name, entry in expected[part].items():
                assert_same(getattr(results, part)[name], entry)
        assert list(results.runs["run"]) == [name for name, _ in expected["runs"]]
        for name, entry in expected["runs"]:
            assert_same(results.run(name), entry)


def round_trip(entry):
    return unpack_run(pack_run(KEY, entry))


def noisy_runs(count):
    random = np.random.default_rng(0)
    return ((f"run {n}", Entry({"status": "ok"}, {"a": random.normal(size=4000)})) for n in range(count))


def test_everything_comes_back_as_written_and_in_order(tmp_path):
    assert_holds_contents(write(tmp_path / "results.h5").parent)


def test_a_file_of_format_1_still_opens():
    assert_holds_contents(FORMAT_1_FILE)


def test_plain_h5py_reads_it(tmp_path):
    with h5py.File(write(tmp_path / "r.h5")) as file:
        assert (file.attrs["format"], file.attrs["format_version"]) == ("mafsal-results", 1)
        assert file.attrs["openseespy_version"] == engine_version()
        assert file["inputs/models%2Fokul.toml"][()].tobytes().decode("cp1254") == "ad = 'Şişli'\r\n"
        run = file["runs/Z%2Ftime history"]
        assert run.attrs["record"] == "Düzce"
        assert run["arrays/displacement_m"].compression == "gzip"
        hinges = pd.DataFrame(run["tables/hinges"][()])
        assert list(hinges["member"].str.decode("utf-8")) == ["K101", "Ş/2 ", ""]
        assert json.loads(run["tables/hinges"].attrs["missing"]) == {"zone": [1]}
        assert list(pd.DataFrame(file["index"][()])["steps"]) == [12, 0]


def test_the_index_has_every_attr_and_marks_those_that_a_run_lacks(tmp_path):
    with open_results(write(tmp_path / "r.h5")) as results:
        runs = results.runs
        runs["steps"] = -1
        assert list(results.runs["steps"]) == [12, 0]
    assert list(runs.iloc[0][["record", "scale", "trimmed"]]) == ["Düzce", 1.5, True]
    assert runs.iloc[1][["record", "scale", "trimmed", "angle_deg"]].isna().all()


def test_a_file_may_have_no_runs(tmp_path):
    with open_results(write(tmp_path / "r.h5", runs=[])) as results:
        assert list(results.runs.columns) == ["run"]
        assert results.runs.empty


@given(st.text(st.characters()))
@example("")
@example("%")
@example("..")
@example("%2F")
@example("\udcff")
def test_names_are_escaped_reversibly(name):
    link = escape(name)
    assert unescape(link) == name
    assert link not in ("", ".") and b"/" not in link.encode() and "\x00" not in link


def test_ordinary_names_stay_as_they_are():
    assert escape("5KPC_0.60 İzmir (ığüşöç)") == "5KPC_0.60 İzmir (ığüşöç)"


TEXT = st.text(st.characters(codec="utf-8", exclude_characters="\x00"))


@settings(max_examples=30)
@given(st.text(), st.lists(st.tuples(TEXT, st.floats(), st.integers(-(2**63), 2**63 - 1)), min_size=1), TEXT)
def test_any_entry_comes_back(name, rows, text):
    entry = Entry({name: text}, tables={name: pd.DataFrame(rows, columns=["metin/ş", "x", "n"])})
    assert_same(round_trip(entry), entry)


def test_long_text_and_many_attrs_come_back():
    long = "kiriş " * 100_000
    attrs = {f"attr {n}": n for n in range(300, 0, -1)} | {"long": long}
    entry = Entry(attrs, tables={"notes": pd.DataFrame({"note": [long, "", None], "x": [1.0, 2.0, 3.0]})})
    assert_same(round_trip(entry), entry)


def test_empty_tables_and_arrays_keep_their_shape():
    tables = {"bare": pd.DataFrame(), "named": pd.DataFrame(columns=["member", "x_m"])}
    found = round_trip(Entry(arrays={"a": np.zeros((0, 3), np.float32)}, tables=tables))
    assert (found.arrays["a"].shape, found.arrays["a"].dtype) == ((0, 3), np.float32)
    assert found.tables["bare"].shape == (0, 0)
    assert list(found.tables["named"].columns) == ["member", "x_m"]


def test_pandas_and_numpy_types_are_stored_as_their_values():
    table = pd.DataFrame(
        {
            "kind": pd.Categorical(["beam", "wall"]),
            "count": pd.array([1, None], dtype="Int64"),
            "flag": pd.array([None, False], dtype="boolean"),
        }
    )
    found = round_trip(Entry({"a": np.str_("ş"), "b": np.bool_(True), "c": np.int8(3)}, tables={"t": table}))
    assert found.attrs == {"a": "ş", "b": True, "c": 3}
    assert list(found.tables["t"]["kind"]) == ["beam", "wall"]
    np.testing.assert_array_equal(found.tables["t"]["count"], [1, np.nan])
    assert list(found.tables["t"]["flag"]) == [None, False]


@pytest.mark.parametrize(
    "entry",
    [
        Entry({"bad": [1, 2]}),
        Entry({"bad": "a\x00"}),
        Entry(arrays={"bad": np.array([1, "a"], dtype=object)}),
        Entry(arrays={"bad": np.ma.masked_equal([1, 2], 2)}),
        Entry(tables={"bad": pd.DataFrame({"x": [1, "a"]})}),
        Entry(tables={"bad": pd.DataFrame({"x": [1], "storey": [2]}).set_index("storey")}),
        Entry(tables={"bad": pd.DataFrame([[1, 2]], columns=["x", "x"])}),
    ],
)
def test_what_would_not_come_back_the_same_is_refused(entry):
    with pytest.raises(ValueError, match=r'"bad" of "run" cannot be stored'):
        pack_run(KEY, entry)


def test_a_run_file_is_intact_only_whole_and_under_its_own_key():
    content = pack_run(KEY, contents()["runs"][0][1])
    assert is_intact(KEY, content)
    assert not any(is_intact(KEY, bad) for bad in (b"", content[:-1], content[:900] + b"?" + content[901:]))
    assert not is_intact("cd" * 32, content)


def test_a_table_is_read_without_the_arrays_and_damage_to_them_is_noticed(tmp_path):
    path = write(tmp_path / "r.h5")
    with h5py.File(path) as file:
        offset = file["runs/Z%2Ftime history/arrays/displacement_m"].id.get_chunk_info(0).byte_offset
    data = bytearray(path.read_bytes())
    data[offset + 10] ^= 1
    path.write_bytes(data)
    with open_results(path) as results:
        run = results.run("Z/time history")
        assert len(run.tables["hinges"]) == 3
        assert "displacement_m" in run.arrays
        with pytest.raises(InputError, match="damaged"):
            run.arrays["displacement_m"]


def test_a_run_can_be_copied_out_and_otherwise_says_that_the_file_is_closed(tmp_path):
    name, expected = contents()["runs"][0]
    with open_results(write(tmp_path / "r.h5")) as results:
        copies = copy.deepcopy(results.run(name)), pickle.loads(pickle.dumps(results.run(name)))
        lazy = results.run(name)
        with pytest.raises(InputError, match='Did you mean "A/modal"'):
            results.run("a/modl")
    for found in copies:
        assert_same(found, expected)
    with pytest.raises(MafsalError, match="closed"):
        lazy.tables["hinges"]


def test_a_newer_format_is_refused(tmp_path):
    with h5py.File(write(tmp_path / "r.h5"), "r+") as file:
        file.attrs["format_version"], file.attrs["mafsal_version"] = 2, "9.0"
    with pytest.raises(InputError, match=r"format 2, written by Mafsal 9\.0.*Upgrade"):
        open_results(tmp_path / "r.h5")


def test_an_older_format_goes_through_the_migrations(monkeypatch):
    monkeypatch.setattr(versions, "FORMAT_VERSION", 2)
    monkeypatch.setitem(versions.MIGRATIONS, 1, lambda part, entry: Entry({**entry.attrs, "part": part}))
    with open_results(FORMAT_1_FILE) as results:
        assert results.run("A/modal").attrs["part"] == "runs"
        assert results.buildings["A"].attrs["part"] == "buildings"


def test_other_files_are_refused(tmp_path):
    with h5py.File(tmp_path / "foreign.h5", "w") as file:
        file.attrs["format"] = [1, 2]
    (tmp_path / "text.h5").write_text("building,drift\n", encoding="utf-8")
    for name in ("foreign.h5", "text.h5"):
        with pytest.raises(InputError, match="not a Mafsal results file"):
            open_results(tmp_path / name)
    with pytest.raises(InputError, match="no such results file"):
        open_results(tmp_path)


@pytest.mark.parametrize("share", [0, 0.0003, 0.5, 0.9999])
def test_a_truncated_file_is_refused(tmp_path, share):
    data = FORMAT_1_FILE.read_bytes()
    (tmp_path / "r.h5").write_bytes(data[: int(share * len(data))])
    with pytest.raises(InputError, match="cut short"):
        open_results(tmp_path / "r.h5")


def test_runs_are_let_go_as_they_are_written_and_small_ones_take_little_room(tmp_path):
    alive = []

    def runs():
        for number in range(100):
            entry = contents()["runs"][0][1]
            alive.append(weakref.ref(entry.arrays["displacement_m"]))
            yield f"run {number}", entry
        gc.collect()
        assert sum(reference() is not None for reference in alive) == 1

    assert write(tmp_path / "r.h5", runs=runs()).stat().st_size < 100 * 3500


@pytest.mark.parametrize("share", [0, 0.005, 0.3, 0.999])
def test_a_full_disk_leaves_the_earlier_file(tmp_path, monkeypatch, share):
    needed = write(tmp_path / "r.h5", runs=noisy_runs(20)).stat().st_size
    path = write(tmp_path / "r.h5")
    fill_disk_after(monkeypatch, int(share * needed))
    with pytest.raises(InputError, match="the disk is full"):
        write(path, runs=noisy_runs(20))
    assert list(tmp_path.iterdir()) == [path]
    assert_holds_contents(path)


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files")
def test_a_write_that_the_system_refuses_does_not_crash_the_process(tmp_path):
    script = f"""
import resource, runpy
tests = runpy.run_path({__file__!r})
resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))
try:
    tests["write"]("r.h5", runs=tests["noisy_runs"](50))
except tests["InputError"] as error:
    print(error)
"""
    command = [sys.executable, "-B", "-c", script]
    ended = subprocess.run(command, cwd=tmp_path, env=python_environment(), capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (0, "")
    assert "r.h5: cannot be written" in ended.stdout
    assert not list(tmp_path.glob("*r.h5")) and not list(tmp_path.glob("*partial"))


def test_ctrl_c_in_the_middle_of_a_write_leaves_the_earlier_file(tmp_path, monkeypatch):
    path = write(tmp_path / "r.h5")
    real_write = writer._Sink.write

    def interrupted_write(sink, data):
        signal.raise_signal(signal.SIGINT)
        return real_write(sink, data)

    monkeypatch.setattr(writer._Sink, "write", interrupted_write)
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            write(path, runs=noisy_runs(3))
    finally:
        assert signal.signal(signal.SIGINT, earlier) is signal.default_int_handler
    assert list(tmp_path.iterdir()) == [path]
    assert_holds_contents(path)


def test_two_runs_of_one_name_are_refused(tmp_path):
    with pytest.raises(ValueError, match='Two runs are named "a"'):
        write(tmp_path / "r.h5", runs=[("a", Entry()), ("a", Entry())])
    assert not list(tmp_path.iterdir())
