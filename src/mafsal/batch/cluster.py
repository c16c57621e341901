"""Running a batch on a Dask cluster.

Tasks and outcomes travel over Dask's connections, so no disk is shared. A Dask worker's threads only
supervise: each run has a worker process of its own, just as on one machine.
"""

from __future__ import annotations

import functools
import pickle
import queue
import secrets
import socket
import threading
import time
from contextlib import suppress
from importlib import metadata
from typing import Any

from mafsal.batch.batch import Batch
from mafsal.batch.job import Outcome, Task, failed
from mafsal.batch.worker import Worker
from mafsal.common.engine_build import ENGINE_PACKAGES, NOT_INSTALLED
from mafsal.common.errors import InputError
from mafsal.store.versions import library_versions

CONNECT_LIMIT_S = 20.0
_REPORT_EVERY_S = 0.25
_COUNT_WORKERS_EVERY_S = 2.0
_MUST_MATCH = {"mafsal": "Mafsal", "openseespy": "OpenSeesPy"}
_SAME_EVERYWHERE = "Install the same versions on every machine, and restart the cluster."

# On a Dask worker: the processes that are between two runs, by batch.
_idle: dict[str, list[Worker]] = {}
_idle_lock = threading.Lock()


def run_on_cluster(batch: Batch, address: str) -> None:
    """Keep every thread of the cluster busy until the batch is done. With no workers, wait for some."""
    token = secrets.token_hex(8)
    client = _connect(address)
    try:
        _check_installed(client, address)
        _feed(batch, client, token, address)
        with suppress(OSError):
            client.run(_dismiss, token, on_error="ignore")
    except OSError as error:
        raise _lost(address) from error
    finally:
        # The scheduler cancels what a client leaves behind.
        with suppress(OSError):
            client.close(timeout=5)


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        cure = 'Install Mafsal with its extra: "mafsal[cluster]".'
        raise InputError("Running on a scheduler needs Dask distributed.", cure=cure) from None
    cure = "Give the address that `dask scheduler` printed, such as tcp://HOST:8786, and check that it runs."
    try:
        is_address = all(distributed.comm.get_address_host_port(address))
    except ValueError:
        is_address = False
    if not is_address:
        raise InputError(f'"{address}" is not the address of a scheduler.', cure=cure)
    try:
        return distributed.Client(address, timeout=CONNECT_LIMIT_S, set_as_default=False, name="mafsal")
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        raise InputError(f'No Dask scheduler answers at "{address}".', cure=cure) from error


def _check_installed(client: Any, address: str) -> None:
    """Compare versions before any work is sent, asking with a function that needs no Mafsal to load."""
    for name, title in _MUST_MATCH.items():
        # Each system has its own package of the engine, so a worker is asked for all of them.
        packages = list(ENGINE_PACKAGES.values()) if name == "openseespy" else [name]
        for worker, version in _worker_versions(client, packages).items():
            _compare(title, version, _versions()[name], f"the Dask worker {worker}")
    try:
        client.run_on_scheduler(metadata.version, "mafsal")
    except ImportError:
        cause = f"Mafsal is not installed on the Dask scheduler at {address}."
        raise InputError(cause, cure=_SAME_EVERYWHERE) from None


def _worker_versions(client: Any, packages: list[str]) -> dict[str, str]:
    """The version of whichever of the packages each worker has. A worker that was lost is left out."""
    found: dict[str, str] = {}
    for package in packages:
        for worker, answer in client.run(metadata.version, package, on_error="return").items():
            if isinstance(answer, str):
                found[worker] = answer
            elif not isinstance(answer, OSError):
                found.setdefault(worker, NOT_INSTALLED)
    return found


def _compare(title: str, found: str, wanted: str, where: str) -> None:
    if found != wanted:
        raise InputError(f"{title} is {found} on {where} but {wanted} here.", cure=_SAME_EVERYWHERE)


@functools.cache
def _versions() -> dict[str, str]:
    return library_versions()


def _feed(batch: Batch, client: Any, token: str, address: str) -> None:
    import distributed

    sent: dict[Any, Task] = {}
    ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threads, counted_at = 0, -float("inf")
    while batch.waiting or sent:
        if client.status != "running":
            raise _lost(address)
        if time.monotonic() > counted_at + _COUNT_WORKERS_EVERY_S:
            threads, counted_at = sum(client.nthreads().values()), time.monotonic()
        # A few more than can run, so that no thread waits for the network.
        while len(sent) <= threads + threads // 4 and (task := batch.take()):
            # Pickled here, because Dask looks inside dataclasses, and may take text in them for task keys.
            future = client.submit(
                _run_remotely,
                pickle.dumps(task, protocol=5),
                token,
                _versions(),
                key=f"mafsal-{token}{task.key}",
                priority=batch.waiting,
            )
            sent[future] = task
            future.add_done_callback(ended.put)
        batch.report(threads)
        try:
            future = ended.get(timeout=_REPORT_EVERY_S)
        except queue.Empty:
            continue
        if future.status in ("pending", "lost"):
            # Its worker went before the outcome was fetched, and Dask is running it again.
            future.add_done_callback(ended.put)
            continue
        task = sent.pop(future)
        if future.cancelled():
            raise _lost(address)
        try:
            outcome = future.result()
        except distributed.KilledWorker:
            outcome = failed(task, "Every Dask worker that took this run was lost.", 0.0)
        except ImportError as error:
            raise InputError(f"A Dask worker cannot load Mafsal: {error}.", cure=_SAME_EVERYWHERE) from error
        batch.finish(task, outcome)
        future.release()
    batch.report(threads)


def _lost(address: str) -> InputError:
    cure = "Start it again and run again; the runs saved so far are kept."
    return InputError(f'The Dask scheduler at "{address}" was lost.', cure=cure)


def _run_remotely(pickled_task: bytes, token: str, versions: dict[str, str]) -> Outcome:
    """On a Dask worker: supervise one run."""
    import distributed

    # Workers may join at any time, so the first check does not see them all.
    for package, title in _MUST_MATCH.items():
        _compare(title, _versions()[package], versions[package], f"the Dask worker on {socket.gethostname()}")
    task = pickle.loads(pickled_task)
    host = distributed.get_worker()
    key = host.get_current_task()

    def is_cancelled() -> bool:
        # Dask cannot stop a thread; it marks the task, also when the client has been killed.
        state = host.state.tasks.get(key)
        return state is None or state.state == "cancelled"

    with _idle_lock:
        # An earlier batch's processes may hold code that has changed since.
        stale = [other for other in _idle if other != token]
        worker = _idle[token].pop() if _idle.get(token) else Worker()
    for other in stale:
        _dismiss(other)
    outcome = worker.run(task, is_cancelled)
    with _idle_lock:
        _idle.setdefault(token, []).append(worker)
    return outcome


def _dismiss(token: str) -> None:
    """On a Dask worker: end the idle processes of a batch."""
    with _idle_lock:
        workers = _idle.pop(token, [])
    for worker in workers:
        worker.close()
