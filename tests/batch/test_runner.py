import dataclasses
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import batch_samples as samples
import psutil
import pytest
from batch_samples import (
    PATIENCE_S,
    is_gone,
    job,
    numbers,
    run_and_write,
    sample_jobs,
    wait_until,
    waiting_at,
)

from mafsal.batch import Job, OutputFolder, run_batch, worker
from mafsal.batch.job import Task, failed, finished
from mafsal.batch.tally import Tally
from mafsal.common.errors import InputError
from mafsal.store.entry import Entry
from mafsal.store.results import open_results
from mafsal.store.run_file import unpack_run


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    path = tmp_path_factory.mktemp("undisturbed")
    run_and_write(sample_jobs()[::-1], path, workers=1)
    return path


def runs_of(path):
    with open_results(path) as results:
        return results.runs.set_index("run")


def test_runs_go_longest_first_to_one_other_process(undisturbed):
    runs = runs_of(undisturbed)
    assert list(runs.sort_values("at")["record"]) == [f"R{number}" for number in range(6)]
    assert runs["pid"].nunique() == 1 and os.getpid() not in set(runs["pid"])
    assert list(runs["key"]) == [job.key for job in sample_jobs()[::-1]]
    assert (runs["seconds"] > 0).all()


def test_two_workers_run_at_once_and_give_the_numbers_of_one(tmp_path, undisturbed):
    seen = []

    def open_when_both_wait(progress):
        seen.append(progress)
        if len(waiting_at(tmp_path)) == 2:
            (tmp_path / "open").touch()

    jobs = sample_jobs(gate=tmp_path, held=(0, 1))[::-1]
    run_and_write(jobs, tmp_path / "out", workers=2, progress=open_when_both_wait)
    assert numbers(tmp_path / "out") == numbers(undisturbed)
    assert (seen[0].done, seen[0].fraction) == (0, 0)
    assert (seen[-1].done, seen[-1].total, seen[-1].fraction, seen[-1].remaining_s) == (6, 6, 1, 0)


def test_a_killed_worker_fails_its_own_run_which_is_done_next_time(tmp_path, undisturbed):
    jobs, out = sample_jobs(gate=tmp_path, held=(2,))[::-1], tmp_path / "out"
    # From a thread other than the main one, as an application would.
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(run_and_write, jobs, out, workers=1)
        psutil.Process(wait_until(lambda: waiting_at(tmp_path))[0]).kill()
        summary = running.result()
    assert summary.counts == {"ok": 5, "failed": 1}
    assert list(runs_of(out).query("status == 'failed'")["record"]) == ["R2"]
    (tmp_path / "open").touch()
    assert run_and_write(jobs, out).reused == 5
    assert numbers(out) == numbers(undisturbed)
    assert not summary.failures[0].log.exists()


def test_a_long_report_of_a_crash_leaves_the_last_words_in_the_tail_and_the_log_whole():
    c_stack = '  Binary file "libc.so.6", at +0x3c050 [0x7f4e3110b050]\n' * 60
    log = f"last words\nFatal Python error: Aborted\n{c_stack}Extension modules: {'numpy, ' * 400}\n"
    outcome = failed(Task.of(job(samples.segfaults), None), "It crashed.", 0.0, log)
    assert unpack_run(outcome.content).attrs["log_tail"] == "last words\nFatal Python error: Aborted\n"
    assert outcome.log == log


def test_every_kind_of_failure_fails_its_own_run_alone_and_keeps_its_log(tmp_path):
    causes = {
        job(samples.raises): "ArithmeticError: singular matrix",
        job(samples.segfaults): "crashed" if os.name == "posix" else "",
        job(samples.exits_from_c): "exit code 0",
        job(samples.hangs_in_c, timeout_s=2): "time limit of 2 s",
        job(samples.leaks, 400, PATIENCE_S, cost=9): "memory limit of 350 MB",
    }
    jobs = [*causes, job(samples.ends_as, "collapsed", cost=0)]
    summary = run_and_write(jobs, tmp_path, workers=1, memory_limit_mb=350)
    assert summary.counts == {"failed": 5, "collapsed": 1}
    assert len(summary.failures) == 5
    with OutputFolder(tmp_path) as folder:
        for failing, cause in causes.items():
            attrs = folder.load(failing).attrs
            assert attrs["status"] == "failed" and cause in attrs["message"]
            assert "last words" in attrs["log_tail"]
            assert folder.log_path(failing).read_text(encoding="utf-8").count("last words") == 1
            assert not folder.has(failing.key)


@pytest.mark.parametrize("result", [None, Entry(), Entry({"status": "fine"})])
def test_a_function_must_return_an_entry_with_a_known_status(result):
    with pytest.raises((TypeError, ValueError), match="The job's"):
        finished(Task.of(job(samples.talks), None), result, 1.0)


