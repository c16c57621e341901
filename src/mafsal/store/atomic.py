"""Files that appear whole or not at all."""

from __future__ import annotations

import errno
import os
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from mafsal.common.errors import InputError

_PARTIAL = ".mafsal-partial"
# On Windows a virus scanner, the search index or a synced folder holds a new file for a moment.
RETRY_AFTER_S = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6)


class HeldError(InputError):
    """A file cannot be used now, most likely because another program has it open."""


def write_error(error: OSError, path: Path) -> InputError:
    """What to tell the user when the system refuses to write `path`."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        cure = "Free some space and run again; the runs saved so far are kept."
        return InputError("cannot be written: the disk is full.", path, cure=cure)
    cure = "Check that the folder is writable and that no other program has the file open, and run again."
    kind = HeldError if isinstance(error, PermissionError) else InputError
    return kind(f"cannot be written: {error.strerror or error}.", path, cure=cure)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A new file that takes the place of `path` once the block has ended well and it is on the disk."""
    partial = path.with_name(f".{secrets.token_hex(6)}{_PARTIAL}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("x+b") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        _rename(partial, path)
    except OSError as error:
        raise write_error(error, path) from error
    finally:
        with suppress(OSError):
            partial.unlink(missing_ok=True)


def write_file(path: Path, content: bytes) -> None:
    """Write `content` as `path`, whole or not at all."""
    with replacing(path) as file:
        file.write(content)


def write_building_files(
    path: Path, content: bytes, schedules: dict[Path, bytes], *, overwrite: bool
) -> list[Path]:
    """Write a building file and its schedules, or none of them if one exists. Returns the files."""
    if path.suffix.lower() != ".toml" or path.is_dir():
        raise InputError("this is no name for a building file.", path, cure="Name a file that ends in .toml.")
    for file in (path, *schedules):
        if file.exists() and not overwrite:
            raise InputError("this file exists.", file, cure="Choose another name, or ask to overwrite it.")
    for file, own in (schedules | {path: content}).items():
        write_file(file, own)
    return [path, *schedules]


def _rename(source: Path, target: Path) -> None:
    for pause_s in RETRY_AFTER_S:
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(pause_s)
    source.replace(target)


def is_partial(path: Path) -> bool:
    """Whether `path` is what a killed process left of a `replacing` block."""
    return path.name.endswith(_PARTIAL)
