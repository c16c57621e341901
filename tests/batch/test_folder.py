import dataclasses
import shutil

import h5py
import pytest
from batch_samples import fill_disk_after, numbers, run_and_write, sample_jobs

from mafsal.batch import OutputFolder, fingerprint, run_batch
from mafsal.common.errors import InputError, MafsalError
from mafsal.store.results import open_results

JOBS = sample_jobs()


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    path = tmp_path_factory.mktemp("original")
    run_and_write(JOBS, path, workers=1)
    return path


@pytest.fixture
def done(original, tmp_path):
    return shutil.copytree(original, tmp_path / "çıktı")


def snapshot(path):
    return {file: file.read_bytes() for file in path.rglob("*") if file.is_file()}


def test_running_again_does_only_what_is_missing_damaged_or_changed(done, original):
    (done / "results.h5").unlink()
    files = [done / "runs" / f"{job.key}.h5" for job in JOBS]
    files[0].unlink()
    files[1].write_bytes(files[1].read_bytes()[:-100])
    changed = dataclasses.replace(JOBS[2], key=fingerprint("another bar"), arguments=(3.0,))
    summary = run_and_write([*JOBS[:2], changed, *JOBS[3:]], done, workers=1)
    assert (summary.counts, summary.reused) == ({"ok": 6}, 3)
    same = [new == old for new, old in zip(numbers(done), numbers(original), strict=True)]
    assert same == [True, True, False, True, True, True]


@pytest.mark.parametrize("only_results_file", [False, True])
def test_asking_for_a_subset_throws_nothing_away(done, original, only_results_file):
    if only_results_file:
        shutil.rmtree(done / "runs")
        (done / ".mafsal-output").unlink()
    assert run_and_write(JOBS[:1], done).reused == 1
    assert len(numbers(done)) == 1
    assert run_and_write(JOBS, done).reused == 6
    assert numbers(done) == numbers(original)


def test_a_damaged_results_file_is_rebuilt_from_the_saved_runs(done, original):
    (done / "results.h5").write_bytes((done / "results.h5").read_bytes()[:5000])
    assert run_and_write(JOBS, done).reused == 6
    assert numbers(done) == numbers(original)


def test_a_reused_run_carries_the_labels_of_the_job_that_asks(done):
    shutil.rmtree(done / "runs")
    renamed = dataclasses.replace(JOBS[0], name="copy", attrs={"building": "Okul"})
    run_and_write([renamed, JOBS[0]], done)
    with open_results(done) as results:
        assert list(results.runs["building"]) == ["Okul", "Şişli"]
        assert list(results.runs["record"].isna()) == [True, False]


def test_read_only_finds_runs_and_touches_nothing(done, tmp_path):
    (done / "runs" / f"{JOBS[0].key}.h5").unlink()
    before = snapshot(done)
    with OutputFolder(done, read_only=True) as folder:
        assert all(folder.has(job.key) for job in JOBS)
        assert folder.load(JOBS[0].key).attrs["record"] == "R0"
        assert not folder.has(fingerprint("new")) and folder.load(fingerprint("new")) is None
        with pytest.raises(MafsalError, match="read-only"):
            run_batch(JOBS, folder)
    assert snapshot(done) == before
    with OutputFolder(tmp_path / "new", read_only=True) as folder:
        assert not folder.has(JOBS[0].key)
    assert not (tmp_path / "new").exists()


def test_a_second_run_is_refused_until_the_first_ends(done):
    with OutputFolder(done):
        with pytest.raises(InputError, match="another Mafsal run"), OutputFolder(done):
            pass
        with OutputFolder(done, read_only=True) as folder:
            assert folder.has(JOBS[0].key)
    assert run_and_write(JOBS, done).reused == 6


@pytest.mark.parametrize("content", ["thesis", "foreign", "newer", "file"])
def test_a_folder_that_holds_something_else_is_left_alone(tmp_path, original, content):
    path = tmp_path
    if content in ("thesis", "file"):
        (tmp_path / "tez.docx").write_bytes(b"years of work")
        path = tmp_path / "tez.docx" if content == "file" else tmp_path
    else:
        if content == "newer":
            shutil.copytree(original, tmp_path, dirs_exist_ok=True)
        with h5py.File(tmp_path / "results.h5", "a") as file:
            file.attrs["format_version"] = 2
    before = snapshot(tmp_path)
    with pytest.raises(InputError, match="Choose a new or empty folder"), OutputFolder(path):
        pass
    assert snapshot(tmp_path) == before


def test_a_file_managers_clutter_and_half_written_files_are_no_obstacle(tmp_path):
    (tmp_path / ".DS_Store").touch()
    (tmp_path / ".0a1b.mafsal-partial").write_bytes(b"half")
    with OutputFolder(tmp_path):
        assert not list(tmp_path.glob("*partial"))


def test_a_full_disk_stops_the_batch_and_loses_nothing_saved(tmp_path, original, monkeypatch):
    size = (original / "runs" / f"{JOBS[0].key}.h5").stat().st_size
    with monkeypatch.context() as patch:
        fill_disk_after(patch, int(2.5 * size))
        with pytest.raises(InputError, match="the disk is full"):
            run_and_write(JOBS, tmp_path, workers=1)
    assert {path.name for path in (tmp_path / "runs").iterdir()} == {f"{job.key}.h5" for job in JOBS[:2]}
    assert run_and_write(JOBS, tmp_path, workers=1).reused == 2
    assert numbers(tmp_path) == numbers(original)


def test_logs_have_readable_distinct_and_portable_names(tmp_path):
    names = ["../a/b: c?", "a_b_c", "A_B_C", "ş" * 400]
    folder = OutputFolder(tmp_path)
    paths = [folder.log_path(dataclasses.replace(JOBS[0], name=name)) for name in names]
    assert {path.parent for path in paths} == {folder.logs}
    assert len({path.name.lower() for path in paths}) == 4
    assert paths[0].name.startswith("a_b_c-") and len(paths[3].name.encode()) < 120