def test_logs_directories_statuses_and_equal_keys(tmp_path, capfd):
    quiet = job(samples.ends_as, "not_converged", attrs={"building": "A"})
    twin = dataclasses.replace(quiet, name="twin", attrs={"building": "B"})
    talks, floods = job(samples.talks, cost=2), job(samples.floods, cost=3)
    jobs = [
        quiet,
        twin,
        talks,
        floods,
        job(samples.looks_around, name="1"),
        job(samples.looks_around, name="2"),
    ]
    with OutputFolder(tmp_path) as folder:
        assert run_batch(jobs, folder, workers=1).counts == {"ok": 4, "not_converged": 2}
        assert run_batch(jobs, folder).reused == 6
        runs = {name: entry.attrs for name, entry in folder.runs(jobs)}
    assert capfd.readouterr() == ("", "")
    assert set(folder.logs.iterdir()) == {folder.log_path(talks), folder.log_path(floods)}
    log = folder.log_path(talks).read_text(encoding="utf-8")
    assert log.startswith("from Python: kiriş\nfrom descriptor 2")
    assert os.name != "posix" or log.endswith("from C, with no line end")
    log = folder.log_path(floods).read_text(encoding="utf-8")
    assert log.startswith("first") and log.endswith("last\n") and len(log) < 1.1e6
    assert (runs["ends_as"]["building"], runs["twin"]["building"]) == ("A", "B")
    assert runs["ends_as"]["seconds"] == runs["twin"]["seconds"]
    for name in "12":
        assert (runs[name]["found"], runs[name]["threads"]) == (0, 1)
        assert not Path(runs[name]["cwd"]).parent.exists()


def test_workers_are_replaced_when_old_or_grown(tmp_path, monkeypatch):
    monkeypatch.setattr(worker, "RUNS_PER_PROCESS", 3)
    jobs = [job(samples.leaks, size, name=str(n)) for n, size in enumerate([0, 0, 0, 0, 130, 0])]
    run_and_write(jobs, tmp_path, workers=1)
    assert list(runs_of(tmp_path)["pid"].factorize()[0]) == [0, 0, 0, 1, 1, 2]


def test_memory_left_by_earlier_runs_does_not_fail_a_run(tmp_path):
    jobs = [job(samples.leaks, 200, seconds, name=str(seconds)) for seconds in (0, 1)]
    assert run_and_write(jobs, tmp_path, workers=1, memory_limit_mb=440).counts == {"ok": 2}


@pytest.mark.parametrize("how", ["kill", "interrupt"])
def test_a_stopped_batch_leaves_no_orphans_and_resumes_to_the_same_numbers(tmp_path, undisturbed, how):
    if how == "interrupt" and os.name != "posix":
        pytest.skip("sends Ctrl-C to a process group")
    out, script = tmp_path / "out", tmp_path / "script.py"
    # It has no `__main__` guard. Its fourth run holds the GIL and would not end for minutes.
    text = f"""
import signal
from batch_samples import *
signal.signal(signal.SIGINT, signal.default_int_handler)
stuck = job(hangs_in_c, {str(tmp_path)!r}, cost=3.5)
run_and_write([*sample_jobs(), stuck], {str(out)!r}, workers=1)
"""
    script.write_text(text, encoding="utf-8")
    options = {"env": samples.python_environment(), "stderr": subprocess.PIPE, "start_new_session": True}
    with psutil.Popen([sys.executable, script], **options) as parent:
        try:
            scratch = wait_until(
                lambda: "".join(p.read_text(encoding="utf-8") for p in tmp_path.glob("*.pid"))
            )
            family = parent.children(recursive=True)
            assert waiting_at(tmp_path)[0] in [process.pid for process in family]
            with pytest.raises(InputError, match="another Mafsal run"), OutputFolder(out):
                pass
            if how == "kill":
                parent.kill()
            else:
                os.killpg(parent.pid, signal.SIGINT)
            errors = parent.communicate(timeout=PATIENCE_S)[1]
        finally:
            if not is_gone(parent):
                parent.kill()
    assert errors.count(b"KeyboardInterrupt") == (how == "interrupt")
    wait_until(lambda: all(map(is_gone, family)))
    assert not Path(scratch).parent.exists()
    assert run_and_write(sample_jobs()[::-1], out, workers=1).reused == 3
    assert numbers(out) == numbers(undisturbed)


def test_time_left_follows_the_costs_at_the_measured_pace():
    jobs = [job(samples.talks, name=str(n), cost=cost) for n, cost in enumerate([1e6, 3e6, 2e6, 2e6])]
    tally = Tally(4)
    for waiting in jobs:
        tally.expect(waiting)
    assert tally.progress(2).remaining_s == 4e6
    tally.begin(jobs[0])
    tally.end(jobs[0], "ok", 2e6, 1, [])
    assert (tally.progress(2).remaining_s, tally.progress(2).fraction) == (7e6, 1 / 8)
    tally.begin(jobs[1])
    assert tally.progress(10).remaining_s == pytest.approx(6e6, rel=1e-3)
    assert tally.progress(0).remaining_s is None


def test_jobs_and_settings_that_cannot_work_are_refused_before_anything_runs(tmp_path):
    good = job(samples.talks)
    with pytest.raises(ValueError, match="top level of a module"):
        Job("a", good.key, lambda: None)
    for change in ({"key": "../x"}, {"cost": float("nan")}, {"timeout_s": 0}, {"attrs": {"status": "ok"}}):
        with pytest.raises(ValueError, match="job"):
            dataclasses.replace(good, **change)
    with OutputFolder(tmp_path) as folder:
        with pytest.raises(ValueError, match="2 jobs are named"):
            run_batch([good, good], folder)
        for setting in ({"workers": 0}, {"memory_limit_mb": -1}):
            with pytest.raises(InputError, match="Give"):
                run_batch([good], folder, **setting)
        assert run_batch([], folder).total == 0
