"""The version of the results format, the way up from older ones, and the versions of the libraries."""

from __future__ import annotations

import platform
from collections.abc import Callable
from importlib import metadata

import h5py

from mafsal.common.engine_build import NOT_INSTALLED, engine_version
from mafsal.common.version import __version__
from mafsal.store.entry import Entry

FORMAT = "mafsal-results"
FORMAT_VERSION = 1

# A change of format raises FORMAT_VERSION from n and adds MIGRATIONS[n]: a function that takes the name of a
# part ("study", "buildings", "suites", "records", "runs", or "index" with the table "runs") and one of its
# entries as version n had it, and returns the entry as version n + 1 has it. Files are never rewritten.
MIGRATIONS: dict[int, Callable[[str, Entry], Entry]] = {}

_LIBRARIES = ("numba", "numpy", "scipy", "pandas", "h5py")


def migrate(part: str, entry: Entry, version: int) -> Entry:
    """An entry read from a file of format `version`, as today's format has it."""
    for step in range(version, FORMAT_VERSION):
        entry = MIGRATIONS[step](part, entry)
    return entry


def library_versions() -> dict[str, str]:
    """The versions of Mafsal and of what it computes with, found without importing OpenSeesPy.

    Under "openseespy" stands the version of the engine itself, which may be later than its wrapper's.
    """
    versions = {"mafsal": __version__, "python": platform.python_version(), "openseespy": engine_version()}
    for library in _LIBRARIES:
        try:
            versions[library] = metadata.version(library)
        except metadata.PackageNotFoundError:
            versions[library] = NOT_INSTALLED
    return versions | {"hdf5": h5py.version.hdf5_version}
