"""A real scheduler and real workers, all on the loopback address."""

import json
import socket
import subprocess
import sys
from contextlib import suppress

import batch_samples as samples
import psutil
import pytest
from batch_samples import is_gone, job, numbers, run_and_write, sample_jobs, wait_until, waiting_at

from mafsal.batch import cluster
from mafsal.common.errors import InputError

distributed = pytest.importorskip("distributed", reason="needs the cluster extra")

# The `dask` command, in a process that cannot reach or listen on any other address.
DASK = """
import sys
def loopback_only(event, arguments):
    if event in ("socket.connect", "socket.bind") and arguments[1][0] != "127.0.0.1":
        raise RuntimeError(f"{event} {arguments[1]}")
sys.addaudithook(loopback_only)
from dask.__main__ import main
main()
"""
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start_scheduler(self):
        file = self.folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", str(file))

        def address():
            assert self.scheduler.poll() is None, (self.folder / "0.log").read_text(encoding="utf-8")
            with suppress(OSError, ValueError):
                return json.loads(file.read_text(encoding="utf-8"))["address"]

        self.address = wait_until(address)

    def add_worker(self, threads=1):
        options = ("--no-nanny", "--nthreads", str(threads), "--local-directory", str(self.folder))
        return self._start("worker", self.address, *options)

    def _start(self, *arguments):
        with (self.folder / f"{len(self.processes)}.log").open("wb") as log:
            command = [sys.executable, "-c", DASK, *arguments, *LOOPBACK]
            options = {"stdout": log, "stderr": subprocess.STDOUT, "env": samples.python_environment()}
            self.processes.append(psutil.Popen(command, cwd=self.folder, **options))
        return self.processes[-1]


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    started = Cluster(tmp_path_factory.mktemp("dask"))
    try:
        started.start_scheduler()
        started.add_worker(threads=2)
        yield started
    finally:
        for process in started.processes:
            if process.poll() is None:
                process.kill()
                process.wait()


@pytest.fixture
def dask(running, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_LIMIT_S", samples.PATIENCE_S)
    return running


def test_losing_a_worker_still_gives_the_local_numbers(dask, tmp_path):
    doomed, family = dask.add_worker(), []

    def lose_one_in_mid_run(progress):
        assert progress.elapsed_s < samples.PATIENCE_S
        if not family and len(waiting_at(tmp_path)) == 3:
            family.extend(doomed.children(recursive=True))
            assert {process.pid for process in family} & set(waiting_at(tmp_path))
            doomed.kill()
            (tmp_path / "open").touch()

    jobs = sample_jobs(gate=tmp_path, held=range(6))
    summary = run_and_write(jobs, tmp_path / "far", scheduler=dask.address, progress=lose_one_in_mid_run)
    run_and_write(sample_jobs(), tmp_path / "near", workers=1)
    assert summary.counts == {"ok": 6}
    assert numbers(tmp_path / "far") == numbers(tmp_path / "near")
    wait_until(lambda: all(map(is_gone, family)))
    assert not dask.processes[1].children()


def test_a_crash_fails_its_own_run_and_its_log_comes_home(dask, tmp_path):
    jobs = [job(samples.segfaults, cost=99), *sample_jobs(2)]
    summary = run_and_write(jobs, tmp_path, scheduler=dask.address.removeprefix("tcp://"))
    assert summary.counts == {"ok": 2, "failed": 1}
    assert "last words" in summary.failures[0].log.read_text(encoding="utf-8")
    assert dask.processes[1].poll() is None


def test_ctrl_c_ends_the_runs_on_the_cluster(dask, tmp_path):
    stuck = []

    def interrupt(progress):
        assert progress.elapsed_s < samples.PATIENCE_S
        stuck.extend(map(psutil.Process, waiting_at(tmp_path)))
        if stuck:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        jobs = [job(samples.hangs_in_c, str(tmp_path))]
        run_and_write(jobs, tmp_path / "out", scheduler=dask.address, progress=interrupt)
    wait_until(lambda: is_gone(stuck[0]))


@pytest.mark.parametrize("joins_later", [False, True])
@pytest.mark.parametrize("package", ["Mafsal", "OpenSeesPy"])
def test_another_version_on_a_worker_is_refused(dask, tmp_path, monkeypatch, package, joins_later):
    ours = cluster._versions() | {package.lower(): "99.0"}
    monkeypatch.setattr(cluster, "_versions", lambda: ours)
    if joins_later:
        monkeypatch.setattr(cluster, "_check_installed", lambda *_: None)
    with pytest.raises(InputError, match=rf"{package} is .* on the Dask worker .* but 99\.0 here"):
        run_and_write(sample_jobs(1), tmp_path, scheduler=dask.address)


def test_an_unreachable_scheduler_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_LIMIT_S", 0.5)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match=f'No Dask scheduler answers at "{address}"'):
            run_and_write(sample_jobs(1), tmp_path, scheduler=address)


@pytest.mark.parametrize("address", ["", "127.0.0.1", "tcp://127.0.0.1:port"])
def test_a_malformed_address_is_refused(tmp_path, address):
    with pytest.raises(InputError, match="not the address of a scheduler"):
        run_and_write(sample_jobs(1), tmp_path, scheduler=address)


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"mafsal\[cluster\]"):
        run_and_write(sample_jobs(1), tmp_path, scheduler="")


def test_with_no_workers_it_waits_and_a_lost_scheduler_ends_the_batch(tmp_path):
    empty = Cluster(tmp_path)

    def lose_the_scheduler(progress):
        assert (progress.workers, progress.remaining_s) == (0, None)
        assert progress.elapsed_s < samples.PATIENCE_S
        if empty.scheduler.poll() is None:
            empty.scheduler.kill()
            empty.scheduler.wait()

    try:
        empty.start_scheduler()
        with pytest.raises(InputError, match="was lost"):
            run_and_write(
                sample_jobs(), tmp_path / "out", scheduler=empty.address, progress=lose_the_scheduler
            )
    finally:
        if not is_gone(empty.scheduler):
            empty.scheduler.kill()
