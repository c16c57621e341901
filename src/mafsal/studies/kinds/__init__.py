"""The kinds of analysis that a study file can ask for: each module here defines one, as `KIND`."""

from __future__ import annotations

import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

from mafsal.common.documents import Document

if TYPE_CHECKING:
    from mafsal.batch import Job
    from mafsal.studies.planning import Planner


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


@cache
def all_kinds() -> dict[str, Kind]:
    modules = (
        importlib.import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__)
    )
    return {module.KIND.name: module.KIND for module in modules}
