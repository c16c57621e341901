"""A digest of the source code that a run can execute, so that no run is reused after that code has changed.

The files are found by following the import statements, those inside functions too. No list of files is kept,
so a module that is moved, renamed or added cannot be left out.
"""

from __future__ import annotations

import ast
import inspect
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from mafsal.batch.keys import fingerprint
from mafsal.common.engine_build import engine_version
from mafsal.common.errors import MafsalError
from mafsal.common.version import __version__

PACKAGE = Path(__file__).parents[1]


@cache
def code_key(*functions: Callable[..., Any]) -> str:
    """A digest of the functions' modules, of all that they import from Mafsal, and of the versions."""
    files = source_files(*(Path(inspect.getfile(function)) for function in functions))
    texts = sorted(file.read_text(encoding="utf-8") for file in files)
    names = [function.__qualname__ for function in functions]
    return fingerprint(__version__, engine_version(), names, texts)


@cache
def package_key() -> str:
    """A digest of all of Mafsal's source, for work that is cheap enough to do again after any change."""
    files = sorted(file for pattern in ("*.py", "*.jinja") for file in PACKAGE.rglob(pattern))
    return fingerprint([file.read_bytes() for file in files])


def source_files(*first: Path) -> set[Path]:
    """These files, and every file of Mafsal that they import, directly or through others."""
    found: set[Path] = set()
    waiting = list(first)
    while waiting:
        file = waiting.pop()
        if file not in found:
            found.add(file)
            waiting += _imported_files(file)
    return found


@cache
def _imported_files(file: Path) -> list[Path]:
    """The files that Python runs for this file's imports: each module, and the packages that hold it."""
    files = []
    for module, names in _imports(file):
        package, *steps = module.split(".")
        if package != PACKAGE.name:
            continue
        # The package's own names are loaded on demand, by no import statement that could be followed.
        if not steps or not _file_of(steps):
            raise MafsalError(
                f"{file} imports {module}, whose source cannot be traced, so saved runs cannot be told from "
                "stale ones. Import from the module that defines the name, or install Mafsal again."
            )
        modules = [steps[:count] for count in range(len(steps) + 1)] + [[*steps, name] for name in names]
        files += [path for path in map(_file_of, modules) if path]
    return files


def _imports(file: Path) -> Iterator[tuple[str, list[str]]]:
    """Each imported module, with the names taken from it. Ruff allows no relative import in the source."""
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((alias.name, []) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module or "", [alias.name for alias in node.names]


def _file_of(steps: list[str]) -> Path | None:
    """The file of a module or package, from the parts of its name after "mafsal"."""
    path = PACKAGE.joinpath(*steps)
    return next((file for file in (path / "__init__.py", path.with_suffix(".py")) if file.is_file()), None)
