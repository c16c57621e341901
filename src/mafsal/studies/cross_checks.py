"""OpenSees's repeats of the runs that govern, where the fast solver has made them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from mafsal.assessment.cross_checks import CROSS_CHECK
from mafsal.assessment.tbdy2018.capacities import Capacities
from mafsal.assessment.tbdy2018.time_history import run_level
from mafsal.batch import Job, OutputFolder, fingerprint
from mafsal.store.entry import Entry
from mafsal.studies.planning import FAST_SHARE, asks_for_fast


def cross_checks(jobs: Sequence[Job], folder: OutputFolder, count: int) -> list[Job]:
    """For each building and kind of analysis, repeats of the `count` fast runs that govern."""
    repeats = []
    for own in _sets([job for job in jobs if count and asks_for_fast(job) and folder.has(job.key)]):
        capacities, demands = Capacities(own[0].arguments[0].building), {}
        for job in own:
            if (run := folder.load(job)) and run.attrs.get("engine") == "fast":
                demands[job] = _demand(capacities, run)
        repeats += [
            _in_opensees(job) for job in sorted(demands, key=demands.__getitem__, reverse=True)[:count]
        ]
    return repeats


def coming_cross_checks(
    jobs: Sequence[Job], folder: OutputFolder, count: int
) -> list[tuple[str, float, bool]]:
    """For a dry run: each repeat's name, its estimated seconds, and whether it is done."""
    rows = []
    for own in _sets([job for job in jobs if asks_for_fast(job)]):
        if all(folder.has(job.key) for job in own):
            rows += [(job.name, job.cost, folder.has(job.key)) for job in cross_checks(own, folder, count)]
        else:
            # Which runs govern is not yet known.
            name = f"{own[0].attrs['building']} {own[0].attrs['analysis']} {CROSS_CHECK}"
            rows += [(name, fmean(job.cost for job in own) / FAST_SHARE, False)] * min(count, len(own))
    return rows


def _sets(jobs: Sequence[Job]) -> list[list[Job]]:
    sets = defaultdict(list)
    for job in jobs:
        sets[job.attrs["building"], job.attrs["analysis"]].append(job)
    return list(sets.values())


def _demand(capacities: Capacities, run: Entry) -> tuple[bool, float]:
    """A collapse governs a set of time histories. On the way up in intensity, the last runs before it do."""
    stands = run.attrs["status"] == "ok"
    return stands != (run.attrs["analysis"] == "time_history"), run_level(capacities, run).ratios["GÖ"]


def _in_opensees(job: Job) -> Job:
    """The same model under the same ground accelerations, and so at the same step."""
    model, shaking, solver, collapse_drift_ratio, _ = job.arguments
    return replace(
        job,
        name=f"{job.name} {CROSS_CHECK}",
        key=fingerprint(job.key, CROSS_CHECK),
        arguments=(
            model,
            shaking,
            solver.model_copy(update={"engine": "opensees"}),
            collapse_drift_ratio,
            False,
        ),
        attrs={"building": job.attrs["building"], "analysis": CROSS_CHECK, "repeats": job.name},
        cost=job.cost / FAST_SHARE,
    )
