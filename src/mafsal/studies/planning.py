"""Turning a study into jobs, each keyed by everything that affects its result."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mafsal.analyses.eccentricity import nonlinear_model
from mafsal.analyses.solver import Solver
from mafsal.analyses.suites import scale_for_buildings
from mafsal.batch import Job, OutputFolder, code_key, fingerprint
from mafsal.common.documents import Document
from mafsal.common.errors import InputError
from mafsal.common.notices import notice, sentence
from mafsal.common.text import locate
from mafsal.engine.nonlinear import NonlinearModel
from mafsal.models.building import Building
from mafsal.models.reader import make_building
from mafsal.models.targets import plain_name
from mafsal.records.scaling import ScaledSuite, narrowed, without_matching
from mafsal.records.suite import Suite, read_suite
from mafsal.store.entry import Entry
from mafsal.studies.case import Case
from mafsal.studies.earthquakes import by_earthquake
from mafsal.studies.study import Study

# Rough seconds for one step of one member, which order the runs and estimate the time left.
_STEP_COST_S = {"beam": 3e-5, "column": 1e-4, "wall": 5e-4, "basement_wall": 3e-5}
FAST_SHARE = 0.04  # the fast solver's time for a step, over that of OpenSees
_SLOWEST_RUN_FACTOR = 100
_LEAST_TIME_LIMIT_S = 600.0


class Planner:
    """What a kind of analysis needs to plan its jobs. It gathers the files and suites that they use."""

    def __init__(self, study: Study, cases: Sequence[Case], record_folders: Sequence[Path]) -> None:
        self.study, self.cases = study, cases
        # How many runs are checked changes no run, and so stays out of their keys.
        self.solver = study.document.solver.model_copy(update={"cross_check": 0})
        self.record_folders = record_folders
        self.files: list[Path] = list(study.files)
        self.suites: dict[str, ScaledSuite] = {}
        self.folder: OutputFolder | None = None
        self._suite_names: dict[tuple[Path, str, tuple[str, ...]], str] = {}
        self._read: dict[Path, Suite] = {}
        self._by_earthquake: dict[Building, list[Case]] = {}
        self._models: dict[Building, tuple[NonlinearModel, str]] = {}

    def assessed(self, cases: Iterable[Case] | None = None) -> list[Case]:
        """The cases of a kind that gives a verdict: each under every earthquake that table 3.4 asks for."""
        listed = []
        for case in self.cases if cases is None else cases:
            if case.building not in self._by_earthquake:
                self._by_earthquake[case.building] = by_earthquake(case)
            listed += self._by_earthquake[case.building]
        return listed

    @property
    def planned_cases(self) -> list[Case]:
        """The cases, each followed by those that `assessed` has made of it."""
        return [
            each
            for case in self.cases
            for each in (
                case,
                *(own for own in self._by_earthquake.get(case.building, ()) if own is not case),
            )
        ]

    def file(self, name: str, place: str) -> Path:
        """A file that the study file names. It will be kept with the results."""
        try:
            self.files.append(locate(name, self.study.path))
        except InputError as error:
            raise error.at(self.study.path, place) from None
        return self.files[-1]

    def suite(
        self, case: Case, default: str | None, place: str, *, as_recorded: bool = False
    ) -> tuple[str, ScaledSuite]:
        """A building's suite and its name in the results. It is scaled once for all with it and one site.

        With `as_recorded`, a suite that asks for matching is scaled instead.
        """

        def file_of(other: Case) -> Path | None:
            return other.suite or (self.file(default, place) if default else None)

        path = file_of(case)
        if path is None:
            cure = 'Name a suite file, as suite = "../records/far-field-11.toml".'
            raise InputError(f"{case.building.name} has no ground motions.", self.study.path, place, cure)
        site = case.building.site and case.building.site[:2]
        sharing = [
            other.building
            for other in (self.assessed(self.study.cases) if case.earthquake else self.study.cases)
            if (other.building.site and other.building.site[:2]) == site and _same(file_of(other), path)
        ]
        if path.resolve() not in self._read:
            self._read[path.resolve()] = read_suite(path, self.record_folders)
        suite = self._read[path.resolve()]
        if case.earthquake and (suite.target is not None or suite.document.method == "given"):
            raise InputError(
                f"{plain_name(case.building.name)} is run under several earthquakes, and this suite "
                "has a fixed target or fixed factors.",
                path,
                cure="Remove them, so that it is scaled to each level; or choose one by site.earthquake.",
            )
        if as_recorded and suite.document.method == "match":
            cause = f"[{place.partition('.')[0]}] takes these records as they were recorded, since matched "
            notice(sentence(f"{cause}ones understate the scatter.", path))
            suite = replace(without_matching(suite), name=f"{suite.name}, not matched")
        shared = self._scaled(suite, sharing)
        if suite.document.scaling.per_building and sharing != [case.building]:
            own = replace(narrowed(suite, self.suites[shared]), name=f"{suite.name} ({case.building.name})")
            shared = self._scaled(own, [case.building])
        return shared, self.suites[shared]

    def _scaled(self, suite: Suite, buildings: Sequence[Building]) -> str:
        """The name under which `suites` has this suite, scaled for these buildings."""
        key = (suite.files[0].resolve(), suite.name, tuple(building.name for building in buildings))
        if key not in self._suite_names:
            name = suite.name if suite.name not in self.suites else f"{suite.name} ({buildings[0].name})"
            self.files += suite.files
            self._suite_names[key], self.suites[name] = name, scale_for_buildings(suite, buildings)
        return self._suite_names[key]

    def result(self, job: Job) -> Entry | None:
        """The saved result of a job, for an adaptive kind; None until it has run."""
        return self.folder.load(job) if self.folder and self.folder.has(job.key) else None

    def job(
        self,
        kind: str,
        case: Case | None,
        function: Callable[..., Entry],
        arguments: tuple[Any, ...],
        labels: Mapping[str, Any] | None = None,
        cost: float = 1.0,
    ) -> Job:
        """The job `function(*arguments)`. `labels` tell it from the case's other jobs, and are stored.

        Arguments are buildings or what `fingerprint` takes. A job without a case needs a `building` label.
        """
        inputs = [
            argument.to_data() if isinstance(argument, Building) else argument for argument in arguments
        ]
        # A building enters as its file's contents, so the code that frames it is part of the key too.
        key = fingerprint(code_key(function, make_building), inputs)
        return _job(kind, case, function, arguments, labels or {}, key, cost)

    def nonlinear_job(
        self,
        kind: str,
        case: Case,
        function: Callable[..., Entry],
        arguments: tuple[Any, ...],
        steps: int,
        labels: Mapping[str, Any],
    ) -> Job:
        """The job `function(model, *arguments)`. The model is built once for a building."""
        building = case.building
        if building not in self._models:
            model = nonlinear_model(building)
            self._models[building] = model, fingerprint(model.contents())
        model, model_key = self._models[building]
        key = fingerprint(code_key(function), model_key, arguments)
        cost = steps * sum(_STEP_COST_S[member.kind] for member in building.members)
        job = _job(kind, case, function, (model, *arguments), labels, key, cost)
        # A fast run keeps OpenSees's time limit, since it may be handed to OpenSees.
        return replace(job, cost=FAST_SHARE * cost) if asks_for_fast(job) else job


@dataclass(frozen=True)
class Kind:
    """`name` is the study file's table and the runs' `analysis`; `settings` is that table's schema.

    `plan` checks the input and returns all the kind's jobs so far. An `adaptive` kind is planned again after
    each round of runs, and can look at their results, until it adds no job.
    """

    name: str
    settings: type[Document]
    plan: Callable[[Planner, Any], list[Job]]
    adaptive: bool = False


def asks_for_fast(job: Job) -> bool:
    return any(isinstance(argument, Solver) and argument.engine == "fast" for argument in job.arguments)


def _same(first: Path | None, second: Path) -> bool:
    return first is not None and first.resolve() == second.resolve()


def _job(
    kind: str,
    case: Case | None,
    function: Callable[..., Entry],
    arguments: tuple[Any, ...],
    labels: Mapping[str, Any],
    key: str,
    cost: float,
) -> Job:
    attrs = {"building": case.building.name if case else "", "analysis": kind, **labels}
    limit = max(_SLOWEST_RUN_FACTOR * cost, _LEAST_TIME_LIMIT_S)
    return Job(" ".join(_words(attrs)), key, function, arguments, attrs, cost, limit)


def _words(attrs: Mapping[str, Any]) -> Iterable[str]:
    for name, value in attrs.items():
        # The suite fixes a time history's scale, so neither is needed to tell its runs apart.
        if name != "suite" and (name != "scale" or attrs["analysis"] != "time_history"):
            yield (f"{value:g}" if isinstance(value, float) else str(value)) + (
                "°" if name == "angle_deg" else ""
            )
