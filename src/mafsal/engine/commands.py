"""A model as a list of OpenSees commands, which is either executed or written out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable
from functools import cache
from typing import Any

import numpy as np

from mafsal.common.engine_build import failed_to_load, require_engine
from mafsal.engine.session import load_opensees

Command = tuple[Any, ...]
COMMENT = "#"
NEVER = 1e9  # for a limit of a material that is not to be reached


class Commands:
    """Collects commands and hands out their tags."""

    def __init__(self) -> None:
        self.items: list[Command] = []
        self._counts: Counter[str] = Counter()
        self._defined: dict[Command, int] = {}
        self._made: dict[Hashable, int] = {}

    def add(self, name: str, *arguments: Any) -> None:
        self.items.append(
            (name, *(item.item() if isinstance(item, np.generic) else item for item in arguments))
        )

    def comment(self, text: str) -> None:
        self.add(COMMENT, text)

    def tag(self, name: str) -> int:
        self._counts[name] += 1
        return self._counts[name]

    def define(self, name: str, kind: str, *arguments: Any) -> int:
        """The tag of a material, section, transformation or integration; equal ones are defined once."""
        key = (name, kind, *arguments)
        if key not in self._defined:
            self._defined[key] = self.tag(name)
            self.add(name, kind, self._defined[key], *arguments)
        return self._defined[key]

    def once(self, key: Hashable, define: Callable[[], int]) -> int:
        """The tag that `define` gives. It is called only the first time, for what takes long to work out."""
        if key not in self._made:
            self._made[key] = define()
        return self._made[key]

    def fibre_section(self, torsion: float, fibres: list[tuple[float, float, float, int]]) -> int:
        """The tag of a section of fibres, each (y, z, area, material)."""
        key = ("section", torsion, *fibres)
        if key not in self._defined:
            self._defined[key] = self.tag("section")
            self.add("section", "Fiber", self._defined[key], "-GJ", torsion, "-noCentroid")
            for fibre in fibres:
                self.add("fiber", *fibre)
        return self._defined[key]


@cache
def _loaded_opensees() -> Any:
    require_engine()
    try:
        return load_opensees()
    except (ImportError, RuntimeError) as error:
        raise failed_to_load(error) from error


def execute(commands: list[Command]) -> Any:
    """Run the commands, and return the OpenSeesPy module."""
    ops = _loaded_opensees()
    for name, *arguments in commands:
        if name != COMMENT:
            getattr(ops, name)(*arguments)
    return ops
