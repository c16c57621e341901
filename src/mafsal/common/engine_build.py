"""Which build of OpenSees is installed, and what to do where there is none.

The package `openseespy` is only a wrapper. The engine comes in a package for each system, whose version
may be later than the wrapper's. The markers in pyproject.toml install it only where it can be loaded.
"""

from __future__ import annotations

import platform
import sys
from importlib import metadata

from mafsal.common.errors import InputError

ENGINE_PACKAGES = {"linux": "openseespylinux", "win32": "openseespywin", "darwin": "openseespymac"}
NOT_INSTALLED = "not installed"

_WITH_PYTHON_312 = "uv tool install --force --python 3.12 SOURCE, where SOURCE is Mafsal's folder or git URL"


def engine_version() -> str:
    """The version of the engine itself, such as "3.8.0.0", found without loading it."""
    try:
        return metadata.version(ENGINE_PACKAGES[sys.platform])
    except (KeyError, metadata.PackageNotFoundError):
        return NOT_INSTALLED


def obstacle(system: str, machine: str, python: tuple[int, int]) -> tuple[str, str] | None:
    """Why OpenSeesPy has no build for this `sys.platform`, processor and Python, and the cure. Else None."""
    if system == "win32":
        if python == (3, 12):
            return None
        cause = f"On Windows, OpenSees runs only under Python 3.12, and this is {python[0]}.{python[1]}."
        return cause, f"Install Mafsal with that Python: {_WITH_PYTHON_312}."
    if (system, machine) in (("linux", "x86_64"), ("darwin", "arm64")):
        return None
    cause = f"OpenSeesPy has no build for this computer ({system}, {machine})."
    cure = (
        "Run the analyses on x86-64 Windows or Linux, or on a Mac with Apple silicon and a Python built "
        "for it. Results files can still be opened here."
    )
    return cause, cure


def require_engine() -> None:
    """Refuse, with the cure, if no analysis can run in this installation."""
    # Windows on ARM runs the x86-64 Python, so there the processor does not matter.
    machine = "" if sys.platform == "win32" else platform.machine()
    if found := obstacle(sys.platform, machine, sys.version_info[:2]):
        cause, cure = found
        raise InputError(cause, cure=cure)
    if engine_version() == NOT_INSTALLED:
        cause = f"OpenSees is not installed: the package {ENGINE_PACKAGES[sys.platform]} is missing."
        raise InputError(cause, cure=f"Install Mafsal again: {_WITH_PYTHON_312}.")


def failed_to_load(error: BaseException) -> InputError:
    """The refusal for an engine that is installed and does not load, with the system's own reason."""
    # The wrappers answer every failure with "Failed to import openseespy", and the reason lies behind it.
    while error.__context__ is not None:
        error = error.__context__
    cause = f"OpenSees {engine_version()} is installed but does not load: {str(error).rstrip('.')}."
    return InputError(cause, cure=f"Install Mafsal in an environment of its own: {_WITH_PYTHON_312}.")
